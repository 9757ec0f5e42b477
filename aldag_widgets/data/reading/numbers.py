"""Numbers as people write them: decimal commas, grouped digits, currency and per cent signs."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ...common.errors import AldagError
from ...common.notes import Note, Remedy
from ..coding.cuts import MANY_VALUES, requested_bins
from ..options import Options
from ..raw import COUNT_NAMES, RawColumn, objects

NUMBER = re.compile(
    r"[-+−]?[$€£]? ?[-−]?(\d{1,3}([ ']\d{3})+([.,]\d+)?|\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)? ?[%$€£]?"
)
_SIGNS = str.maketrans({"−": "-", **dict.fromkeys("$€£%' ")})
_WRITTEN_WITH = {  # how a number looks under each decimal mark
    ".": re.compile(r"[-+]?([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?([eE][-+]?\d+)?"),
    ",": re.compile(r"[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?([eE][-+]?\d+)?"),
}


def respell_numbers(
    columns: dict[str, RawColumn], options: Options, separator: str, notes: list[Note]
) -> dict[str, RawColumn]:
    """Write numeric columns as Python reads them. `separator` is empty for a workbook."""
    decimal, hint = options.decimal, "." if separator == "," else None
    numeric = {
        name: found for name, c in columns.items() if (found := _numbers(c, options.missing_codes(name)))
    }
    for name in [name for name, found in numeric.items() if decimal != "," and _lists_codes(found)]:
        example = next(text for text in numeric.pop(name) if "," in text)
        note = Note("decimal", f"Kept {example!r} in {name!r} as a list of answers.", (name,), warn=False)
        notes.append(note.advising("If it is one number, set {}.", Remedy("decimal", ",")))
    marks = {name: _possible_marks(list(found.values())) for name, found in numeric.items()}
    shown = {possible[0] for possible in marks.values() if len(possible) == 1}
    usual = decimal or (shown.pop() if len(shown) == 1 else hint)
    result = dict(columns)
    for name, found in numeric.items():
        column, possible = columns[name], marks[name]
        mark = usual if usual in possible else possible[0] if len(possible) == 1 else None
        counts = name == str(options.weights) or name.casefold() in COUNT_NAMES
        if len(column.values) <= MANY_VALUES and not counts and not requested_bins(name, options)[1]:
            # These stay labels. Only a decimal comma changes, and not where it may separate a list.
            if mark != "," or (hint == "." and decimal != ","):
                continue
            found = {text: bare for text, bare in found.items() if text == bare and "." not in text}
        elif not possible:
            continue  # dates, versions
        elif mark is None:
            if unclear := next((text for text in found if "," in text), None):
                text = f"In {name!r}, {unclear!r} may have a decimal comma or a thousands separator."
                both = Remedy("decimal", ","), Remedy("decimal", ".")
                raise AldagError(
                    Note("decimal", text, (name,), "Say which is the decimal mark: {} or {}.", both)
                )
            mark = "."
            if separator == ";" and (pointed := next((text for text in found if "." in text), None)):
                note = Note(
                    "decimal", f"Read the point in {pointed!r} in {name!r} as a decimal mark.", (name,)
                )
                notes.append(note.advising("If not, set {}.", Remedy("decimal", ",")))
        plain = {
            text: bare.replace("," if mark == "." else ".", "").replace(",", ".")
            for text, bare in found.items()
        }
        result[name] = replace(column, values=objects(plain.get(text, text) for text in column.values))
        if mark == "," and any("," in text for text in found):
            notes.append(
                Note("decimal", f"Read the commas in {name!r} as decimal marks.", (name,), warn=False)
            )
    return result


def _numbers(column: RawColumn, missing: list[Any]) -> dict[str, str]:
    """The column's numbers without their signs, if it consists mostly of numbers."""
    found = {}
    for seen, text in enumerate(column.values, 1):
        narrow = text if text.isascii() else unicodedata.normalize("NFKC", text)
        if NUMBER.fullmatch(narrow) and text not in missing:
            found[text] = narrow.translate(_SIGNS)
        elif seen > 1000 + 2 * len(found):
            break
    return found if len(found) > len(column.values) / 2 else {}


def _lists_codes(texts: Iterable[str]) -> bool:
    """Whether "5,6" means two options that were ticked: they always rise, and are not all halves."""
    lists = [text.split(",") for text in texts if "," in text]
    if not all(re.fullmatch(r"[1-9]\d?", part) for parts in lists for part in parts):
        return False
    rising = all(int(a) < int(b) for parts in lists for a, b in itertools.pairwise(parts))
    return rising and not {parts[-1] for parts in lists} <= {"5", "25", "75"}


def _possible_marks(numbers: list[str]) -> list[str]:
    return [mark for mark, pattern in _WRITTEN_WITH.items() if all(map(pattern.fullmatch, numbers))]
