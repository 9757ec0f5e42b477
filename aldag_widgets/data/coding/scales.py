"""Answers that have an order of their own: agreement, frequency, satisfaction, and bands of numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..levels import is_gap_label
from .spelling import is_non_answer

_LADDERS = [
    [rung.split("|") for rung in ladder.split(" < ")]
    for ladder in (
        "never|not at all|none of the time < almost never|hardly ever|very rarely"
        " < rarely|seldom|a little of the time < occasionally|once in a while < sometimes|some of the time"
        " < about half the time < fairly often|quite often < often|frequently < very often|very frequently"
        " < usually|most of the time < almost always|nearly always < always|all the time|all of the time",
        "never < less often|rarely|less than monthly|less than once a month < yearly|once a year|annually"
        " < a few times a year|several times a year < monthly|once a month"
        " < a few times a month|several times a month < weekly|once a week"
        " < a few times a week|several times a week < most days|almost daily"
        " < daily|every day|once a day < several times a day",
        "terrible < very poor|very bad < poor|bad < below average"
        " < fair|average|ok|okay|neither good nor bad|neutral < above average < good < very good < excellent",
        "none < very low < low < medium|moderate|middle|average < high < very high",
        "none|not at all < very little|not much < a little < some|somewhat < a moderate amount|a fair amount"
        " < quite a bit|quite a lot < a lot < a great deal|very much",
        "none < mild < moderate < severe < very severe",
        "much worse < worse < somewhat worse|slightly worse < the same|same|about the same"
        " < somewhat better|slightly better < better < much better",
    )
]
_DEGREES = {
    "not at all": -3, "not": -2, "not very": -1.5, "not too": -1.5, "not so": -1.5, "a little": 0.5,
    "slightly": 0.6, "somewhat": 1, "tend to": 1, "partly": 1, "moderately": 1.2, "fairly": 1.3,
    "rather": 1.4, "mostly": 1.5, "quite": 1.6, "": 2, "very": 3, "strongly": 3, "highly": 3,
    "definitely": 3.5, "extremely": 4, "completely": 4, "totally": 4,
}  # fmt: skip
_OPPOSITES = {"oppose": "support", "difficult": "easy", "negative": "positive", "false": "true"}
_MIDDLE = re.compile(r"neutral|undecided|neither .+ nor .+|neither|no preference")
_DEGREE = "|".join(sorted(filter(None, _DEGREES), key=len, reverse=True))
_GRADED = re.compile(rf"(?:({_DEGREE}) )?([a-z]+)(?: ({_DEGREE}))?")
_AMOUNT = re.compile(r"(?<![\d.])(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?)(k\b)?")
_BELOW = re.compile(
    r"^(<|≤|under|below|less than|fewer than|younger than|up to|lt )"
    r"|(or|and) (less|under|below|fewer|younger)"
)
_ABOVE = re.compile(r"^(>|≥|over|above|more than|older than|at least)|\+|(or|and) (more|over|above|older|up)")
_RANGE = re.compile(r"\d.{0,3}(-|–|to).{0,3}\d")


def scale_places(texts: Sequence[str]) -> list[float | None] | None:
    """A place on one scale for each answer, or None for one outside it. None if they are no scale."""
    inside = [
        text.casefold().strip(" .") for text in texts if not (is_non_answer(text) or is_gap_label(text))
    ]
    if len(inside) < 3:
        return None
    for places in (_bands(inside), _graded(inside), *(_on_ladder(inside, ladder) for ladder in _LADDERS)):
        if places is not None and len(set(places)) == len(places):
            found = iter(places)
            return [None if is_non_answer(text) or is_gap_label(text) else next(found) for text in texts]
    return None


def _on_ladder(texts: Sequence[str], ladder: list[list[str]]) -> list[float] | None:
    places = [float(place) for text in texts for place, rung in enumerate(ladder) if text in rung]
    return places if len(places) == len(texts) else None


def _graded(texts: Sequence[str]) -> list[float] | None:
    """One word and its opposite, in degrees: from "strongly disagree", or from "not at all likely"."""
    matches = [None if _MIDDLE.fullmatch(text) else _GRADED.fullmatch(text) for text in texts]
    if not all(match or _MIDDLE.fullmatch(text) for match, text in zip(matches, texts)):
        return None
    words = {match[2] for match in matches if match}
    word = min(words - set(_OPPOSITES) or words, key=len, default="")
    if not all(
        other == word or _OPPOSITES.get(other) == word or other.removesuffix(word) in ("dis", "un", "in")
        for other in words
    ):
        return None
    return [_DEGREES[m[1] or m[3] or ""] * (1 if m[2] == word else -1) if m else 0.0 for m in matches]


def _bands(texts: Sequence[str]) -> list[float] | None:
    """Such as "Under 18", "18-24", "$10,000 or more"."""
    if not any(_RANGE.search(text) or _BELOW.search(text) or _ABOVE.search(text) for text in texts):
        return None
    places, units = [], set()
    for text in texts:
        amounts = [float(digits.replace(",", "")) * (1000 if k else 1) for digits, k in _AMOUNT.findall(text)]
        if not (0 < len(amounts) < 3 or text in ("none", "nothing", "never")) or amounts != sorted(amounts):
            return None
        side = -1 if _BELOW.search(text) else 1 if _ABOVE.search(text) or len(amounts) > 1 else 0
        places.append(amounts[0] + 1e-6 * side if amounts else -1.0)
        rest = _ABOVE.sub("", _BELOW.sub("", _AMOUNT.sub("", text))) if amounts else ""
        units |= {word.removesuffix("s") for word in re.findall(r"[^\W\d]+", rest)} - {"to", "and", "old"}
    return (
        places
        if len(units) <= 1 or (len(units) <= 3 and not units & {"month", "week", "day", "minute"})
        else None
    )
