"""Warning of a column of the sample sheet that looks like part of the design."""

import re

import pandas as pd

from .._study.samples import Samples
from .._support.messages import quote, warn

_SUBJECT_HEADING = re.compile(
    r"(subj(ect)?|patient|donor|individual|participant|person|mouse|rat|animal|volunteer)"
    r"[ _.-]?(id|no|number|name|code)?",
    re.IGNORECASE,
)
# Fewer labels than this, each in one class, are more likely conditions than subjects.
_FEWEST_SUBJECTS = 4


def warn_of_unused_columns(samples: Samples, has_classes: bool) -> None:
    """Warn of each column that pairs the samples, or repeats a subject within a class."""
    if samples.subjects is not None:
        return
    outcome = pd.DataFrame(samples.y)
    classes = outcome.groupby(list(outcome), observed=True).ngroup()
    groups = pd.Series(0, samples.names) if samples.groups is None else samples.groups
    columns = dict(samples.unused.items())
    if samples.blocks is not None:
        columns[samples.blocks.name] = samples.blocks

    # Whatever else is fixed for a subject, such as its age, repeats with it.
    for name in sorted(columns, key=_is_named_subject, reverse=True):
        labels, is_named_subject = columns[name], _is_named_subject(name)
        table = pd.DataFrame({"label": labels.astype(str), "class": classes})[labels.notna()]
        parts = [part for _, part in table.groupby(groups, observed=True)]
        if any(_repeats(part, is_named_subject, has_classes) for part in parts):
            warn(
                f"The column {quote(name)} repeats within a class. If it names people, animals or "
                "cultures that gave several samples, those are not independent, and the p-values "
                f"are too small. Then run again with subjects={quote(name)}."
            )
            return
        if samples.blocks is None and (has_classes or is_named_subject) and any(map(_pairs, parts)):
            warn(
                f"The column {quote(name)} pairs the samples across the classes, but was not used. "
                "If the samples of a pair belong together, as from one donor or one day, run again "
                f"with blocks={quote(name)}. If it only numbers them, all is well."
            )


def _is_named_subject(heading: object) -> bool:
    return _SUBJECT_HEADING.fullmatch(str(heading).strip()) is not None


def _repeats(table: pd.DataFrame, is_named_subject: bool, has_classes: bool) -> bool:
    is_repeated = table.duplicated(keep=False)
    if is_named_subject:
        return bool(is_repeated.any()) and table["label"].nunique() > 1
    is_nested = (table.groupby("label")["class"].nunique() == 1).all()
    has_several = not has_classes or (table.groupby("class")["label"].nunique() > 1).all()
    are_many = table["label"].nunique() >= _FEWEST_SUBJECTS
    return bool(is_nested and has_several and are_many and is_repeated.mean() > 0.5)


def _pairs(table: pd.DataFrame) -> bool:
    is_shared = table["label"].duplicated(keep=False)
    is_once_a_class = not table.duplicated().any()
    return is_once_a_class and table["label"][is_shared].nunique() > 1 and is_shared.mean() > 0.5
