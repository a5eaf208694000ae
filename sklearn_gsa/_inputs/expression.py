"""Any accepted form of ``X`` to a matrix with its gene and sample names."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_array

from .._core.features import WITHIN_SAMPLE
from .._support.messages import count, examples, quote
from .lazy import in_memory, library_of

NEEDS_A_COHORT = (
    "The tests and most scores, the default among them, need a cohort, since they compare each "
    "gene across samples: put all samples in one table. To score a sample alone, choose a method "
    f"that ranks its genes, such as method={WITHIN_SAMPLE[0]!r} "
    f"(or {', '.join(WITHIN_SAMPLE[1:])})."
)


@dataclass(frozen=True)
class Expression:
    """Samples by genes.

    `values` is the caller's memory wherever possible, so never write to it. It is a NumPy array,
    a SciPy sparse matrix, or a matrix that loads in slices of rows (backed AnnData, Dask).
    """

    values: Any
    genes: pd.Index | None
    samples: pd.Index | None
    #: What messages call it.
    label: str = "X"
    #: An AnnData's table of genes, which may have other names for them.
    var: Any = None

    @property
    def is_list(self) -> bool:
        """Whether it is only a list of genes, from `as_gene_list`."""
        return self.label != "X"

    @property
    def gene_labels(self) -> pd.Index:
        """The genes' names, or their positions where they have none."""
        return pd.RangeIndex(self.values.shape[1]) if self.genes is None else self.genes

    @property
    def sample_labels(self) -> pd.Index:
        """The samples' names, or their positions where they have none."""
        return pd.RangeIndex(self.values.shape[0]) if self.samples is None else self.samples

    def dense(self) -> np.ndarray:
        """Load the whole matrix as float64."""
        values = self.values
        if hasattr(values, "compute"):
            values = values.compute()
        elif not (isinstance(values, np.ndarray) or sparse.issparse(values)):
            values = values[:]
        return np.asarray(values.toarray() if sparse.issparse(values) else values, dtype=float)

    def refuse_cell(self, row: int, column: int, what: str, fix: str) -> ValueError:
        """Make the error for one bad value."""
        return ValueError(
            f"X holds {what} for gene {quote(self.gene_labels[column])} in sample "
            f"{quote(self.sample_labels[row])}. {fix}"
        )


def as_expression(
    X: Any, gene_names: Any = None, *, layer: str | None = None, min_samples: int = 1
) -> Expression:
    """Check the form of `X` and find its names. The values are not yet checked for infinity."""
    X = in_memory(X)
    genes = samples = var = None
    if isinstance(X, str | os.PathLike):
        raise TypeError(f"X must be a table, not a path. Pass read_expression({quote(str(X))}).")
    if hasattr(X, "var_names") and hasattr(X, "obs_names"):
        values, genes, samples = _layer_values(X, layer), _names(X, "var"), _names(X, "obs")
        var = getattr(X, "var", None)
    elif layer is not None:
        raise ValueError(
            f"layer={layer!r} names a layer of an AnnData, but X is of the type "
            f"{type(X).__name__}. Give the AnnData itself, or set layer=None."
        )
    elif isinstance(X, pd.Series) and X.index.inferred_type == "string":
        raise ValueError(
            "X must be a table of samples by genes, not a Series. For one sample, pass X.iloc[[0]] "
            "or sample.to_frame().T."
        )
    elif isinstance(X, pd.DataFrame):
        values, genes, samples = _pandas_values(X), X.columns, X.index
    elif library_of(X) == "polars" and hasattr(X, "dtypes"):
        values, genes = _polars_values(X), pd.Index(X.columns)
    elif isinstance(X, np.ma.MaskedArray):
        values = np.ma.filled(X.astype(float), np.nan)
    else:
        values = X

    if min_samples > 1 and getattr(values, "ndim", 0) == 2 and values.shape[0] == 1:
        raise ValueError(f"X has only 1 sample. {NEEDS_A_COHORT}")
    if library_of(values) not in ("anndata", "dask", "h5py", "zarr"):
        values = check_array(
            values,
            accept_sparse=["csr", "csc"],
            # Sparse integers are converted a chunk at a time.
            dtype="numeric" if sparse.issparse(values) else [np.float64, np.float32],
            ensure_all_finite=False,
            ensure_min_samples=min_samples,
            input_name="X",
        )
    else:
        _check_lazy_shape(values.shape, min_samples)
    if genes is not None and is_default_index(genes):
        genes = None
    genes = _gene_index(genes, gene_names, values.shape[1])
    if genes is not None and not genes.is_unique:
        raise _refuse_repeats(genes, is_anndata=var is not None, is_renamed=gene_names is not None)
    return Expression(values, genes, samples, var=var)


def as_gene_list(genes: pd.Index, label: str) -> Expression:
    """Let genes without samples be matched to sets, as the columns of X are."""
    return Expression(np.empty((0, len(genes))), genes, None, label)


