"""Class, block and category labels."""

import re
from unicodedata import normalize

import numpy as np
import pandas as pd

from .._support.messages import count, examples, warn

_NO_ANSWER = re.compile(
    r"not[ _](reported|available|evaluated|applicable)|unknown|[.?]", re.IGNORECASE
)


def merge_spellings(labels: pd.Series) -> pd.Series:
    """Give labels that differ only in case or spaces their most frequent spelling, and warn."""
    spellings: dict[str, list[str]] = {}
    frequency = labels.value_counts()
    texts = [label for label in frequency.index[frequency > 0] if isinstance(label, str)]
    # Ties go by spelling, so that the order of the samples does not decide which class is "up".
    for label in sorted(texts, key=lambda text: (-frequency[text], len(text), text)):
        spellings.setdefault("".join(normalize("NFKC", label).casefold().split()), []).append(label)
    merged = {other: group[0] for group in spellings.values() for other in group[1:]}
    if not merged:
        return labels
    warn(
        "Labels that differ only in case or spaces are taken as one, which changes "
        f"{count(labels.isin(merged).sum(), 'sample')}: {examples(merged)} read as "
        f"{examples(merged.values())}. Rename them if they are different."
    )
    return labels.astype(object).map(lambda label: merged.get(label, label))


def refuse_missing(values: pd.Series, what: str) -> None:
    """Raise if a sample has no value, or a blank one."""
    missing = values.isna().to_numpy()
    if not pd.api.types.is_numeric_dtype(values):
        missing = missing | np.array([isinstance(v, str) and not v.strip() for v in values], bool)
    if missing.any():
        raise ValueError(
            f"{what} is missing (NaN or blank) for {count(missing.sum(), 'sample')}: "
            f"{examples(values.index[missing])}. Fill it in, or remove them from X and y."
        )


def warn_of_unknown_class(classes: list) -> None:
    """Warn if one of several classes is named like a missing value."""
    if suspects := [label for label in classes if _NO_ANSWER.fullmatch(str(label))]:
        warn(
            f"y has {len(classes)} classes, which are compared by F, but {examples(suspects)} may "
            "mean that the class is not known. If so, remove those samples or name two classes "
            "with contrast=. If not, set gene_score='f'."
        )


def encode(labels: pd.Series) -> tuple[np.ndarray, list]:
    """Return each sample's place among the sorted distinct labels, and those labels."""
    codes, distinct = pd.factorize(merge_spellings(labels).to_numpy(dtype=object))
    try:
        order = sorted(range(len(distinct)), key=distinct.__getitem__)
    except TypeError:
        raise ValueError(
            f"The labels {examples(distinct)} mix text and numbers. Make them all one or the other."
        ) from None
    return np.argsort(order)[codes], [distinct[place] for place in order]
