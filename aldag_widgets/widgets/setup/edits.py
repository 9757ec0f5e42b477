"""Reading and changing `learn`'s options, one column at a time.

No function alters its arguments. A function that makes a change returns only the options that change, for the
caller to merge in with `|=`. The value None takes an option out. For example, `keep({}, "Age", ["Adult"])`
returns {"where": {"Age": ["Adult"]}}.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...common.errors import AldagError
from ...data.intervals import number_text
from ...data.levels import Level
from ...data.options import BY_COLUMN, OTHER_COLUMNS, as_list

Given = Mapping[str, Any]

_NAMING_ONE_COLUMN = ("target", "weights", "sampling_weights")
_NAMING_COLUMNS = (*_NAMING_ONE_COLUMN, "ordered", "tiers", "variables", "required", "forbidden")


def entry(options: Given, option: str, name: str, default: Any = None) -> Any:
    """Return a column's own entry in an option that is given by column, or else the default."""
    entries = options.get(option)
    return entries.get(name, default) if isinstance(entries, Mapping) else default


def _with_entry(options: Given, option: str, name: str, value: Any) -> dict[str, Any]:
    """Set a column's entry in an option. An empty value takes the entry out."""
    entries = dict(options[option]) if isinstance(options.get(option), Mapping) else {}
    if value in ("", [], {}):
        entries.pop(name, None)
    else:
        entries[name] = value
    return {option: entries or None}


def _by_column(options: Given) -> dict[str, Mapping[str, Any]]:
    """Return the options that are given by column."""
    return {option: options[option] for option in BY_COLUMN if isinstance(options.get(option), Mapping)}


def bins_text(options: Given, name: str) -> str:
    """Return a column's own bins, as `cut` reads them."""
    bins = entry(options, "bins", name, "")
    if bins is None:
        return "none"
    if isinstance(bins, str | int):
        return str(bins)
    return "at " + " ".join(number_text(float(value)) for value in bins)


def cut(options: Given, name: str, text: str) -> dict[str, Any]:
    """Set a column's bins from what the user has typed."""
    # The old levels are gone, and their names and order with them.
    return _with_entry(options, "bins", name, _read_bins(text)) | recode(options, name, {})


def _read_bins(text: str) -> int | list[float] | str | None:
    """Read "3" (quantile bins), "at 18 65" (breaks), "auto", "none" (no cut) or "" (as the others)."""
    words = text.lower().replace(",", " ").replace(";", " ").split()
    if not words:
        return ""
    if words == ["auto"]:
        return "auto"
    if words == ["none"]:
        return None
    try:
        if len(words) == 1:
            return int(words[0])
        return [float(word) for word in words if word != "at"]
    except ValueError:
        raise AldagError(
            f'Bins are a number such as 3, breaks such as "at 18 65", "auto" or "none"; not {text!r}.'
        ) from None


def missing_codes_text(options: Given, name: str) -> str:
    """Return the codes that mean missing in this column alone."""
    return ", ".join(map(str, as_list(entry(options, "na_values", name, ()))))


def missing_codes(options: Given, name: str, text: str) -> dict[str, Any]:
    """Set a column's missing codes from text such as "98, 99".

    The name `OTHER_COLUMNS` stands for all the columns that have no codes of their own.
    """
    before = options.get("na_values") or {}
    by_column = before if isinstance(before, Mapping) else {OTHER_COLUMNS: as_list(before)}
    codes = [code.strip() for code in text.split(",") if code.strip()]
    after = _with_entry({"na_values": by_column}, "na_values", name, codes)["na_values"]
    if after and list(after) == [OTHER_COLUMNS]:  # A plain list says the same.
        return {"na_values": after[OTHER_COLUMNS]}
    return {"na_values": after}


def without_columns(options: Given, names: set[str]) -> dict[str, Any]:
    """Take these columns out of the options that are given by column, and of those that name one column.

    The option `split` keeps them, since it records how their parts were made.
    """
    changes: dict[str, Any] = {}
    for option, entries in _by_column(options).items():
        if option != "split":
            changes[option] = {name: value for name, value in entries.items() if name not in names} or None
    for option in _NAMING_ONE_COLUMN:
        if options.get(option) in names:
            changes[option] = None
    return changes


def recode(options: Given, name: str, new_names: Mapping[Any, Any]) -> dict[str, Any]:
    """Rename a column's levels, and forget their order. A level whose new name is None becomes missing."""
    changed = {old: new for old, new in new_names.items() if new is None or str(new) != str(old)}
    return _with_entry(options, "recode", name, changed) | _with_entry(options, "levels", name, [])


def arrange(options: Given, name: str, levels: Sequence[Level]) -> dict[str, Any]:
    """Put a column's levels in this order, and treat the column as ordered."""
    ordered = list(dict.fromkeys([*(options.get("ordered") or ()), name]))
    return _with_entry(options, "levels", name, list(levels)) | {"ordered": ordered}


def keep(options: Given, name: str, levels: Sequence[Level]) -> dict[str, Any]:
    """Keep only the rows that have one of these levels. With no levels, the filter is taken out."""
    return _with_entry(options, "where", name, list(levels))


def tier(options: Given, name: str) -> int | None:
    """Return the position of a column's tier, or None if it is in none."""
    for position, names in enumerate(options.get("tiers") or ()):
        if name in names:
            return position
    return None


def to_tier(options: Given, name: str, position: int) -> dict[str, Any]:
    """Move a column to a tier, or with -1 out of all.

    Empty tiers stay until the call is written, so that the numbers on the screen do not jump.
    """
    tiers = [[other for other in names if other != name] for names in options.get("tiers") or ()]
    if position >= 0:
        while len(tiers) <= position:
            tiers.append([])
        tiers[position].append(name)
    return {"tiers": tiers}


def follow_renames(options: Given, new_names: Mapping[str, str]) -> dict[str, Any]:
    """Put the columns' new names into all the options that name columns."""

    def renamed(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [renamed(item) for item in value]
        return new_names.get(value, value)

    changes = {option: renamed(options[option]) for option in _NAMING_COLUMNS if option in options}
    for option, entries in _by_column(options).items():
        changes[option] = {renamed(name): value for name, value in entries.items()}
    return changes
