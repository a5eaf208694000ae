"""The report on all of a study's comparisons."""

import shlex
from collections.abc import Iterable

import pandas as pd

from .._report._figures import new_figure, picture, svg_address
from .._report._html import Html, breakable, definitions, folded, join, listing, tag
from .._report._layout import coverage_section, page, warnings_section
from .._report._rows import Cell, SetRow, number_cell
from .._report._table import ARROWS, filters, sortable_table
from .._report._themes import THEMES_KEY, count_themes, themes_table
from .._support.messages import count
from ..plots._results import probability
from . import findings, sample_plots
from .analysis import Analysis, TestedComparison
from .figures import N_DRIVERS, Drawing, StudyDrawings
from .methods import Methods
from .tables import results_table, sample_table

_CARD_INCHES = 4.0, 2.6
_MOST_OPEN_COMPARISONS = 3
_DRIVERS_OF_OTHER_SETS = 4
_MOST_LISTED_SAMPLES = 500
_BOTH_WAYS = (
    "Many of its genes go the other way. The test weighs only the side that stands out, so the "
    "mean of all its genes, which is plotted here, may show little or even the opposite."
)
_CREDIT = "The whole table is in results.xlsx, and each figure is in the folder figures."


def study_page(analysis: Analysis, drawings: StudyDrawings, methods: Methods) -> bytes:
    """Make the whole file. Call it within `figure_style`."""
    sections = {
        "Findings": _findings(analysis, drawings),
        **warnings_section(analysis.warnings),
        "Themes": _themes(analysis, drawings),
        "Samples": _samples(analysis, drawings),
        "Leading sets": _leading_sets(analysis, drawings),
        "All sets": _all_sets(analysis),
        "Methods": _methods(analysis, methods),
    }
    filled = {heading: content for heading, content in sections.items() if content}
    return page("Gene set analysis", filled, _CREDIT)


def _picture(drawings: StudyDrawings, drawing: Drawing) -> Html:
    return picture(drawings.wide(drawing), drawing.figure(narrow=True), drawing.caption)


def _bullets(lines: Iterable[str]) -> Html:
    return tag("ul", *(tag("li", breakable(line)) for line in lines))


def _findings(analysis: Analysis, drawings: StudyDrawings) -> Html:
    first, *others = tested = list(analysis.tested.values())
    parts = [tag("p", breakable(findings.headline(analysis)), class_="verdict")]
    if others:
        parts.append(tag("ul", *(_finding(analysis, one) for one in tested)))
    if analysis.warnings:
        warnings = tag("a", count(len(analysis.warnings), "warning"), href="#warnings-section")
        parts.append(tag("p", "Before you rely on this, read the ", warnings, " below."))
    key = (
        "A set stands out if its genes change more than other genes do, beyond chance. Of the sets "
        f"that stand out, up to {100 * first.test.fdr:g}% are expected to be false: that is the "
        "false discovery rate. A set's q is the lowest such rate at which it would stand out."
    )
    return join([*parts, _picture(drawings, drawings.opening), tag("p", key, class_="note")])


def _finding(analysis: Analysis, tested: TestedComparison) -> Html:
    name = tested.comparison.name
    rest = findings.finding(analysis, tested).removeprefix(name)
    return tag("li", tag("strong", breakable(name)), breakable(rest))


def _themes(analysis: Analysis, drawings: StudyDrawings) -> Html:
    parts: list[Html] = []
    for name, tested in analysis.tested.items():
        if tested.network is None:
            continue
        meanings = findings.meanings(analysis, tested)
        content = [themes_table(tested.network, tested.test.results_["driver_genes"], meanings)]
        if (drawing := drawings.comparisons[name].map) and drawing is not drawings.opening:
            content.append(_picture(drawings, drawing))
        title = f"{name}: {count_themes(tested.network)}"
        parts.append(_of_comparison(analysis, title, content, is_first=not parts))
    return join([tag("p", THEMES_KEY, class_="note"), *parts] if parts else [])


def _of_comparison(analysis: Analysis, title: str, content: list[Html], *, is_first: bool) -> Html:
    is_open = len(analysis.tested) <= _MOST_OPEN_COMPARISONS or is_first
    return tag("details", tag("summary", title), *content, open=is_open, class_="comparison")


def _samples(analysis: Analysis, drawings: StudyDrawings) -> Html:
    samples, table = analysis.samples, sample_table(analysis)
    sentence = count(len(table), "sample")
    if analysis.classes:
        sizes = (f"{(samples.y == label).sum():,} {label}" for label in analysis.classes)
        sentence += f": {', '.join(sizes)}"
    elif isinstance(samples.y, pd.DataFrame):
        sentence += f", with {count(samples.y['event'].sum(), 'event')}"
    shown = table.head(_MOST_LISTED_SAMPLES).reset_index(allow_duplicates=True)
    rows = [
        tag("tr", *(tag("td", _cell(value)) for value in row)) for row in shown.to_numpy(object)
    ]
    heading = tag("tr", *(tag("th", name, scope="col") for name in shown.columns))
    listed = tag("table", tag("thead", heading), tag("tbody", *rows), class_="plain")
    title = "Each sample" if len(shown) == len(table) else f"The first {len(shown)} samples"
    each = folded(title, tag("div", listed, class_="scroll", tabindex=0))
    return join([tag("p", f"{sentence}."), _picture(drawings, drawings.samples), each])


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return str(value)


