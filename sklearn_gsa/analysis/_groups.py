"""Grouping significant sets that share their driver genes."""

import pandas as pd

from .._significance import BaseSetTest
from ._checks import tested_results


def group_sets(
    test: BaseSetTest, *, fdr: float | None = None, min_overlap: float = 0.5
) -> pd.DataFrame:
    """Group the significant sets that are driven by the same genes.

    The sets are taken in the order of ``results_``. Each joins the earlier lead set of its
    direction that it overlaps most, or else leads a new group. Nothing is random.

    Parameters
    ----------
    test : GeneSetTest or RankedSetTest
        Fitted.
    fdr : float, optional
        The largest q-value of a set to group. By default the test's `fdr`.
    min_overlap : float, default=0.5
        The least overlap with a lead set: shared driver genes over those of the set with fewer.

    Returns
    -------
    DataFrame
        For each significant set, group by group: ``group``, the name of its lead set, and
        ``overlap`` with that set.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> changed = next(iter(study.gene_sets.values()))
    >>> sets = study.gene_sets | {"nearly the same": changed[1:]}
    >>> test = GeneSetTest(sets, random_state=0).fit(study.X, study.y)
    >>> groups = analysis.group_sets(test, fdr=0.01)
    >>> len(groups), groups["group"].nunique()
    (2, 1)
    """
    results = tested_results(test)
    fdr = test.fdr if fdr is None else fdr
    for name, value in (("fdr", fdr), ("min_overlap", min_overlap)):
        if not 0 < value <= 1:
            raise ValueError(f"{name} must be above 0 and at most 1, not {value!r}.")
    significant = results[results["q_value"] <= fdr]

    leads: dict[str, tuple[str, set]] = {}
    members: dict[str, list[tuple[str, str, float]]] = {}
    for name, direction, genes in significant[["direction", "driver_genes"]].itertuples():
        drivers = set(genes)
        overlaps = {
            lead: len(drivers & theirs) / max(min(len(drivers), len(theirs)), 1)
            for lead, (their_direction, theirs) in leads.items()
            if their_direction == direction
        }
        lead = max(overlaps, key=overlaps.__getitem__, default=name)
        if overlaps.get(lead, 0) < min_overlap:
            lead, leads[name] = name, (direction, drivers)
        members.setdefault(lead, []).append((name, lead, overlaps.get(lead, 1.0)))
    rows = [row for group in members.values() for row in group]
    table = pd.DataFrame(rows, columns=["set", "group", "overlap"])
    return table.astype({"overlap": float}).set_index("set")
