"""Checking that the measured genes are of the species that a GAF names."""

from collections.abc import Sequence

from .._inputs.names import LEAST_OVERLAP, identifier_kind
from .._inputs.vocabulary import as_text, loose, plain
from .._support.messages import examples, warn
from ..io._sets.species import TRANSLATED, species_of_genes

# Two genomes share a few symbols, such as yeast's and our RAD51.
_LEAST_GENOME, _LEAST_GENOME_OVERLAP = 2000, 1 / 3


def check_species(measured: Sequence[str], listed_genes: Sequence[object], species: str) -> None:
    """Refuse genes that do not fit, unless the tables of human and mouse may yet translate them."""
    listed, own_species = as_text(listed_genes), species_of_genes(measured)
    n_fewer = min(len(measured), len(listed))
    # Between species, often only the case of a symbol differs.
    spell = loose if own_species == species else plain
    n_shared = len(set(map(spell, measured)).intersection(map(spell, listed)))
    are_whole = n_fewer >= _LEAST_GENOME
    if n_shared >= (_LEAST_GENOME_OVERLAP if are_whole else LEAST_OVERLAP) * n_fewer:
        return
    found = (
        f"The annotations are of {species}, and only {n_shared:,} of their {len(listed):,} genes "
        f"were measured: they have {examples(listed, 3)}, and the data {examples(measured, 3)}."
    )
    if own_species not in (None, species) and not {own_species, species} <= set(TRANSLATED):
        download = f"go:{str(own_species).lower().replace(' ', '_')}"
        raise ValueError(
            f"{found} These are {own_species} genes. Give that species' annotations, such as "
            f"{download}."
        )
    remedy = (
        "Check that they are of the study's species. If they are, give a table of names or a GTF "
        "file to translate_genes."
    )
    if n_shared >= LEAST_OVERLAP * n_fewer:
        warn(f"{found} {remedy}")
    elif species not in TRANSLATED and identifier_kind(measured) != "probes":
        raise ValueError(f"{found} {remedy}")
