"""Wording shared by errors and warnings."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from importlib import import_module
from itertools import islice
from types import ModuleType

import numpy as np

from ..exceptions import InputWarning

_PACKAGE = __name__.partition(".")[0]
_LONGEST_EXAMPLE = 60
_log: ContextVar[list[str] | None] = ContextVar("warning_log", default=None)
_notes: ContextVar[list[str] | None] = ContextVar("routine_notes", default=None)
_file: ContextVar[str | None] = ContextVar("file_being_read", default=None)
_subject: ContextVar[str] = ContextVar("warning_subject", default="")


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
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == _PACKAGE:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def note(message: str) -> None:
    """Tell of a routine step: among the `kept_notes` if there are any, and else in a warning."""
    if (notes := _notes.get()) is None:
        warn(message)
    else:
        notes.append(_subject.get() + message)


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
