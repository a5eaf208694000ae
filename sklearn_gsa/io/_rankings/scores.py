"""Choosing the columns that give each gene's score, and making the score from them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import heads_annotation, heads_names
from .._tables.result_tools import Role, mentions_correction, mentions_results
from . import agreement
from .table import GeneTable

_CHANGES = (Role.LOG_FOLD_CHANGE, Role.FOLD_CHANGE, Role.ESTIMATE)
_NO_USUAL_TEST = ", as the p-values are one-sided or test for no change, and so cannot rank changes"
_CHOOSE = "Choose with score_column=, or with p_column= and sign_column=."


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
        return _from_named_columns(table, named)
    if len(table.header) == 2 and 1 in table.numeric and not _p_columns(table):
        return _of_two_columns(table)

    statistic = _only(table, table.with_role(Role.STATISTIC), "score_column=")
    p = _only(table, _p_columns(table), "p_column= and sign_column=")
    changes = _change_columns(table)
    change = changes[0] if len(changes) == 1 else None
    if statistic is None:
        statistic = _statistic_by_evidence(table, p, change)
    if statistic is not None:
        return _from_statistic(table, statistic, p, changes)
    if change is not None and len(table.with_role(Role.STANDARD_ERROR)) == 1:
        is_sleuth = table.known[change].role is Role.ESTIMATE
        wald = _over_its_error(table, change, "" if is_sleuth else _NO_USUAL_TEST)
        if is_sleuth or (
            p is not None and agreement.ignores_changes(table.numbers(p), wald.values)
        ):
            return wald
    if p is not None and (changes or table.known[p].is_certain):
        return _z_values(table, p, _sign_column(table, changes))
    return _without_a_test(table, changes)


def _as_they_are(table: GeneTable, position: int, kind: str | None = None, why: str = "") -> Scores:
    name = table.header[position] if table.has_header else "score"
    choice = None if kind is None else f"the {kind} {quote(name)}{why}"
    return Scores(table.numbers(position), name, [position], choice)


def _of_two_columns(table: GeneTable) -> Scores:
    # An unknown heading over the names may be a gene whose score is mistyped.
    is_plain = not table.has_header or heads_names(table.header[0])
    return _as_they_are(table, 1, None if is_plain else "column")


def _only(table: GeneTable, found: Sequence[int], argument: str) -> int | None:
    if len(found) > 1:
        raise FileError(
            f"It has {len(found)} columns that look like a {table.known[found[0]].role.value}, "
            f"perhaps one for each comparison: {_headings(table, found)}. Choose one with "
            f"{argument}."
        )
    return found[0] if found else None


def _p_columns(table: GeneTable) -> list[int]:
    """Find the raw p-values: under a known heading, or else under a longer one, by their look."""
    return table.with_role(Role.P_VALUE) or [
        at
        for at in table.with_role(Role.P_VALUE, is_certain=False)
        if not mentions_correction(table.known[at].comparison)
        and agreement.are_raw_p_values(table.numbers(at))
    ]


def _change_columns(table: GeneTable) -> list[int]:
    """Find the best kind of fold change. No other measure is headed like ``logFC_KO``."""
    kinds = [table.with_role(role) for role in _CHANGES]
    kinds += [table.with_role(role, is_certain=False) for role in _CHANGES[:2]]
    return next(filter(None, kinds), [])


def _statistic_by_evidence(table: GeneTable, p: int | None, change: int | None) -> int | None:
    """Tell ``t_KO`` from ``mean_T`` by whether it goes with the other results."""

    def agrees(values: np.ndarray) -> bool:
        if p is not None:
            return agreement.gives_p_values(values, table.numbers(p))
        return change is not None and agreement.follows_signs(values, _signs(table, change))

    candidates = table.with_role(Role.STATISTIC, is_certain=False)
    return _only(table, [at for at in candidates if agrees(table.numbers(at))], "score_column=")


def _from_statistic(table: GeneTable, position: int, p: int | None, changes: list[int]) -> Scores:
    """Take a statistic if it has the direction of the change, and else do what its test allows."""
    scores = _as_they_are(table, position, "test statistic")
    if p is None or not changes:
        return scores
    statistic, p_values, change = scores.values, table.numbers(p), changes[0]
    signs = _signs(table, change)
    is_signed = agreement.takes_both_signs(statistic, signs)
    if is_signed and agreement.follows_signs(statistic, signs):
        return scores
    if is_signed and agreement.follows_signs(-statistic, signs):
        choice = f"{scores.choice} with its sign reversed, so that it follows the fold change"
        return Scores(-statistic, f"minus {scores.name}", [position], choice)
    if agreement.is_one_sided(statistic, p_values):
        return _over_its_error(table, change, _NO_USUAL_TEST)
    # In a table of no known tool, T may be the tumours' mean.
    if is_signed and (table.tool or not agreement.ignores_signs(statistic, signs)):
        return scores
    if agreement.compares_several_levels(statistic, p_values):
        why = ", as the test compares several levels and the fold change only two"
        return _z_values(table, p, None, why)
    return _z_values(table, p, _sign_column(table, changes))


def _over_its_error(table: GeneTable, change: int, why: str) -> Scores:
    """Make the Wald statistic."""
    errors = table.with_role(Role.STANDARD_ERROR)
    if len(errors) != 1:
        raise FileError(
            f"The genes should be ranked by {quote(table.header[change])} over its standard "
            f"error{why}. It has no one column of those. Export the whole table, or choose a "
            "signed score with score_column=."
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        values = table.numbers(change) / table.numbers(errors[0])
    name = f"{table.header[change]} / {table.header[errors[0]]}"
    choice = f"the Wald statistic {quote(name)}{why}"
    return Scores(values, f"z from {name}", [change, errors[0]], choice)


def _without_a_test(table: GeneTable, changes: list[int]) -> Scores:
    """Take the fold change, or the only numbers. Ask if a test may hide under a heading."""
    doubted = [
        at
        for at in table.with_role(Role.P_VALUE, is_certain=False)
        if not mentions_correction(table.known[at].comparison)
    ]
    if changes and not doubted:
        _only(table, changes, "score_column=")
        why = ", for want of a test statistic or raw p-value"
        return _as_they_are(table, changes[0], "fold change", why)
    if not table.numeric:
        raise FileError(
            "It has no column of numbers to rank the genes by. A plain list of genes goes to "
            "overrepresentation, or to sklearn-gsa enrich."
        )
    others = [at for at in table.numeric if _may_be_scores(table, at)]
    if len(others) == 1 and not doubted:
        return _as_they_are(table, others[0], "column")
    alike = table.with_role(Role.STATISTIC, is_certain=False)
    if len({table.known[at].heading for at in alike}) == 1:
        _only(table, alike, "score_column=")
    raise _unknown_headings(table, "a test statistic or a raw p-value")


def _may_be_scores(table: GeneTable, position: int) -> bool:
    heading, known = table.header[position], table.known.get(position)
    is_result = known is not None and (known.is_certain or known.role is not Role.STATISTIC)
    return position > 0 and not (is_result or heads_annotation(heading) or heads_names(heading))


def _unknown_headings(table: GeneTable, wanted: str) -> FileError:
    likely = [at for at in table.numeric if at in table.known or mentions_results(table.header[at])]
    offer = f"The likeliest are {_headings(table, likely)}. {_CHOOSE}"
    if not likely:
        offer = (
            f"Its columns of numbers are {_headings(table, list(table.numeric))}. Choose one with "
            "score_column=. If they are samples, use GeneSetTest, or sklearn-gsa test."
        )
    return FileError(f"None of its columns has a known heading for {wanted}. {offer}")


def _from_named_columns(table: GeneTable, named: ScoreColumns) -> Scores:
    """Make z from a p-value and a sign, and look for whichever of the two was not named."""
    if named.p is not None:
        p = table.find(named.p, "p_column=")
    elif (found := _only(table, _p_columns(table), "p_column=")) is not None:
        p = found
    else:
        raise FileError(
            "sign_column= gives its sign to a p-value, and no column is headed like a raw p-value. "
            f"Name it with p_column=, out of {_headings(table, list(table.numeric))}."
        )
    if named.sign is None:
        return _z_values(table, p, _sign_column(table, _change_columns(table)))
    scores = _z_values(table, p, table.find(named.sign, "sign_column="))
    return scores if named.p is None else scores._replace(choice=None)


def _sign_column(table: GeneTable, changes: list[int]) -> int | None:
    if len(changes) > 1 and len(table.with_role(Role.P_VALUE)) <= 1:
        return None  # edgeR's test of several classes.
    return _only(table, changes or table.with_role(Role.STATISTIC), "sign_column=")


def _z_values(table: GeneTable, p: int, sign: int | None, why: str = "") -> Scores:
    sizes = -special.ndtri(_p_values(table, p) / 2)
    name = f"z from {table.header[p]}"
    choice = f"z-values made from the p-value {quote(table.header[p])}"
    if sign is None:
        return Scores(sizes, f"unsigned {name}", [p], f"{choice}, without a sign{why}")
    heading = table.header[sign]
    return Scores(
        sizes * _signs(table, sign),
        f"{name} and the sign of {heading}",
        [p, sign],
        f"{choice} and the sign of {quote(heading)}",
    )


def _signs(table: GeneTable, position: int) -> np.ndarray:
    values, known = table.numbers(position), table.known.get(position)
    is_ratio = known is not None and known.role is Role.FOLD_CHANGE and not (values < 0).any()
    return np.sign(values - 1 if is_ratio else values)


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
    headings = [table.header[at] for at in positions]
    if len(set(headings)) == len(headings):
        return examples(headings, 12)
    numbers = (at + 1 for at in positions)
    return f"{examples(headings, 12)}, which go by the numbers {examples(numbers, 12)}"
