"""Saving an estimator's pandas attributes as arrays and lists.

skops cannot save pandas objects, and a pickle of one may not open under another pandas.
"""

from typing import Any

import numpy as np
import pandas as pd

# Marks a dict that stands for a pandas object. Users' files hold it, and the keys beside it.
_KIND = "__pandas__"
_SEPARATOR = "\n"


class SavesPlainData:
    """For an estimator, before ``BaseEstimator``: its saved state holds nothing of pandas.

    A state that does hold pandas objects, as those of earlier releases do, loads as it is.
    """

    def __getstate__(self) -> dict[str, Any]:
        state: Any = super().__getstate__()
        return {name: _pack(value) for name, value in state.items()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        unpacked = {name: _unpack(value) for name, value in state.items()}
        super().__setstate__(unpacked)  # type: ignore[misc]


def _pack(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return {_KIND: "DataFrame", "index": _pack(value.index), **_pack_columns(value)}
    if isinstance(value, pd.Series):
        parts = {"index": _pack(value.index), "name": value.name, "values": _pack_values(value)}
        return {_KIND: "Series", **parts}
    if isinstance(value, pd.MultiIndex):
        levels = [_pack(value.get_level_values(k)) for k in range(value.nlevels)]
        return {_KIND: "MultiIndex", "levels": levels}
    if isinstance(value, pd.RangeIndex):
        limits = [value.start, value.stop, value.step]
        return {_KIND: "RangeIndex", "name": value.name, "range": limits}
    if isinstance(value, pd.Index):
        return {_KIND: "Index", "name": value.name, "values": _pack_values(value)}
    if type(value) is dict and any(isinstance(v, pd.Index | pd.Series) for v in value.values()):
        # Such as gene sets that were cut from a table.
        return {_KIND: "dict", "items": {key: _pack(item) for key, item in value.items()}}
    return value


def _unpack(value: Any) -> Any:
    if not (type(value) is dict and _KIND in value):
        return value
    match value[_KIND]:
        case "DataFrame":
            return _unpack_columns(value).set_axis(_unpack(value["index"]))
        case "Series":
            series = _unpack_values(value["values"]).set_axis(_unpack(value["index"]))
            series.name = value["name"]
            return series
        case "MultiIndex":
            return pd.MultiIndex.from_arrays(list(map(_unpack, value["levels"])))
        case "RangeIndex":
            return pd.RangeIndex(*value["range"], name=value["name"])
        case "Index":
            values = _unpack_values(value["values"])
            return pd.Index(values, dtype=values.dtype, name=value["name"])
    return {key: _unpack(item) for key, item in value["items"].items()}


def _pack_columns(table: pd.DataFrame) -> dict[str, Any]:
    columns = _pack(table.columns)
    if len(set(table.dtypes)) == 1 and _is_plain(table.dtypes.iloc[0]):
        return {"columns": columns, "matrix": table.to_numpy()}  # It may be thousands wide.
    return {"columns": columns, "values": [_pack_values(column) for _, column in table.items()]}


def _unpack_columns(packed: dict[str, Any]) -> pd.DataFrame:
    if "matrix" in packed:
        table = pd.DataFrame(packed["matrix"])
    else:
        table = pd.DataFrame(dict(enumerate(map(_unpack_values, packed["values"]))))
    return table.set_axis(_unpack(packed["columns"]), axis=1)


def _pack_values(values: pd.Series | pd.Index) -> Any:
    if _is_plain(values.dtype):
        return values.to_numpy()
    if isinstance(values.dtype, pd.CategoricalDtype):
        array = values.array
        return {
            "codes": array.codes,
            "categories": _pack(array.categories),
            "ordered": array.ordered,
        }
    items: list = [None if item is pd.NA else item for item in values.tolist()]
    if items and all(type(item) is str and _SEPARATOR not in item for item in items):
        # skops spends a few hundred bytes on each item of a list.
        return {"dtype": str(values.dtype), "text": _SEPARATOR.join(items)}
    return {"dtype": str(values.dtype), "items": items}


def _unpack_values(packed: Any) -> pd.Series:
    if isinstance(packed, np.ndarray):
        return pd.Series(packed)
    if "codes" in packed:
        categories = _unpack(packed["categories"])
        return pd.Series(pd.Categorical.from_codes(packed["codes"], categories, packed["ordered"]))
    items = packed["text"].split(_SEPARATOR) if "text" in packed else packed["items"]
    return pd.Series(items, dtype=packed["dtype"])


def _is_plain(dtype: Any) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind != "O"
