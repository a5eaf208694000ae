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


def named_control(classes: Sequence[Any], controls: Sequence[Any]) -> Any:
    """Return the class that is among `controls`, or None."""
    for spelling in (str, _squeezed):
        wanted = set(map(spelling, controls))
        if len(found := [label for label in classes if spelling(label) in wanted]) == 1:
            return found[0]
    return None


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


def _squeezed(label: object) -> str:
    """Spell alike what differs in case or spaces, and 0 and 0.0."""
    return "".join(str(label).casefold().split()).removesuffix(".0")


def _words_of(label: object) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"\b(si|sh|sg)(?=[A-Z])", "", str(label)).casefold())
