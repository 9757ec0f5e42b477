"""Small pieces of English."""

from __future__ import annotations

from collections.abc import Iterable, Mapping


def number(value: float) -> str:
    """A count with separators; fractional weights keep a decimal."""
    return f"{round(value):,}" if value == round(value) else f"{value:,.1f}"


def counted(value: float, noun: str, plural: str | None = None) -> str:
    return f"{number(value)} {noun if value == 1 else plural or noun + 's'}"


def percent(share: float) -> str:
    """A probability that rounds to 0% or 100% only when it is exactly that."""
    if 0 < share <= 0.005:
        return "<1%"
    if 0.995 <= share < 1 - 1e-12:
        return ">99%"
    return f"{share:.0%}"


def percents(*shares: float) -> list[str]:
    """Shares that are read side by side. They get a decimal if whole numbers would hide their gap."""
    close = 0 < max(shares) - min(shares) < 0.025
    return [f"{share:.1%}" if close else percent(share) for share in shares]


def points(difference: float) -> str:
    value = round(100 * difference, 1 if abs(difference) < 0.025 else None)
    return f"{value:g} point{'s' * (abs(value) != 1)}"


def p_text(p_value: float) -> str:
    if p_value < 1e-99:
        return "p < 1e-99"
    return (
        f"p = {p_value:.0e}".replace("e-0", "e-")
        if p_value < 1e-4
        else f"p = {p_value:.{1 + (p_value >= 0.01)}g}"
    )


def listing(items: Iterable[object], word: str = "and", limit: int | None = None) -> str:
    """ "a, b and c"; past `limit` items the rest is counted."""
    names = [str(item) for item in items]
    if limit is not None and len(names) > limit + 1:
        names = [*names[:limit], f"{len(names) - limit:,} more"]
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} {word} {names[-1]}"


def condition(context: Mapping[str, object]) -> str:
    """ "Class is 3rd and Gender is Male"."""
    return listing(
        f"{name} is {listing(x, 'or') if isinstance(x, tuple) else x}" for name, x in context.items()
    )


def when(context: Mapping[str, object]) -> str:
    return f" when {condition(context)}" if context else ""


def short_names(values: Iterable[object], limit: int) -> list[str]:
    """Shortened, but never so far that two read alike."""
    texts = [" ".join(str(value).split()) for value in values]
    while len(set(short := [shorten(text, limit) for text in texts])) < len(set(texts)):
        limit += 4
    return short


def shorten(text: str, limit: int) -> str:
    """Cut from the middle: long names tend to differ at their ends."""
    text = " ".join(text.split())
    if len(text) <= limit:
        return text
    tail = (limit - 1) // 3
    return f"{text[: limit - 1 - tail]}…{text[len(text) - tail :]}"
