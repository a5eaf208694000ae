"""Cells to gene sets."""
