"""AnnData files, in today's layout and in that before anndata 0.7."""

import subprocess
import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..._support.messages import examples, quote, require
from . import hdf5_trial, tenx
from .binary import Annotated, check_cells, library_errors
from .limits import FileError, check_size
from .source import Source

_TRIAL_SECONDS = 15
_OLD_SPARSE = {"csr": sparse.csr_matrix, "csc": sparse.csc_matrix}


def read_hdf5(source: Source, layer: str | None = None) -> Annotated:
    """Read an AnnData's matrix ``X`` or a layer, or else 10x's matrix."""
    read = require("anndata", "anndata", "Reading h5ad").io.read_elem
    h5py = require("h5py", "anndata", "Reading h5ad")
    _try_hdf5_apart(source, "X" if layer is None else f"layers/{layer}")
    with library_errors("h5ad file"), h5py.File(source.content) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*written without encoding metadata")
        if "obs" not in file and tenx.h5_matrices(file):
            return tenx.read_h5(source, file, layer)
        if not ({"obs", "var"} <= set(file) and {"X", "layers"} & set(file)):
            raise FileError(
                "It is HDF5 but holds no AnnData with a matrix X, nor 10x's matrix of features "
                "by barcodes. Save it as h5ad."
            )
        stored, obs, var = _matrix(file, layer), file["obs"], file["var"]
        check_cells(source, *map(int, _shape(stored)))
        is_old = _is_array(obs)
        names = obs if is_old else obs[obs.attrs["_index"]]
        categories = hdf5_trial.old_categories(file) if is_old else {}
        parts = [stored, names, var, *categories.values()]
        check_size(sum(map(_declared_values, parts)), source.size)
        samples = _old_table(obs, {}).index if is_old else read(names)
        genes = _old_table(var, categories) if is_old else read(var)
        values = _dense(stored, read)
        if values.shape != (len(samples), len(genes)):
            raise FileError("Its matrix and its names differ in size. Save it again.")
        return Annotated(values, samples, genes)


def h5ad_samples(source: Source) -> pd.DataFrame:
    """Read the samples' table ``obs``."""
    read = require("anndata", "anndata", "Reading h5ad").io.read_elem
    h5py = require("h5py", "anndata", "Reading h5ad")
    _try_hdf5_apart(source, "obs")
    with library_errors("h5ad file"), h5py.File(source.content) as file:
        obs = file["obs"]
        check_size(_declared_values(obs), source.size)
        return _old_table(obs, hdf5_trial.old_categories(file)) if _is_array(obs) else read(obs)


def _matrix(file: Any, layer: str | None) -> Any:
    layers = list(file.get("layers", ()))
    if layer in layers:
        return file["layers"][layer]
    if layer is None and "X" in file:
        return file["X"]
    offer = f"Choose one of {examples(layers, 20)} with layer=." if layers else "It has no layers."
    lacking = "matrix X" if layer is None else f"layer {quote(layer)}"
    raise FileError(f"It has no {lacking}. {offer}")


def _is_array(part: Any) -> bool:
    return hasattr(part, "dtype")


def _shape(stored: Any) -> Any:
    if _is_array(stored):
        return stored.shape
    return stored.attrs["h5sparse_shape" if "h5sparse_shape" in stored.attrs else "shape"]


def _dense(stored: Any, read: Any) -> np.ndarray:
    if _is_array(stored):
        return stored.astype(float)[()]
    if "h5sparse_format" in stored.attrs:
        arrays = tuple(stored[name][()] for name in ("data", "indices", "indptr"))
        build = _OLD_SPARSE[_decoded(stored.attrs["h5sparse_format"])]
        values = build(arrays, shape=tuple(_shape(stored)))
    else:
        values = read(stored)
    values.check_format(full_check=True)  # toarray trusts the indices.
    return values.astype(float).toarray()


def _old_table(stored: Any, categories: dict[str, Any]) -> pd.DataFrame:
    """Read an array of records whose first field is the names."""
    records = stored[()]
    columns: dict[str, Any] = {}
    for field in records.dtype.names:
        if records[field].ndim > 1:
            continue
        columns[field] = list(map(_decoded, records[field].tolist()))
        if field in categories:
            labels = list(map(_decoded, np.atleast_1d(categories[field][()]).tolist()))
            columns[field] = pd.Categorical.from_codes(columns[field], labels)
    return pd.DataFrame(columns).set_index(records.dtype.names[0])


def _decoded(value: Any) -> Any:
    return value.decode() if isinstance(value, bytes) else value


def _declared_values(part: Any) -> int:
    if _is_array(part):
        return int(part.nbytes) // 8
    return sum(map(_declared_values, part.values()))


def _try_hdf5_apart(source: Source, matrix: str) -> None:
    try:
        subprocess.run(
            # -P keeps this folder's modules from hiding the standard library's.
            [sys.executable, "-P", hdf5_trial.__file__, matrix, *map(str, sys.path)],
            input=source.content.getvalue(),
            capture_output=True,
            timeout=_TRIAL_SECONDS + source.size / 2**20,
            check=True,
        )
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError) as error:
        raise FileError(
            "The h5ad file seems damaged: the HDF5 library hangs or crashes on it. Save it again."
        ) from error
