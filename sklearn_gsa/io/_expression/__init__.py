"""Cells to an expression matrix."""
