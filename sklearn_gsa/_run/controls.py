"""Which class of a column is its control."""

import re
from collections.abc import Sequence
from typing import Any

from .._support.messages import examples, quote

# These mark a control as one word of a longer name too, as in siControl or HeLa_DMSO.
_CONTROL_WORDS = "control controls ctrl ctr ctl wt wildtype dmso vehicle untreated mock"
_CONTROL_NAMES = (
    "con cont veh normal healthy naive baseline pre before unstim unstimulated uninfected "
    "noninfected sham placebo pbs saline parental scramble scrambled normoxia none no false 0 "
    "day0 d0 0h t0"
)


def named_controls(labels: dict[Any, list[Any]], controls: Sequence[Any]) -> dict[Any, Any]:
    """Find each of `controls` among the labels of a column. One for each column go in its order."""
    if len(controls) == len(labels):
        in_order = dict(zip(labels, map(_find, controls, labels.values()), strict=True))
        if None not in in_order.values():
            return in_order
    named: dict[Any, Any] = {}
    for control in controls:
        found = {column: _find(control, labels[column]) for column in labels}
        found = {column: label for column, label in found.items() if label is not None}
        if not found:
            offers = (f"{quote(column)} has {examples(labels[column], 20)}" for column in labels)
            raise ValueError(
                f"No sample has the control {quote(control)}. Choose another: {'; '.join(offers)}."
            )
        if not named.keys().isdisjoint(found):
            raise ValueError(f"A column has one control, not {examples(controls)}. Name only one.")
        named |= found
    return named


def likely_control(classes: Sequence[Any]) -> Any:
    """Return the one class that is named like a control, or None."""
    words = set(_CONTROL_WORDS.split())
    names = words.union(_CONTROL_NAMES.split())
    found = [label for label in classes if re.sub(r"[ _-]", "", _squeezed(label)) in names]
    found = found or [label for label in classes if not words.isdisjoint(_words_of(label))]
    return found[0] if len(found) == 1 else None


def ask_for_control(column: object, classes: Sequence[Any]) -> ValueError:
    """Make the error for a column whose control is not plain."""
    return ValueError(
        f"Which class of {quote(column)} is the control? The others are compared with it. Name one "
        f"of {examples(classes, 20)}, as in control={quote(str(classes[0]))}."
    )


def _find(control: object, classes: Sequence[Any]) -> Any:
    for spelling in (str, _squeezed):
        if len(found := [label for label in classes if spelling(label) == spelling(control)]) == 1:
            return found[0]
    return None


def _squeezed(label: object) -> str:
    """Spell alike what differs in case or spaces, and 0 and 0.0."""
    return "".join(str(label).casefold().split()).removesuffix(".0")


def _words_of(label: object) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"\b(si|sh|sg)(?=[A-Z])", "", str(label)).casefold())