def record_features(estimator: BaseEstimator, expression: Expression) -> None:
    """Set ``n_features_in_`` and, where the genes have names as text, ``feature_names_in_``."""
    estimator.n_features_in_ = expression.values.shape[1]
    if expression.genes is not None and expression.genes.inferred_type == "string":
        estimator.feature_names_in_ = np.array(expression.genes, dtype=object)
    elif hasattr(estimator, "feature_names_in_"):
        del estimator.feature_names_in_


def is_default_index(index: pd.Index) -> bool:
    """Tell whether an index only counts from 0."""
    return index.dtype.kind in "iu" and index.equals(pd.RangeIndex(len(index)))


def _names(adata: Any, axis: str) -> pd.Index:
    # read_lazy can put row numbers in place of the names, and those would pass for Entrez IDs.
    if library_of(table := getattr(adata, axis, None)) == "anndata":
        return in_memory(table).index
    return getattr(adata, f"{axis}_names")


def _layer_values(adata: Any, layer: str | None) -> Any:
    layers = [name for name in getattr(adata, "layers", ()) if name is not None]
    if layer in layers:
        return adata.layers[layer]
    offer = f"Its layers are {examples(layers, 20)}." if layers else "It has no layers."
    if layer is not None:
        raise ValueError(
            f"The AnnData has no layer {quote(layer)}. {offer} Leave layer out for adata.X. For "
            "adata.raw, pass adata.raw.to_adata()."
        )
    try:
        values = adata.X
    except KeyError:  # From a file without X that is still open.
        values = None
    if values is None:
        raise ValueError(f"The AnnData has no X. Choose a layer with layer=. {offer}")
    return values


def _check_lazy_shape(shape: tuple, min_samples: int) -> None:
    if np.isnan(shape).any():
        raise ValueError("The shape of X is not known. Call X.compute_chunk_sizes() first.")
    if len(shape) != 2:
        raise ValueError(f"X must have two dimensions, samples by genes, but its shape is {shape}.")
    if shape[0] < min_samples or shape[1] == 0:
        raise ValueError(
            f"X has {count(shape[0], 'sample')} and {count(shape[1], 'gene')}. Give at least "
            f"{count(min_samples, 'sample')} and 1 gene."
        )


def _pandas_values(X: pd.DataFrame) -> Any:
    # check_array would look at each column in Python, which takes longer than a whole fit.
    if X.shape[1] and all(isinstance(t, pd.SparseDtype) and t.fill_value == 0 for t in X.dtypes):
        return X.sparse.to_coo()
    values = X.to_numpy()
    if values.dtype != object:
        return values
    values = np.where(pd.isna(values), np.nan, values)
    try:
        return values.astype(float)
    except (TypeError, ValueError):
        numbers = pd.to_numeric(values.ravel(), errors="coerce").reshape(values.shape)
        row, column = np.argwhere(pd.isna(numbers) & ~pd.isna(values))[0]
        raise Expression(values, X.columns, X.index).refuse_cell(
            row,
            column,
            f"the text {quote(values[row, column])}",
            "X must hold only numbers: correct the value, or move that column to the index or out.",
        ) from None


def _polars_values(X: Any) -> np.ndarray:
    if text := [name for name, dtype in X.schema.items() if not dtype.is_numeric()]:
        raise ValueError(
            f"X must hold only numbers, but these columns do not: {examples(text)}. "
            "Leave them out with X.drop(...)."
        )
    return X.to_numpy()


def _gene_index(columns: pd.Index | None, gene_names: Any, n_genes: int) -> pd.Index | None:
    genes = columns
    if gene_names is not None:
        if np.ndim(gene_names) != 1 or len(gene_names) != n_genes:
            raise ValueError(
                f"gene_names has {count(np.size(gene_names), 'name')}, but X has "
                f"{count(n_genes, 'column')}. Give one name a column; X is samples by genes."
            )
        is_lazy = library_of(gene_names) == "xarray"  # A column of a lazy AnnData's var.
        genes = pd.Index(list(np.asarray(gene_names) if is_lazy else gene_names))
        if columns is not None and not genes.equals(columns) and set(genes) == set(columns):
            raise ValueError(
                "gene_names holds the columns of X in another order. Leave gene_names out."
            )
    if genes is None:
        return None
    if isinstance(genes, pd.MultiIndex):
        raise ValueError(
            "X has several levels of column names. Keep one: X.droplevel(..., axis=1)."
        )
    return genes


def _refuse_repeats(genes: pd.Index, *, is_anndata: bool, is_renamed: bool) -> ValueError:
    number = "X.var_names_make_unique(), after which the first column keeps the name."
    if is_anndata and is_renamed:
        fix = f"In place of gene_names, set X.var_names = list(names) and call {number}"
    elif is_anndata:
        fix = f"Call {number}"
    elif is_renamed:
        fix = "In gene_names, give the name to one of them, and other names to the rest."
    else:
        fix = (
            "Give each gene one column, for example the mean, as read_expression does: "
            "X.T.groupby(level=0).mean().T."
        )
    return ValueError(
        "X has several columns for one gene (duplicate names): "
        f"{examples(genes[genes.duplicated()].unique())}. {fix}"
    )
