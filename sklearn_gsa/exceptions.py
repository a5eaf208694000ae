"""The categories of this package's warnings, for use in warning filters."""

__all__ = ["InputWarning", "ResolutionWarning"]


class InputWarning(UserWarning):
    """Part of the input was changed, left out or looks like a mistake."""


class ResolutionWarning(UserWarning):
    """The design or the number of permutations cannot give a small enough p-value."""
