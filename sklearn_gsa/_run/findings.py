"""What a study found, in the plain words that its summary, report and workbook share."""

import re
import textwrap
from collections import Counter

import numpy as np
import pandas as pd

from .._core.p_values import q_values
from .._significance.findings import out_of_reach
from .._significance.summary import WIDTH, shorten_name
from .._support.messages import count
from .analysis import Analysis, TestedComparison
from .sample_views import leading_sets

_NAMED_SETS = 2
# From this share of the genes, or of the sets, a change is too broad for any set to stand out.
_BROAD_GENE_SHARE, _BROAD_SET_SHARE = 0.3, 0.75
# A few genes pass by chance in up to a tenth of null studies.
_FEWEST_CHANGED_GENES = 10
# What four samples against four leave. With fewer, only strong effects show.
_FEWEST_SPARE = 6
# Responses of opposite sign are called opposite if the smaller is this share of the larger.
_OPPOSITE_SHARE = 0.2
# A set goes both ways if the genes on its other side weigh this share of those on its own.
_OTHER_SIDE_SHARE = 0.5


def significant(tested: TestedComparison) -> pd.DataFrame:
    """Return the results of the sets that stand out."""
    results = tested.test.results_
    return results[results["q_value"] <= tested.test.fdr]


def leading(tested: TestedComparison) -> pd.DataFrame:
    """Return the results of the themes' leads, or without themes of all sets that stand out."""
    return tested.test.results_.loc[leading_sets(tested.test, tested.network)]


def headline(analysis: Analysis) -> str:
    """Say in one sentence what was found."""
    first, *others = tested = list(analysis.tested.values())
    if not others:
        return finding(analysis, first)
    n_with_sets = sum(len(significant(one)) > 0 for one in tested)
    if n_with_sets == 0:
        return f"No gene set stands out in any of the {len(tested)} comparisons."
    which = f"{n_with_sets} of the {len(tested)}"
    if n_with_sets == len(tested):
        which = "both" if len(tested) == 2 else f"all {len(tested)}"
    return f"Gene sets stand out in {which} comparisons."


def finding(analysis: Analysis, tested: TestedComparison) -> str:
    """Say what one comparison found, or why it found nothing."""
    called, name = significant(tested), tested.comparison.name
    if called.empty:
        return f"{name}: no gene set stands out. {_why_nothing(tested)}"
    number = f"{len(called):,} of {count(len(tested.test.results_), 'gene set')}"
    words = meanings(analysis, tested)
    leads = leading(tested).index
    leaders = [f"{leader} ({words[leader]})" for leader in leads[:_NAMED_SETS]]
    stand_out = "stands out," if len(called) == 1 else "stand out, led by"
    if tested.network is not None:
        stand_out = f"stand out, in {count(len(leads), 'theme')} led by"
    sentence = f"{name}: {number} {stand_out} {' and '.join(leaders)}."
    if not _has_responses(analysis, tested):
        return sentence
    stronger = Counter(_compare_responses(analysis, tested, s)[0] for s in called.index)
    if len(stronger) == 1:
        return f"{sentence} So {next(iter(stronger))} responds more."
    shares = (f"{group} responds more in {n:,}" for group, n in stronger.most_common())
    return f"{sentence} Of these sets, {', and '.join(shares)}."


def meanings(analysis: Analysis, tested: TestedComparison) -> pd.Series:
    """Say what each set's direction means."""
    comparison = tested.comparison
    words = tested.test.results_["direction"].map({"up": comparison.up, "down": comparison.down})
    if _has_responses(analysis, tested):
        called = significant(tested).index
        words[called] = [_compare_responses(analysis, tested, name)[1] for name in called]
    return words


def driver_table(tested: TestedComparison, name: str) -> pd.DataFrame:
    """Return the ``score`` and, but for survival, the ``change`` of each of a set's drivers."""
    test = tested.test
    genes = pd.DataFrame({"score": test.gene_scores_})
    if test._gene_effects is not None:
        genes["change"] = test._gene_effects
    return genes.loc[test.results_.at[name, "driver_genes"]]


def goes_both_ways(tested: TestedComparison, name: str) -> bool:
    """Tell whether so many of a set's genes go against it that their mean shows little."""
    test = tested.test
    scores = test.gene_scores_[list(test.gene_sets_[name])]
    weights = test.gene_sets_.weights.get(name, {})
    terms = scores * [weights.get(gene, 1) for gene in scores.index]
    terms *= 1 if test.results_.at[name, "direction"] == "up" else -1
    return bool(-terms[terms < 0].sum() > _OTHER_SIDE_SHARE * terms[terms > 0].sum())


