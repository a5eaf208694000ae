"""One linear model for each gene, under the observed outcome and under null draws.

With the blocks and covariates taken out, each gene and each column of the outcome is scaled to
length 1. Their products are the partial correlations from which `t_and_f` makes every score. So
one matrix product serves a whole batch of draws.
"""

from functools import cached_property

import numpy as np
from scipy import linalg, special

from ..compiled import aligned_product, kernel
from ..design import NEGLIGIBLE, Design, column_lengths, reciprocal
from .base import ScoreOptions
from .t_and_f import LEAST_UNEXPLAINED, Regressions, ScoreFormula
from .z_curves import LARGEST_R2, CorrelationCurve, FCurve


class LinearModel:
    """See `GeneModel`."""

    def __init__(
        self,
        genes: np.ndarray,
        lengths: np.ndarray,
        outcome: np.ndarray,
        design: Design,
        options: ScoreOptions,
        *,
        moderated: bool = False,
        signed: bool = True,
    ) -> None:
        self.genes, self.design, self.signed = genes, design, signed
        self.outcome, outcome_length = _outcome_directions(outcome, design)
        self.labels = design.interchangeable(outcome)
        if design.compared is not None:
            # Classes that a contrast weighs alike can swap samples with no effect.
            self.labels = _alike_but_for_rounding(self.outcome[:, 0])
        df_outcome = self.outcome.shape[1]
        df = design.n_samples - design.rank - df_outcome
        if df < 1:
            raise ValueError(
                f"No degrees of freedom are left: the model has {design.rank + df_outcome} "
                f"terms for {design.n_samples} samples. Use fewer covariates, larger blocks or "
                "more samples."
            )

        products = self.outcome.T @ genes
        r = self.combine(products)
        unexplained = 1 - r * r
        close = np.flatnonzero(unexplained < 1 - LARGEST_R2)
        unexplained[close] = _squared_lengths(genes[:, close] - self.outcome @ products[:, close])

        self.effects = r * lengths / outcome_length if signed else None
        fits = Regressions(r, unexplained, lengths, df, df_outcome, outcome_length if signed else 1)
        self.formula = ScoreFormula(fits, options, moderated=moderated, signed=signed)
        self.s0, self.scores = self.formula.s0, self.formula(r, unexplained)
        self._z = self.scores
        if options != ScoreOptions():
            plain = ScoreFormula(fits, ScoreOptions(), moderated=moderated, signed=signed)
            self._z = plain(r, unexplained)

    def p_values(self) -> np.ndarray:
        """See `GeneModel`."""
        return 2 * special.ndtr(-np.abs(self._z)) if self.signed else special.ndtr(-self._z)

    def combine(self, products: np.ndarray) -> np.ndarray:
        """Reduce the correlations with each column of the outcome, along axis 0, to one r."""
        return products[0] if self.signed else np.sqrt(np.einsum("k...,k...", products, products))

    def null_scorer(self, genes: np.ndarray, dtype: type[np.floating]) -> "LinearScorer":
        """See `GeneModel`."""
        return LinearScorer(self, genes, dtype)


