"""Cells to an outcome."""
