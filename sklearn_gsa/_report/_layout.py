"""The page that holds a report, and the sections that every report has."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from hashlib import sha256
from importlib.resources import files

import pandas as pd

from .. import __version__
from .._support.messages import count
from ._html import Html, breakable, definitions, folded, join, listing, tag

_MOST_LISTED_GENES, _MOST_LISTED_SETS = 500, 200
_WITHOUT_SCRIPTS = Html("<style>tr[hidden]{display:table-row}.controls{display:none}</style>")


def page(title: str, sections: dict[str, Html], credit: str) -> bytes:
    """Make the whole file, with its style and its script."""
    style, script = (
        Html(files(__package__).joinpath(name).read_text(encoding="utf-8"))
        for name in ("report.css", "report.js")
    )
    digest = b64encode(sha256(script.encode()).digest()).decode()
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    policy += f"script-src 'sha256-{digest}'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", style),
        tag("noscript", _WITHOUT_SCRIPTS),
    )
    anchors = {name: "-".join([*name.lower().split(), "section"]) for name in sections}
    links = tag("nav", *(tag("a", name, href=f"#{anchors[name]}") for name in sections))
    parts = [
        tag("section", tag("h2", name), content, id=anchors[name])
        for name, content in sections.items()
    ]
    footer = tag("footer", f"sklearn-gsa {__version__}. {credit}", class_="note")
    body = [tag("h1", title), links, tag("main", *parts), footer]
    html = tag("html", head, tag("body", *body, tag("script", script)), lang="en")
    # A file name that is not valid UTF-8 can reach the title or the details.
    return f"<!doctype html>\n{html}".encode(errors="backslashreplace")


def warnings_section(messages: Iterable[object]) -> dict[str, Html]:
    """List each message once, under the section's heading. Without any there is no section."""
    items = [tag("li", message) for message in dict.fromkeys(map(str, messages))]
    return {"Warnings": tag("ul", *items)} if items else {}


def coverage_section(facts: Mapping[str, str], coverage: pd.DataFrame, excluded: pd.Series) -> Html:
    """Follow the `facts` with the sets and the genes that were left out, and why."""
    kept, left_out = coverage[coverage["kept"]], coverage[~coverage["kept"]]
    share = (kept["usable_size"] / kept["listed_size"]).median()
    of_sets = {
        "Sets": f"{len(kept):,} tested of {len(coverage):,}",
        "Genes found": f"{share:.0%} of those listed, in the median tested set",
    }
    parts = [definitions({**facts, **of_sets})]
    for reason, sets in left_out.groupby("reason", sort=False):
        items = [
            tag("li", breakable(row.Index), f": {row.usable_size:,} of {row.listed_size:,} usable")
            for row in sets.head(_MOST_LISTED_SETS).itertuples()
        ]
        if n_more := len(sets) - len(items):
            items.append(tag("li", f"and {n_more:,} more"))
        parts.append(folded(f"{count(len(sets), 'set')} left out: {reason}", tag("ul", *items)))
    for reason, genes in excluded.groupby(excluded.to_numpy(), sort=False):
        names = listing(genes.index[:_MOST_LISTED_GENES])
        if len(genes) > _MOST_LISTED_GENES:
            names += f" and {len(genes) - _MOST_LISTED_GENES:,} more"
        parts.append(folded(f"{count(len(genes), 'gene')} left out: {reason}", tag("p", names)))
    return join(parts)


def parameters_section(parameters: Mapping[str, object], details: Mapping[str, str] | None) -> Html:
    """List the parameters, and then the details of the run."""
    if not details:
        return definitions(parameters)
    return join([definitions(parameters), tag("h3", "This run"), definitions(details)])
