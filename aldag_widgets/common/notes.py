"""Notes on the data, and errors, as records whose advice names the options to set.

Python, the command and the Explorer each word such an option their own way. Python writes missing="level".
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple


class Remedy(NamedTuple):
    """An option to set. Without a `value`, the user has to choose one."""

    option: str
    value: Any = None


def as_argument(remedy: Remedy) -> str:
    """Return a remedy as a keyword argument, such as missing="level"."""
    option, value = remedy
    if value is None:
        return f"{option}="
    # The name of a column of weights is the user's text, which only repr quotes safely.
    if isinstance(value, str) and "weights" not in option:
        return f'{option}="{value}"'
    return f"{option}={value!r}"


@dataclass(frozen=True)
class Note:
    """Something that was done to the data, or that went wrong. `str()` words it for Python.

    `advice` is a sentence of ours with a {} for each remedy, and never holds a user's text. One that begins
    with ";" goes on from `text`.
    """

    kind: str  # A short name by which code recognises the note, such as "dropped rows".
    text: str
    columns: tuple[str, ...] = ()  # A note without any concerns the whole table.
    advice: str = ""
    remedies: tuple[Remedy, ...] = ()
    warn: bool = True  # Whether reading the data issues the note as a warning, besides keeping it.

    def advising(self, advice: str, *remedies: Remedy) -> Note:
        """Return the note with this advice, which must have a {} for each remedy."""
        return replace(self, advice=advice, remedies=remedies)

    def worded(self, word: Callable[[Remedy], str]) -> str:
        """Return the text and the advice, with each remedy as `word` writes it."""
        advice = self.advice.format(*map(word, self.remedies))
        if advice.startswith(";"):
            return self.text.removesuffix(".") + advice
        return f"{self.text} {advice}".strip()

    def __str__(self) -> str:
        return self.worded(as_argument)


def as_record(note: Note) -> dict[str, Any]:
    """Return a note in JSON's types."""
    return vars(note) | {
        "columns": list(note.columns),
        "remedies": [list(remedy) for remedy in note.remedies],
    }


def from_record(record: dict[str, Any]) -> Note:
    """Return the note that `as_record` wrote. Refuse advice that is not a plain {} for each remedy."""
    remedies = tuple(Remedy(str(option), value) for option, value in record["remedies"])
    pieces = record["advice"].split("{}")
    has_other_braces = any("{" in piece or "}" in piece for piece in pieces)
    if len(pieces) != len(remedies) + 1 or has_other_braces:
        raise ValueError("a note's advice does not fit its remedies.")
    columns = tuple(map(str, record["columns"]))
    return Note(
        kind=str(record["kind"]),
        text=str(record["text"]),
        columns=columns,
        advice=record["advice"],
        remedies=remedies,
        warn=bool(record["warn"]),
    )
