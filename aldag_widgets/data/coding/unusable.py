"""Columns that cannot be variables: identifiers and free text."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.errors import AldagError
from ...common.limits import MAX_LEVELS
from ...common.notes import Note, Remedy
from ...common.text import counted
from ..options import Options
from . import cuts

_ID_NAME = re.compile(
    r"(?i:(^|[\W_])(id|row|row[._ ]?(names?|index)|unnamed: 0)\W*$)"  # Such as "case_id" or "row.names".
    r"|(?i:^\W*index\W*$)"  # "Index" alone, but not "price index".
    r"|[a-z]I[dD]$"  # Such as "caseID".
)
# These also end the names of amounts, such as "Mach number", so they need values that hardly ever repeat.
_SERIAL_NAME = re.compile(r"(?i)(^|[\W_])(key|no|nr|number)\W*$")
_PERSON = (
    "person|pers|subject|subj|respondent|resp|patient|participant|individual|case|student|pupil|user"
    "|customer|client|employee|worker|household|hh|teilnehmer|proband|sujet|persona"
)
# A whole name such as "id", "id_person", "patient" or "respondent_no".
_PERSON_NAME = re.compile(
    rf"(?i)\W*(id|pid|uid|nr|idcode|id[\W_]?({_PERSON})|({_PERSON})([\W_]?(id|no|nr|num|number|code|key))?)\W*"
)
_SERIAL = re.compile(r"[^.]*\d[^.]*(\.0)?")  # Such as 17 or P017, but not 61.5.
_COMMENT_NAME = re.compile(
    r"(?i)comment|specify|feedback|remark|suggest|anything else|other\b|_text$|notes?$"
)
UNCOMPUTED = "(formula without a value)"  # It stands for such a cell of a workbook.

# These thresholds are rules of thumb.
_REPEATED = 1.1  # With this many rows per person or more, repeated numbers are not typing errors.
_HARDLY_REPEATS = 0.9  # Serial numbers have more distinct values than this for each row.
_DENSE_SPAN = 1.1  # Numbers that count the rows off span less than this for each row.
_FEWEST_TEXTS = 30  # From this many values on, a column with few repeats is free text.
_FEWEST_ROWS_FOR_COMMENTS = 20
_DISTINCT_COMMENTS = 0.8  # At least this share of the answers in a text box are distinct.
_DISTINCT_NAMED_COMMENTS = 0.3  # This share is enough if the column is called a comment.


class NotCategorical(AldagError):
    """A column that cannot be a variable; the message says why."""


class RepeatedPersons(NotCategorical):
    """A column that numbers persons, each of whom has several rows."""


def left_out(name: str, reason: NotCategorical, options: Options) -> Note:
    """Return the note for a column that cannot be a variable. Raise an error if the user asked for it."""
    remedies = (Remedy("bins"), Remedy("levels"))
    if name == options.target:
        note = Note("unusable column", f"{name!r} cannot be the target: {reason}.", (name,))
        raise AldagError(note.advising("Choose another, or say how to use it with {} or {}.", *remedies))
    if options.columns is not None:
        note = Note("unusable column", f"{name!r} cannot be a variable: {reason}.", (name,))
        raise AldagError(note.advising("Leave it out, or say how to use it with {} or {}.", *remedies))
    kind = "repeated persons" if isinstance(reason, RepeatedPersons) else "left out"
    return Note(kind, f"Left out {name!r}: {reason}.", (name,))


def persons_notes(name: str, values: NDArray[Any], rows: float, options: Options) -> list[Note]:
    """Check for a column of person numbers in which persons have several rows.

    Such a column raises `RepeatedPersons`. If the user asked for the column, a warning is returned instead.
    Any other column gives an empty list.
    """
    many_repeat = len(values) > cuts.MANY_VALUES and rows >= _REPEATED * len(values)
    if not (many_repeat and _PERSON_NAME.fullmatch(name)):
        return []
    if values.dtype == object:
        are_serial = all(_SERIAL.fullmatch(str(value)) for value in values[:MAX_LEVELS])
    else:
        are_serial = not (values % 1).any()
    if not are_serial:
        return []
    reason = (
        f"it numbers {len(values):,} persons over {counted(rows, 'row')}. "
        "The rows are not independent, so intervals are too narrow and p-values too small"
    )
    if options.columns is None and name not in options.named_columns():
        raise RepeatedPersons(reason)
    return [Note("repeated persons", f"Kept {name!r} as asked, but {reason}.", (name,))]


def check_not_identifier(name: str, distinct: int, rows: float, span: float | None) -> None:
    """Raise `NotCategorical` for a column of whole numbers that looks like an identifier.

    `distinct` is the number of different values. `span` is the greatest value less the least, or None if any
    value has a fraction.
    """
    if span is None or distinct <= cuts.MANY_VALUES:
        return
    counts_rows_off = distinct == rows and span < _DENSE_SPAN * distinct
    is_called_id = _ID_NAME.search(name) and distinct > rows / 2
    is_serial = _SERIAL_NAME.search(name) and distinct > _HARDLY_REPEATS * rows
    if counts_rows_off or is_called_id or is_serial:
        raise NotCategorical("it looks like an identifier")


def looks_like_comment(name: str, distinct: int, answered: float, rows: float) -> bool:
    """Return whether a column is an optional text box: few people fill it in, and hardly two alike."""
    distinct_share = _DISTINCT_NAMED_COMMENTS if _COMMENT_NAME.search(name) else _DISTINCT_COMMENTS
    is_optional = rows >= _FEWEST_ROWS_FOR_COMMENTS and answered < rows / 2
    return bool(is_optional and distinct >= answered * distinct_share)


def check_not_row_labels(values: NDArray[Any], rows: float) -> None:
    """Refuse whole numbers that only rise from line to line, as row names do after a filter."""
    if cuts.MANY_VALUES < len(values) == rows and not (values % 1).any() and (np.diff(values) > 0).all():
        raise NotCategorical("it looks like an identifier")


def check_not_text(distinct: int, rows: float) -> None:
    """Refuse a column whose values hardly repeat, or are too many to be levels."""
    never_repeat = distinct == rows and distinct > cuts.MANY_VALUES
    seldom_repeat = distinct >= _FEWEST_TEXTS and distinct > rows / 2
    if never_repeat or seldom_repeat:
        raise NotCategorical(f"it looks like an identifier or free text ({distinct:,} different values)")
    if distinct > MAX_LEVELS:
        raise NotCategorical(f"it has {distinct:,} different values, and the limit is {MAX_LEVELS} levels")
