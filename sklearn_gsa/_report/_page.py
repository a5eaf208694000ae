"""The report of a fitted test."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._significance import findings
from .._support.files import PathLike, replacing
from .._support.messages import count, quote
from ..plots._results import (
    direction_means,
    has_p_values,
    is_signed,
    probability,
    results_of,
    statistic_name,
    verdict,
)
from ._figures import figures
from ._html import Html, breakable, definitions, folded, join, tag
from ._layout import coverage_section, page, parameters_section, warnings_section
from ._table import ARROWS, results_table
from ._themes import leading_network, themes_section

if TYPE_CHECKING:
    import pandas as pd

    from .._significance import BaseSetTest

_SETS_WITH_DRIVERS, _OPEN_DRIVERS = 15, 16
CREDIT = (
    "Method: Efron and Tibshirani, On testing the significance of sets of genes, Annals of Applied "
    "Statistics 1 (2007), 107-129. The studentized test is this package's own addition."
)


def write_report(
    test: BaseSetTest,
    path: PathLike,
    *,
    title: str | None = None,
    warnings: Iterable[str] = (),
    details: Mapping[str, str] | None = None,
) -> None:
    """Write a fitted test's results as one HTML file that needs no network.

    It has what was compared, warnings, a table that sorts and filters, plots, the leading sets'
    driver genes, what was left out, and the parameters. With over 20 significant sets, it leads
    with their `analysis.themes`.

    Parameters
    ----------
    test : GeneSetTest or RankedSetTest
        A fitted test.
    path : str or path-like
        Replaced only once the new file is whole.
    title : str, optional
        The page's heading.
    warnings : iterable of str, optional
        Messages to show beside those of the fit, such as a reader's.
    details : mapping of str to str, optional
        Further facts to record, such as versions and the inputs' checksums.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from sklearn_gsa import GeneSetTest, datasets, write_report
    >>> study = datasets.make_study(random_state=0)
    >>> test = GeneSetTest(study.gene_sets, random_state=0).fit(study.X, study.y)
    >>> with TemporaryDirectory() as folder:
    ...     write_report(test, Path(folder) / "report.html", title="A simulated study")
    """
    results_of(test)
    if not isinstance(details, Mapping | None):
        raise TypeError(f"details must be a mapping of text to text, not {quote(details)}.")
    further = [warnings] if isinstance(warnings, str) else warnings
    with replacing(path) as scratch:
        sections = {
            "Summary": _summary(test),
            **warnings_section([*further, *test.warnings_]),
            **themes_section(leading_network(test, test.fdr), test.results_["driver_genes"]),
            "Results": results_section(test, test.results_),
            "Plots": figures(test),
            "Drivers": _drivers(test),
            "Coverage": coverage_of_test(test),
            "Parameters": parameters_section(shown_parameters(test), details),
        }
        scratch.write_bytes(page(title or "Gene set analysis", sections, CREDIT))


def _summary(test: BaseSetTest) -> Html:
    facts = {"Compared": test.comparison_}
    for direction in ["up", "down"] if is_signed(test) else ["any"]:
        facts[f"{ARROWS[direction]} means"] = direction_means(test, direction)
    facts["Method"] = test._method
    if "too_close" in test.results_:
        facts["Too close to call"] = count(int(test.results_["too_close"].sum()), "set")
    headline, findings_in_words = verdict(test), []
    if has_p_values(test) and (answers := findings.answers(test)):
        items = [tag("li", f"{asked}: ", tag("strong", found)) for asked, found in answers.items()]
        findings_in_words.append(tag("ul", *items))
    if has_p_values(test) and (caveat := test._caveat()):
        findings_in_words.append(
            tag("p", caveat, class_="caution" if test._is_liberal() else "note")
        )
    if has_p_values(test) and findings.has_choice(test):
        if not (test._studentized_leads or findings.out_of_reach(test)):
            headline += " by the paper's test"
        advice = (
            f"All counts are at FDR {test.fdr:g}. A set stands out if it changes more than other "
            f"genes do. {findings.WHICH_TEST} The plots and the order of the table follow "
            f"{findings.leading_test(test)}."
        )
        findings_in_words.append(tag("p", advice, class_="note"))
    return join([tag("p", headline, class_="verdict"), *findings_in_words, definitions(facts)])


def results_section(test: BaseSetTest, results: pd.DataFrame) -> Html:
    """Put the key above a test's `results`, or those of several such by comparison and set."""
    return join([tag("p", _key(test, results), class_="note"), results_table(test, results)])


