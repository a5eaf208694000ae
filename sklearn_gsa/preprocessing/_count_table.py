"""Any accepted table of counts, read as dense rows a few at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from .._inputs.alignment import column_labels
from .._inputs.chunks import dense_rows
from .._inputs.expression import as_expression, is_default_index
from .._support.messages import examples, warn

_LARGEST_LOG2 = 30
_FEWEST_GENES_TO_JUDGE = 100


@dataclass(frozen=True)
class CountTable:
    """The `columns` of `values`, samples by genes. `genes` names every column of `values`."""

    values: Any
    genes: pd.Index | None
    samples: pd.Index | None
    columns: np.ndarray

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of samples and of chosen genes."""
        return self.values.shape[0], len(self.columns)

    @property
    def sample_labels(self) -> pd.Index:
        """The samples' names, or their positions where they have none."""
        return pd.RangeIndex(self.shape[0]) if self.samples is None else self.samples

    def heading(self) -> pd.DataFrame:
        """Return a table with no rows, from which scikit-learn can take the names and the width."""
        return pd.DataFrame(np.empty((0, self.values.shape[1])), columns=self.genes)

    def with_columns(self, columns: np.ndarray) -> Self:
        """Choose other columns of `values`."""
        return replace(self, columns=columns)

    def chunks(self) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield some rows and their counts. Row order makes a sum the same whatever the batch."""
        return dense_rows(self.values, self.columns)

    def by_sample(self, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """Join the results of a function that gives one for each row of a chunk."""
        return np.concatenate([function(counts) for _, counts in self.chunks()])

    def sample(self, position: int) -> np.ndarray:
        """Return a copy of one sample's counts."""
        rows, counts = next(chunk for chunk in self.chunks() if position < chunk[0].stop)
        return counts[position - rows.start].copy()

    def checked_totals(self) -> np.ndarray:
        """Return each sample's total. Raise if a value cannot be a count."""
        totals, lowest = np.empty((2, self.shape[0]))
        for rows, counts in self.chunks():
            with np.errstate(invalid="ignore"):  # Infinities of both signs are refused below.
                totals[rows], lowest[rows] = counts.sum(axis=1), counts.min(axis=1)
        if (unfinished := ~np.isfinite(totals)).any():
            raise ValueError(
                "Counts cannot be NaN or inf, as in the samples "
                f"{examples(self.sample_labels[unfinished])}. Write 0 where no read was counted, "
                "or remove those genes."
            )
        if (negative := lowest < 0).any():
            raise ValueError(
                "Negative values in data cannot be counts, as in the samples "
                f"{examples(self.sample_labels[negative])}. If the data are normalized already, "
                "leave this step out, or for an AnnData name the counts with layer=."
            )
        return totals

    def warn_if_logarithms(self) -> None:
        """Warn if the values are small fractions."""
        if self.shape[1] < _FEWEST_GENES_TO_JUDGE or not (self.sample(0) % 1).any():
            return
        largest = max(counts.max() for _, counts in self.chunks())
        if largest < _LARGEST_LOG2:
            warn(
                f"The values are fractions no larger than {largest:.3g}, so they look like "
                "logarithms and not counts. If they are normalized already, leave this step out, "
                "or for an AnnData name the counts with layer=."
            )


def as_count_table(X: Any, layer: str | None) -> CountTable:
    """Check the form of `X` and find its names."""
    labels = column_labels(X)
    genes = None
    if labels is not None and not is_default_index(labels):
        genes = pd.Index(list(map(str, labels)))  # scikit-learn does not take Entrez IDs for names.
    # Repeated names do no harm to normalizing, so as_expression is not shown them.
    positions = None if labels is None else [f"column {k}" for k in range(len(labels))]
    names = None if labels is None or labels.is_unique else positions
    expression = as_expression(X, names, layer=layer)
    columns = np.arange(expression.values.shape[1])
    return CountTable(expression.values, genes, expression.samples, columns)
