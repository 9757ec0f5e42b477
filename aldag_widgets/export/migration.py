"""Files of earlier format versions, as the present one would hold them."""

from __future__ import annotations

import bisect
import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..common.notes import Note, Remedy, as_record
from ..data.intervals import interval_labels
from ..data.levels import as_number


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    """Return a saved document of any version in the present format."""
    for step in (_from_version_1, _from_version_2)[int(document["version"]) - 1 :]:
        document = step(document)
    return document


def _from_version_2(document: dict[str, Any]) -> dict[str, Any]:
    document = copy.deepcopy(document) | {"whole": None}
    if data := document["data"]:
        data["fine"] = []
        _recode_by_interval(data["reading"])
    most_levels = max(len(variable["levels"]) for variable in document["variables"])
    for tree in _trees(document):
        # Version 2 left the prior to be worked out from the search's options.
        origin = tree["origin"]
        is_bayesian = origin is not None and origin["score"] == "bayes"
        tree["prior"] = (origin.get("prior") or most_levels) if is_bayesian else None
    return document


def _trees(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield document["tree"]
    if exploration := document["exploration"]:
        yield exploration["start"]
        yield from exploration["pinned"].values()
        if exploration["resamples"]:
            yield exploration["resamples"]["tree"]


def _recode_by_interval(reading: dict[str, Any]) -> None:
    """Name intervals by their labels. In version 2, recoding a number renamed the interval that held it."""
    for name, breaks in reading.get("bins", {}).items():
        changes = reading.get("recode", {}).get(name, {})
        for old, new in list(changes.items()):
            number = as_number(old)
            if number is not None and new is not None:
                interval = interval_labels(breaks)[bisect.bisect_left(breaks, number)]
                changes[interval] = changes.pop(old)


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
