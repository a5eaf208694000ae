"""Which columns of a table tell its stacked comparisons apart."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from ..._inputs.vocabulary import NO_NAME
from ..._support.messages import examples, quote
from .._tables.limits import FileError
from .._tables.names import bare, columns_headed, heads_genes, heads_names
from .._tables.result_tools import Role
from .table import GeneTable

_COMPARISON_HEADINGS = ("contrast", "comparison", "celltype", "coef", "coefficient")
# These may also sort the genes of one comparison, as k-means does.
_CLUSTER_HEADINGS = (
    *("group", "cluster", "clusterid", "seuratclusters", "leiden", "louvain"),
    *("list", "genelist", "module", "signature"),
)
# Shares of the genes that repeat: by probes or slips, and by a further comparison.
_FEW, _MANY = 0.02, 0.25
# Comparisons of one study share most genes. A gene's two probes go opposite ways in half at most.
_MOST = 0.7
_COLUMNS_TRIED, _FEWEST_ROWS_IN_A_GROUP = 12, 3
_Keys = list[np.ndarray]


def find_group_columns(
    table: GeneTable, named: list[int], *, takes_any_clusters: bool
) -> list[int]:
    """Take the columns that were named, those that are headed so, and any that the rows show."""
    if len(table.header) == 2 and not table.holds_labels(1):
        return named  # A gene and its score.
    columns = named + tools_group_columns(table)
    headed = _headed(table, _COMPARISON_HEADINGS)
    genes = _gene_codes(table, columns + headed)
    for at in _headed(table, _CLUSTER_HEADINGS):
        if at not in columns and (takes_any_clusters or _parts_comparisons(table, genes, at)):
            headed.append(at)
    columns = list(dict.fromkeys(columns + sorted(headed)))
    columns += _explaining_repeats(table, genes, columns)
    if not columns and not table.header[0]:
        _refuse_renamed_copies(table)
    return columns


def tools_group_columns(table: GeneTable) -> list[int]:
    """Find the columns in which the table's own tool names its comparisons."""
    groups = "" if table.tool is None else table.tool.groups
    return columns_headed(table.header, list(map(bare, groups.split())))


def _headed(table: GeneTable, headings: Sequence[str]) -> list[int]:
    return list(filter(table.holds_labels, columns_headed(table.header, headings)))


def _parts_comparisons(table: GeneTable, genes: np.ndarray, position: int) -> bool:
    """Tell clusters of cells, which share genes or list only markers, from clusters of genes."""
    clusters = _codes(table, position)
    if _share_repeated([genes]) - _share_repeated([genes, clusters]) > _FEW:
        return True
    p_columns = table.with_role(Role.P_VALUE)
    if not (p_columns and _are_blocks(clusters)):
        return False
    if np.mean(table.numbers(p_columns[0]) > 0.05) <= _FEW:
        return True
    table.source.warn(
        f"Took the column {quote(table.header[position])} to sort the genes of one comparison, "
        "as no gene is in two of its groups. If each is a comparison, choose one with group=."
    )
    return False


def _explaining_repeats(table: GeneTable, genes: np.ndarray, taken: list[int]) -> list[int]:
    """Find columns under any heading that say why genes repeat."""
    keys = [genes, *(_codes(table, at) for at in taken)]
    if _share_repeated(keys) <= _FEW:
        return []
    free = [at for at in range(len(table.header)) if at not in taken and table.holds_labels(at)]
    codes = {at: _codes(table, at) for at in free[:_COLUMNS_TRIED]}
    tried = [at for at in codes if 0 < codes[at].max() < len(genes) / _FEWEST_ROWS_IN_A_GROUP]
    crossed = []
    for at in sorted(tried, key=lambda at: -_share_in_every_group(keys, codes[at])):
        if _share_in_every_group(keys, codes[at]) >= _MOST:
            crossed.append(at)
            keys.append(codes[at])

    # Lists of markers share only some genes, but none repeats within a list.
    repeated = _share_repeated(keys)
    likely = [at for at in tried if repeated > (_FEW if _are_blocks(codes[at]) else _MANY)]
    for columns in [*combinations(likely, 1), *combinations(likely, 2)]:
        if _share_repeated([*keys, *map(codes.__getitem__, columns)]) <= _FEW * repeated:
            return sorted([*crossed, *columns])
    return sorted(crossed)


def _refuse_renamed_copies(table: GeneTable) -> None:
    names = set(table.table.column(0))
    copies = [name + end for name in names for end in ("1", ".1") if name + end in names]
    if len(copies) > _MANY * len(names) > _FEWEST_ROWS_IN_A_GROUP:
        raise FileError(
            f"It seems to stack several tables whose row names R made unique, as in "
            f"{examples(sorted(copies), 3)}. Save them apart, or each with a column of its genes "
            "and one of its name. If it is one table, pass group_column=0."
        )


def _gene_codes(table: GeneTable, group_columns: list[int]) -> np.ndarray:
    """Number the rows by their most distinct names, so that a gene's probes are no repeats."""
    free = [at for at in range(len(table.header)) if at not in group_columns]
    # R makes the row names of stacked tables unique, and an "id" may only number the rows.
    texts = [at for at in free if at not in table.numeric]
    headed = [at for at in texts if table.header[at] and heads_names(table.header[at])]
    headed += [at for at in free if at in table.numeric and heads_genes(table.header[at])]
    columns = (_name_codes(table, at) for at in (headed or texts or [0])[:_COLUMNS_TRIED])
    return max(columns, key=np.max)


def _name_codes(table: GeneTable, position: int) -> np.ndarray:
    """Number a column's names. Rows without one get -1."""
    names = pd.Series(table.table.column(position), dtype=object)
    return pd.factorize(names.mask(names.isin(NO_NAME)))[0]


def _codes(table: GeneTable, position: int) -> np.ndarray:
    return pd.factorize(np.array(table.table.column(position), dtype=object))[0]


def _are_blocks(labels: np.ndarray) -> bool:
    n_runs = 1 + np.count_nonzero(np.diff(labels))
    return bool(1 < n_runs == labels.max() + 1 <= len(labels) / _FEWEST_ROWS_IN_A_GROUP)


def _n_rows(keys: _Keys) -> pd.Series:
    """Count the rows of each named gene, which is the first key, within the other keys."""
    return pd.DataFrame(dict(enumerate(keys)))[keys[0] >= 0].value_counts(sort=False)


def _share_repeated(keys: _Keys) -> float:
    n_rows = _n_rows(keys)
    n_repeated = np.count_nonzero(n_rows > 1)
    return n_repeated / len(n_rows) if n_repeated >= _FEWEST_ROWS_IN_A_GROUP else 0.0


def _share_in_every_group(keys: _Keys, labels: np.ndarray) -> float:
    """Measure how many genes have equally many rows under each of the labels."""
    n_rows = _n_rows([*keys, labels]).groupby(level=list(range(len(keys))))
    return float(np.mean((n_rows.size() == labels.max() + 1) & (n_rows.min() == n_rows.max())))
