"""Giving expression, sets, scores and lists their new names, and telling of it."""

from copy import deepcopy
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..._gene_sets import GeneSets
from ..._inputs.vocabulary import as_text
from ..._support.messages import examples
from ..._support.weights import mean_weights
from .._expression.collapse import join_duplicates, repeated, rule_for_scale
from .translation import Translation

_DENSE_VALUES = 2**22
_CELLS_JUDGED = 100


def renamed_scores(scores: pd.Series, translation: Translation | None, owner: str) -> pd.Series:
    """Rename a ranked list. Genes that get one name stay apart, for the test's own rule."""
    if translation is None:
        return scores
    translation.tell(owner, " (the test gives each name one score)")
    positions, genes = translation.spread(as_text(scores.index))
    return scores.iloc[positions].set_axis(pd.Index(genes, name="gene"))


def renamed_genes(genes: list[str], translation: Translation | None, owner: str) -> list[str]:
    """Rename a plain list. Genes that get one name count once."""
    if translation is None:
        return genes
    translation.tell(owner)
    return list(dict.fromkeys(translation.spread(genes)[1]))


def renamed_sets(sets: GeneSets, translation: Translation) -> GeneSets:
    """Rename the sets' genes. Those that get one name count once, with their mean weight."""
    new = dict(zip(sets.genes, map(translation.new.__getitem__, as_text(sets.genes)), strict=True))
    renamed: dict[str, Any] = {
        name: [gene for old in genes for gene in new[old]] for name, genes in sets.items()
    }
    for name, weights in sets.weights.items():
        renamed[name] = mean_weights((gene, weights[old]) for old in weights for gene in new[old])
    translation.tell("the sets")
    return GeneSets(renamed, sets.descriptions)


def renamed_columns(
    X: pd.DataFrame, translation: Translation, owner: str, duplicates: str
) -> pd.DataFrame:
    """Rename the columns of a table of numbers, and join those that get one name."""
    positions, genes = _new_columns(X.columns, translation, duplicates)
    values = X.to_numpy(dtype=float, na_value=np.nan)[:, positions]
    rule = rule_for_scale(X) if duplicates == "auto" else duplicates
    translation.tell(owner, f", by duplicates={rule!r}")
    return join_duplicates(pd.DataFrame(values, X.index, genes, copy=False), rule)


def renamed_cells(adata: Any, translation: Translation, duplicates: str) -> Any:
    """Make a new AnnData, in which ``X`` and each layer are joined as their own scale asks."""
    positions, genes = _new_columns(adata.var_names, translation, duplicates)
    matrices = {name: _loaded(values) for name, values in adata.layers.items()}
    if adata.X is not None:
        matrices = {None: _loaded(adata.X)} | matrices
    if duplicates == "highest_mean" and matrices:
        positions = _highest_first(next(iter(matrices.values())), positions, genes)
    rules = {name: _rule_for(values, duplicates) for name, values in matrices.items()}
    ways = [f"{rule!r} in {'X' if name is None else repr(name)}" for name, rule in rules.items()]
    translation.tell("the AnnData", f", by duplicates={', '.join(ways)}")

    joined = {name: _joined(matrices[name], positions, genes, rule) for name, rule in rules.items()}
    is_first = ~genes.duplicated()
    firsts = positions[is_first]
    renamed = type(adata)(
        joined.pop(None, None),
        obs=adata.obs.copy(),
        var=adata.var.iloc[firsts].set_axis(genes[is_first].rename(None)),
        uns=deepcopy(dict(adata.uns)),
        obsm={name: values.copy() for name, values in adata.obsm.items()},
        obsp={name: values.copy() for name, values in adata.obsp.items()},
        varm={name: _rows(values, firsts, genes[is_first]) for name, values in adata.varm.items()},
        varp={name: values[firsts][:, firsts] for name, values in adata.varp.items()},
        layers=joined,
    )
    if adata.raw is not None:
        renamed.raw = type(adata)(_loaded(adata.raw.X).copy(), var=adata.raw.var.copy())
    return renamed


def _new_columns(
    columns: pd.Index, translation: Translation, duplicates: str
) -> tuple[np.ndarray, pd.Index]:
    positions, names = translation.spread(as_text(columns))
    genes = pd.Index(names, name="gene")
    if duplicates == "error" and genes.has_duplicates:
        raise ValueError(
            f"Several columns get one name: {examples(repeated(genes))}. Choose how to join "
            "them with duplicates=."
        )
    return np.array(positions, dtype=np.intp), genes


def _loaded(values: Any) -> Any:
    if hasattr(values, "compute"):  # Dask
        values = values.compute()
    elif hasattr(values, "to_memory"):  # Sparse, on disk
        values = values.to_memory()
    return values if sparse.issparse(values) else np.asarray(values)


def _dense(values: Any) -> np.ndarray:
    return values.toarray() if sparse.issparse(values) else values


def _rows(values: Any, positions: np.ndarray, genes: pd.Index) -> Any:
    if isinstance(values, pd.DataFrame):
        return values.iloc[positions].set_axis(genes.rename(None))
    return values[positions]


def _highest_first(values: Any, positions: np.ndarray, genes: pd.Index) -> np.ndarray:
    """Give each gene its column with the highest mean, which must be the same in every layer."""
    means = np.ravel(values.mean(axis=0)) if sparse.issparse(values) else np.nanmean(values, axis=0)
    best = pd.Series(means[positions]).fillna(-np.inf).groupby(genes).transform("idxmax")
    return positions[best.to_numpy()]


def _rule_for(values: Any, duplicates: str) -> str:
    if duplicates != "auto":
        return "first" if duplicates == "highest_mean" else duplicates
    some = values[:: values.shape[0] // _CELLS_JUDGED + 1]
    return rule_for_scale(pd.DataFrame(_dense(some)))


def _joined(values: Any, positions: np.ndarray, genes: pd.Index, rule: str) -> Any:
    """Join a matrix's columns. Of a sparse one, only a few rows of the repeated are ever dense."""
    is_repeated = genes.duplicated(keep=False)
    if not is_repeated.any():
        return values[:, positions]
    repeats, names = values[:, positions[is_repeated]], genes[is_repeated]
    is_sparse = sparse.issparse(values)
    repeats = repeats.tocsr() if is_sparse else repeats
    # A sum may not fit a small type, and a mean is not whole.
    dtype = np.promote_types(values.dtype, np.int32 if rule in ("sum", "max", "first") else "f4")
    dtype = values.dtype if values.dtype.kind == "f" else dtype
    n_rows, parts = _DENSE_VALUES // len(names) + 1, []
    for start in range(0, max(values.shape[0], 1), n_rows):
        rows = pd.DataFrame(_dense(repeats[start : start + n_rows]), columns=names)
        part = join_duplicates(rows, rule).to_numpy().astype(dtype)
        parts.append(sparse.csr_array(part) if is_sparse else part)
    singles = values[:, positions[~is_repeated]]
    order = genes[~is_repeated].append(names.unique()).get_indexer(genes.unique())
    if not is_sparse:
        return np.hstack([singles, np.vstack(parts)])[:, order]
    whole = sparse.hstack([singles, sparse.vstack(parts)], format=values.format)[:, order]
    whole.sort_indices()
    return type(singles)(whole)  # A matrix stays one, and an array too.
