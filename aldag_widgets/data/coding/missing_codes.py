"""Numbers that are probably codes for a missing answer, such as 98 and 99 on a scale from 1 to 5.

They only get a warning, since the data cannot prove it. The thresholds were tuned so that public data
sets without such codes get none.

Here a *gap* is the distance from the suspected codes to the nearest real value, and a *scale* is a few
consecutive whole numbers.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ...common.arrays import Floats
from ...common.notes import Note, Remedy
from ...common.text import listing
from ..intervals import number_text

KIND = "missing codes"
# 7 to 9, 66 to 99, 95 to 99, 777, 995 to 999, 99.9 and so on. Below zero also -1 to -9.
_USUAL_FORM = re.compile(r"[789]|([6-9])\1+|9+[4-8]|8{2,}[679]|9+\.9+|-\d|-([1-9])\2+|-9+[0-8]|-9+\.9+")
_SEVERAL_ROWS = 5  # A value in this many rows is no slip of typing.
_MOST_CODES = 9  # One end of a column has at most this many codes.
_LONGEST_SCALE = 12  # A scale has at most this many points.
_LEAST_GAP = 3  # A code lies at least so far from a scale, as 8 does from 1 to 5.
_EDGE_VALUES = 5  # The frequency at the edge of the real values is the mean of this many.
_PILE = 3  # A code is piled up if it is this many times as frequent as the values at that edge.
_WIDE_GAP = 1 / 4  # A gap is wide from this share of the range of the real values.
_HUGE_GAP = 5  # Beyond a gap of this many times that range, even a single row is suspect.


def suspected_codes(numbers: Floats, totals: Floats) -> list[float]:
    """Return the values that look like missing codes, such as 99 or -1, and lie far from the rest.

    `totals` holds the weight of each of the `numbers`.
    """
    finite = np.isfinite(numbers)
    values, group = np.unique(numbers[finite], return_inverse=True)
    rows = np.bincount(group, totals[finite]).astype(float)
    most_low = _usual_run(values[values < 0])
    most_high = _usual_run(values[values > 0][::-1])
    # Codes at one end must not pass for the range of the real values when the other end is judged.
    for n_low in range(most_low, -1, -1):
        for n_high in range(most_high, -1, -1):
            end = len(values) - n_high
            if end - n_low < 2:
                continue
            high_are_codes = not n_high or _stand_apart(values[n_low:], rows[n_low:], n_high)
            low_are_codes = not n_low or _negatives_stand_apart(values[:end], rows[:end], n_low)
            if high_are_codes and low_are_codes:
                return [*values[:n_low].tolist(), *values[end:].tolist()]
    return []


def _usual_run(values: Floats) -> int:
    """Return how many values in a row, from the first on, are numbers that often serve as missing codes."""
    forms = [bool(_USUAL_FORM.fullmatch(number_text(float(value)))) for value in values[:_MOST_CODES]]
    return [*forms, False].index(False)


def _stand_apart(values: Floats, rows: Floats, n_codes: int) -> bool:
    """Return whether the last `n_codes` of some rising values stand far from the others."""
    real = values[:-n_codes]
    gap = values[-n_codes] - real[-1]
    width = real[-1] - real[0]
    is_repeated = rows[-n_codes:].sum() >= _SEVERAL_ROWS
    if _is_scale(real):
        # A count that thins out, such as of children, can have a gap before its largest value.
        ends_abruptly = rows[-n_codes - 1] >= _SEVERAL_ROWS
        is_huge_gap = gap >= _HUGE_GAP * max(width, 2)
        return bool(is_huge_gap or (gap >= _LEAST_GAP and is_repeated and ends_abruptly))
    if 0 < values[-n_codes] < 10 and real[0] >= 0:
        return False  # A single digit is a code only beside a scale.
    if gap >= _HUGE_GAP * width:
        return True
    if len(real) <= _EDGE_VALUES:
        return False
    return bool(is_repeated and (gap >= width or (gap >= _WIDE_GAP * width and _is_piled(rows, n_codes))))


def _negatives_stand_apart(values: Floats, rows: Floats, n_codes: int) -> bool:
    """Return whether the first `n_codes` of some rising values, which are negative, are codes."""
    codes = values[:n_codes]
    real = values[n_codes:]
    if real[0] < 0:
        return _stand_apart(-values[::-1], rows[::-1], n_codes)
    if real[-1] <= -codes[0] and np.isin(-codes, real).all():
        return False  # This is a scale around zero.
    gap = real[0] - codes[-1]
    # Nothing else is negative, so a gap wider than the steps between the next values is enough.
    is_beyond_gap = gap > np.diff(real[:_EDGE_VALUES]).max() and gap > 1
    is_piled = len(real) > _LONGEST_SCALE and _is_piled(rows[::-1], n_codes)
    is_repeated = rows[:n_codes].sum() >= _SEVERAL_ROWS
    is_far_from_all = gap >= max(real[-1] - real[0], _LEAST_GAP) or (is_beyond_gap and real[0] > -codes[0])
    return bool(is_far_from_all or (is_repeated and (is_beyond_gap or is_piled)))


def _is_scale(values: Floats) -> bool:
    """Return whether the values are a few whole numbers in a row."""
    return len(values) <= _LONGEST_SCALE and not (values % 1).any() and bool((np.diff(values) == 1).all())


def _is_piled(rows: Floats, n_codes: int) -> bool:
    """Return whether one of the last `n_codes` values is far more frequent than the values before them."""
    return bool(rows[-n_codes:].max() >= _PILE * rows[:-n_codes][-_EDGE_VALUES:].mean())


def codes_note(names: Sequence[str], codes: Iterable[float]) -> Note:
    """Return the warning that some codes in these columns were taken as real values."""
    numbers = [int(code) if float(code).is_integer() else code for code in codes]
    place = listing(map(repr, names), limit=4)
    if len(numbers) == 1:
        text = f"In {place}, {numbers[0]} stands far from the other values, but was taken as real."
        advice = "If it is a code for a missing answer, set {}."
    else:
        text = f"In {place}, {listing(numbers)} stand far from the other values, but were taken as real."
        advice = "If they are codes for missing answers, set {}."
    remedy = Remedy("na_values", dict.fromkeys(names, numbers))
    return Note(KIND, text, tuple(names)).advising(advice, remedy)


def with_joint_code_notes(notes: list[Note]) -> list[Note]:
    """Return the notes with one warning for all the columns that have the same codes."""
    names_by_codes = defaultdict(list)
    others = []
    for note in notes:
        if note.kind == KIND and note.warn:
            for name, codes in note.remedies[0].value.items():
                names_by_codes[tuple(codes)].append(name)
        else:
            others.append(note)
    return [*(codes_note(names, codes) for codes, names in names_by_codes.items()), *others]
