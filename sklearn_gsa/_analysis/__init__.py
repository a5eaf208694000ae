"""The functions of `sklearn_gsa.analysis`."""
