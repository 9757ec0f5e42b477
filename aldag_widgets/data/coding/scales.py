"""Answers that have an order of their own: agreement, frequency, satisfaction, and bands of numbers.

A *ladder* is a scale whose answers are listed here. An answer's *place* is the number by which it is sorted.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from ..levels import is_gap_label
from .amounts import in_minutes
from .bands import band_places
from .spelling import is_non_answer

# Common scales, each from its lowest rung to its highest. A rung lists the answers that mean the same.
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
# The strength of a word that has these before or after it. Only the order and the sign matter.
_DEGREES = {
    "not at all": -3, "not": -2, "not very": -1.5, "not too": -1.5, "not so": -1.5, "a little": 0.5,
    "slightly": 0.6, "somewhat": 1, "tend to": 1, "partly": 1, "moderately": 1.2, "fairly": 1.3,
    "rather": 1.4, "mostly": 1.5, "quite": 1.6, "": 2, "very": 3, "strongly": 3, "highly": 3,
    "definitely": 3.5, "extremely": 4, "completely": 4, "totally": 4,
}  # fmt: skip
_OPPOSITES = {"oppose": "support", "difficult": "easy", "negative": "positive", "false": "true"}
_MIDDLE = re.compile(r"neutral|undecided|neither .+ nor .+|neither|no preference")
_DEGREE = "|".join(sorted(filter(None, _DEGREES), key=len, reverse=True))
# A word with a degree before or after it, such as "very good" or "agree strongly".
_GRADED = re.compile(rf"(?:({_DEGREE}) )?([a-z]+)(?: ({_DEGREE}))?")
_NUMBERED = re.compile(
    r"\(?(-?\d+)(?:"
    r"\)?"  # The number stands alone,
    r"| ?[-–—=:.)] ?[^\d\s].*"  # or before a sign and words, as in "1 - Poor",
    r"| ?[=:)] ?.+|\. .+"  # or before a sign that makes no range or decimal, as in "1 = 18-24",
    r"| [^\W\d].*"  # or before a space and words.
    r")"
)
_NUMBER_BEFORE_WORDS = re.compile(r"^\(?-?\d+ ?[-–—=:.)] ?(?=[^\W\d])")
# An answer such as "1. Married" shows that a list is nominal, although its answers are numbered.
_NOMINAL = re.compile(r"(?i)^\W*\d+\W+(other|married|white|female|catholic|north)$")
_FEWEST_STEPS = 3


def scale_places(texts: Sequence[str]) -> list[float | None] | None:
    """Return each answer's place on one scale, or None if the answers make no scale.

    An answer that stands outside the scale, such as "Don't know", has the place None.
    """
    inside = [text.casefold().strip(" .") for text in texts if not _stands_outside(text)]
    if len(inside) < _FEWEST_STEPS:
        return None
    readings = [band_places(inside), _durations(inside), _graded(inside)]
    if not any(map(_NOMINAL.search, texts)):
        readings.append(_numbered(inside))
    readings += [_on_ladder(inside, ladder) for ladder in _LADDERS]
    for places in readings:
        if places is not None and len(set(places)) == len(places):
            remaining = iter(places)
            return [None if _stands_outside(text) else next(remaining) for text in texts]
    return None


def _stands_outside(text: str) -> bool:
    return is_gap_label(text) or is_non_answer(_NUMBER_BEFORE_WORDS.sub("", text))


def _on_ladder(texts: Sequence[str], ladder: list[list[str]]) -> list[float] | None:
    """Return the rung of each answer, or None if any answer is not on this ladder."""
    places = [float(place) for text in texts for place, rung in enumerate(ladder) if text in rung]
    return places if len(places) == len(texts) else None


def _graded(texts: Sequence[str]) -> list[float] | None:
    """Return the places of answers that are degrees of one word and its opposite, or None for others.

    Examples are the scales that begin with "strongly disagree" and with "not at all likely".
    """
    graded = {}
    for text in texts:
        if _MIDDLE.fullmatch(text):
            continue
        match = _GRADED.fullmatch(text)
        if match is None:
            return None
        before, word, after = match.groups()
        graded[text] = (word, _DEGREES[before or after or ""])
    words = {word for word, _ in graded.values()}
    # An opposite is either listed as one, or is longer by its prefix.
    positive = min((words - set(_OPPOSITES)) or words, key=len, default="")
    if not all(word == positive or _is_opposite(word, positive) for word in words):
        return None
    place_of = {text: degree if word == positive else -degree for text, (word, degree) in graded.items()}
    return [place_of.get(text, 0.0) for text in texts]


def _is_opposite(word: str, positive: str) -> bool:
    return _OPPOSITES.get(word) == positive or word.removesuffix(positive) in ("dis", "un", "in")


def leading_number(text: str) -> float | None:
    """Return the number of a numbered answer, such as "3", "1 - Poor", "2 = Fair" or "(4) Good"."""
    match = _NUMBERED.fullmatch(text)
    return float(match[1]) if match else None


def _numbered(texts: Sequence[str]) -> list[float] | None:
    """Return the numbers of answers that are all numbered, if any has words as well."""
    numbers = [number for text in texts if (number := leading_number(text)) is not None]
    has_words = any(character.isalpha() for text in texts for character in text)
    if len(numbers) < len(texts) or not has_words:
        return None
    # With only a space after it, the number may be an amount of something, as in "2 weeks".
    is_spaced = any(re.match(r"\d+ \w", text) for text in texts)
    is_run = max(numbers) - min(numbers) == len(numbers) - 1
    return numbers if is_run or not is_spaced else None


def _durations(texts: Sequence[str]) -> list[float] | None:
    """Return the answers in minutes, or None if any answer is not a duration such as "1:30"."""
    minutes = [in_minutes(text) for text in texts]
    return None if any(map(math.isnan, minutes)) else minutes
