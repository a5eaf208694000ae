"""Pairing the sample sheet's names with the expression's, where they are not spelt alike."""

from collections import Counter

import pandas as pd

from .._support.messages import count, examples, note, quote
from ..io._outcomes.pairing import fitting_names


def as_measured(described: pd.Index, measured: pd.Index) -> pd.Index:
    """Give the sheet's samples the expression's names, if no name is shared as it stands."""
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
    new = dict(pairs)
    return pd.Index([new.get(name, name) for name in described], name=described.name)
