"""Cells that name the terms of a gene: one, several or none."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import chain

from ..._inputs.vocabulary import MISSING, NO_NAME
from ..._support.messages import count
from .members import split_list

GO_ID = re.compile(r"GO:\d{7}")
# Those of the phenotype and plant ontologies, InterPro, Pfam, Reactome and KEGG's pathways.
_OTHER_ID = re.compile(r"(HP|MP|PO):\d{7}|IPR\d{6}|PF\d{5}|R-[A-Z]{3}-\d+|(ko|map|path:\w+)\d{5}")
#: Trinotate writes a dot.
NO_TERM = NO_NAME | {"."}
#: Those of them that cannot be a name, as ``NA`` can.
BLANKS = NO_TERM - MISSING | {""}

ASPECTS = ("process", "function", "component")
#: As a GAF, gene2go and the ontology spell them.
ASPECT_OF = {
    **dict.fromkeys(["P", "Process", "biological_process"], "process"),
    **dict.fromkeys(["F", "Function", "molecular_function"], "function"),
    **dict.fromkeys(["C", "Component", "cellular_component"], "component"),
}


def describe_aspects(n_terms: Mapping[str | None, int]) -> str:
    """End a sentence about terms with how many there are of each aspect."""
    plurals = {"process": "processes"}
    parts = [count(n_terms[one], one, plurals.get(one)) for one in ASPECTS if one in n_terms]
    advice = "; aspect= chooses one of these" * (len(parts) > 1)
    return f" ({', '.join(parts)}{advice})" if parts else ""


def holds_go_terms(cells: Iterable[str]) -> bool:
    """Tell whether most of the filled cells hold GO IDs."""
    filled = set(cells) - NO_TERM
    return 2 * sum(GO_ID.search(cell) is not None for cell in filled) > len(filled)


def holds_terms(cells: Iterable[str]) -> bool:
    """Tell whether most of the filled cells hold published IDs of terms, which are no genes."""
    filled = set(cells) - NO_TERM
    return holds_go_terms(filled) or 2 * sum(map(_has_only_ids, filled)) > len(filled)


def terms_in(cells: Collection[str], *, has_one_row_a_gene: bool) -> dict[str, list[str]]:
    """List the terms in each of the distinct `cells`, or return nothing if they are no lists.

    The name of one set may hold any mark too, so it takes evidence to split them.
    """
    filled = [cell for cell in cells if cell not in NO_TERM]
    if any(cell.count("GO:") > 1 for cell in filled) and holds_go_terms(filled):
        lists = {cell: GO_ID.findall(cell) for cell in filled}
    elif holds_terms(filled) and not holds_go_terms(filled):
        lists = {cell: split_list(cell, at_any_mark=True) for cell in filled}
    elif has_one_row_a_gene:
        lists = {cell: _items(cell) for cell in filled}
        if not _share_their_items(lists.values()):
            return {}
    else:
        return {}
    if all(len(terms) < 2 for terms in lists.values()):
        return {}
    return {cell: lists.get(cell, []) for cell in cells}


def names_no_set(cells: Collection[str]) -> set[str]:
    """Find the cells that stand for no set. ``NA`` may be a name, but not among IDs."""
    placeholders = NO_TERM if holds_terms(cells) else BLANKS
    return set(placeholders.intersection(cells))


def _has_only_ids(cell: str) -> bool:
    return all(map(_OTHER_ID.fullmatch, split_list(cell, at_any_mark=True)))


def _items(cell: str) -> list[str]:
    """Split at semicolons and bars, and at commas unless they may be part of a phrase."""
    text = cell.replace("|", ";")
    if " " not in text.replace(", ", ","):
        text = text.replace(",", ";")
    return [term for item in text.split(";") if (term := item.strip())]


def _share_their_items(lists: Collection[list[str]]) -> bool:
    """Tell lists of any length from one stock, from names in parts such as ``Liver|T cell``."""
    n_lists_of = Counter(chain.from_iterable(lists))
    n_shared = sum(n_lists > 1 for n_lists in n_lists_of.values())
    return len(set(map(len, lists))) > 1 and 2 * n_shared >= len(n_lists_of)
