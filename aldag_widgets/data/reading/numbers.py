"""Numbers as people write them: decimal commas, grouped digits, currency and per cent signs.

A cell goes through two steps. Its *bare* form drops the currency and spaces, so "€ 1.200,50" becomes
"1.200,50". Once the column's decimal mark is known, that becomes "1200.50", which Python can read.
"""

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
    r"[-+−]?[$€£]? ?[-−]?"  # A sign and a currency, in either order.
    r"(\d{1,3}([ ']\d{3})+([.,]\d+)?"  # Digits that are grouped by spaces or apostrophes,
    r"|\d[\d.,]*|[.,]\d+)"  # or digits with any points and commas.
    r"([eE][-+]?\d+)? ?[%$€£]?"  # An exponent, and a per cent sign or a currency.
)
_SURPLUS_WORDS = 1000  # A column is given up once its words outnumber its numbers by this many.
_QUARTERS = {"5", "25", "75"}  # After a comma, these are more likely decimals than the codes of answers.
_SIGNS = str.maketrans({"−": "-", **dict.fromkeys("$€£%' ")})
# How a number looks under each decimal mark. The other mark may group its digits: in threes, or in
# twos as in India.
_WRITTEN_WITH = {
    ".": re.compile(r"[-+]?([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?([eE][-+]?\d+)?"),
    ",": re.compile(r"[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?([eE][-+]?\d+)?"),
}


def respell_numbers(
    columns: dict[str, RawColumn], options: Options, separator: str, notes: list[Note]
) -> dict[str, RawColumn]:
    """Return the columns with their numbers as Python reads them. `separator` is empty for a workbook."""
    numeric = _numeric_columns(columns, options, notes)
    possible_marks = {name: _possible_marks(list(numbers.values())) for name, numbers in numeric.items()}
    usual_mark = options.decimal or _mark_of_file(possible_marks.values(), separator)
    respelled = dict(columns)
    for name, numbers in numeric.items():
        column = columns[name]
        mark = _mark_of_column(possible_marks[name], usual_mark)
        if _keeps_its_spelling(column, options):
            # Such a column only has its decimal commas made points: "1,5" changes, but "$5" does not.
            may_be_list = separator == "," and options.decimal != ","
            if mark != "," or may_be_list:
                continue
            numbers = {text: bare for text, bare in numbers.items() if text == bare and "." not in text}
        elif not possible_marks[name]:
            continue  # These are dates or versions.
        elif mark is None:
            notes += _refuse_or_warn_of_mark(name, numbers, separator)
            mark = "."
        plain = {text: _with_decimal_point(bare, mark) for text, bare in numbers.items()}
        respelled[name] = replace(column, values=objects(plain.get(text, text) for text in column.values))
        if mark == "," and _first_with(",", numbers):
            text = f"Read the commas in {name!r} as decimal marks."
            notes.append(Note("decimal", text, (name,), warn=False))
    return respelled


def _numeric_columns(
    columns: dict[str, RawColumn], options: Options, notes: list[Note]
) -> dict[str, dict[str, str]]:
    """Return the bare form of each number, for each numeric column.

    A column of lists such as "1,4", which are the options that someone ticked, gets a note instead.
    """
    numeric = {}
    for name, column in columns.items():
        numbers = _bare_forms(column, options.missing_codes(name))
        if not numbers:
            continue
        if options.decimal != "," and _lists_codes(numbers):
            text = f"Kept {_first_with(',', numbers)!r} in {name!r} as a list of answers."
            note = Note("decimal", text, (name,), warn=False)
            notes.append(note.advising("If it is one number, set {}.", Remedy("decimal", ",")))
        else:
            numeric[name] = numbers
    return numeric


def _mark_of_file(marks: Iterable[list[str]], separator: str) -> str | None:
    """Return the decimal mark of a whole file, or None if that is unclear.

    The columns that allow only one mark decide, if they agree. Failing that, a comma-separated file is
    taken to use the point.
    """
    certain = {possible[0] for possible in marks if len(possible) == 1}
    if len(certain) == 1:
        return certain.pop()
    return "." if separator == "," else None


def _mark_of_column(possible: list[str], usual: str | None) -> str | None:
    """Return the decimal mark of a column, or None if that is unclear.

    The file's `usual` mark is taken if it is among the `possible` ones. Failing that, a mark is taken if it
    is the only possible one.
    """
    if usual in possible:
        return usual
    return possible[0] if len(possible) == 1 else None


def _keeps_its_spelling(column: RawColumn, options: Options) -> bool:
    """Return whether a column's numbers become levels as they are, and are neither cut nor counts."""
    name = column.name
    if len(column.values) > MANY_VALUES or name == str(options.weights) or name.casefold() in COUNT_NAMES:
        return False
    _, asked = requested_bins(name, options)
    return not asked


def _refuse_or_warn_of_mark(name: str, numbers: Iterable[str], separator: str) -> list[Note]:
    """Return any warning for a column whose numbers can be read with either decimal mark.

    A number with a comma, such as "1,200", raises an error. One with a point, such as "1.200", gets a warning
    if the file is separated by semicolons.
    """
    if example := _first_with(",", numbers):
        text = f"In {name!r}, {example!r} may have a decimal comma or a thousands separator."
        advice = "Say which is the decimal mark: {} or {}."
        note = Note("decimal", text, (name,))
        raise AldagError(note.advising(advice, Remedy("decimal", ","), Remedy("decimal", ".")))
    example = _first_with(".", numbers)
    if separator == ";" and example:  # Semicolons are usual where the comma is the decimal mark.
        note = Note("decimal", f"Read the point in {example!r} in {name!r} as a decimal mark.", (name,))
        return [note.advising("If not, set {}.", Remedy("decimal", ","))]
    return []


def _first_with(sign: str, texts: Iterable[str]) -> str | None:
    return next((text for text in texts if sign in text), None)


def _with_decimal_point(number: str, mark: str) -> str:
    """Return a number that is written with this decimal mark as Python writes it."""
    if mark == ".":
        return number.replace(",", "")
    return number.replace(".", "").replace(",", ".")


def _bare_forms(column: RawColumn, missing: list[Any]) -> dict[str, str]:
    """Return a dict from each number's text to its bare form. It is empty unless most values are numbers."""
    numbers = {}
    for seen, text in enumerate(column.values, 1):
        narrow = text if text.isascii() else unicodedata.normalize("NFKC", text)
        if NUMBER.fullmatch(narrow) and text not in missing:
            numbers[text] = narrow.translate(_SIGNS)
        n_words = seen - len(numbers)
        if n_words - len(numbers) > _SURPLUS_WORDS:
            break
    return numbers if len(numbers) > len(column.values) / 2 else {}


def _lists_codes(texts: Iterable[str]) -> bool:
    """Guess whether values such as "5,6" list the options that someone ticked, and are no decimals.

    They do if every list is increasing. But if all end in ",5", ",25" or ",75", they look like decimals.
    """
    lists = [text.split(",") for text in texts if "," in text]
    if not all(re.fullmatch(r"[1-9]\d?", part) for parts in lists for part in parts):
        return False
    are_rising = all(
        int(first) < int(second) for parts in lists for first, second in itertools.pairwise(parts)
    )
    return are_rising and any(parts[-1] not in _QUARTERS for parts in lists)


def _possible_marks(numbers: list[str]) -> list[str]:
    """Return the decimal marks under which all these numbers are well formed."""
    return [mark for mark, pattern in _WRITTEN_WITH.items() if all(map(pattern.fullmatch, numbers))]
