"""``blocks`` and ``covariates`` to a `Design`."""

from typing import Any

import numpy as np
import pandas as pd

from .._core.design import Design
from .._support.messages import count, examples, quote
from .expression import Expression
from .labels import encode, refuse_missing
from .lazy import in_memory
from .samples import as_column, check_pairing

# More distinct numbers than this are unlikely to be the codes of categories.
_MOST_CODES = 10


def as_design(expression: Expression, blocks: Any, covariates: Any) -> tuple[Design, str]:
    """Check both against X. Also return words for them, which follow those for the outcome."""
    n_samples = expression.values.shape[0]
    codes, words = np.zeros(n_samples, dtype=np.intp), ""
    if blocks is not None:
        column = as_column(blocks, expression, "blocks")
        refuse_missing(column, "The block")
        # Numbered as they appear, so that renaming blocks leaves the permutations as they were.
        codes = pd.factorize(encode(column)[0])[0]
        words += f", within {count(codes.max() + 1, 'block')}"

    columns = [np.empty((n_samples, 0))]
    if covariates is not None:
        table = as_covariate_table(covariates, expression)
        names = []
        for name, column in table.items():
            columns.append(_encode_covariate(name, column))
            levels = f" ({columns[-1].shape[1] + 1} categories)" * (columns[-1].shape[1] > 1)
            names.append((name if isinstance(name, str) else f"covariate {name}") + levels)
        words += f", adjusted for {', '.join(names)}" if names else ""
    design = Design(codes, np.hstack(columns))
    if design.n_blocks == n_samples:
        raise ValueError(
            "Every sample is a block of its own, so the outcome never varies within a block. Give "
            "the samples of a pair or batch the same label."
        )
    if design.rank >= max(n_samples - 1, 2):
        raise ValueError(
            f"No degrees of freedom are left: the blocks and covariates take {design.rank} and the "
            f"outcome 1, of {n_samples} samples. Use fewer covariates or more samples."
        )
    return design, words


def as_covariate_table(covariates: Any, expression: Expression) -> pd.DataFrame:
    """Return a column for each covariate, indexed like X."""
    if isinstance(covariates, str):
        raise TypeError(f"covariates must hold values, not a name. Pass table[[{covariates!r}]].")
    covariates = in_memory(covariates)
    if hasattr(covariates, "get_columns"):  # polars
        covariates = {column.name: column.to_list() for column in covariates.get_columns()}
    table = pd.DataFrame(covariates)
    check_pairing(table, expression, "covariates")
    return table.set_axis(expression.sample_labels).infer_objects()


def _encode_covariate(name: object, column: pd.Series) -> np.ndarray:
    refuse_missing(column, f"The covariate {quote(name)}")
    if column.dtype.kind in "mM":
        raise ValueError(
            f"The covariate {quote(name)} holds dates or durations. Convert it to numbers for a "
            "trend, or to text for categories."
        )
    if column.dtype.kind not in "biuf":
        codes, levels = encode(column)
        n_numbers = pd.to_numeric(pd.Series(levels), errors="coerce").notna().sum()
        if n_numbers > max(_MOST_CODES, len(levels) / 2) and column.dtype != "category":
            raise ValueError(
                f"The covariate {quote(name)} holds numbers as text ({examples(levels, 3)}), which "
                f"would make {len(levels)} categories. Convert it with pandas.to_numeric, or with "
                "astype('category') if they are codes."
            )
        if len(levels) == len(column):
            raise ValueError(
                f"The covariate {quote(name)} is text with another value in every sample, so no "
                "degrees of freedom are left. Leave it out, or convert it to numbers."
            )
        return np.eye(len(levels))[codes, 1:]
    numbers = column.to_numpy(dtype=float)
    if np.isinf(numbers).any():
        raise ValueError(f"The covariate {quote(name)} holds infinity. Correct or remove it.")
    return numbers[:, None]
