"""Repeated measures: one row for each subject and outcome, so that the rows are independent."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._support.messages import count, examples, note, quote, warn
from .design import as_covariate_table
from .expression import Expression
from .genes import screen_genes
from .labels import encode, merge_spellings, refuse_missing
from .samples import as_column, check_pairing
from .survival import as_survival, is_survival


@dataclass(frozen=True)
class SubjectRows:
    """The arguments of a fit after averaging. A row is named after its first sample."""

    expression: Expression
    y: Any
    blocks: pd.Series | None
    covariates: pd.DataFrame | None
    #: For each sample, the row that it went into.
    row_of_sample: np.ndarray
    n_subjects: int

    @property
    def n_samples(self) -> int:
        """How many samples were averaged."""
        return len(self.row_of_sample)

    @property
    def words(self) -> str:
        """What follows the words for the comparison."""
        subjects = count(self.n_subjects, "subject")
        if len(self.y) == self.n_samples:
            return f", from {subjects}"
        return f", after averaging {self.n_samples:,} samples of {subjects}"

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        """Say in an error about the rows' design what the subjects have to do with it."""
        try:
            yield
        except ValueError as error:
            if len(self.y) > self.n_subjects:
                effect = (
                    "some have several outcomes, so each subject is a block and is compared only "
                    "with itself. To compare different subjects, keep one outcome for each, such "
                    "as one time point"
                )
            elif len(self.y) < self.n_samples:
                effect = "the samples of each count as one. Check them, or add more subjects"
            else:
                raise
            raise ValueError(
                f"{error} (The {self.n_samples:,} samples are of "
                f"{count(self.n_subjects, 'subject')}, and {effect}.)"
            ) from None


def average_subjects(
    expression: Expression, y: Any, blocks: Any, covariates: Any, subjects: Any, nan_policy: str
) -> SubjectRows:
    """Average the samples that share a subject and an outcome."""
    subjects = _labels(subjects, expression, "subjects", "The subject")
    y, outcomes = _checked_outcome(y, expression, subjects)
    # Numbered as they appear, so that renaming subjects leaves the permutations as they were.
    rows = pd.MultiIndex.from_arrays([encode(subjects)[0], outcomes]).factorize()[0]
    firsts = np.unique(rows, return_index=True)[1]
    row_subjects = subjects.iloc[firsts]
    are_blocks = bool(row_subjects.duplicated().any())

    if blocks is not None:
        blocks = _labels(blocks, expression, "blocks", "The block")
        _check_blocks(blocks, subjects, are_blocks)
        blocks = blocks.iloc[firsts]
    if are_blocks:
        _warn_of_lone_rows(row_subjects)
        blocks = row_subjects
    if covariates is not None:
        table = as_covariate_table(covariates, expression)
        covariates = _averaged_covariates(table, rows, firsts, subjects)
    means = _row_means(expression, rows, nan_policy)
    averaged = Expression(means, expression.genes, row_subjects.index)
    row_y = y.iloc[firsts] if isinstance(y, pd.Series) else y[firsts]
    return SubjectRows(averaged, row_y, blocks, covariates, rows, row_subjects.nunique())


def _labels(values: Any, expression: Expression, name: str, what: str) -> pd.Series:
    if isinstance(values, str):
        raise TypeError(f"{name} must hold a label for each sample. Pass table[{values!r}].")
    column = as_column(values, expression, name)
    refuse_missing(column, what)
    return merge_spellings(column)


def _checked_outcome(y: Any, expression: Expression, subjects: pd.Series) -> tuple[Any, np.ndarray]:
    """Return the outcome, and a number for each of its values."""
    if not is_survival(y):
        column = _labels(y, expression, "y", "The outcome y")
        return column, encode(column)[0]
    check_pairing(y, expression, "y")
    survival = as_survival(y)
    codes = np.unique(survival, return_inverse=True)[1]
    if differing := _subjects_with_several(codes, subjects.to_numpy(), subjects):
        raise ValueError(
            f"The samples of {differing} differ in their survival time or event. Give each subject "
            "one survival, or keep one sample of each."
        )
    return survival, codes


def _subjects_with_several(values: Any, groups: np.ndarray, subjects: pd.Series) -> str | None:
    """Name the subjects of the groups of samples in which `values` differ, if there are any."""
    codes = pd.Series(pd.factorize(np.asarray(values))[0])
    differs = codes.groupby(groups, sort=False).transform("nunique").to_numpy() > 1
    found = subjects[differs].unique()
    return f"{count(len(found), 'subject')} ({examples(found, 3)})" if len(found) else None


def _check_blocks(blocks: pd.Series, subjects: pd.Series, subjects_are_blocks: bool) -> None:
    if split := _subjects_with_several(blocks, subjects.to_numpy(), subjects):
        remedy = "give them as a covariate" if subjects_are_blocks else "keep one block of each"
        raise ValueError(
            f"The samples of {split} lie in several blocks, but a subject must lie within one. If "
            f"these are different subjects, give them different names. Otherwise leave the blocks "
            f"out, or {remedy}."
        )


def _warn_of_lone_rows(row_subjects: pd.Series) -> None:
    lone = row_subjects[~row_subjects.duplicated(keep=False)]
    if len(lone):
        with_several = row_subjects[row_subjects.duplicated()].unique()
        warn(
            f"Subjects are compared with themselves, so {count(len(lone), 'subject')} with only "
            f"one outcome can add nothing: {examples(lone)}. If every subject should be in one "
            f"class, correct those that are not: {examples(with_several)}."
        )


def _averaged_covariates(
    table: pd.DataFrame, rows: np.ndarray, firsts: np.ndarray, subjects: pd.Series
) -> pd.DataFrame:
    averaged = table.iloc[firsts].copy()
    for place, (name, column) in enumerate(table.items()):
        refuse_missing(column, f"The covariate {quote(name)}")
        if column.dtype.kind in "iuf":
            averaged.isetitem(place, column.astype(float).groupby(rows).mean().to_numpy())
        elif mixed := _subjects_with_several(encode(column)[0], rows, subjects):
            raise ValueError(
                f"The covariate {quote(name)} has several categories among the samples to be "
                f"averaged for {mixed}, and categories have no mean. Leave it out, give it as "
                "numbers, or make it part of the outcome, as for a group by time interaction."
            )
    return averaged


def _row_means(expression: Expression, rows: np.ndarray, nan_policy: str) -> np.ndarray:
    values = expression.dense()
    is_measured = ~np.isnan(values)
    if np.isinf(values).any() or (nan_policy == "raise" and not is_measured.all()):
        screen_genes(expression, nan_policy)  # It raises, naming the sample that a mean would hide.
    owners = sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))
    n_measured = owners @ is_measured
    if n_skipped := np.count_nonzero(~is_measured & (n_measured[rows] > 0)):
        note(f"Averaged each subject's samples without {count(n_skipped, 'missing value')} (NaN).")
    sums = owners @ np.where(is_measured, values, 0)
    return np.divide(sums, n_measured, out=np.full_like(sums, np.nan), where=n_measured > 0)
