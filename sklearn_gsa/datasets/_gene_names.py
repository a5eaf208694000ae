"""HGNC's and MGI's tables of gene names."""

from pathlib import Path

from .._inputs.parameters import check_choice
from .._support.files import PathLike
from ._download import local_file

_HGNC, _MGI = "hgnc_complete_set.txt.gz", "HGNC_AllianceHomology.rpt.gz"
_CHAINS = {"human": [_HGNC], "mouse": [_MGI, _HGNC]}


class GeneNameFiles(tuple[Path, ...]):
    """The paths of a chain of tables."""

    DESCR = """\
Gene names as of November 2024.
hgnc_complete_set.txt.gz: human symbols, former symbols, Entrez and Ensembl IDs.
HGNC_AllianceHomology.rpt.gz, for mouse: symbols, Entrez and Ensembl IDs, and human orthologs.
Credit: the HUGO Gene Nomenclature Committee (HGNC); Mouse Genome Informatics (MGI).
Terms of use: CC0 for HGNC's table, and CC BY 4.0 for MGI's."""


def fetch_gene_names(
    species: str = "human", *, data_home: PathLike | None = None, download_if_missing: bool = True
) -> tuple[Path, ...]:
    """Get the tables with which `translate_genes` brings a species' genes to human symbols.

    They are HGNC's (CC0) and MGI's (CC BY 4.0), as of November 2024.

    Parameters
    ----------
    species : {"human", "mouse"}, default="human"
        The species of the genes to translate. For mouse symbols and not their human orthologs, use
        only the first of the two tables.
    data_home, download_if_missing
        As in `fetch_p53`.

    Returns
    -------
    tuple of Path
        To be used as ``translate_genes(X, fetch_gene_names("mouse"))``. Its attribute ``DESCR`` has
        the credit and the terms of use.

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_gene_names
    >>> [path.name for path in fetch_gene_names("mouse")]  # doctest: +SKIP
    ['HGNC_AllianceHomology.rpt.gz', 'hgnc_complete_set.txt.gz']
    """
    check_choice("species", species, _CHAINS)
    paths = (local_file(name, data_home, download_if_missing) for name in _CHAINS[species])
    return GeneNameFiles(paths)
