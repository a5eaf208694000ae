"""The themes, with which a report leads when it has too many significant sets to read."""

from collections.abc import Mapping
from io import StringIO
from typing import Any

import pandas as pd

from .._support.messages import count
from .._support.outputs import inert, write_table
from ..analysis._themes import LOOSE_SHARE, SetNetwork, set_network
from ..plots._enrichment_map import draw_map, map_height
from ..plots._results import probability
from ._figures import NARROW, WIDE, figure_style, new_figure, picture
from ._html import Html, breakable, folded, join, listing, tag
from ._table import ARROWS

_MOST_SETS_WITHOUT_THEMES = 20
_GENES_OF_A_LEAD, _MOST_LISTED_SETS = 8, 100
MAP_CAPTION = (
    "Each dot is a significant set. A theme's lead has a dark ring. The sets nearest to it have "
    "most of their signal in its genes, and the pale ones little."
)
THEMES_KEY = (
    "Many significant sets share their genes, and so tell one story. Each theme is named after its "
    "lead: the set that stands out most once the genes of stronger leads are taken out. Every "
    "other set is with the lead that holds most of its signal, and the percentage says how much. "
    f"Below {LOOSE_SHARE:.0%} it is only loosely tied, and may tell another story. Themes are a "
    "summary, and no further test."
)


def leading_network(test: Any, fdr: float) -> SetNetwork | None:
    """Give the network of a test or of a list's table, if it has sets enough to need themes."""
    results = test if isinstance(test, pd.DataFrame) else test.results_
    if (results["q_value"] <= fdr).sum() <= _MOST_SETS_WITHOUT_THEMES:
        return None
    return set_network(test, fdr=fdr)


def count_themes(network: SetNetwork) -> str:
    """Say how many sets make how many themes."""
    n_themes = network.nodes["theme"].nunique()
    return f"{count(len(network.nodes), 'significant set')} in {count(n_themes, 'theme')}"


def themes_section(network: SetNetwork | None, genes: pd.Series) -> dict[str, Html]:
    """Make the table and the map under their heading. `genes` are the sets' telling genes."""
    if network is None:
        return {}
    with figure_style():
        wide, narrow = (
            new_figure((width, map_height(*network, width))) for width in (WIDE, NARROW)
        )
        for figure in (wide, narrow):
            draw_map(*network, figure.add_subplot())
        drawn = picture(wide, narrow, MAP_CAPTION)
    verdict = tag("p", count_themes(network), class_="verdict")
    key = tag("p", THEMES_KEY, class_="note")
    return {"Themes": join([verdict, themes_table(network, genes), key, drawn])}


def themes_table(
    network: SetNetwork, genes: pd.Series, meanings: Mapping[str, str] | None = None
) -> Html:
    """List each theme with its lead's genes, and its other sets folded away."""
    is_signed = bool((network.nodes["direction"] != "any").any())
    rows = []
    for lead, sets in network.nodes.groupby("theme", sort=False):
        direction = sets.at[lead, "direction"]
        meaning = [] if meanings is None else [tag("small", meanings[lead])]
        cells = [
            tag("th", breakable(lead), *_other_sets(sets.iloc[1:]), scope="row"),
            *([tag("td", tag("span", ARROWS[direction], class_=direction), *meaning)] * is_signed),
            tag("td", probability(sets.at[lead, "q_value"]), class_="number"),
            tag("td", listing(genes[lead][:_GENES_OF_A_LEAD])),
        ]
        rows.append(tag("tr", *cells))
    headings = [
        tag("th", text, scope="col", class_="number" if text == "q" else None)
        for text in ["Theme", *["Direction"] * is_signed, "q", "Genes of the lead"]
    ]
    table = tag("table", tag("thead", tag("tr", *headings)), tag("tbody", *rows), class_="themes")
    return join([*_caution(network.nodes), tag("div", table, class_="scroll", tabindex=0)])


def network_files(network: SetNetwork) -> dict[str, bytes]:
    """Make the two tables for Cytoscape, by file name."""
    nodes, edges = network
    tables = {
        "nodes.tsv": nodes.assign(theme=nodes["theme"].map(inert)),
        "edges.tsv": edges.assign(target=edges["target"].map(inert)).set_index("source"),
    }
    files = {}
    for name, table in tables.items():
        write_table(table, text := StringIO())
        files[name] = text.getvalue().encode(errors="backslashreplace")
    return files


def _other_sets(sets: pd.DataFrame) -> list[Html]:
    shares = sets["share"].sort_values(ascending=False, kind="stable")
    close, loose = shares[shares >= LOOSE_SHARE], shares[shares < LOOSE_SHARE]
    titles = count(len(close), "set") + " like it", count(len(loose), "loosely tied set")
    parts = zip(titles, (close, loose), strict=True)
    return [folded(title, _with_shares(some)) for title, some in parts if len(some)]


def _with_shares(shares: pd.Series) -> Html:
    shown = shares.iloc[:_MOST_LISTED_SETS].items()
    items = [tag("li", breakable(name), f" {share:.0%}") for name, share in shown]
    if n_more := len(shares) - len(items):
        items.append(tag("li", f"and {n_more:,} more"))
    return tag("ul", *items)


def _caution(nodes: pd.DataFrame) -> list[Html]:
    """Say so if the themes leave most of the findings out."""
    if 2 * (n_loose := int((nodes["share"] < LOOSE_SHARE).sum())) <= len(nodes):
        return []
    words = (
        f"These themes sum up little: {n_loose:,} of the {len(nodes):,} sets are only loosely tied "
        "to their lead, and too weak to lead a theme. Read the table of all sets as well."
    )
    return [tag("p", words, class_="caution")]
