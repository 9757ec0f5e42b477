"""The one place where a public object is opened, or made from its record."""

from __future__ import annotations

from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

Record = TypeVar("Record")
F = TypeVar("F", bound="Front[Any]")

# By the record's id, so that `exploration.tree is tree`. A front keeps its record, and so that id, alive.
_fronts: WeakValueDictionary[int, Any] = WeakValueDictionary()


class Front(Generic[Record]):
    def __init__(self, record: Record) -> None:
        self._record = record
        _fronts[id(record)] = self


def inner(front: Front[Record]) -> Record:
    record = front._record  # noqa: SLF001
    if _fronts.get(id(record)) is not front:
        _fronts[id(record)] = front
    return record


def front_of(kind: type[F], record: object) -> F:
    """The public object for a record: the same one as long as anyone holds it."""
    front = _fronts.get(id(record))
    if not isinstance(front, kind):
        front = kind.__new__(kind)
        Front.__init__(front, record)
    return front