def _key(test: BaseSetTest, results: pd.DataFrame) -> str:
    sentences = ["The largest scores come first."]
    if has_p_values(test):
        sentences = [
            "q is the false discovery rate (Benjamini-Hochberg); FWER p allows for all sets at "
            f"once. Sets with q ≤ {test.fdr:g} are in bold."
        ]
        if "q_changed" in test.results_:
            sentences.append(
                f"q, p and FWER p are those of {findings.leading_test(test)}; “Changed q” is for "
                "whether the set changes at all."
            )
    sentences += findings.notes_on_signs(test, results)
    return " ".join([*sentences, "Select a heading to sort."])


def _drivers(test: BaseSetTest) -> Html:
    cards, descriptions = [], test.gene_sets_.descriptions
    quiet = findings.is_quiet(test.results_)
    for result in test.results_.head(_SETS_WITH_DRIVERS).itertuples():
        meaning = direction_means(test, result.direction)
        if quiet[result.Index]:
            meaning = "quiet: it moves less than the other genes, both up and down"
        facts = [meaning, f"score {result.score:.3f}"]
        if has_p_values(test):
            called = "" if result.q_value <= test.fdr else " (not significant)"
            facts.append(f"q = {probability(result.q_value)}{called}")
        facts.append(f"{len(result.driver_genes):,} of {count(result.size, 'gene')}")
        description = descriptions[result.Index]
        scores = test.gene_scores_.loc[result.driver_genes]
        genes = [tag("li", gene, " ", tag("small", f"{z:.2f}")) for gene, z in scores.items()]
        parts = [tag("h3", breakable(result.Index)), tag("p", " · ".join(facts))]
        if description.casefold() not in ("", "na", result.Index.casefold()):
            parts.append(tag("p", description, class_="note"))
        parts.append(tag("ul", *genes[:_OPEN_DRIVERS], class_="genes"))
        if rest := genes[_OPEN_DRIVERS:]:
            parts.append(folded(f"{len(rest):,} more", tag("ul", *rest, class_="genes")))
        cards.append(tag("article", *parts))
    note = (
        "The genes that carry most of each leading set's score, strongest first, with their own "
        "scores. They need not be significant one by one."
    )
    return join([tag("p", note, class_="note"), *cards])


def coverage_of_test(test: BaseSetTest) -> Html:
    """Say which sets and genes were used."""
    excluded, n_genes = test.excluded_genes_, len(test.gene_scores_)
    facts = test._samples_used() | {"Genes": f"{n_genes:,} usable of {n_genes + len(excluded):,}"}
    return coverage_section(facts, test.coverage_, excluded)


def shown_parameters(test: BaseSetTest) -> dict[str, str]:
    """Put the parameters into words."""
    return {name: _parameter(test, name, value) for name, value in test.get_params(False).items()}


def _parameter(test: BaseSetTest, name: str, value: Any) -> str:
    if name == "gene_sets":
        return count(len(test.coverage_), "set")
    if name == "gene_names" and value is not None:
        return count(len(value), "name")
    if name == "reference":
        return test._samples_used()["Reference"]
    if name == "statistic":
        return statistic_name(test)
    if isinstance(value, np.random.Generator | np.random.RandomState):
        return f"a NumPy {type(value).__name__}"
    settled = getattr(test, f"{name}_", value)
    return str(value) if str(settled) == str(value) else f"{value} (used: {settled})"
