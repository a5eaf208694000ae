"""Finding, in an AnnData's ``var``, the names that its genes go by elsewhere."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from .._support.messages import count
from .lazy import in_memory
from .names import LEAST_OVERLAP
from .vocabulary import as_text


def advise_from_var(wanted: Iterable[object], var: Any, *, can_rename: bool) -> str:
    """Name the column that has most of the wanted genes and how to use it, or return "".

    `can_rename` says whether ``gene_names`` would take effect, as it does in ``fit``.
    """
    var, names = in_memory(var), set(as_text(wanted))
    if not isinstance(var, pd.DataFrame):
        return ""
    # Numbers there may be counts of cells as well as Entrez IDs, so only text is evidence.
    texts = {heading: column for heading, column in var.items() if column.dtype.kind == "O"}
    n_found = {heading: len(names.intersection(as_text(texts[heading]))) for heading in texts}
    best = max(n_found, key=n_found.__getitem__, default=None)
    if best is None or n_found[best] < LEAST_OVERLAP * min(len(names), len(var)):
        return ""
    column = f'X.var["{best}"]'
    fix = f"set X.var_names = {column}.to_numpy().astype(str)"
    if not texts[best].is_unique:
        fix += " and call X.var_names_make_unique(), as some names repeat"
        fix += ", which gene_names= does not allow" * can_rename
    elif can_rename:
        fix = f"pass gene_names={column}, or {fix}"
    return f"The AnnData has {count(n_found[best], 'gene')} of those in {column}: {fix}."
