"""Bytes to cells: unpacking, decoding, splitting, and finding the header."""
