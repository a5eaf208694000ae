"""Plots of the agreement between two halves of a study."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._support.messages import examples, quote
from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from sklearn.utils import Bunch


def agreement_rates(agreement: Bunch, *, ax: Axes | None = None) -> Axes:
    """Plot how well one half's calls repeat in the other, as in the paper's Figure 8.

    Calls go by absolute score, which tends to be larger in small sets. A curve for sets can
    therefore lie below the diagonal with no signal at all: compare it with a shuffled outcome's.

    Parameters
    ----------
    agreement : Bunch
        From `analysis.split_agreement`.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets, plots
    >>> study = datasets.make_study(random_state=0)
    >>> test = GeneSetTest(study.gene_sets)
    >>> ax = plots.agreement_rates(analysis.split_agreement(test, study.X, study.y, random_state=0))
    """
    _check(agreement)
    ax = _style.axes(ax, (5.0, 4.4))
    entries = []
    for index, (method, rates) in enumerate(agreement.rates.groupby("method", sort=False)):
        points = rates.sort_values("cutoff")[["false_positive_rate", "false_negative_rate"]]
        (line,) = ax.plot(*points.to_numpy().T, **_style.series_style(index))
        entries.append((line, f"{method} (r = {agreement.correlation[method]:.2f})"))
    (chance,) = ax.plot([0, 1], [1, 0], color=_style.GREY, linewidth=0.8, linestyle=":", zorder=0)
    _style.legend(ax, [*entries, (chance, "guessing")], loc="best")
    _style.label(
        ax,
        title="Training half judged by the test half\nCalls in either direction; lower is better",
        x="False positive rate",
        y="False negative rate",
    )
    return ax


def agreement_scores(
    agreement: Bunch, method: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Plot the scores of the test half against those of the training half.

    Parameters
    ----------
    agreement : Bunch
        From `analysis.split_agreement`.
    method : str, optional
        ``"genes"`` or one of the set statistics compared. By default the first of those.
    ax : matplotlib Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets, plots
    >>> study = datasets.make_study(random_state=0)
    >>> halves = analysis.split_agreement(GeneSetTest(study.gene_sets), study.X, study.y)
    >>> ax = plots.agreement_scores(halves, "maxmean")
    """
    _check(agreement)
    methods = list(agreement.correlation.index)
    if method is None:
        method = next((name for name in methods if name != "genes"), "genes")
    if method not in methods:
        raise ValueError(f"method must be one of {examples(methods, 9)}, not {quote(method)}.")
    scores = agreement.scores[agreement.scores["method"] == method]

    ax = _style.axes(ax, (5.0, 4.4))
    ax.axhline(0, color=_style.PALE, linewidth=0.8, zorder=0)
    ax.axvline(0, color=_style.PALE, linewidth=0.8, zorder=0)
    area, opacity = (4, 0.3) if len(scores) > 1000 else (14, 0.7)
    ax.scatter(scores["train"], scores["test"], area, _style.BLUE, alpha=opacity, linewidths=0)
    what = "Gene scores" if method == "genes" else f"Set scores ({method})"
    signed = agreement.up_means and method in ("genes", "maxmean", "mean", "gsea")
    meaning = f"Above 0: {agreement.up_means}" if signed else "Larger: a larger statistic, no sign"
    title = f"{what}: r = {agreement.correlation[method]:.2f}\n{meaning}"
    _style.label(ax, title=title, x="Training half", y="Test half")
    return ax


def _check(agreement: object) -> None:
    if not all(hasattr(agreement, part) for part in ("scores", "rates", "correlation")):
        raise TypeError(
            f"Pass the result of analysis.split_agreement, not a {type(agreement).__name__}."
        )
