"""The one place where a public object is opened, or is made from its record."""

from __future__ import annotations

from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

Record = TypeVar("Record")
SomeFront = TypeVar("SomeFront", bound="Front[Any]")

# Each record's front is remembered, so that `exploration.tree is tree` holds. The record's id is a safe key,
# because a front keeps its record alive and the entry goes when the front does.
_fronts_by_record_id: WeakValueDictionary[int, Any] = WeakValueDictionary()


class Front(Generic[Record]):
    """A public object that holds one record of a lower layer."""

    def __init__(self, record: Record) -> None:
        self._record = record
        _fronts_by_record_id[id(record)] = self


def inner(front: Front[Record]) -> Record:
    """Return the record behind a public object."""
    record = front._record  # noqa: SLF001
    # A front that was copied or unpickled has not been through `__init__`, so it is remembered here.
    if _fronts_by_record_id.get(id(record)) is not front:
        _fronts_by_record_id[id(record)] = front
    return record


def front_of(kind: type[SomeFront], record: object) -> SomeFront:
    """Return the public object for a record. It is the same object for as long as anyone holds it."""
    front = _fronts_by_record_id.get(id(record))
    if not isinstance(front, kind):
        # The public constructor would build a new record, so it is passed over.
        front = kind.__new__(kind)
        Front.__init__(front, record)
    return front
