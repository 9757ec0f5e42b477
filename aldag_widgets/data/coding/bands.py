"""Putting bands of amounts in order, such as "Under $25k", "$25-50k" and "Over $50k".

Each band gets a *place*, which is the number by which it is sorted.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

_MULTIPLES = {"k": 1e3, "thousand": 1e3, "million": 1e6, "mn": 1e6, "bn": 1e9, "billion": 1e9}
# The units that can be converted, by their kind: their spellings, and their size in minutes, grams and so on.
_SIZES_BY_KIND: dict[str, dict[str, float]] = {
    "time": {
        "s sec second": 1 / 60,
        "min minute": 1,
        "h hr hour": 60,
        "d day": 1440,
        "wk week": 7 * 1440,
        "mo month": 365.25 / 12 * 1440,
        "y yr year": 365.25 * 1440,
    },
    "mass": {"mg": 0.001, "g gram": 1, "kg kilo kilogram": 1000, "oz ounce": 28.35, "lb": 453.6},
    "length": {"mm": 0.001, "cm": 0.01, "m metre meter": 1, "km kilometre kilometer": 1000, "mile": 1609},
    "volume": {"ml": 0.001, "l litre liter": 1},
}


class _Unit(NamedTuple):
    """A unit of measurement, which can be converted into the others of its kind."""

    kind: str
    size: float


_UNITS = {
    name: _Unit(kind, size)
    for kind, sizes in _SIZES_BY_KIND.items()
    for names, size in sizes.items()
    for name in names.split()
}
_PERIOD = "second|minute|hour|day|week|month|year"
_WORDS_FOR_AMOUNTS = {
    r"\bhalf an hour": "30 minutes",
    r"\bonce\b": "1 time",
    r"\btwice\b": "2 times",
    rf"(^|than |under |over |to |least |about )(?:an?|one) (?={_PERIOD})": r"\g<1>1 ",
}
_PER_PERIOD = re.compile(rf"(?:\b(?:an?|per|each|every) |/ ?)({_PERIOD})\b")  # Such as "a week" or "/day".
_AMOUNT = re.compile(
    r"(?<![\d.])(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?)"  # The digits, as in "25,000" or "2.5".
    rf" ?((?:{'|'.join(_MULTIPLES)})\b)?"  # Any multiple, such as "k".
    r"\+? ?([^\W\d]*)"  # The next word, which may be a unit.
)
_BELOW = re.compile(
    r"^(<|≤|under|below|less than|fewer than|younger than|up to|lt(?![a-z]))"
    r"|(or|and) (less|under|below|fewer|younger)"
)
_ABOVE = re.compile(r"^(>|≥|over|above|more than|older than|at least)|\+|(or|and) (more|over|above|older|up)")
_CURRENCY = re.compile(r"[$€£¥₹]")
_FILLERS = frozenset({"", "t", "to", "and", "or", "old"})
_SINGULARS = {"children": "child", "people": "person", "feet": "foot"}
_NOTHING = ("none", "nothing", "never")
_MOST_OTHER_WORDS = 3  # With more, the answers are sentences that happen to hold numbers.
_MORE_WORDS_WITH_UNITS = 2  # Units or periods are evidence of bands, so they allow some more words.
_JUST_BEYOND = 1e-9  # "Under 25" lies this share below 25, and "25-50" this share above it.


class _Band(NamedTuple):
    """One answer that names an amount, or a range of amounts."""

    start: float  # Its first amount. One with a known unit is in minutes, grams, metres or litres.
    side: int  # -1 if it lies below that amount, 1 if above, and 0 if it is that amount.
    measures: frozenset[str]  # What its amounts measure: a kind of unit, or a word such as "child".
    period: str  # The "week" of "twice a week", or "".
    units: frozenset[str]  # The known units that it names, such as "hour".


def band_places(texts: Sequence[str]) -> list[float] | None:
    """Return the place of each band, or None if these are no bands or their units cannot be compared."""
    bands = {text: _band(text) for text in texts if text not in _NOTHING}
    known = [band for band in bands.values() if band is not None]
    if len(known) < len(bands) or not known or not _are_comparable(known, texts):
        return None
    has_bounds = any(band.side for band in known)
    if not (has_bounds or all(band.units or band.period for band in known)):
        return None
    # A band without a unit or a period has that of the others.
    unit = next((unit for band in known for unit in band.units), "")
    period = max(band.period for band in known)
    place_of = {text: _place(band, unit, period) for text, band in zip(bands, known)}
    return [place_of.get(text, -1.0) for text in texts]


def _place(band: _Band, usual_unit: str, usual_period: str) -> float:
    """Return the number by which a band is sorted.

    That is its start in the base unit. A rate, such as "twice a week", is converted to a rate per minute.
    """
    amount = band.start
    if usual_unit and not band.units:
        amount *= _UNITS[usual_unit].size
    if period := band.period or usual_period:
        amount /= _UNITS[period].size
    return amount + _JUST_BEYOND * band.side * (amount or _JUST_BEYOND)


def _are_comparable(bands: list[_Band], texts: Sequence[str]) -> bool:
    """Return whether the bands measure one thing in convertible units, and say little else."""
    measures = {measure for band in bands for measure in band.measures}
    sizes = {_UNITS[unit].size for band in bands for unit in band.units}
    currencies = {sign for text in texts for sign in _CURRENCY.findall(text)}
    periods = {band.period for band in bands}
    lacks_unit = len(sizes) > 1 and not all(band.units for band in bands)
    lacks_period = "" in periods and len(periods) > 2  # With one period, it goes without saying.
    if len(measures) > 1 or len(currencies) > 1 or lacks_unit or lacks_period:
        return False
    most_words = _MOST_OTHER_WORDS
    if sizes or any(periods):
        most_words += _MORE_WORDS_WITH_UNITS
    return len({word for text in texts for word in _other_words(text)}) <= most_words


def _other_words(text: str) -> set[str]:
    """Return the words of an answer that say nothing about its amounts."""
    for pattern in (_PER_PERIOD, _AMOUNT, _BELOW, _ABOVE):
        text = pattern.sub("", text)
    return set(re.findall(r"[^\W\d]+", text)) - _FILLERS - set(_NOTHING)


def _band(text: str) -> _Band | None:
    """Return the band that an answer such as "$25k to $50k" names, or None if it names none.

    A band has one amount, or two in increasing order.
    """
    for pattern, replacement in _WORDS_FOR_AMOUNTS.items():
        text = re.sub(pattern, replacement, text)
    period = _PER_PERIOD.search(text)
    text = _PER_PERIOD.sub("", text)
    if _CURRENCY.search(text):  # Beside a currency, "m" is no metre.
        text = re.sub(r"(?<=\d) ?m\b", " million", text)
    amounts, words = _amounts_and_words(text)
    if len(amounts) not in (1, 2) or amounts != sorted(amounts):
        return None
    side = 0
    if _BELOW.search(text):
        side = -1
    elif _ABOVE.search(text) or len(amounts) == 2:
        side = 1
    return _Band(
        start=amounts[0],
        side=side,
        measures=frozenset(_UNITS[word].kind if word in _UNITS else word for word in words if word),
        period=period[1] if period else "",
        units=frozenset(word for word in words if word in _UNITS),
    )


def _amounts_and_words(text: str) -> tuple[list[float], list[str]]:
    """Return the amounts in a text, converted by their multiples and units, and the word after each."""
    amounts = []
    multiples = []
    words = []
    for digits, multiple, word in _AMOUNT.findall(text):
        amounts.append(float(digits.replace(",", "")) * _MULTIPLES.get(multiple, 1))
        multiples.append(multiple)
        words.append(_singular(word))
    if len(amounts) == 2:
        # In "25-50k" and "1-2 hours", the first amount shares what follows the second.
        shared = amounts[0] * _MULTIPLES.get(multiples[1], 1)
        if not multiples[0] and shared <= amounts[1]:
            amounts[0] = shared
        words[0] = words[0] or words[1]
    sizes = [_UNITS[word].size if word in _UNITS else 1 for word in words]
    return [amount * size for amount, size in zip(amounts, sizes)], words


def _singular(word: str) -> str:
    """Return the word that follows an amount in the singular, or "" if it only joins the sentence."""
    if word in _FILLERS:
        return ""
    if word in _UNITS:
        return word
    return _SINGULARS.get(word, word.removesuffix("s"))
