"""Pairing the sample sheet's names with the expression's, where they are not spelt alike."""

from collections import Counter

import pandas as pd

from .._support.messages import count, examples, note, quote
from ..io._outcomes.pairing import fitting_names


def as_measured(described: pd.Index, measured: pd.Index) -> pd.Index:
    """Give the sheet's samples the expression's names."""
    described = _in_the_same_case(described, measured)
    if described.isin(measured).any():
        return described
    pairs = fitting_names(list(described), list(measured))
    if not pairs:
        return described
    for side in (0, 1):
        n_fits = Counter(pair[side] for pair in pairs)
        if unclear := [name for name, n in n_fits.items() if n > 1]:
            fits = [pair[1 - side] for pair in pairs if pair[side] == unclear[0]]
            raise ValueError(
                f"The files share no sample name, and {quote(unclear[0])} fits several: "
                f"{examples(fits)}. Name the sheet's column of full names with --sample-column, or "
                "choose among the expression's samples with --sample-columns."
            )
    note(
        f"The files spell no sample alike, so {count(len(pairs), 'sample was', 'samples were')} "
        f"paired by a name that holds the other, as {quote(pairs[0][0])} with "
        f"{quote(pairs[0][1])}. To pair by another column of the sheet, give --sample-column."
    )
    return _renamed(described, dict(pairs))


def _in_the_same_case(described: pd.Index, measured: pd.Index) -> pd.Index:
    """Pair the names that differ only in case, where neither has another partner."""
    ours = _by_lower_case(described[~described.isin(measured)])
    theirs = _by_lower_case(measured[~measured.isin(described)])
    new = {ours[key]: theirs[key] for key in ours if key in theirs}
    if new:
        old = next(iter(new))
        note(
            f"Paired {count(len(new), 'sample')} whose names in the two files differ only in case, "
            f"as {quote(old)} and {quote(new[old])}."
        )
    return _renamed(described, new)


def _by_lower_case(names: pd.Index) -> dict[str, str]:
    n_names = Counter(str(name).casefold() for name in names)
    return {str(name).casefold(): name for name in names if n_names[str(name).casefold()] == 1}


def _renamed(described: pd.Index, new: dict[str, str]) -> pd.Index:
    return pd.Index([new.get(name, name) for name in described], name=described.name)
