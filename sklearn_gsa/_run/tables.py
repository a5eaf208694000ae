"""A study's tables, and the workbook that holds them."""

import pandas as pd

from .._significance.findings import out_of_reach
from .._support.workbook import as_workbook
from . import findings
from .analysis import Analysis, TestedComparison
from .methods import Methods

_RESULTS_KEY = {
    "size": "the set's genes that were measured well enough to use",
    "score": "the restandardized maxmean statistic",
    "direction": "the side on which the set's genes changed most",
    "meaning": "that direction in words",
    "p_value": "two-sided, by the studentized and pooled test",
    "q_value": "the false discovery rate within the comparison (Benjamini-Hochberg)",
    "significant": "whether the set stands out",
    "driver_genes": "the genes that carry 80% of the set's score, strongest first",
}
_OTHER_KEY = {
    "theme": "where over 20 sets stand out: the lead set that holds most of this set's signal",
    "sets": "the number of significant sets in a theme",
    "z": "a gene's own score in the comparison",
    "log_fold_change": "on the scale of the prepared values. For a number it is per unit, and for "
    "an interaction it is the difference between two fold changes",
    "mean_z": "a set's score in one sample: the mean of its genes' z-scores across the samples",
}


def results_table(analysis: Analysis) -> pd.DataFrame:
    """Join the results of all comparisons."""
    results = {name: tested.test.results_ for name, tested in analysis.tested.items()}
    table = pd.concat(results, names=["comparison", "set"])
    table.attrs["fdr"] = analysis.fdr  # These two are for `dot_plot`.
    table.attrs["too_small"] = [
        name for name in results if out_of_reach(analysis.tested[name].test)
    ]
    return table


def sample_table(analysis: Analysis) -> pd.DataFrame:
    """List each sample's part in the design, its principal components and its size."""
    samples = analysis.samples
    outcome = samples.y if samples.factors is None else samples.factors
    if isinstance(outcome, pd.Series) and outcome.name is None:
        outcome = outcome.rename("outcome")
    design = [outcome, samples.groups, samples.subjects, samples.blocks, samples.covariates]
    return pd.concat([*design, analysis.overview], axis=1).rename_axis("sample")


def workbook(analysis: Analysis, methods: Methods) -> bytes:
    """Make the Excel file."""
    results = _one_answer(analysis)
    networks = {name: one.network for name, one in analysis.tested.items() if one.network}
    sheets = {"Results": results}
    if networks:
        nodes = pd.concat({name: network.nodes for name, network in networks.items()})
        results["theme"] = nodes["theme"].reindex(results.index).fillna("")
        sheets = {"Themes": _themes(nodes, results), **sheets}
    leading = {
        (one.comparison.name, name): one
        for one in analysis.tested.values()
        for name in one.set_scores
    }
    if leading:
        drivers = {key: findings.driver_table(one, key[1]) for key, one in leading.items()}
        table = pd.concat(drivers, names=["comparison", "set", "gene"])
        sheets["Driver genes"] = table.rename(columns={"score": "z", "change": "log_fold_change"})
        scores = {key: _scores_by_outcome(one, key[1]) for key, one in leading.items()}
        sheets["Sample scores"] = pd.concat(scores, names=["comparison", "set", "sample"])
    sheets["Samples"] = sample_table(analysis)
    sheets["About"] = _about(analysis, methods)
    return as_workbook(sheets)


def _one_answer(analysis: Analysis) -> pd.DataFrame:
    """Keep the columns of the test that was chosen, and put each direction into words."""
    table = results_table(analysis)
    meanings = [findings.meanings(analysis, tested) for tested in analysis.tested.values()]
    table = table.assign(
        meaning=pd.concat(meanings).to_numpy(),
        significant=table["q_value"] <= table.attrs["fdr"],
        driver_genes=[", ".join(map(str, genes)) for genes in table["driver_genes"]],
    )
    return table[list(_RESULTS_KEY)]


def _themes(nodes: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """Give each theme a row: its number of sets, and the results of its lead."""
    n_sets = nodes.groupby([nodes.index.get_level_values(0), "theme"], sort=False).size()
    leads = results.loc[n_sets.index, ["meaning", "q_value", "size", "driver_genes"]]
    leads.insert(0, "sets", n_sets)
    return leads.rename_axis(["comparison", "theme"])


def _scores_by_outcome(tested: TestedComparison, name: str) -> pd.DataFrame:
    y = tested.samples.y
    outcome = y if isinstance(y, pd.DataFrame) else y.to_frame("outcome")
    return outcome.assign(mean_z=tested.set_scores[name])


def _about(analysis: Analysis, methods: Methods) -> pd.DataFrame:
    lines = {
        "Finding": [findings.finding(analysis, tested) for tested in analysis.tested.values()],
        "Warning": analysis.warnings,
        "Column": [f"{name}: {text}." for name, text in (_RESULTS_KEY | _OTHER_KEY).items()],
        "Methods": [methods.paragraph],
        "Reference": methods.references,
    }
    rows = [(topic, line) for topic, some in lines.items() for line in some]
    return pd.DataFrame(rows, columns=["topic", "text"]).set_index("topic")