def _leading_sets(analysis: Analysis, drawings: StudyDrawings) -> Html:
    parts: list[Html] = []
    for name, tested in analysis.tested.items():
        if not len(leading := tested.set_scores.columns):
            continue
        n_called = len(findings.significant(tested))
        title = f"{name}: {count(n_called, 'set stands', 'sets stand')} out"
        if tested.network is not None:
            title += ", and these lead the first themes"
        elif n_called > len(leading):
            title += f", and these are the first {len(leading)}"
        meanings = findings.meanings(analysis, tested)[leading]
        content = [_card(analysis, tested, *named) for named in meanings.items()]
        if (drawing := drawings.comparisons[name].sets) is not drawings.opening:
            content.insert(0, _picture(drawings, drawing))
        parts.append(_of_comparison(analysis, title, content, is_first=not parts))
    key = (
        "For each set: its score in every sample, and the driver genes that carry most of its "
        "change. Drivers need not be significant one by one. Read them before you trust a set's "
        "name, as sets share genes."
    )
    if analysis.has_orthologs:
        key += " Mouse genes go by the names of their human orthologs."
    return join([tag("p", key, class_="note"), *parts] if parts else [])


def _card(analysis: Analysis, tested: TestedComparison, name: str, meaning: str) -> Html:
    result = tested.test.results_.loc[name]
    facts = [
        meaning,
        f"q = {probability(result['q_value'])}",
        count(result["size"], "gene"),
    ]
    figure = new_figure(_CARD_INCHES)
    sample_plots.set_scores(analysis, tested, name, figure.add_subplot(), _CARD_INCHES[0])
    image = tag("img", src=svg_address(figure), alt=f"The score of {name} in every sample")
    heading = [tag("h3", breakable(name)), tag("p", " · ".join(facts), class_=result["direction"])]
    if findings.goes_both_ways(tested, name):
        heading.append(tag("p", _BOTH_WAYS, class_="note"))
    changes = findings.driver_table(tested, name).iloc[:, -1]
    drivers = _driver_bars(changes, findings.change_label(analysis, tested))
    return tag("article", *heading, tag("div", image, drivers, class_="panels"))


def _driver_bars(changes: pd.Series, label: str) -> Html:
    shown, rest = changes.iloc[:N_DRIVERS], changes.iloc[N_DRIVERS:]
    rows = []
    for gene, change in shown.items():
        width = f"width: {abs(change) / shown.abs().max():.0%}"
        bar = tag("span", class_=f"bar {'up' if change > 0 else 'down'}", style=width)
        cells = [tag("td", f"{change:+.2f}", class_="number"), tag("td", bar)]
        rows.append(tag("tr", tag("th", gene, scope="row"), *cells))
    heading = tag("tr", tag("th", "Driver", scope="col"), tag("th", label, scope="col", colspan=2))
    parts = [tag("table", tag("thead", heading), tag("tbody", *rows), class_="plain drivers")]
    if len(rest):
        others = listing(f"{gene} {change:+.2f}" for gene, change in rest.items())
        parts.append(folded(count(len(rest), "more driver"), tag("p", others)))
    return tag("div", *parts)


def _all_sets(analysis: Analysis) -> Html:
    names = list(analysis.tested) if len(analysis.tested) > 1 else []
    results = results_table(analysis)
    fdr, rows = analysis.fdr, []
    for row in results.sort_values("q_value", kind="stable").itertuples():
        (comparison, name), stands_out = row.Index, row.q_value <= fdr
        cells = [
            number_cell(row.q_value, probability(row.q_value)),
            *([Cell(comparison)] if names else []),
            Cell(ARROWS[row.direction], style=row.direction),
            number_cell(row.score, f"{row.score:.2f}"),
            number_cell(row.p_value, probability(row.p_value)),
            number_cell(row.size, f"{row.size:,}"),
        ]
        genes = row.driver_genes[: None if stands_out else _DRIVERS_OF_OTHER_SETS]
        rows.append(SetRow(name, cells, genes, stands_out, row.direction, comparison))
    columns = {"q_value": "q"} | ({"comparison": "Comparison"} if names else {})
    columns |= {"direction": "Direction", "score": "Score", "p_value": "p", "size": "Genes"}
    table = sortable_table(columns, "Driver genes", rows, filters("driver gene", fdr, True, names))
    meanings = {name: f"▲ up is {tested.comparison.up}" for name, tested in analysis.tested.items()}
    key = "Sets that stand out are in bold. Select a heading to sort."
    return join(
        [tag("p", key, class_="note"), table, folded("What up means", definitions(meanings))]
    )


def _methods(analysis: Analysis, methods: Methods) -> Html:
    coverage = []
    for name, tested in analysis.tested.items():
        test = tested.test
        facts = {"Compared": test.comparison_, "Genes": f"{len(test.gene_scores_):,} used"}
        coverage += [tag("h3", name), coverage_section(facts, test.coverage_, test.excluded_genes_)]
    calls = [join([tag("h3", name), tag("pre", call)]) for name, call in analysis.calls.items()]
    record = {"Command": shlex.join(analysis.command)} if analysis.command else {}
    for file in analysis.input_files:
        record[f"SHA-256 of {file['path']}"] = file["sha256"] or "not known"
    parts = [
        tag("p", "These settings were chosen from the design, and never from a result."),
        _bullets(analysis.choices),
        folded(
            "A paragraph for your paper", tag("p", methods.paragraph), _bullets(methods.references)
        ),
    ]
    if analysis.routine_steps:
        parts.append(
            folded("Routine steps in preparing the data", _bullets(analysis.routine_steps))
        )
    parts.append(folded("The sets and genes that were used", *coverage))
    parts.append(folded("How to get the same numbers, with every setting spelt out", *calls))
    parts.append(folded("Files and versions", definitions(record | analysis.versions)))
    return join(parts)
