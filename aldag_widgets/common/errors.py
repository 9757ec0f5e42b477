"""The package's exceptions and warnings."""

from __future__ import annotations

import difflib
import importlib
import inspect
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from .notes import Note, Remedy
from .text import listing


class _Noted(Exception):
    """An exception that is made from a `Note`, or from a message that has no remedy."""

    _kind: str

    def __init__(self, *args: object) -> None:
        first = args[0] if args else None
        self.note = first if isinstance(first, Note) else Note(self._kind, " ".join(map(str, args)))
        super().__init__(*(str(arg) if isinstance(arg, Note) else arg for arg in args))


class AldagError(_Noted, ValueError):
    """Input that cannot be used. The message names the cause and the way out.

    `note` holds the message as data: the `kind` of error, the `columns` that it concerns, and `remedies`.
    Each remedy is an `option` to set, with its `value`.
    """

    _kind = "bad input"


class TooLargeError(AldagError):
    """A request past one of the stated limits, refused before anything large is allocated."""

    _kind = "too large"


class DataWarning(_Noted, UserWarning):
    """Something was done to the data, or an answer rests on no data. It has a `note`, as `AldagError` has."""

    _kind = "doubt"


_QUIET = ContextVar("quiet", default=False)


@contextmanager
def quietly() -> Iterator[None]:
    """Issue no `DataWarning` here. Unlike `warnings.catch_warnings`, this leaves other threads alone."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def warn(message: Note | str) -> None:
    """Issue a `DataWarning` that points at the user's own line."""
    if _QUIET.get():
        return
    frame = inspect.currentframe()
    depth = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("aldag_widgets"):
        frame = frame.f_back
        depth += 1
    warnings.warn(DataWarning(message), stacklevel=depth)


def unknown(kind: str, name: object, known: Iterable[object]) -> AldagError:
    """Return the error for a wrong name, which suggests the nearest right one."""
    names = [str(choice) for choice in known]
    by_lower_case = {choice.casefold(): choice for choice in names}
    nearest = difflib.get_close_matches(str(name).casefold(), by_lower_case, n=1)
    hint = f" Did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""
    choices = listing(map(repr, names), "or", limit=12)
    text = f"There is no {kind} {name!r}.{hint} Choose from {choices}."
    columns = (str(name),) if kind in ("column", "variable") else ()
    return AldagError(Note("unknown name", text, columns))


def clash(advice: str, *options: str, text: str = "") -> AldagError:
    """Return the error for options that do not go together. `advice` must have a {} for each."""
    return AldagError(Note("clash", text).advising(advice, *map(Remedy, options)))


def check_choice(kind: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise unknown(kind, value, choices)


def check_whole(name: str, value: Any, least: int) -> int:
    """Return the value as an int. Refuse it unless it is a whole number of at least `least`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise AldagError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def require(module: str, extra: str, purpose: str) -> Any:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"{purpose} needs the extra aldag-widgets[{extra}]. Run: pip install {package}"
        ) from error
