"""What a sample sheet says of the expression's samples."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import pandas as pd

from .._support.messages import count, examples, quote, reading_file, warn
from ..io._outcomes.reader import SheetColumns, load_outcome
from ..io._tables.h5ad import h5ad_samples
from ..io._tables.source import opened
from .options import Columns, Reading
from .sample_names import as_measured
from .sample_table import table_columns
from .sources import is_h5ad, is_path


@dataclass(frozen=True)
class Samples:
    """Each field has a row for each sample that is used, in the expression's order."""

    y: pd.Series | pd.DataFrame
    #: The columns that were crossed to make `y`.
    factors: pd.DataFrame | None
    blocks: pd.Series | None
    subjects: pd.Series | None
    covariates: pd.DataFrame | None
    groups: pd.Series | None
    #: The sheet's other columns.
    unused: pd.DataFrame

    @property
    def names(self) -> pd.Index:
        """The samples, as the expression names them."""
        return self.y.index

    @property
    def design(self) -> dict[str, Any]:
        """The further arguments of `GeneSetTest.fit`."""
        return {"blocks": self.blocks, "covariates": self.covariates, "subjects": self.subjects}

    def take(self, names: pd.Index) -> "Samples":
        """Keep some of the samples."""
        return self._changed(lambda table: table.loc[names])

    def renamed(self, names: pd.Index) -> "Samples":
        """Give the samples other names."""
        return self._changed(lambda table: table.set_axis(names))

    def in_group(self, label: object) -> "Samples":
        """Keep the samples of one of the `groups`, if there are any."""
        if self.groups is None:
            return self
        if not (is_member := self.groups.astype(str) == str(label)).any():
            raise ValueError(
                f"No sample has {quote(label)} in the column {quote(self.groups.name)}. Choose one "
                f"of {examples(self.groups.unique(), 20)}."
            )
        return self.take(self.names[is_member])

    def _changed(self, change: Callable[[Any], Any]) -> "Samples":
        tables = (getattr(self, field.name) for field in fields(self))
        changed: list[Any] = [None if table is None else change(table) for table in tables]
        return Samples(*changed)


class _Sides(NamedTuple):
    """What messages call the two inputs."""

    expression: str
    sheet: str


def read_samples(
    sheet: Any, columns: Columns, reading: Reading, measured: pd.Index, expression: object
) -> Samples:
    """Read a file or a DataFrame, and keep the `measured` samples that have all their values."""
    sides = _Sides(
        str(expression) if is_path(expression) else "the expression",
        str(sheet) if is_path(sheet) else "the sample sheet",
    )
    covariates = list(dict.fromkeys([*columns.covariates, *columns.categorical]))
    singles = [name for name in (columns.blocks, columns.subjects, columns.by) if name is not None]
    labels = [*singles, *columns.categorical, *columns.cross]
    with reading_file("outcome"):
        if is_h5ad(sheet):
            with opened(sheet) as source:
                sheet = h5ad_samples(source)
        if is_path(sheet):
            found = _file_columns(sheet, columns, reading, measured, labels, covariates)
        else:
            found = table_columns(sheet, columns, measured, labels, covariates)
        y, further, unused = _of_complete_samples(found, measured, sides)

    def table_of(names: list[str]) -> pd.DataFrame:
        return pd.DataFrame({name: further[name] for name in names})

    factors = adjusted = None
    if columns.cross:
        factors = pd.concat([y, table_of(list(columns.cross))], axis=1)
        y = _crossed(factors)
    if covariates:
        adjusted = table_of(covariates).astype(dict.fromkeys(columns.categorical, "category"))
    blocks, subjects, groups = (
        None if name is None else further[name]
        for name in (columns.blocks, columns.subjects, columns.by)
    )
    return Samples(y, factors, blocks, subjects, adjusted, groups, unused)


def crossed_label(*labels: object) -> str:
    """Name the class of a combination of labels."""
    return ".".join(map(str, labels))


def _file_columns(
    path: Any,
    columns: Columns,
    reading: Reading,
    measured: pd.Index,
    labels: list[str],
    values: list[str],
) -> SheetColumns:
    return load_outcome(
        path,
        column=columns.column,
        time=columns.time,
        event=columns.event,
        invert_event=columns.invert_event,
        sample_column=reading.sample_column,
        as_labels=columns.as_labels or bool(columns.cross),
        cls_convention=reading.cls_convention,
        header_line=reading.outcome_header_line,
        decimal=reading.outcome_decimal,
        encoding=reading.encoding,
        sheet=reading.outcome_sheet,
        known_samples=measured,
        labels=labels,
        values=values,
    )


def _of_complete_samples(found: SheetColumns, measured: pd.Index, sides: _Sides) -> SheetColumns:
    names = _paired_names(found.outcome.index, measured, sides)
    samples = _shared_samples(measured, names, sides)
    needed = {quote(name): column for name, column in found.further.items()}
    for name, values in {"outcome": found.outcome, **needed}.items():
        missing = pd.DataFrame(values).set_axis(names).loc[samples].isna().any(axis=1).to_numpy()
        _warn_left_out(samples[missing], f"with no {name}")
        samples = samples[~missing]
    if samples.empty:
        raise ValueError(f"No sample is left with all its values. Check {sides.sheet}.")

    def complete(table: Any) -> Any:
        return table.set_axis(names).loc[samples]

    further = {name: complete(column) for name, column in found.further.items()}
    return SheetColumns(complete(found.outcome), further, complete(found.unused))


def _paired_names(described: pd.Index, measured: pd.Index, sides: _Sides) -> pd.Index:
    if not isinstance(described, pd.RangeIndex):
        return as_measured(described, measured)
    if len(described) != len(measured):
        raise ValueError(
            f"{sides.sheet} has {count(len(described), 'sample')}, but {sides.expression} has "
            f"{len(measured):,}: {examples(measured)}. Without sample names, the outcome must list "
            "every sample, in the same order."
        )
    return measured


def _shared_samples(measured: pd.Index, described: pd.Index, sides: _Sides) -> pd.Index:
    shared = measured[measured.isin(described)]
    if shared.empty:
        raise ValueError(
            f"The files share no sample name: {sides.expression} has {examples(measured, 3)}, "
            f"and {sides.sheet} has {examples(described, 3)}. Name the sheet's column of "
            "these samples with --sample-column, or check that it is the right sheet."
        )
    _warn_left_out(measured[~measured.isin(shared)], f"found only in {sides.expression}")
    _warn_left_out(described[~described.isin(shared)], f"found only in {sides.sheet}")
    return shared


def _warn_left_out(samples: pd.Index, reason: str) -> None:
    if len(samples):
        warn(f"Left out {count(len(samples), 'sample')} {reason}: {examples(samples, 50)}.")


def _crossed(factors: pd.DataFrame) -> pd.Series:
    """Give each combination of labels a class of its own."""
    classes = pd.Series([crossed_label(*row) for row in factors.to_numpy(object)], factors.index)
    distinct = classes[~factors.duplicated()]
    if distinct.duplicated().any():
        raise ValueError(
            "Crossing the columns gives different combinations the one name "
            f"{quote(distinct.mode()[0])}. Take the dots out of the labels."
        )
    return classes
