"""The spellings under which the tables know a user's names."""

from collections.abc import Sequence

from ..._inputs.compound_names import matching_part
from ..._inputs.vocabulary import as_in_r, genes_in, may_be_from_r, plain
from .column import hashed
from .name_table import NameTable


def find_keys(names: Sequence[str], tables: Sequence[NameTable]) -> dict[str, list[str]]:
    """Give each name a `plain` key for each of its genes, of which ``A///B`` has two."""

    def n_known(some: Sequence[str]) -> int:
        wanted = hashed(key for name in some for key in _plain_genes(name))
        return max(table.n_known(wanted) for table in tables)

    # Of ENSG00000141510|TP53, the part that the tables know.
    parts = matching_part(names, n_known)[1]
    keys = dict(zip(names, map(_plain_genes, parts), strict=True))
    if restored := _before_r(may_be_from_r(all_keys(keys)), tables):
        return {name: [restored.get(key, key) for key in own] for name, own in keys.items()}
    return keys


def all_keys(keys: dict[str, list[str]]) -> list[str]:
    """List the keys of all names."""
    return [key for own in keys.values() for key in own]


def _plain_genes(name: str) -> list[str]:
    return list(map(plain, genes_in(name)))


def _before_r(respelt: set[str], tables: Sequence[NameTable]) -> dict[str, str]:
    """Find the name that R made each into, as ``HLA-DRA`` for ``HLA.DRA``, if only one fits."""
    if not respelt:
        return {}
    # An accession has no sign for R to change, and a number only gets an X.
    columns = [c for table in tables for c in table.gene_columns() if not c.holds_ensembl_genes]
    if not any(name.startswith("X") for name in respelt):
        columns = [column for column in columns if not column.holds_numbers]
    fitting: dict[str, set[str]] = {}
    for column in columns:
        for name in column.names():
            if (spelling := as_in_r(name)) in respelt:
                fitting.setdefault(spelling, set()).add(name)
    return {spelling: names.pop() for spelling, names in fitting.items() if len(names) == 1}
