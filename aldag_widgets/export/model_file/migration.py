"""Converting the saved files of earlier format versions to the present version."""

from __future__ import annotations

import bisect
import copy
from collections.abc import Iterator
from dataclasses import replace

from ...common.notes import Note, Remedy, as_record
from ...data.intervals import interval_labels
from ...data.levels import as_number
from .version import Json


def migrated(document: Json) -> Json:
    """Return a saved document of any version in the present format."""
    version = int(document["version"])
    if version <= 1:
        document = _from_version_1(document)
    if version <= 2:
        document = _from_version_2(document)
    return document


def _from_version_1(document: Json) -> Json:
    """Return a document as version 2 holds it, which added the codebook and the resamples."""
    data = document["data"]
    exploration = document["exploration"]
    if data:
        data = _data_from_version_1(data)
    if exploration:
        exploration = exploration | {"resamples": None}
    return document | {"data": data, "exploration": exploration}


def _data_from_version_1(data: Json) -> Json:
    return data | {
        "notes": [as_record(_note_from_version_1(str(text))) for text in data["notes"]],
        "reading": {"na_values": dict(data["na_values"])},
        "ordered": {},
        "titles": {},
        "skips": {},
        "people": None,
    }


def _note_from_version_1(sentence: str) -> Note:
    """Return a note for a bare sentence. The one on dropped rows gets its kind and its remedy back."""
    dropped_rows = Note("dropped rows", "").advising("{} keeps them.", Remedy("missing", "level"))
    advice = str(dropped_rows)
    if sentence.endswith(advice):
        return replace(dropped_rows, text=sentence.removesuffix(f" {advice}"))
    return Note("earlier", sentence)


def _from_version_2(document: Json) -> Json:
    """Return a document as version 3 holds it, which added the whole tree, fine ranges and the prior."""
    document = copy.deepcopy(document) | {"whole": None}
    if data := document["data"]:
        data["fine"] = []
        _recode_by_interval(data["reading"])
    most_levels = max(len(variable["levels"]) for variable in document["variables"])
    for tree in _trees(document):
        # Version 2 left the prior to be worked out from the search's options.
        origin = tree["origin"]
        tree["prior"] = None
        if origin is not None and origin["score"] == "bayes":
            tree["prior"] = origin.get("prior") or most_levels
    return document


def _trees(document: Json) -> Iterator[Json]:
    """Yield every tree that a document holds."""
    yield document["tree"]
    if exploration := document["exploration"]:
        yield exploration["start"]
        yield from exploration["pinned"].values()
        if exploration["resamples"]:
            yield exploration["resamples"]["tree"]


def _recode_by_interval(reading: Json) -> None:
    """Replace each number among the `recode` keys of a binned column by the label of its interval.

    In version 2, recoding a number renamed the interval that held it. `reading` is changed in place.
    """
    for name, breaks in reading.get("bins", {}).items():
        changes = reading.get("recode", {}).get(name, {})
        for old, new in list(changes.items()):
            number = as_number(old)
            if number is not None and new is not None:
                interval = interval_labels(breaks)[bisect.bisect_left(breaks, number)]
                changes[interval] = changes.pop(old)
