"""Outcome files."""

from pathlib import Path

import pandas as pd

from .._files import PathLike


def read_outcome(path: PathLike) -> pd.Series:
    """Read a CLS file whose labels are the class names."""
    return pd.Series(Path(path).read_text("utf-8").splitlines()[2].split(), name="class")
