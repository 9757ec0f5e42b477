"""Changes to `learn`'s options, one column at a time. Each returns the options that change."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...common.errors import AldagError
from ...data.intervals import number_text
from ...data.levels import Level
from ...data.options import BY_COLUMN, OTHER_COLUMNS, as_list

Given = Mapping[str, Any]


def entry(options: Given, option: str, name: str, default: Any = None) -> Any:
    entries = options.get(option)
    return entries.get(name, default) if isinstance(entries, Mapping) else default


def _with_entry(options: Given, option: str, name: str, value: Any) -> dict[str, Any]:
    """An empty value takes the entry out."""
    entries = dict(options[option]) if isinstance(options.get(option), Mapping) else {}
    entries[name] = value
    return {option: {key: x for key, x in entries.items() if key != name or x not in ("", [], {})} or None}


def bins_text(options: Given, name: str) -> str:
    value = entry(options, "bins", name, "")
    if isinstance(value, str | int) or value is None:
        return "none" if value is None else str(value)
    return "at " + " ".join(number_text(float(edge)) for edge in value)


def cut(options: Given, name: str, text: str) -> dict[str, Any]:
    """Read "3" (quantile bins), "at 18 65" (breaks), "auto", "none" (no cut) or "" (as the others)."""
    words = text.lower().replace(",", " ").replace(";", " ").split()
    bins: Any = None if words else ""
    try:
        if words == ["auto"]:
            bins = "auto"
        elif words and words != ["none"]:
            bins = int(words[0]) if len(words) == 1 else [float(word) for word in words if word != "at"]
    except ValueError:
        raise AldagError(
            f'Bins are a number such as 3, breaks such as "at 18 65", "auto" or "none"; not {text!r}.'
        ) from None
    # The old levels are gone, and their names and order with them.
    return _with_entry(options, "bins", name, bins) | recode(options, name, {})


def missing_codes_text(options: Given, name: str) -> str:
    """Return the codes that mean missing in this column alone."""
    return ", ".join(map(str, as_list(entry(options, "na_values", name, ()))))


def missing_codes(options: Given, name: str, text: str) -> dict[str, Any]:
    """Read the codes, separated by commas, that mean missing in one column or in all the others."""
    before = options.get("na_values") or {}
    by_column = before if isinstance(before, Mapping) else {OTHER_COLUMNS: as_list(before)}
    codes = [code.strip() for code in text.split(",") if code.strip()]
    after = _with_entry({"na_values": by_column}, "na_values", name, codes)["na_values"]
    return {"na_values": after[OTHER_COLUMNS] if list(after or ()) == [OTHER_COLUMNS] else after}


def without_columns(options: Given, names: set[str]) -> dict[str, Any]:
    """Return the options with nothing left that speaks of these columns."""
    result = {
        option: {name: value for name, value in options[option].items() if name not in names} or None
        for option in BY_COLUMN
        if option != "split" and isinstance(options.get(option), Mapping)
    }
    roles = ("target", "weights", "sampling_weights")
    return result | {role: None for role in roles if options.get(role) in names}


def recode(options: Given, name: str, changes: Mapping[Any, Any]) -> dict[str, Any]:
    changed = {old: new for old, new in changes.items() if new is None or str(new) != str(old)}
    return _with_entry(options, "recode", name, changed) | _with_entry(options, "levels", name, [])


def arrange(options: Given, name: str, levels: Sequence[Level]) -> dict[str, Any]:
    ordered = list(dict.fromkeys([*(options.get("ordered") or ()), name]))
    return _with_entry(options, "levels", name, list(levels)) | {"ordered": ordered}


def keep(options: Given, name: str, levels: Sequence[Level]) -> dict[str, Any]:
    return _with_entry(options, "where", name, list(levels))


def tier(options: Given, name: str) -> int | None:
    return next((at for at, names in enumerate(options.get("tiers") or ()) if name in names), None)


def to_tier(options: Given, name: str, number: int) -> dict[str, Any]:
    """-1 is no tier. Empty tiers stay until the call is written, so that the numbers do not jump."""
    tiers = [[other for other in names if other != name] for names in options.get("tiers") or ()]
    tiers += [[] for _ in range(number + 1 - len(tiers))]
    return {"tiers": [[*names, name] if at == number else names for at, names in enumerate(tiers)]}


def follow(options: Given, names: Mapping[str, str]) -> dict[str, Any]:
    """The options that name columns, after those have been renamed."""

    def now(value: Any) -> Any:
        return [now(item) for item in value] if isinstance(value, list | tuple) else names.get(value, value)

    lists = (
        "target",
        "weights",
        "sampling_weights",
        "ordered",
        "tiers",
        "variables",
        "required",
        "forbidden",
    )
    return {option: now(options[option]) for option in lists if option in options} | {
        option: {now(name): value for name, value in options[option].items()}
        for option in BY_COLUMN
        if isinstance(options.get(option), Mapping)
    }
