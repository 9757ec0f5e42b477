"""Recognising a numeric column, and cutting it."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...common.arrays import Floats, Ints
from ...common.errors import AldagError
from ...common.notes import Note, Remedy
from ...common.text import listing
from ..intervals import breaks_of, interval_labels
from ..options import Options
from ..raw import Coding, RawColumn
from . import cuts
from .spelling import is_non_answer, means_missing, tidy
from .unusable import check_not_identifier

_NUMERIC_SHARE = 0.9
_BOUND = re.compile(r"(<=?|>=?|≤|≥)? ?(-?\d+(?:\.\d+)?) ?(\+)?")


def as_numbers(values: NDArray[Any]) -> Floats:
    """NaN where a value is no number."""
    if values.dtype == object:
        values = pd.to_numeric(pd.Series(values, dtype=object).map(str), errors="coerce").to_numpy(float)
    return values.astype(np.float64)


def cut_note(name: str, bins: object, breaks: list[float]) -> Note:
    how = "the given breaks"
    if isinstance(bins, int):
        how = "the median" if bins == cuts.MEDIAN else "quantiles"
    elif isinstance(bins, str):
        how = "the median and at round values"
    return Note("cut", f"Cut {name!r} at {how}: {listing(interval_labels(breaks))}.", (name,), warn=False)


def cut_column(column: RawColumn, at: Ints, totals: Floats, rows: float, options: Options) -> Coding | None:
    """Intervals, if the column is numeric and has many values or the user asked for them.

    `at` is which of its values are in use. Answers such as "Refused" become levels after the intervals.
    """
    name, values = column.name, column.values[at]
    bins, asked = cuts.requested_bins(name, options)
    if bins is None or column.cut or not (asked or (len(values) > cuts.MANY_VALUES and not column.declared)):
        return None
    numbers, notes = as_numbers(values), list[Note]()
    declared = set(map(str, options.levels.get(name, ())))
    if declared and breaks_of([value for value in values[np.isnan(numbers)] if str(value) in declared]):
        return None  # cut already
    if column.numbers is not None:
        numbers = _by_code(name, values, column.numbers[at], notes)
    words = np.isnan(numbers)
    if words.mean() < 0.5 and (bounds := _bounds(values[words])):
        numbers[words] = [bounds.get(value, np.nan) for value in values[words]]
        words = np.isnan(numbers)
        text = f"In {name!r}, placed {listing(map(repr, bounds), limit=3)} by the number in it."
        notes.append(Note("bounds", text, (name,), warn=False))
    blank, own = np.zeros_like(words), np.zeros_like(words)
    if words.mean() < 0.5 or asked:
        texts = [tidy(str(value)) for value in values[words]]
        blank[words] = [means_missing(text) for text in texts]
        common = totals[words] >= (1 - _NUMERIC_SHARE) * totals[~blank].sum()
        labelled = column.numbers is not None
        own[words] = [
            t in declared if declared else labelled or is_non_answer(t) or often
            for t, often in zip(texts, common)
        ]
        own &= ~blank & (~words).any()
    if totals[~words].sum() < _NUMERIC_SHARE * totals[~blank & ~own].sum():
        if asked:
            text = f"{name!r} cannot be cut into bins: it holds text such as {values[words & ~own][0]!r}."
            raise AldagError(Note("cannot cut", text, (name,)))
        return None
    finite = np.isfinite(numbers)
    distinct, group = np.unique(numbers[finite], return_inverse=True)
    if not len(distinct) or (not asked and len(distinct) <= cuts.MANY_VALUES):
        return None
    if not asked:
        span = None if (distinct % 1).any() else distinct[-1] - distinct[0]
        check_not_identifier(name, len(distinct), min(rows, totals[finite].sum()), span)
    if isinstance(bins, int | str):
        breaks = cuts.breaks_for(distinct, np.bincount(group, totals[finite]).astype(float), bins)
    else:
        breaks = list(bins)
    notes.append(cut_note(name, bins, breaks))
    if odd := [text for value in values[words & ~own] if (text := tidy(str(value)))]:
        notes.append(gaps_note(name, odd))
    levels, of_value = interval_labels(breaks), np.where(words, -1, np.searchsorted(breaks, numbers))
    if answers := sorted({tidy(str(value)) for value in values[own]}):
        of_value[own] = [len(levels) + answers.index(tidy(str(value))) for value in values[own]]
        note = Note(
            "own level",
            f"In {name!r}, kept {listing(map(repr, answers))} apart from the numbers.",
            (name,),
            warn=column.numbers is not None,
        )
        notes.append(note.advising("If that means missing, set {}.", Remedy("na_values")))
    return Coding((*levels, *answers), of_value, notes)


def _by_code(name: str, values: NDArray[Any], codes: Floats, notes: list[Note]) -> Floats:
    """The codes of a labelled column, with NaN for those that are no amount, such as 999 for "Not stated"."""
    labelled = np.isnan(as_numbers(values))
    special = labelled & np.array([is_non_answer(text) for text in values])
    if (~labelled).sum() > 1:
        low, high = codes[~labelled].min(), codes[~labelled].max()
        far = np.maximum(low - codes, codes - high) > max(1, (high - low) / 10)
        special |= (
            labelled
            & (far | ((codes < 0) & (low >= 0)))
            & np.array([not re.search(r"\d", text) for text in values])
        )
    if (placed := labelled & ~special).any():
        text = f"In {name!r}, placed {listing(map(repr, values[placed]), limit=3)} by the code."
        notes.append(Note("bounds", text, (name,), warn=False))
    return np.where(special, np.nan, codes)


def _bounds(texts: NDArray[Any]) -> dict[str, float]:
    """Top- and bottom-coded values, such as "90+" and "<5", as the nearest number that they allow."""
    found = {}
    for text in texts:
        if (match := _BOUND.fullmatch(str(text).strip())) and (match[1] or match[3]):
            beyond = {">": math.inf, "<": -math.inf}.get(match[1], float(match[2]))
            found[text] = math.nextafter(float(match[2]), beyond)
    return found


def gaps_note(name: str, words: list[str]) -> Note:
    text = f"Took {listing(map(repr, words), limit=3)} as missing in the numeric column {name!r}."
    return Note("taken as missing", text, (name,))
