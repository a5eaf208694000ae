"""Ranked lists, tables of differential expression, and plain lists of genes."""
