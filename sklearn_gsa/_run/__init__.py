"""From a study's files to its answer, with the settings chosen from the design."""

from .results import StudyResults, run_study

__all__ = ["StudyResults", "run_study"]
