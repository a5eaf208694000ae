"""Bringing expression to a log scale."""

import numpy as np
import pandas as pd

from .._support.messages import count, examples, note, quote
from ..preprocessing import CountNormalizer
from .options import Preparation


def prepared(X: pd.DataFrame, steps: Preparation) -> pd.DataFrame:
    """Apply the steps, in their order."""
    values, genes = X.to_numpy(), X.columns
    if steps.floor is not None:
        values = np.maximum(values, steps.floor)
    if steps.normalize_counts:
        normalizer = CountNormalizer(min_count=steps.min_count)
        values = np.asarray(normalizer.fit_transform(pd.DataFrame(values, X.index, genes)))
        genes = genes[normalizer.support_]
        if len(dropped := X.columns[~normalizer.support_]):
            note(
                f"Left out {len(dropped):,} of {count(X.shape[1], 'gene')} as barely expressed, by "
                f"min_count={steps.min_count:g}: {examples(dropped, 3)}."
            )
    if steps.log2:
        values = values + steps.pseudocount
        if (low := values <= 0).any():
            sample, gene = np.unravel_index(low.argmax(), low.shape)
            raise ValueError(
                f"--log2 needs values above 0, but {count(low.sum(), 'value is', 'values are')} "
                f"not, as for the gene {quote(X.columns[gene])} in the sample "
                f"{quote(X.index[sample])}. Add --pseudocount 1 for zeros or --floor 1 for "
                "negative values, or leave out --log2 if the data are logarithms already."
            )
        values = np.log2(values)
    X = pd.DataFrame(values, X.index, genes, copy=False)
    if steps.standardize_samples:
        spread = X.std(axis=1)
        if (flat := ~(spread > 0)).any():
            raise ValueError(f"These samples do not vary: {examples(X.index[flat])}. Remove them.")
        X = X.sub(X.mean(axis=1), axis=0).div(spread, axis=0)
    return X
