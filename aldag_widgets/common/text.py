"""Wording for counts, percentages, p-values, lists and contexts, so that all messages write them alike."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

_SMALL_DIFFERENCE = 0.025  # Whole percentages could hide a smaller difference, so it gets a decimal.
_ROUNDING_ERROR = 1e-12  # A sum of probabilities that is this near to 1 is 1.


def number(value: float) -> str:
    """Return a count with thousands separators. A weighted count that is not whole keeps one decimal."""
    return f"{round(value):,}" if value == round(value) else f"{value:,.1f}"


def counted(value: float, noun: str, plural: str | None = None) -> str:
    """Return a count with its noun, such as "1 row" or "2,201 rows"."""
    if value != 1:
        noun = plural or f"{noun}s"
    return f"{number(value)} {noun}"


def percent(share: float) -> str:
    """Return a probability as a percentage, which is 0% or 100% only when it is exactly that."""
    if 0 < share <= 0.005:
        return "<1%"
    if 0.995 <= share < 1 - _ROUNDING_ERROR:
        return ">99%"
    return f"{share:.0%}"


def percents(*shares: float) -> list[str]:
    """Return percentages that are read side by side. They get a decimal if they are close."""
    are_close = 0 < max(shares) - min(shares) < _SMALL_DIFFERENCE
    return [f"{share:.1%}" if are_close else percent(share) for share in shares]


def points(difference: float) -> str:
    """Return a difference of probabilities in percentage points, such as "12 points"."""
    decimals = 1 if abs(difference) < _SMALL_DIFFERENCE else None
    value = round(100 * difference, decimals)
    unit = "point" if abs(value) == 1 else "points"
    return f"{value:g} {unit}"


def p_text(p_value: float) -> str:
    """Return a p-value as it is reported, such as "p = 0.034", "p = 0.002" or "p = 3e-7"."""
    if p_value < 1e-99:
        return "p < 1e-99"
    if p_value < 1e-4:
        return f"p = {p_value:.0e}".replace("e-0", "e-")
    digits = 2 if p_value >= 0.01 else 1
    return f"p = {p_value:.{digits}g}"


def listing(items: Iterable[object], word: str = "and", limit: int | None = None) -> str:
    """Return the items as "a, b and c".

    With `limit=2`, five items give "a, b and 3 more". A single item past the limit is still named.
    """
    names = [str(item) for item in items]
    if limit is not None and len(names) > limit + 1:
        names = [*names[:limit], f"{len(names) - limit:,} more"]
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} {word} {names[-1]}"


def condition(context: Mapping[str, object]) -> str:
    """Return a context as "Class is 3rd and Gender is Male". A tuple stands for any of its levels."""
    clauses = []
    for name, level in context.items():
        shown = listing(level, "or") if isinstance(level, tuple) else level
        clauses.append(f"{name} is {shown}")
    return listing(clauses)


def when(context: Mapping[str, object]) -> str:
    """Return a clause such as " when Class is 3rd", or "" for an empty context."""
    return f" when {condition(context)}" if context else ""


def short_names(values: Iterable[object], limit: int) -> list[str]:
    """Return the values shortened to `limit` characters, or to more if two would then read alike."""
    texts = [" ".join(str(value).split()) for value in values]
    while True:
        shortened = [shorten(text, limit) for text in texts]
        if len(set(shortened)) == len(set(texts)):
            return shortened
        limit += 4


def shorten(text: str, limit: int) -> str:
    """Return the text in at most `limit` characters.

    An ellipsis replaces the middle, since names tend to differ at their ends.
    """
    text = " ".join(text.split())
    if len(text) <= limit:
        return text
    tail = (limit - 1) // 3
    head = limit - 1 - tail
    return f"{text[:head]}…{text[len(text) - tail :]}"
