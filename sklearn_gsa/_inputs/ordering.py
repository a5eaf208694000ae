"""Warnings for an outcome that has an order which the defaults do not use."""

import numpy as np
import pandas as pd

from .._support.messages import examples, quote, warn


def warn_of_unordered_classes(y: pd.Series, classes: list) -> None:
    """Warn that ``gene_score="auto"`` took doses or ordered categories for plain classes."""
    if isinstance(y.dtype, pd.CategoricalDtype):
        if y.cat.ordered:
            warn(
                f"The order of y's {len(classes)} categories is not used: they are compared as "
                "unordered classes. For a trend, pass y.cat.codes with gene_score='t'. Pass "
                "gene_score='f' to confirm classes."
            )
    # 0, 1, 2 and 1, 2, 3 are how classes are usually numbered.
    elif y.dtype.kind in "iuf" and not (classes[0] in (0, 1) and (np.diff(classes) == 1).all()):
        warn(
            f"The numbers {examples(classes, 10)} are compared as unordered classes. If they are "
            "doses or times, pass gene_score='t' for a trend. Pass gene_score='f' to confirm "
            "classes."
        )


def warn_of_reversed_order(y: pd.Series, up: object) -> None:
    """Warn that the default for "up" is the lower of two ordered categories."""
    if isinstance(y.dtype, pd.CategoricalDtype) and y.cat.ordered and y.min() == up:
        warn(
            f'"Up" means higher in {quote(up)}, the last in sort order, although the categories '
            f"of y put {quote(y.max())} last. Give GeneSetTest positive_class={quote(y.max())} to "
            "follow their order."
        )
