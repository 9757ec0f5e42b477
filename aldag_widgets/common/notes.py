"""Notes and errors as data, so that Python, the command and the Explorer each word a remedy their own way."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple


class Remedy(NamedTuple):
    """An option to set. Without a `value`, the user has to choose one."""

    option: str
    value: Any = None


def as_argument(remedy: Remedy) -> str:
    option, value = remedy
    if value is None:
        return f"{option}="
    return (
        f'{option}="{value}"' if isinstance(value, str) and "weights" not in option else f"{option}={value!r}"
    )


@dataclass(frozen=True)
class Note:
    """Something that was done to the data, or that went wrong. `str()` words it for Python.

    `advice` is a sentence of ours with a {} for each remedy, and never holds a user's text. One that begins
    with ";" goes on from `text`.
    """

    kind: str
    text: str
    columns: tuple[str, ...] = ()  # none: it concerns the whole table
    advice: str = ""
    remedies: tuple[Remedy, ...] = ()
    warn: bool = True

    def advising(self, advice: str, *remedies: Remedy) -> Note:
        return Note(self.kind, self.text, self.columns, advice, remedies, self.warn)

    def worded(self, word: Callable[[Remedy], str]) -> str:
        advice = self.advice.format(*map(word, self.remedies))
        return self.text.removesuffix(".") + advice if advice[:1] == ";" else f"{self.text} {advice}".strip()

    def __str__(self) -> str:
        return self.worded(as_argument)


def as_record(note: Note) -> dict[str, Any]:
    """Of JSON's types only."""
    return vars(note) | {
        "columns": list(note.columns),
        "remedies": [list(remedy) for remedy in note.remedies],
    }


def from_record(record: dict[str, Any]) -> Note:
    remedies = tuple(Remedy(str(option), value) for option, value in record["remedies"])
    pieces = record["advice"].split("{}")
    if len(pieces) != len(remedies) + 1 or {"{", "}"} & set("".join(pieces)):
        raise ValueError("a note's advice does not fit its remedies.")
    columns = tuple(map(str, record["columns"]))
    return Note(
        str(record["kind"]), str(record["text"]), columns, record["advice"], remedies, bool(record["warn"])
    )
