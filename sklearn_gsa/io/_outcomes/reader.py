"""Outcome files."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import pandas as pd

from ..._inputs.parameters import check_choice
from ..._support.files import PathLike
from ..._support.messages import examples
from .._tables.limits import FileError
from .._tables.rows import any_lines, split_lines
from .._tables.source import opened
from .cls import CONVENTIONS, read_cls
from .sample_sheet import SampleSheet
from .series_matrix import ACCESSION, series_sheet


class SheetColumns(NamedTuple):
    """The outcome, the further columns that were asked for, and the rest as they are written."""

    outcome: pd.Series | pd.DataFrame
    further: dict[str, pd.Series]
    unused: pd.DataFrame


def read_outcome(
    path: PathLike,
    *,
    column: str | None = None,
    time: str | None = None,
    event: str | None = None,
    invert_event: bool | None = None,
    sample_column: str | None = None,
    as_labels: bool = False,
    cls_convention: str | None = None,
    header_line: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series | pd.DataFrame:
    r"""Read the outcome from a CLS file, a sample sheet or a GEO series matrix.

    Labels that differ only in case or spaces become one class, with a warning.

    Parameters
    ----------
    path : str or path-like
        A text file, a workbook or a Parquet file, with or without gzip.
    column : str, optional
        The outcome's column, if the file has more than one. In a series matrix, the name of a
        characteristic, such as ``treatment`` for ``treatment: drug``.
    time, event : str, optional
        The columns of a survival outcome. Events are coded as for `make_survival`.
    invert_event : bool, optional
        True if yes or 1 in the `event` column means that no event was seen, as in a column
        ``censored``. By default such a heading gives a warning, which False ends.
    sample_column : str, optional
        The column of sample names. By default one with a heading such as ``sample``, or the first.
    as_labels : bool, default=False
        Read a sample sheet's column as text, even if it holds numbers.
    cls_convention : {"gsea", "genepattern"}, optional
        For a CLS file with numbers as labels: whether the first class name goes to the first
        label seen, or to 0. Needed only where the two differ. Without it, labels that are the
        class names stay as written.
    header_line, decimal, encoding, sheet : optional
        As for `read_expression`.

    Returns
    -------
    Series or DataFrame
        Labels or numbers, or for survival the columns ``time`` and ``event``. Missing values stay
        missing. A sample sheet's names are the index: ``y.loc[X.index]`` puts them in the order
        of ``X``. A CLS file has no names, and pairs with ``X`` by position.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from sklearn_gsa import read_outcome
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "samples.csv")
    ...     _ = path.write_text("sample,p53,age\n007,MUT,61\n008,WT,48\n")
    ...     y = read_outcome(path, column="p53")
    >>> y.to_dict()
    {'007': 'MUT', '008': 'WT'}
    """
    return load_outcome(
        path,
        column=column,
        time=time,
        event=event,
        invert_event=invert_event,
        sample_column=sample_column,
        as_labels=as_labels,
        cls_convention=cls_convention,
        header_line=header_line,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    ).outcome


def load_outcome(
    path: PathLike,
    *,
    column: str | None,
    time: str | None,
    event: str | None,
    invert_event: bool | None,
    sample_column: str | None,
    as_labels: bool,
    cls_convention: str | None,
    header_line: int | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
    known_samples: Collection[str] = (),
    labels: Sequence[str] = (),
    values: Sequence[str] = (),
) -> SheetColumns:
    """Do the work of `read_outcome`, and get further columns as `labels` or as `values`."""
    if (time is None) != (event is None) or (column is not None and time is not None):
        raise ValueError("Give either column=, or both time= and event= for survival.")
    if invert_event and event is None:
        raise ValueError("invert_event=True needs time= and event=.")
    check_choice("cls_convention", cls_convention, [*CONVENTIONS, None])
    named = [name for name in (column, time, event, *labels, *values) if name is not None]
    with opened(path) as source:
        lines = any_lines(source, encoding, sheet)
        y = read_cls(source, lines, column, cls_convention, decimal)
        if y is not None:
            if unread := [name for name in named if name != column or y.dtype != float]:
                raise FileError(
                    f"It is a CLS file, which has no columns such as {examples(unread)}. Give a "
                    "sample sheet, or name no column."
                )
            return SheetColumns(y, {}, pd.DataFrame(index=y.index))
        if (series := series_sheet(source, lines)) is not None:
            header_line = series.rows[0].line
            if sample_column is None and not len(known_samples):
                sample_column = ACCESSION
        samples = SampleSheet(
            series or split_lines(lines),
            named,
            name_column=sample_column,
            header_line=header_line,
            decimal=decimal,
            known_samples=known_samples,
        )
        if time is not None and event is not None:
            y = samples.survival(time, event, invert_event)
        else:
            name = samples.only_column() if column is None else column
            y = samples.labels(name) if as_labels else samples.values(name)
        further = {name: samples.values(name) for name in values if name not in labels}
        further |= {name: samples.labels(name) for name in labels}
        # Only a study, which knows its samples, looks at the other columns.
        unused = samples.unused_columns() if len(known_samples) else pd.DataFrame(index=y.index)
        return SheetColumns(y, further, unused)
