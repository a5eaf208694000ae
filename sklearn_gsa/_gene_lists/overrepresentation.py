"""The hypergeometric test of a plain list of genes."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from .._core.p_values import q_values
from .._gene_sets import GeneSets
from .._inputs.expression import as_gene_list
from .._inputs.matching import Matching, match_sets
from .._inputs.names import explain_list_mismatch, find_names
from .._inputs.parameters import check_sizes
from .._inputs.vocabulary import as_text
from .._support.messages import count, examples, quote, warn
from ..io._sets.collection import as_gene_sets

_FDR_OF_LOST_HITS = 0.05
_WHAT_A_BACKGROUND_IS = (
    "The background is every gene that could have made the list, such as all genes that were "
    "tested for differential expression."
)


@dataclass(frozen=True)
class Overrepresentation:
    """The table of results, with what a report tells about the input."""

    table: pd.DataFrame
    coverage: pd.DataFrame
    #: The listed genes that were used, and those that the background lacks.
    genes: list[str]
    outside: list[str]
    n_background: int

    @property
    def comparison(self) -> str:
        """What was compared, in words."""
        return (
            f"a list of {count(len(self.genes), 'gene')}, in a background of {self.n_background:,}"
        )


def overrepresentation(
    genes: Iterable[Any],
    gene_sets: Any,
    *,
    background: Iterable[Any],
    min_size: int = 10,
    max_size: int | None = 500,
) -> pd.DataFrame:
    """Test which gene sets hold more of a list of genes than chance would give them.

    This is the exact hypergeometric test, which equals Fisher's one-sided test. It treats genes as
    independent, so it is liberal for sets of correlated genes. If you have a score for every gene,
    `RankedSetTest` with a reference allows for that.

    Parameters
    ----------
    genes : iterable
        The list, such as the significant genes of a study. Those outside the background are left
        out with a warning.
    gene_sets : GeneSets, mapping, DataFrame or path
        The sets. Only their genes in the background count, and weights are ignored.
    background : iterable
        Every gene that could have made the list, such as all that were tested. The whole genome
        is rarely right: any set of genes that the tissue expresses would seem enriched.
    min_size : int, default=10
        The fewest background genes of a kept set.
    max_size : int or None, default=500
        The most background genes of a kept set. A warning names the sets that these two limits
        leave out although they would have had a q-value of 0.05 or less.

    Returns
    -------
    DataFrame
        A row for each kept set, smallest p-value first: its ``size`` in the background, its
        ``overlap`` with the list, the overlap ``expected`` by chance, the sample ``odds_ratio``,
        ``p_value``, ``q_value`` (Benjamini-Hochberg over all kept sets, those without overlap
        too) and the shared ``genes``.

    Examples
    --------
    >>> from sklearn_gsa import overrepresentation
    >>> measured = [f"G{i}" for i in range(100)]
    >>> sets = {"first": measured[:10], "second": measured[10:30]}
    >>> table = overrepresentation(["G0", "G1", "G2", "G10", "G99"], sets, background=measured)
    >>> table["p_value"].round(4).to_dict()
    {'first': 0.0066, 'second': 0.6807}
    >>> table.loc["first", "genes"]
    ['G0', 'G1', 'G2']
    """
    return find_overrepresented(genes, gene_sets, background, min_size, max_size).table


def find_overrepresented(
    genes: Any, gene_sets: Any, background: Any, min_size: int, max_size: int | None
) -> Overrepresentation:
    """Do the work of `overrepresentation`."""
    check_sizes(min_size, max_size)
    if background is None:
        raise TypeError(f"background is required. {_WHAT_A_BACKGROUND_IS}")
    listed = _distinct_genes(genes, "genes", "the list")
    universe = _distinct_genes(background, "background", "the background").sort_values()
    is_listed, outside = _mark_listed(listed, universe)

    sets = _without_weights(as_gene_sets(gene_sets, universe))
    everything = np.ones(len(universe), dtype=bool)
    measured = as_gene_list(universe, "the background")
    matching = match_sets(sets, measured, everything, min_size, max_size)
    shared = matching.membership[:, np.flatnonzero(is_listed)]
    shared.sort_indices()
    used = universe[is_listed].to_numpy(dtype=object)

    sizes, overlaps = np.diff(matching.membership.indptr), np.diff(shared.indptr)
    columns = _test_overlaps(sizes.astype(int), overlaps.astype(int), len(used), len(universe))
    table = pd.DataFrame(columns, index=matching.names)
    table["genes"] = [part.tolist() for part in np.split(used[shared.indices], shared.indptr[1:-1])]
    _warn_of_lost_hits(matching, is_listed, columns["p_value"])
    # p-values can underflow to 0, and names keep the order of the sets from deciding a tie.
    keys = table.index.to_numpy(dtype=object), -overlaps / sizes, table["p_value"]
    table = table.take(np.lexsort(keys))
    return Overrepresentation(table, matching.coverage, used.tolist(), outside, len(universe))


def _test_overlaps(
    sizes: np.ndarray, overlaps: np.ndarray, n_listed: int, n_background: int
) -> dict[str, np.ndarray]:
    only_set, only_list = sizes - overlaps, n_listed - overlaps
    neither = n_background - sizes - only_list
    with np.errstate(divide="ignore", invalid="ignore"):
        odds_ratios = overlaps * neither / (only_set * only_list)
    p = np.minimum(stats.hypergeom.sf(overlaps - 1, n_background, sizes, n_listed), 1)
    return {
        "size": sizes,
        "overlap": overlaps,
        "expected": sizes * n_listed / n_background,
        "odds_ratio": odds_ratios,
        "p_value": p,
        "q_value": q_values(p),
    }


def _warn_of_lost_hits(matching: Matching, is_listed: np.ndarray, kept_p: np.ndarray) -> None:
    """Name the sets of the wrong size that would have been called. Any collection has others."""
    left_out = matching.coverage[~matching.coverage["kept"]]
    sizes = left_out["usable_size"].to_numpy()
    overlaps = np.diff(matching.left_out[:, np.flatnonzero(is_listed)].indptr).astype(int)
    p = _test_overlaps(sizes, overlaps, int(is_listed.sum()), len(is_listed))["p_value"]
    measured = left_out.assign(overlap=overlaps, p=p)[sizes > 0]
    q = q_values(np.concatenate([measured["p"], kept_p]))[: len(measured)]
    hits = measured[q <= _FDR_OF_LOST_HITS].sort_values("p", kind="stable")
    if hits.empty:
        return
    groups = [
        f"{len(group):,} with {reason} ({examples(group.index, 3)})"
        for reason, group in hits.groupby("reason", sort=False)
    ]
    best = next(hits.itertuples())
    warn(
        f"Left out {count(len(hits), 'set')} that would be over-represented at FDR "
        f"{_FDR_OF_LOST_HITS:g}: {'; '.join(groups)}. {quote(best.Index)} has {best.overlap:,} of "
        f"the list among its {count(best.usable_size, 'gene')}. To test such sets, widen "
        "min_size and max_size (--min-size and --max-size in the command)."
    )


def _distinct_genes(genes: Any, argument: str, owner: str) -> pd.Index:
    is_table = len(getattr(genes, "shape", ())) > 1
    if is_table or isinstance(genes, str | bytes | os.PathLike) or not isinstance(genes, Iterable):
        raise TypeError(
            f"{argument} must be a list of gene names, not {type(genes).__name__}. From a table, "
            "pass its index or its column of genes."
        )
    items = pd.Series(list(genes), dtype=object)
    is_present = items.notna().to_numpy()
    for item in items[is_present]:
        if isinstance(item, bool | np.bool_) or (isinstance(item, float) and item % 1):
            raise ValueError(
                f"{argument} holds values such as {quote(item)} and not gene names. From a Series "
                "by gene, pass its index, as in scores.index or is_called.index[is_called]."
            )
    names = pd.Index([name for name in as_text(items[is_present]) if name], dtype=object)
    if names.empty:
        raise ValueError(f"{owner.capitalize()} has no genes. Give at least one.")
    if n_unnamed := len(items) - len(names):
        warn(f"Left out {count(n_unnamed, 'entry', 'entries')} of {owner} without a gene name.")
    if len(repeated := names[names.duplicated()].unique()):
        warn(
            f"Found {count(len(repeated), 'gene')} more than once in {owner}: "
            f"{examples(repeated)}. Several probes or transcripts of a gene cause this. Each gene "
            "counts once."
        )
    return names.unique()


def _mark_listed(listed: pd.Index, universe: pd.Index) -> tuple[np.ndarray, list[str]]:
    """Mark the list's genes in the background, and name those that it lacks."""
    places = find_names(listed, universe, may_share=True)
    outside = listed[places < 0].tolist()
    found = (
        f"{len(outside):,} of the list's {count(len(listed), 'gene')}, which the background lacks: "
        f"{examples(outside)}. {_WHAT_A_BACKGROUND_IS}"
    )
    if 2 * len(outside) > len(listed):
        advice = explain_list_mismatch(as_text(listed), universe, "the list", "the background")
        if len(listed) > len(universe):
            advice = "The list is the longer of the two: check that they are not swapped."
        raise ValueError(f"Cannot use {found} It must include the list. {advice}")
    if outside:
        warn(f"Left out {found} If these were tested, add them to it; else check their names.")
    is_listed = np.isin(np.arange(len(universe)), places)
    if is_listed.all():
        raise ValueError(
            f"The list holds all {count(len(universe), 'gene')} of the background, so no set can "
            f"be over-represented. {_WHAT_A_BACKGROUND_IS} The list is the few that were chosen. "
            "To test a whole table of results, use RankedSetTest, or sklearn-gsa rank."
        )
    return is_listed, outside


def _without_weights(sets: GeneSets) -> GeneSets:
    if not sets.weights:
        return sets
    warn(
        f"{count(len(sets.weights), 'set has', 'sets have')} weights or signs, which this test "
        f"cannot use: every gene of a set counts alike ({examples(sets.weights, 3)})."
    )
    return GeneSets({name: list(genes) for name, genes in sets.items()}, sets.descriptions)
