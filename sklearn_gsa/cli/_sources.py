"""The files behind ``--sets msigdb:h.all`` and ``--translate human``, each downloaded once."""

from argparse import Namespace

from ..datasets import fetch_gene_names
from ..datasets._msigdb import msigdb_file

_MSIGDB = "msigdb:"


def set_files(options: Namespace) -> list[str]:
    """List the files of gene sets."""
    return [
        str(msigdb_file(name.removeprefix(_MSIGDB), options.msigdb_version, options.msigdb_species))
        if name.startswith(_MSIGDB)
        else name
        for name in options.sets
    ]


def name_tables(options: Namespace) -> list[str]:
    """List the chain of tables of gene names, each once."""
    chains = (
        fetch_gene_names(name) if name in ("human", "mouse") else [name]
        for name in options.translate
    )
    paths = [str(path) for chain in chains for path in chain]
    # "human" and "mouse" both end in HGNC's table, which must come last.
    return list(dict.fromkeys(reversed(paths)))[::-1]
