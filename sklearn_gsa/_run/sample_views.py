"""What the report shows of each sample."""

import numpy as np
import pandas as pd
from scipy import linalg

from .._significance import GeneSetTest
from ..analysis._themes import SetNetwork

#: How many significant sets of a comparison are shown in every sample, with their genes.
N_LEADING = 6
N_VARIABLE_GENES = 500


def sample_overview(X: pd.DataFrame, counts: pd.DataFrame | None) -> pd.DataFrame:
    """Give each sample two principal components, and its reads or else its quartiles.

    The components' shares of the variance are in ``attrs["variance_shares"]``.
    """
    centred = (X - X.mean()).fillna(0).to_numpy()
    variable = centred[:, np.argsort(-centred.var(axis=0), kind="stable")[:N_VARIABLE_GENES]]
    vectors, lengths, _ = linalg.svd(variable, full_matrices=False)
    components = (vectors * lengths)[:, :2]
    # The sign of a component is arbitrary, and differs between libraries.
    components *= np.where(components.max(axis=0) >= -components.min(axis=0), 1, -1)
    overview = pd.DataFrame(components, X.index).reindex(columns=[0, 1], fill_value=0.0)
    overview.columns = ["PC1", "PC2"]
    if counts is None:
        quartiles = X.quantile([0.25, 0.5, 0.75], axis=1).to_numpy().T
        overview[["lower_quartile", "median", "upper_quartile"]] = quartiles
    else:
        overview["reads"] = counts.sum(axis=1)
    shares = lengths**2 / (lengths**2).sum()
    overview.attrs["variance_shares"] = [*shares.tolist(), 0.0][:2]
    return overview


def leading_sets(test: GeneSetTest, network: SetNetwork | None) -> pd.Index:
    """List the leads of the themes, or without themes the significant sets."""
    if network is not None:
        return pd.Index(network.nodes["theme"].unique())
    return test.results_.index[test.results_["q_value"] <= test.fdr]


def leading_set_scores(test: GeneSetTest, leading: pd.Index, X: pd.DataFrame) -> pd.DataFrame:
    """Score each sample on the first `leading` sets, by the mean z of all their genes.

    Unlike the driver genes, which were picked for differing, this does not flatter a set.
    """
    sets = test.gene_sets_
    scores = {}
    for name in leading[:N_LEADING]:
        genes = X[list(sets[name])]
        weights = pd.Series(dict(sets.weights.get(name, {})), genes.columns, float).fillna(1)
        z = ((genes - genes.mean()) / genes.std()).fillna(0)
        scores[name] = z @ weights / weights.abs().sum()
    return pd.DataFrame(scores, X.index)
