"""Choosing the translation that makes the expression's genes match the sets'."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._gene_sets import GeneSets
from .._inputs.names import LEAST_OVERLAP, find_names, identifier_kind, look_like_mouse
from .._inputs.vocabulary import as_in_r, as_text, genes_in, plain
from .._study.genes import load_translator
from .._study.options import Preparation
from .._support.messages import count, examples, warn
from ..io._sets.species import TRANSLATED, species_of_genes
from .comparisons import Say
from .request import Request

_OTHER_SPECIES = re.compile(r"ENS(?!G\d|MUSG\d)")
# Below this share of the sets' genes, the sets are no longer what their names say.
_LEAST_COVERAGE = 0.25


class Matched(NamedTuple):
    """The two sides under the same names, and the tables that it took, as named and as files."""

    X: pd.DataFrame
    sets: GeneSets
    translate: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    report: pd.DataFrame | None = None

    @property
    def has_orthologs(self) -> bool:
        """Whether mouse genes got the names of human ones."""
        return self.translate == ("mouse",) and not look_like_mouse(as_text(self.X.columns))


def match_genes(
    X: pd.DataFrame, sets: GeneSets, request: Request, preparation: Preparation, say: Say
) -> Matched:
    """Translate if the caller has said how, or if the names do not match as they are."""
    genes, listed = as_text(X.columns), as_text(sets.genes)
    if request.reading.translate:
        say("Translating the genes' names with the tables that you gave.")
        return _translated(X, sets, tuple(request.reading.translate), request, preparation)
    shared = _spellings(genes) & _spellings(listed)
    if len(shared) >= LEAST_OVERLAP * min(len(genes), len(listed)):
        say(f"Using the genes' names as they are, since the sets list {len(shared):,} of them.")
        return Matched(X, sets)
    species = _species(genes, listed)
    if species is None:
        _check_loose_match(genes, listed)
        return Matched(X, sets)

    if species == "human" and "Entrez IDs" in map(identifier_kind, (genes, listed)):
        species = _species_of_numbers(genes, listed, request, preparation)
    matched = _translated(X, sets, (species,), request, preparation)
    say(
        f"Translating names with the table of {species} genes, since the expression has "
        f"{_kind(genes)} and the sets have {_kind(listed)}. That leaves {matched.X.shape[1]:,} of "
        f"{count(len(genes), 'gene')}."
    )
    return matched


def warn_of_poor_coverage(coverages: list[pd.DataFrame]) -> None:
    """Warn if most of the sets' genes were not tested, even in the best of the comparisons."""
    coverage = max(coverages, key=lambda table: table["usable_size"].sum())
    share = coverage["usable_size"].sum() / coverage["listed_size"].sum()
    if share < _LEAST_COVERAGE:
        warn(
            f"Only {share:.0%} of the sets' genes were measured well enough to use, which leaves "
            f"{count(coverage['kept'].sum(), 'set')} of {len(coverage):,}. Unless this is a small "
            "panel, check that the expression has all genes, and is of the sets' species."
        )


def _spellings(names: list[str]) -> set[str]:
    """Spell names alike where a fit would match them without a table."""
    return {as_in_r(plain(gene)) for name in names for gene in genes_in(name)}


def _species(genes: list[str], listed: list[str]) -> str | None:
    """Name the tables that could help, without fetching them."""
    kinds = identifier_kind(genes), identifier_kind(listed)
    if "probes" in kinds or any(map(_are_of_another_species, (genes, listed))):
        return None
    if look_like_mouse(genes) or look_like_mouse(listed):
        is_alike = look_like_mouse(genes) == look_like_mouse(listed) and kinds[0] == kinds[1]
        return None if is_alike else "mouse"
    return None if kinds[0] == kinds[1] else "human"


def _are_of_another_species(names: list[str]) -> bool:
    if species_of_genes(names) not in (None, *TRANSLATED):
        return True
    return 2 * sum(bool(_OTHER_SPECIES.match(name)) for name in names) > len(names)


def _check_loose_match(genes: list[str], listed: list[str]) -> None:
    """Raise unless the names match as a fit would match them, as without regard to case."""
    n_found = np.count_nonzero(find_names(listed, genes) >= 0)
    if n_found >= LEAST_OVERLAP * min(len(genes), len(listed)):
        return
    remedy = (
        "The expression's are probes: give the array's CHIP table with chip=."
        if identifier_kind(genes) == "probes"
        else "Check that the sets are of the study's species. Only the IDs of human and mouse "
        "genes are translated without help: for other species or for transcripts, give a table of "
        "names or a GTF file to translate_genes."
    )
    raise ValueError(
        f"The genes hardly match: the expression has {_shown(genes)}, and the sets "
        f"{_shown(listed)}. {remedy}"
    )


def _shown(names: list[str]) -> str:
    species = species_of_genes(names)
    return examples(names, 3) + f" (IDs of {species})" * (species is not None)


def _species_of_numbers(
    genes: list[str], listed: list[str], request: Request, preparation: Preparation
) -> str:
    """Entrez IDs do not show their species, so ask the human table whether it knows them."""
    numbers = set(genes if identifier_kind(genes) == "Entrez IDs" else listed)
    human = load_translator(request.downloads.name_tables(["human"]), request.reading, preparation)
    assert human is not None
    return "human" if len(numbers & human.names()) > len(numbers) / 3 else "mouse"


def _translated(
    X: pd.DataFrame,
    sets: GeneSets,
    translate: tuple[str, ...],
    request: Request,
    preparation: Preparation,
) -> Matched:
    tables = request.downloads.name_tables(translate)
    translator = load_translator(tables, request.reading, preparation)
    assert translator is not None
    X, sets, report = translator.to_common_names(X, sets)
    return Matched(X, sets, translate, tuple(tables), report)


def _kind(names: list[str]) -> str:
    species = "mouse " if look_like_mouse(names) else ""
    return f"{species}{identifier_kind(names)} such as {names[len(names) // 2]}"
