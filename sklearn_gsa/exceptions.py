"""The categories of this package's warnings, for use in warning filters."""

__all__ = ["InputWarning", "ResolutionWarning", "ShiftWarning"]


class InputWarning(UserWarning):
    """Part of the input was changed, left out or looks like a mistake."""


class ResolutionWarning(UserWarning):
    """The design or the number of permutations cannot give a small enough p-value."""


class ShiftWarning(UserWarning):
    """New samples are not on the scale of the training samples. See `sklearn_gsa.adapt`."""
