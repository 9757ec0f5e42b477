"""Which two sets of a variable's levels to compare."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from ...common.arrays import Floats
from ..evidence.differences import Difference
from ..regression.shares import Arms

# The ends of a scale take in levels until they hold this share of the rows. The first clear pair is taken.
_END_SHARES = (0.025, 0.1, 0.25, 0.45)
_LEAST_END_ROWS = 30
_MIDDLE_SHARE = 0.2
_CLEAR = 3.0  # Standard errors.
_MOST_LEVELS_PAIRED = 12  # Of more unordered levels, only the commonest are compared.
_GAP_PENALTY = 1.5  # Tuned. A gap such as "(missing)" is compared only if it is so much clearer.

Compare = Callable[[Arms], Difference]


def _from_the_start(rows: Floats, least: float) -> int:
    return int(np.searchsorted(np.cumsum(rows), least)) + 1


def _ends(rows: Floats) -> list[Arms]:
    """Return the lowest levels against the highest, from narrow ends to wide. The outcome has no say."""
    found = []
    for share in _END_SHARES:
        least = max(share * rows.sum(), _LEAST_END_ROWS)
        low = min(_from_the_start(rows, least), len(rows) - 1)
        high = max(len(rows) - _from_the_start(rows[::-1], least), low)
        found.append((tuple(range(low)), tuple(range(high, len(rows)))))
    return list(dict.fromkeys(found))


def _middles(rows: Floats) -> list[Arms]:
    """Return each band of inner levels against either end, for a U or a hump."""
    found: list[Arms] = []
    for first in range(1, len(rows) - 1):
        last = min(first + _from_the_start(rows[first:], _MIDDLE_SHARE * rows.sum()), len(rows) - 1)
        band = tuple(range(first, last))
        for low, high in _ends(rows)[:2]:
            found.append((low[:first], band))
            found.append((band, tuple(code for code in high if code >= last)))
    return list(dict.fromkeys(found))


def _pairs(rows: Floats, codes: Sequence[int]) -> list[Arms]:
    commonest = sorted(sorted(codes, key=lambda code: -rows[code])[:_MOST_LEVELS_PAIRED])
    return [((first,), (second,)) for first, second in itertools.combinations(commonest, 2)]


def broad_arms(rows: Floats, ordered: int, answers: Sequence[int]) -> list[Arms]:
    """Return the comparisons that must all be small, if a variable is to be ruled out."""
    if ordered < 3:
        return _pairs(rows, answers) or _pairs(rows, range(len(rows)))
    low, high = _ends(rows[:ordered])[:3][-1]
    middle = tuple(range(len(low), high[0]))
    return [(low, high), (low, middle), (middle, high)] if middle else [(low, high)]


def telling_arms(compare: Compare, rows: Floats, ordered: int, answers: Sequence[int]) -> Arms:
    """Return the ends of a scale unless its middle surely differs more, or else the two clearest levels.

    The first `ordered` levels stand in an order, and the codes in `answers` are no gaps.
    """

    def clearest(candidates: Sequence[Arms]) -> Arms:
        return max(candidates, key=lambda arms: (max(compare(arms).lower_bound, 0), compare(arms).z))

    others: list[Arms]
    all_pairs = _pairs(rows, range(len(rows)))
    if ordered >= 3:
        ends = _ends(rows[:ordered])
        best = next((arms for arms in ends if compare(arms).z >= _CLEAR), None) or clearest(ends)
        middle = clearest(_middles(rows[:ordered]))
        if compare(middle).z >= _CLEAR and compare(middle).lower_bound > abs(compare(best).difference):
            best = middle
        others = [
            (arm, (code,)) for code in range(ordered, len(rows)) for arm in (*best, tuple(range(ordered)))
        ]
    else:
        best = clearest(_pairs(rows, answers) or all_pairs)
        others = [arms for arms in all_pairs if not {*arms[0], *arms[1]} <= set(answers)]
    if others and compare(best).z < _CLEAR and compare(clearest(others)).z > _GAP_PENALTY * compare(best).z:
        return clearest(others)
    return best
