"""Which two sets of a variable's levels to compare. Each such set is an *arm*.

A *gap* is a level for missing values, such as "(missing)", and `answers` has the codes of the other levels.
Throughout, `rows` has the number of rows at each level, and the first `ordered` levels stand in an order. A
*scale* is a variable with at least three ordered levels.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from ...common.arrays import Floats
from ..evidence.differences import Arms, Difference
from ..regression.sample import FEWEST_SCALE_LEVELS

# All of these are tuned.
# The ends of a scale take in levels until they hold this share of the rows. The first clear pair is taken.
_END_SHARES = (0.025, 0.1, 0.25, 0.45)
_ENDS_AGAINST_MIDDLE = 2  # This many of the narrowest ends are compared with the middle of the scale.
_ENDS_TO_RULE_OUT = 3  # The widest of this many ends must differ little, if a scale is to be ruled out.
_LEAST_END_ROWS = 30
_MIDDLE_SHARE = 0.2  # A band in the middle takes in levels until it holds this share of the rows.
_CLEAR_Z = 3.0  # A difference of this many standard errors is clear.
_MOST_LEVELS_PAIRED = 12  # Of more unordered levels, only the commonest are compared.
_GAP_PENALTY = 1.5  # A gap is compared only if its z is this many times larger than that of the answers.

Compare = Callable[[Arms], Difference]


def broad_arms(rows: Floats, ordered: int, answers: Sequence[int]) -> list[Arms]:
    """Return the comparisons that must all be small, if a variable is to be ruled out."""
    if ordered < FEWEST_SCALE_LEVELS:
        return _pairs(rows, answers) or _pairs(rows, range(len(rows)))
    low, high = _ends(rows[:ordered])[:_ENDS_TO_RULE_OUT][-1]
    middle = tuple(range(len(low), high[0]))
    return [(low, high), (low, middle), (middle, high)] if middle else [(low, high)]


def telling_arms(compare: Compare, rows: Floats, ordered: int, answers: Sequence[int]) -> Arms:
    """Return the arms that show a variable's difference best.

    A level for missing values becomes an arm only if the best arms without it do not differ clearly, and its
    own comparison has a z that is `_GAP_PENALTY` times larger.
    """
    with_gaps: list[Arms] = []
    if ordered >= FEWEST_SCALE_LEVELS:
        best = _arms_of_scale(compare, rows[:ordered])
        whole_scale = tuple(range(ordered))
        for gap in range(ordered, len(rows)):
            with_gaps += [(arm, (gap,)) for arm in (*best, whole_scale)]
    else:
        all_pairs = _pairs(rows, range(len(rows)))
        best = _clearest(compare, _pairs(rows, answers) or all_pairs)
        with_gaps += [arms for arms in all_pairs if not {*arms[0], *arms[1]} <= set(answers)]
    if with_gaps and compare(best).z < _CLEAR_Z:
        best_with_gap = _clearest(compare, with_gaps)
        if compare(best_with_gap).z > _GAP_PENALTY * compare(best).z:
            return best_with_gap
    return best


def _arms_of_scale(compare: Compare, rows: Floats) -> Arms:
    """Return the two ranges of an ordered variable that are to be compared.

    These are the narrowest ends of the scale that differ clearly. If the middle of the scale differs clearly
    more, as in a U shape, the comparison with the middle is returned instead.
    """
    all_ends = _ends(rows)
    clear_ends = (arms for arms in all_ends if compare(arms).z >= _CLEAR_Z)
    ends = next(clear_ends, None) or _clearest(compare, all_ends)
    middle = _clearest(compare, _middles(rows))
    difference = compare(middle)
    if difference.z >= _CLEAR_Z and difference.lower_bound > abs(compare(ends).difference):
        return middle
    return ends


def _clearest(compare: Compare, candidates: Sequence[Arms]) -> Arms:
    """Return the arms with the largest lower bound or, if no bound is positive, with the largest z."""

    def clarity(arms: Arms) -> tuple[float, float]:
        difference = compare(arms)
        return max(difference.lower_bound, 0), difference.z

    return max(candidates, key=clarity)


def _levels_to_reach(rows: Floats, least_rows: float) -> int:
    """Return how many of the first levels it takes to hold the given number of rows."""
    return int(np.searchsorted(np.cumsum(rows), least_rows)) + 1


def _ends(rows: Floats) -> list[Arms]:
    """Return pairs of arms with the lowest levels against the highest, from narrow ends to wide.

    They are chosen by the numbers of rows alone, without looking at the outcome.
    """
    candidates = []
    for share in _END_SHARES:
        least_rows = max(share * rows.sum(), _LEAST_END_ROWS)
        low_stop = min(_levels_to_reach(rows, least_rows), len(rows) - 1)
        high_start = max(len(rows) - _levels_to_reach(rows[::-1], least_rows), low_stop)
        candidates.append((tuple(range(low_stop)), tuple(range(high_start, len(rows)))))
    return list(dict.fromkeys(candidates))


def _middles(rows: Floats) -> list[Arms]:
    """Return each band of inner levels against either end, for a U or a hump."""
    narrow_ends = _ends(rows)[:_ENDS_AGAINST_MIDDLE]
    candidates: list[Arms] = []
    for start in range(1, len(rows) - 1):
        stop = min(start + _levels_to_reach(rows[start:], _MIDDLE_SHARE * rows.sum()), len(rows) - 1)
        band = tuple(range(start, stop))
        for low, high in narrow_ends:
            candidates.append((low[:start], band))
            candidates.append((band, tuple(code for code in high if code >= stop)))
    return list(dict.fromkeys(candidates))


def _pairs(rows: Floats, codes: Sequence[int]) -> list[Arms]:
    """Return every pair of single levels among `codes`, or among the commonest if there are many."""
    commonest = sorted(codes, key=lambda code: -rows[code])[:_MOST_LEVELS_PAIRED]
    return [((first,), (second,)) for first, second in itertools.combinations(sorted(commonest), 2)]
