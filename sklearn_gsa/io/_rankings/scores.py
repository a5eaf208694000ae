"""Choosing the columns that give each gene's score, and making the score from them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import heads_annotation, heads_names
from .columns import Role, heads_logarithms, role_of, with_role
from .table import GeneTable

_LEAST_SHARE_AGREEING = 0.1


class ScoreColumns(NamedTuple):
    """The columns that the caller named, as in `read_ranking`."""

    score: str | int | None = None
    p: str | int | None = None
    sign: str | int | None = None


class Scores(NamedTuple):
    """The genes' scores, a short name for them, and the columns that they come from."""

    values: np.ndarray
    name: str
    columns: list[int]
    #: What was chosen, in words. None if the caller chose, or there was no choice.
    choice: str | None = None


def find_scores(table: GeneTable, named: ScoreColumns) -> Scores:
    """Take the signed test statistic; else make z from the p-value; else take the fold change."""
    if named.score is not None:
        return _as_they_are(table, table.find(named.score, "score_column="))
    if named.p is not None or named.sign is not None:
        return _from_named_p_values(table, named)

    statistic = _only(table, Role.STATISTIC, "score_column=")
    fold_changes = with_role(table.header, table.numeric, Role.FOLD_CHANGE)
    has_p_values = bool(with_role(table.header, table.numeric, Role.P_VALUE))
    if statistic is not None:
        scores = _as_they_are(table, statistic)
        if not (has_p_values and fold_changes and _lacks_signs(table, scores, fold_changes[0])):
            return _chosen(table, scores, f"the test statistic {quote(scores.name)}")
    if has_p_values:
        return _from_named_p_values(table, named)
    if (fold_change := _only(table, Role.FOLD_CHANGE, "score_column=")) is not None:
        scores = _as_they_are(table, fold_change)
        words = f"the fold change {quote(scores.name)}, for want of a test statistic or raw p-value"
        return _chosen(table, scores, words)
    scores = _as_they_are(table, _only_other_numbers(table))
    return _chosen(table, scores, f"the column {quote(scores.name)}")


def _lacks_signs(table: GeneTable, statistic: Scores, fold_change: int) -> bool:
    """DESeq2 calls its likelihood ratio "stat" too. Only rounding makes that negative."""
    n_falling = np.count_nonzero(_signs(table, fold_change) < 0)
    return bool(np.count_nonzero(statistic.values < 0) < _LEAST_SHARE_AGREEING * n_falling)


def _as_they_are(table: GeneTable, position: int) -> Scores:
    name = table.header[position] if table.has_header else "score"
    return Scores(table.numbers(position), name, [position])


def _chosen(table: GeneTable, scores: Scores, words: str) -> Scores:
    # An unknown heading over the names may be a gene whose score is mistyped.
    is_plain = len(table.header) == 2 and (not table.has_header or heads_names(table.header[0]))
    return scores if is_plain else scores._replace(choice=words)


def _only(table: GeneTable, role: Role, argument: str) -> int | None:
    found = with_role(table.header, table.numeric, role)
    if len(found) > 1:
        raise FileError(
            f"It has {len(found)} columns that look like a {role.value}, perhaps one for each "
            f"comparison: {_headings(table, found)}. Choose one with {argument}."
        )
    return found[0] if found else None


def _only_other_numbers(table: GeneTable) -> int:
    """Find the scores of a table whose headings tell nothing."""
    header = table.header
    found = [
        i
        for i in table.numeric
        if i > 0 and role_of(header[i]) is None and not heads_annotation(header[i])
        if not heads_names(header[i])
    ]
    if len(found) == 1:
        return found[0]
    if len(header) == 2 and 1 in table.numeric:
        return 1
    if not table.numeric:
        raise FileError(
            "It has no column of numbers to rank the genes by. A plain list of genes goes to "
            "overrepresentation, or to sklearn-gsa enrich."
        )
    raise FileError(
        "None of its columns is headed like a test statistic, a raw p-value or a fold change: "
        f"{_headings(table, table.numeric)}. Choose one with score_column=. If they are samples, "
        "use GeneSetTest, or sklearn-gsa test."
    )


def _from_named_p_values(table: GeneTable, named: ScoreColumns) -> Scores:
    """Make z from a p-value and a sign, and look for whichever of the two was not named."""
    if named.p is not None:
        p_column = table.find(named.p, "p_column=")
    elif (found := _only(table, Role.P_VALUE, "p_column= and sign_column=")) is not None:
        p_column = found
    else:
        raise FileError(
            "sign_column= gives its sign to a p-value, and no column is headed like a raw p-value. "
            f"Name it with p_column=, out of {_headings(table, table.numeric)}."
        )
    sign_column = _sign_column(table, named)
    size = -special.ndtri(_p_values(table, p_column) / 2)
    name = f"z from {table.header[p_column]}"
    choice = f"z-values made from the p-value {quote(table.header[p_column])}"
    if sign_column is None:
        return Scores(size, f"unsigned {name}", [p_column], f"{choice}, without a sign")
    scores = Scores(
        size * _signs(table, sign_column),
        f"{name} and the sign of {table.header[sign_column]}",
        [p_column, sign_column],
    )
    if named.p is not None and named.sign is not None:
        return scores
    return scores._replace(choice=f"{choice} and the sign of {quote(table.header[sign_column])}")


def _sign_column(table: GeneTable, named: ScoreColumns) -> int | None:
    if named.sign is not None:
        return table.find(named.sign, "sign_column=")
    fold_changes = with_role(table.header, table.numeric, Role.FOLD_CHANGE)
    if len(fold_changes) > 1 and len(with_role(table.header, table.numeric, Role.P_VALUE)) == 1:
        logarithms = [i for i in fold_changes if heads_logarithms(table.header[i])]
        # Several logarithms beside one p-value are edgeR's test of several classes.
        return logarithms[0] if len(logarithms) == 1 else None
    fold_change = _only(table, Role.FOLD_CHANGE, "sign_column=")
    return _only(table, Role.STATISTIC, "sign_column=") if fold_change is None else fold_change


def _signs(table: GeneTable, position: int) -> np.ndarray:
    values, heading = table.numbers(position), table.header[position]
    is_ratio = role_of(heading) is Role.FOLD_CHANGE and not heads_logarithms(heading)
    return np.sign(values - 1 if is_ratio and not (values < 0).any() else values)


def _p_values(table: GeneTable, position: int) -> np.ndarray:
    p, heading = table.numbers(position), quote(table.header[position])
    if (outside := (p < 0) | (p > 1)).any():
        raise FileError(
            f"The column {heading} holds no p-values: {count(outside.sum(), 'value')} outside 0 to "
            f"1, such as {examples(p[outside], 3)}. Choose another with p_column= or score_column=."
        )
    smallest = np.finfo(float).tiny
    if n_zeros := np.count_nonzero(p == 0):
        smallest = max(p[p > 0].min(initial=1.0), smallest)
        table.source.warn(
            f"The column {heading} is 0 for {count(n_zeros, 'gene')}, which would make their "
            f"scores infinite. They were given its smallest other value, {smallest:.2g}. If the "
            "table has a signed test statistic, choose that with score_column=."
        )
    return np.maximum(p, smallest)


def _headings(table: GeneTable, positions: Sequence[int]) -> str:
    return examples((table.header[i] for i in positions), 12)