class LinearScorer:
    """See `NullScorer`. One matrix product gives a whole batch of correlations."""

    def __init__(self, model: LinearModel, genes: np.ndarray, dtype: type[np.floating]) -> None:
        self._model, self._chosen, self._dtype = model, genes, dtype
        # A row a gene is the layout that BLAS multiplies fastest.
        self._genes = model.genes.T.astype(dtype, order="C", copy=False).take(genes, axis=0)
        formula = model.formula
        self._prior = formula.prior[genes].astype(dtype)
        self._offset = formula.offset[genes].astype(dtype)
        self._curve: CorrelationCurve | FCurve | None = None
        if formula.z_transform and formula.signed:
            self._curve = CorrelationCurve(formula.df, dtype)
        elif formula.z_transform:
            self._curve = FCurve(formula.df_outcome, formula.df, dtype)

    def permuted(self, orders: np.ndarray) -> np.ndarray:
        """See `NullScorer`."""
        model, shrinkage = self._model, np.ones(len(orders))
        directions = model.outcome.T.take(orders.T, axis=1)
        if model.design.basis.size:
            directions, lengths = _orthonormalize(model.design.adjust(directions))
            shrinkage = lengths[0] if model.signed else shrinkage
        return self._score(directions, shrinkage)

    def rotated(self, rng: np.random.Generator, n_draws: int) -> np.ndarray:
        """Return genes by draws, with a random direction of the residual space as the outcome."""
        design = self._model.design
        columns = rng.standard_normal((self._model.formula.df_outcome, design.n_samples, n_draws))
        for column in columns:
            design.adjust(design.center(column))
        if self._compared_space is not None:
            columns = self._compared_space @ (self._compared_space.T @ columns)
        return self._score(_orthonormalize(columns)[0], np.ones(n_draws))

    @cached_property
    def _compared_space(self) -> np.ndarray | None:
        """Orthonormal columns for the directions that a contrast's permutations can take.

        Rotating into the other classes too would be liberal where those vary less.
        """
        design = self._model.design
        if design.compared is None or design.compared.all():
            return None
        within_strata = Design(design.strata, design.covariates[:, :0])
        moves = design.adjust(within_strata.center(np.eye(design.n_samples)[:, design.compared]))
        return linalg.orth(np.hstack([self._model.outcome, moves]), rcond=NEGLIGIBLE)

    def _score(self, directions: np.ndarray, shrinkage: np.ndarray) -> np.ndarray:
        model, curve, number = self._model, self._curve, self._dtype
        scores = model.combine(aligned_product(self._genes, directions.astype(number, order="C")))
        formula, any_beyond = model.formula, False
        if not (formula.is_plain_t and curve):
            # The curve takes the correlation that has this t.
            df = formula.df if isinstance(curve, CorrelationCurve) else 0
            constants = tuple(map(number, (formula.own_weight, df, 1, 1 - LARGEST_R2, np.nan)))
            offsets = self._offset, shrinkage.astype(number)
            any_beyond = _correlations_to_t(scores, self._prior, *offsets, constants)
        if isinstance(curve, CorrelationCurve):
            any_beyond = curve.apply(scores)
        elif curve:
            scores *= number(formula.df_outcome**-0.5)
            curve.apply(scores)
        elif not model.signed:
            scores *= scores / number(formula.df_outcome)
        if any_beyond:
            self._score_exactly(scores, directions, shrinkage)
        return scores

    def _score_exactly(
        self, scores: np.ndarray, directions: np.ndarray, shrinkage: np.ndarray
    ) -> None:
        """Replace the NaNs, which stand for fits too close for the fast curves."""
        rows, draws = np.divmod(np.flatnonzero(np.isnan(scores)), scores.shape[1])
        chosen = self._chosen[rows]
        genes, outcomes = self._model.genes[:, chosen], directions[:, :, draws]
        products = np.einsum("ig,kig->kg", genes, outcomes)
        unexplained = _squared_lengths(genes - np.einsum("kg,kig->ig", products, outcomes))
        scores[rows, draws] = self._model.formula(
            self._model.combine(products), unexplained, chosen, shrinkage[draws]
        )


def _outcome_directions(outcome: np.ndarray, design: Design) -> tuple[np.ndarray, float]:
    """Return orthonormal columns for what the outcome adds to the design, and its length."""
    residuals, lengths = design.standardize(outcome)
    if not lengths.any():
        within_blocks = Design(design.blocks, design.covariates[:, :0]).standardize(outcome)[1]
        raise ValueError(
            "The covariates determine the outcome (one of them may be the outcome itself), so "
            "nothing is left to test. Remove that covariate."
            if within_blocks.any()
            else "The outcome never varies within a block, so it cannot be told from the blocks. "
            "Each block, such as a pair or a batch, needs samples with different outcomes. If "
            "they are people or animals that were each measured again, give them as subjects."
        )
    # In the order of their first samples, so that the names of the classes do not matter.
    order = np.argsort(np.argmax(outcome != 0, axis=0), kind="stable")
    directions, kept = _orthonormalize(residuals.T[order, :, None])
    return directions[kept[:, 0] > 0, :, 0].T, float(lengths[0])


def _alike_but_for_rounding(values: np.ndarray) -> np.ndarray:
    """Label each value with the position of the first that equals it."""
    order = np.argsort(values)
    runs = np.cumsum(np.diff(values[order], prepend=-np.inf) > NEGLIGIBLE)[np.argsort(order)]
    _, first, labels = np.unique(runs, return_index=True, return_inverse=True)
    return first[labels]


def _orthonormalize(columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Apply Gram-Schmidt in place to each draw of columns by samples by draws. Add the lengths."""
    lengths = np.empty((len(columns), columns.shape[2]))
    for k, column in enumerate(columns):
        for earlier in columns[:k]:
            column -= earlier * np.einsum("id,id->d", earlier, column)
        lengths[k] = column_lengths(column)
        lengths[k, lengths[k] < NEGLIGIBLE] = 0
        column *= reciprocal(lengths[k])
    return columns, lengths


def _squared_lengths(residuals: np.ndarray) -> np.ndarray:
    return np.maximum(column_lengths(residuals) ** 2, LEAST_UNEXPLAINED)


@kernel
def _correlations_to_t(
    values: np.ndarray,
    prior: np.ndarray,
    offset: np.ndarray,
    shrinkage: np.ndarray,
    constants: tuple,
) -> bool:
    """Turn r into t in place, or into t's correlation if df is given. Tell if any became NaN."""
    own_weight, df, one, least_unexplained, nan = constants
    any_beyond = False
    for gene in range(values.shape[0]):
        row, gene_prior, gene_offset = values[gene], prior[gene], offset[gene]
        for draw in range(len(row)):
            r = row[draw]
            unexplained = one - r * r
            scale = np.sqrt(own_weight * unexplained + gene_prior) + gene_offset * shrinkage[draw]
            if df:
                scale = np.sqrt(df * scale * scale + r * r)
            within = unexplained >= least_unexplained
            row[draw] = r / scale if within else nan
            any_beyond |= not within
    return any_beyond
