"""Columns that cannot be variables: identifiers and free text."""

from __future__ import annotations

import re

from ...common.errors import AldagError
from ...common.limits import MAX_LEVELS
from ...common.notes import Note, Remedy
from ..options import Options
from . import cuts

_ID_NAME = re.compile(r"(?i:(^|[\W_])(id|index|key|no|nr|number|row|unnamed: 0)\W*$)|[a-z]I[dD]$")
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


def check_not_text(distinct: int, rows: float) -> None:
    if distinct == rows > cuts.MANY_VALUES or (distinct >= _MOSTLY_DISTINCT and distinct > rows / 2):
        raise NotCategorical(f"it looks like an identifier or free text ({distinct:,} different values)")
    if distinct > MAX_LEVELS:
        raise NotCategorical(f"it has {distinct:,} different values, and the limit is {MAX_LEVELS} levels")
