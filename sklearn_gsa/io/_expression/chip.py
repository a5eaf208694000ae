"""Tables of each probe's gene: CHIP files and GEO's platforms."""

import os
from collections.abc import Iterable, Mapping

import pandas as pd

from ..._inputs.vocabulary import NO_NAME
from ..._support.files import PathLike
from ..._support.messages import examples
from .._tables.limits import FileError
from .._tables.names import bare, columns_headed, gene_columns, heads_symbols, warn_of_dates
from .._tables.rows import read_sheet
from .._tables.source import opened
from .._tables.table import find_table
from .._tables.workbook import refuse_uncalculated

# GEO's ID comes first: it is the key of a series matrix, whatever else the platform lists.
_PROBE_HEADINGS = ("id", "probesetid", "probeid", "probeset", "probe")
_NO_GENE = NO_NAME - {"nan"}  # The fly's arrays have probes for a gene of that name.


class Chip:
    """A column of genes, and each column that may hold their probes."""

    def __init__(
        self, chip: PathLike | Mapping[str, str] | pd.Series, encoding: str | None = None
    ) -> None:
        if isinstance(chip, str | os.PathLike):
            self._keys, self._symbols = _read_chip(chip, encoding)
        else:
            pairs = [(str(probe), str(gene)) for probe, gene in chip.items() if not pd.isna(gene)]
            self._keys = [[probe for probe, _ in pairs]]
            self._symbols = [gene for _, gene in pairs]

    @property
    def names(self) -> set[str]:
        """Every name that a probe has."""
        return set().union(*self._keys)

    def genes_for(self, probes: Iterable[object]) -> dict[str, list[str]]:
        """List each probe's genes, by the first column that has most of `probes`."""
        wanted = set(map(str, probes))
        keys = max(self._keys, key=lambda column: len(wanted.intersection(column)))
        genes: dict[str, list[str]] = {}
        for probe, symbols in zip(keys, self._symbols, strict=True):
            listed = map(str.strip, symbols.split("///"))
            genes.setdefault(probe, []).extend(gene for gene in listed if gene not in _NO_GENE)
        for of_probe in genes.values():
            of_probe[:] = dict.fromkeys(of_probe)
        return genes


def _symbol_columns(header: list[str]) -> list[int]:
    """Order the columns of symbols. A platform's "gene" and "gene name" may be something else."""
    found = [at for at in gene_columns(header) if heads_symbols(header[at])]
    headings = list(map(bare, header))
    return sorted(found, key=lambda at: ("symbol" not in headings[at], headings[at] == "gene"))


def _read_chip(path: PathLike, encoding: str | None) -> tuple[list[list[str]], list[str]]:
    with opened(path) as source:
        rows = read_sheet(source, encoding).rows
        for row in rows[:1000]:
            probes, symbol = columns_headed(row.cells, _PROBE_HEADINGS), _symbol_columns(row.cells)
            if probes and symbol:
                break
        else:
            raise FileError(
                "A CHIP table has the columns 'Probe Set ID' and 'Gene Symbol', but this starts "
                f"with {examples(rows[0].cells)}. For a table with other headings, use "
                "translate_genes.",
                rows[0].line,
            )
        table = find_table(rows, row.line)
        table.check_widths(allow_short=True)
        symbols = table.column(symbol[0] + table.is_shifted)
        refuse_uncalculated(symbols)
        warn_of_dates(source, symbols)
        return [table.column(position + table.is_shifted) for position in probes], symbols
