"""Tables that are only a recipe until they are asked for."""

from typing import Any

# By class name, since none of these libraries need be installed.
_LOADERS = {
    ("polars", "LazyFrame"): "collect",
    ("anndata", "Dataset2D"): "to_memory",  # The obs and var of a lazy AnnData.
    ("dask", "DataFrame"): "compute",
}


def library_of(value: object) -> str:
    """Name the package that an object's class comes from."""
    return type(value).__module__.partition(".")[0]


def in_memory(table: Any) -> Any:
    """Load a lazy table, and leave anything else as it is."""
    loader = _LOADERS.get((library_of(table), type(table).__name__))
    return table if loader is None else getattr(table, loader)()


def column_names(table: Any) -> Any:
    """Return a table's columns without loading it, or None if it is no table."""
    if hasattr(type(table), "collect_schema"):
        return table.collect_schema().names()
    return getattr(table, "columns", None)