def change_label(analysis: Analysis, tested: TestedComparison) -> str:
    """Name the number that is shown for each driver gene."""
    if tested.test._gene_effects is None:
        return "Cox score (z)"
    # The base of logarithms that came with the file is not known.
    log = "log2" if analysis.preparation.normalize_counts or analysis.preparation.log2 else "log"
    if tested.comparison.responses:
        return f"Difference in {log} fold change"
    return f"{log} fold change" + " per unit" * (tested.comparison.contrast is None)


def summarize(analysis: Analysis, top: int) -> str:
    """Give the findings, with each comparison's leading sets."""
    lines = [headline(analysis), ""] if len(analysis.tested) > 1 else []
    for tested in analysis.tested.values():
        lines += textwrap.wrap(finding(analysis, tested), WIDTH, break_on_hyphens=False)
        if len(shown := leading(tested).head(top)):
            table = shown[["direction", "size", "q_value"]]
            if tested.network is not None:
                table = table.assign(sets_in_theme=tested.network.nodes["theme"].value_counts())
            table = table.rename(index=shorten_name)
            text = table.rename_axis(None).to_string(formatters={"q_value": "{:.2g}".format})
            lines.append(textwrap.indent(text, "  "))
        lines.append("")
    lines.append(
        f"A set stands out if it changes more than other genes do, at a false discovery rate of "
        f"{analysis.fdr:g}."
    )
    return "\n".join(lines)


def brief_steps(analysis: Analysis) -> list[str]:
    """Give each routine step's first sentence. The report has the rest."""
    return [re.split(r"(?<=\.) (?=[A-Z])", step, maxsplit=1)[0] for step in analysis.routine_steps]


def _why_nothing(tested: TestedComparison) -> str:
    test = tested.test
    assert test._gene_p_values is not None
    n_genes = len(test._gene_p_values)
    n_differing = int(np.count_nonzero(q_values(test._gene_p_values) <= test.fdr))
    genes = f"{n_differing:,} of {count(n_genes, 'gene')} differ"
    n_changed = int((test.results_["q_changed"] <= test.fdr).sum())
    if reason := out_of_reach(test):
        return f"The study is too small to tell. {reason}."
    some_differ = n_differing >= _FEWEST_CHANGED_GENES
    most_sets_change = n_changed >= _BROAD_SET_SHARE * len(test.results_)
    if n_differing >= _BROAD_GENE_SHARE * n_genes or (some_differ and most_sets_change):
        return (
            f"The change reaches nearly everything: {n_changed:,} of "
            f"{count(len(test.results_), 'set')} change and {genes}, but no set changes more than "
            "the rest."
        )
    if some_differ:
        return (
            f"Some genes changed ({genes}), but they do not gather in these sets. Other sets may "
            "describe them better."
        )
    if tested.design.n_spare < _FEWEST_SPARE:
        return (
            f"The study is too small to tell: {genes}, but with so few replicates only a strong "
            "effect would show. More replicates would help."
        )
    return f"Nothing changed that this study can detect: {genes}."


def _has_responses(analysis: Analysis, tested: TestedComparison) -> bool:
    names = [response.comparison for response in tested.comparison.responses]
    return bool(names) and all(name in analysis.tested for name in names)


def _compare_responses(analysis: Analysis, tested: TestedComparison, name: str) -> tuple[str, str]:
    """Name the group in which a set's driver genes respond more, and say how."""
    drivers = tested.test.results_.at[name, "driver_genes"]
    weights = tested.test.gene_sets_.weights.get(name, {})
    signs = np.sign([weights.get(gene, 1) for gene in drivers])
    changes = {}
    for group, comparison in tested.comparison.responses:
        test = analysis.tested[comparison].test
        assert test._gene_effects is not None
        places = test.gene_scores_.index.get_indexer(drivers)
        changes[group] = float(test._gene_effects[places] @ signs)
    weaker, stronger = sorted(changes, key=lambda group: abs(changes[group]))
    way, other_way = ("rises", "falls") if changes[stronger] > 0 else ("falls", "rises")
    if -changes[weaker] * np.sign(changes[stronger]) > _OPPOSITE_SHARE * abs(changes[stronger]):
        return stronger, f"{way} in {stronger} but {other_way} in {weaker}"
    return stronger, f"{way} more in {stronger} than in {weaker}"
