"""Simulated studies, and the public data that the examples use."""

from ._simulate import make_example, make_scenario, make_study

__all__ = ["make_example", "make_scenario", "make_study"]
