"""Which sets a model's output goes with: genes are scored against it, and sets by their genes."""

import numpy as np
from scipy import sparse

from .._core.design import column_lengths
from .._core.gene_scores.t_and_f import scores_of_correlations
from .._core.statistics import STATISTICS, SetIndex
from .model_inputs import Source
from .passes import TrainingZ, screen_columns


def score_sets(source: Source, outputs: np.ndarray) -> np.ndarray:
    """Return each set's maxmean score against each output; NaN for a set with no usable gene.

    The basis is every usable gene, so that a set's score does not depend on the sets beside it.
    """
    transformer = source.transformer
    expression, columns, _ = transformer._locate_genes(source.X)
    screened = screen_columns(expression, columns, "impute", transformer.n_jobs)
    values, genes = screened.expression.values, screened.genes
    n_samples = len(outputs)

    centred = outputs - outputs.mean(axis=0)
    lengths = column_lengths(centred) * np.sqrt(n_samples - 1)
    products = TrainingZ(values, genes, transformer.n_jobs).correlate(centred)
    correlations = products / np.where(lengths > 0, lengths, 1)
    gene_lengths = np.sqrt(genes.moments.squares[genes.usable])
    gene_scores = np.column_stack(
        [scores_of_correlations(r, gene_lengths, n_samples) for r in correlations.T]
    )

    # From the fitted genes that X can score to their rows of gene_scores.
    scorable = np.flatnonzero(screened.usable)
    rows = (np.cumsum(genes.usable) - 1)[screened.columns[scorable]]
    weights = transformer._weights
    entries = transformer._listed_weights
    if entries is None:
        entries = np.ones(len(weights.data), dtype=bool)
    listings = entries, transformer._used[weights.indices]
    membership = sparse.csr_array((*listings, weights.indptr), (weights.shape[0], len(columns)))
    sets = SetIndex.over(scorable, membership, np.ones(len(columns), dtype=np.int64))
    scores = STATISTICS["maxmean"](sets, True)(gene_scores[rows]).score()
    return np.where(sets.sizes[:, None] > 0, scores, np.nan)
