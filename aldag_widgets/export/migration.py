"""Files of earlier format versions, as the present one would hold them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..common.notes import Note, Remedy, as_record


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    """Return a saved document of any version in the present format."""
    for step in (_from_version_1, _from_version_2)[int(document["version"]) - 1 :]:
        document = step(document)
    return document


def _from_version_2(document: dict[str, Any]) -> dict[str, Any]:
    data = document["data"]
    return document | {"data": data and data | {"fine": []}}


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    data, exploration = document["data"], document["exploration"]
    return document | {
        "data": data and _data(data),
        "exploration": exploration and exploration | {"resamples": None},
    }


def _data(data: dict[str, Any]) -> dict[str, Any]:
    notes = [as_record(_note(str(text))) for text in data["notes"]]
    reading = {"na_values": dict(data["na_values"])}
    return data | {
        "notes": notes,
        "reading": reading,
        "ordered": {},
        "titles": {},
        "skips": {},
        "people": None,
    }


def _note(text: str) -> Note:
    """Version 1 holds sentences. The one on dropped rows gets its kind and remedy back."""
    note = Note("dropped rows", "").advising("{} keeps them.", Remedy("missing", "level"))
    return (
        replace(note, text=text.removesuffix(f" {note}"))
        if text.endswith(str(note))
        else Note("earlier", text)
    )
