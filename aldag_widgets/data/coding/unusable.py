"""Columns that cannot be variables: identifiers and free text."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.errors import AldagError
from ...common.limits import MAX_LEVELS
from ...common.notes import Note, Remedy
from ..options import Options
from . import cuts

_ID_NAME = re.compile(
    r"(?i:(^|[\W_])(id|index|key|no|nr|number|row|row[._ ]?names?|unnamed: 0)\W*$)|[a-z]I[dD]$"
)
UNCOMPUTED = "(formula without a value)"
_COMMENT = re.compile(r"(?i)comment|specify|feedback|remark|suggest|anything else|other\b|_text$|notes?$")
_MOSTLY_DISTINCT = 30  # values from which a column with few repeats is text, not categories


class NotCategorical(AldagError):
    """A column that cannot be a variable; the message says why."""


def left_out(name: str, reason: NotCategorical, options: Options) -> Note:
    """The note for a column that cannot be a variable; an error if the user asked for it."""
    if options.columns is not None:
        note = Note("unusable column", f"{name!r} cannot be a variable: {reason}.", (name,))
        raise AldagError(
            note.advising(
                "Leave it out, or say how to use it with {} or {}.", Remedy("bins"), Remedy("levels")
            )
        )
    return Note("left out", f"Left out {name!r}: {reason}.", (name,))


def check_not_identifier(name: str, distinct: int, rows: float, span: float | None) -> None:
    """Refuse whole numbers that count the rows off. `span` is their range; None if they have fractions."""
    if span is None or distinct <= cuts.MANY_VALUES:
        return
    if (distinct == rows and span < 1.1 * distinct) or (_ID_NAME.search(name) and distinct > rows / 2):
        raise NotCategorical("it looks like an identifier")


def check_not_comment(name: str, distinct: int, answered: float, rows: float) -> None:
    """An optional text box: few people fill it in, and hardly two alike."""
    if rows >= 20 and answered < rows / 2 and distinct >= answered * (0.3 if _COMMENT.search(name) else 0.8):
        raise NotCategorical("it looks like optional free text")


def check_not_row_labels(values: NDArray[Any], rows: float) -> None:
    """Whole numbers that only rise from line to line, as row names do after a filter."""
    if cuts.MANY_VALUES < len(values) == rows and not (values % 1).any() and (np.diff(values) > 0).all():
        raise NotCategorical("it looks like an identifier")


def check_not_text(distinct: int, rows: float) -> None:
    if distinct == rows > cuts.MANY_VALUES or (distinct >= _MOSTLY_DISTINCT and distinct > rows / 2):
        raise NotCategorical(f"it looks like an identifier or free text ({distinct:,} different values)")
    if distinct > MAX_LEVELS:
        raise NotCategorical(f"it has {distinct:,} different values, and the limit is {MAX_LEVELS} levels")
