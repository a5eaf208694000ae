"""The parts of `sklearn_gsa.survival`."""
