"""The one rule for a table with a row for each pair of set and gene, in a file or a DataFrame."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from ..._gene_sets import ignored_weights
from ..._inputs.names import as_text
from ..._support.messages import quote
from .._tables.names import bare, heads_genes

# In order of preference, for tables such as msigdbr's that have several.
_SET_HEADINGS = (
    *("gsname", "set", "geneset", "setname", "genesetname", "pathway", "pathwayname", "term"),
    *("termname", "signature", "module", "source", "ont", "goid", "pathwayid", "setid"),
)
_GENE_HEADINGS = (
    *("genesymbol", "gene", "symbol", "genes", "target", "member", "genename", "geneid"),
)
_DESCRIPTION_HEADINGS = ("gsdescription", "description", "setdescription")
# What decoupler and its resources call a gene's weight in a set.
_WEIGHT_HEADINGS = ("weight", "mor")

#: Gives the cells of the column at a position.
Cells = Callable[[int], Iterable[object]]


class Columns(NamedTuple):
    """Positions in a long table. `genes` has every column that may hold them, likeliest first."""

    set: int
    genes: list[int]
    description: int | None = None


def headed_columns(header: Sequence[str]) -> Columns | None:
    """Find the columns by their headings. None if the sets or the genes have no known one."""
    headings = list(map(bare, header))
    sets, genes = _positions(headings, _SET_HEADINGS), _gene_positions(headings)
    if not (sets and genes):
        return None
    return Columns(sets[0], genes, next(iter(_positions(headings, _DESCRIPTION_HEADINGS)), None))


def pair_of_columns(header: Sequence[str]) -> Columns:
    """Take the first of only two columns for the sets, unless a heading says otherwise."""
    headings = list(map(bare, header))
    genes_first = _gene_positions(headings)[:1] == [0]
    sets_second = _positions(headings, _SET_HEADINGS) == [1]
    return Columns(1, [0]) if genes_first or sets_second else Columns(0, [1])


def matching_column(candidates: Sequence[int], cells: Cells, known_genes: Collection[str]) -> int:
    """Take the first column that has at least half as many of `known_genes` as the best has."""
    if len(candidates) == 1:
        return candidates[0]
    known = set(as_text(known_genes))
    matches = {at: len(known.intersection(as_text(cells(at)))) for at in candidates}
    return next(at for at in candidates if 2 * matches[at] >= max(matches.values()))


def weight_warnings(header: Sequence[str], cells: Cells) -> list[str]:
    """Word a warning for each column of weights that differ."""
    return [
        ignored_weights(f"The column {quote(header[at])}")
        for at in _positions(list(map(bare, header)), _WEIGHT_HEADINGS)
        if len(set(cells(at))) > 1
    ]


def _positions(headings: list[str], wanted: Sequence[str]) -> list[int]:
    return [headings.index(name) for name in wanted if name in headings]


def _gene_positions(headings: list[str]) -> list[int]:
    others = [at for at, heading in enumerate(headings) if heads_genes(heading)]
    return list(dict.fromkeys(_positions(headings, _GENE_HEADINGS) + others))
