"""Wording shared by errors and warnings."""

import inspect
import re
import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from importlib import import_module
from itertools import islice
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ..exceptions import InputWarning

_PACKAGE = __name__.partition(".")[0]
# contextlib stands between the package's frames when a block warns as it ends.
_NOT_THE_CALLER = (_PACKAGE, "contextlib")
_LONGEST_EXAMPLE = 60
_log: ContextVar[list[str] | None] = ContextVar("warning_log", default=None)
_notes: ContextVar[list[str] | None] = ContextVar("routine_notes", default=None)
_file: ContextVar[str | None] = ContextVar("file_being_read", default=None)
_subject: ContextVar[str] = ContextVar("warning_subject", default="")
_group: ContextVar["_Group | None"] = ContextVar("group_at_work", default=None)

# What `quote` gives, cut short or whole, or a number. An argument's value is part of the wording.
_VALUE = (
    rf"""(?<![\w=])(?:'[^']{{{_LONGEST_EXAMPLE - 1}}}\.\.\.|'.*?'|".*?"|"""
    r"-?\d+(?:[,.]\d+|e[-+]\d+)*)"
)
# What differs between two messages with one cause: values, and the marks of a plural.
_PARTICULARS = re.compile(
    rf"{_VALUE}(?:, {_VALUE})*(?: and more)?|\b(?:is|are|has|have|was|were)\b|[es]+\b"
)
# From a message's first value to the end of that clause: "38 genes: 38 constant".
_FINDING = re.compile(rf"{_VALUE}(?:(?:, )?{_VALUE}|[^,.;()])*")


class _Message(NamedTuple):
    text: str
    category: type[Warning]


class _Group(NamedTuple):
    """What begins a group's notes, and the warnings that are held back for it."""

    opening: str
    held: list[_Message]


def quote(item: object) -> str:
    """Show one of the user's values, cut short if it is long."""
    text = repr(item.item() if isinstance(item, np.generic) else item)
    return text if len(text) <= _LONGEST_EXAMPLE else text[:_LONGEST_EXAMPLE] + "..."


def examples(items: Iterable[object], most: int = 5) -> str:
    """Show the first few of the user's values: ``'A', 'B' and more``."""
    first = [quote(item) for item in islice(items, most + 1)]
    return ", ".join(first[:most]) + " and more" * (len(first) > most)


def count(number: int | np.integer, noun: str, plural: str | None = None) -> str:
    """Join a number and its noun: ``1 gene``, ``1,200 genes``."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Warn, pointing at the first caller outside this package."""
    message = _subject.get() + message
    if (log := _log.get()) is not None:
        log.append(message)
    if (group := _group.get()) is not None:
        group.held.append(_Message(message, category))
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_CALLER:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def note(message: str) -> None:
    """Tell of a routine step: among the `kept_notes` if there are any, and else in a warning."""
    if (notes := _notes.get()) is None:
        warn(message)
    else:
        opening = "" if (group := _group.get()) is None else group.opening
        notes.append(opening + _subject.get() + message)


@contextmanager
def told_by_cause(noun: str) -> Iterator[Callable[[Hashable], AbstractContextManager[None]]]:
    """Warn once for each cause, at the end, for work that is repeated in several groups.

    Do a group's work inside ``with about(name)``, where `about` is what this yields. A log that
    begins in there, such as a fit's, has that group's warnings whole.
    """
    said: dict[Hashable, list[_Message]] = {}

    @contextmanager
    def about(name: Hashable) -> Iterator[None]:
        group = _Group(f"In {quote(name)}: ", said.setdefault(name, []))
        holding, logging = _group.set(group), _log.set(None)
        try:
            yield
        finally:
            _group.reset(holding)
            _log.reset(logging)

    try:
        yield about
    finally:  # A warning may explain an error.
        _tell_by_cause(said, f"In the {noun} {{}}: ", noun)


def warn_of_failures(errors: Mapping[Any, Exception], opening: str, noun: str) -> None:
    """Warn once for each cause that groups failed of. `opening` has ``{}`` for a group's name."""
    said = {name: [_Message(str(error), InputWarning)] for name, error in errors.items()}
    _tell_by_cause(said, opening, noun)


def _tell_by_cause(said: Mapping[Hashable, list[_Message]], opening: str, noun: str) -> None:
    causes: dict[tuple[_Message, int], dict[Hashable, str]] = {}
    for name, messages in said.items():
        # Two messages of one group that are worded alike are two findings.
        seen: Counter[_Message] = Counter()
        for text, category in dict.fromkeys(messages):
            wording = _Message(_PARTICULARS.sub("", text), category)
            causes.setdefault((wording, seen[wording]), {})[name] = text
            seen[wording] += 1
    for (wording, _), texts in causes.items():
        (first, text), *others = texts.items()
        warn(opening.format(quote(first)) + text + _likewise(others, text, noun), wording.category)


def _likewise(others: list[tuple[Hashable, str]], told: str, noun: str) -> str:
    """Name the other groups, each with its own finding if that is not the one `told`."""
    if not others:
        return ""
    names = [
        quote(name) if _finding(text) == _finding(told) else f"{quote(name)} ({_finding(text)})"
        for name, text in others
    ]
    return f" Likewise in {count(len(others), f'more {noun}')}: {', '.join(names)}."


def _finding(text: str) -> str:
    return found[0].strip() if (found := _FINDING.search(text)) else ""


def logged_warnings() -> AbstractContextManager[list[str]]:
    """Collect the messages given to `warn`, which still shows them. Safe in threads."""
    return _collecting(_log)


def kept_notes() -> AbstractContextManager[list[str]]:
    """Collect the messages given to `note`, which then does not warn."""
    return _collecting(_notes)


@contextmanager
def _collecting(variable: ContextVar[list[str] | None]) -> Iterator[list[str]]:
    messages: list[str] = []
    token = variable.set(messages)
    try:
        yield messages
    finally:
        variable.reset(token)
        if (enclosing := variable.get()) is not None:
            enclosing += messages


@contextmanager
def warnings_about(subject: str | None) -> Iterator[None]:
    """Begin each message given to `warn` with what it is about, if that is given."""
    token = _subject.set(f"{subject}: " if subject else "")
    try:
        yield
    finally:
        _subject.reset(token)


@contextmanager
def reading_file(role: str) -> Iterator[None]:
    """Mark the warnings and errors of the block as being about one file, such as the "sets"."""
    token = _file.set(role)
    try:
        yield
    except Exception as error:
        vars(error).setdefault("file_role", role)
        raise
    finally:
        _file.reset(token)


def file_role(error: Exception | None = None) -> str | None:
    """Return the role of the file that an error is about, or of the one being read."""
    return getattr(error, "file_role", _file.get())


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or name the extra that brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module}, which is not installed. Install the '{extra}' extra: "
            f"pip install 'sklearn-gsa[{extra}]', or pip install '.[{extra}]' in a clone."
        ) from error
