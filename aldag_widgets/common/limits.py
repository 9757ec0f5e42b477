"""Sizes past which a request is refused. docs/data.md states them."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .errors import TooLargeError
from .notes import Note, Remedy

MAX_CONTEXTS = 250_000  # The contexts of one variable.
MAX_CELLS = 20_000_000  # The cells of one array, such as a table of counts or a factor in a query.
MAX_AXES = 30  # An array of NumPy 1 can have 32.
MAX_LEVELS = 200
MAX_VARIABLES = 200
MAX_FILE_BYTES = 1 << 30


def too_large(text: str, *columns: str, advice: str | None = None) -> TooLargeError:
    """Return the error for a request that is too large. Its default advice is to start from a network."""
    note = Note("too large", text, columns)
    if advice is None:
        fewer = "Use {} (a network with few parents), fewer columns or fewer levels."
        return TooLargeError(note.advising(fewer, Remedy("start", "dag")))
    return TooLargeError(note.advising(advice))


def too_many_columns(width: int) -> TooLargeError:
    """Return the error for a table with more columns than a model can have."""
    note = Note("too large", f"The table has {width:,} columns, and the limit is {MAX_VARIABLES} variables.")
    return TooLargeError(note.advising("Choose some with {}.", Remedy("columns")))


def fits(shape: Sequence[int], levels: int = 1) -> bool:
    """Return whether a variable with this many levels, and parents of these sizes, is within the limits."""
    contexts = math.prod(shape)
    return contexts <= MAX_CONTEXTS and contexts * levels <= MAX_CELLS and len(shape) <= MAX_AXES


def check_contexts(variable: str, shape: Sequence[int], levels: int, advice: str | None = None) -> None:
    """Refuse a variable whose parents, of these sizes, give it too many contexts."""
    if not fits(shape, levels):
        raise too_large(
            f"The tree is too large: {variable!r} would have {math.prod(shape):,} contexts over "
            f"{len(shape)} variables, and the limit is {min(MAX_CONTEXTS, MAX_CELLS // levels):,} "
            f"contexts over {MAX_AXES}.",
            variable,
            advice=advice,
        )
