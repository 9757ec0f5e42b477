"""Options as flags: adding them to a parser, reading them, and wording a remedy as one."""

from __future__ import annotations

import argparse
import csv
import re
import shlex
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..common.errors import AldagError
from ..common.notes import Remedy
from ..common.options import Flag, Form, Option
from ..data.options import AUTO, DATA_OPTIONS, as_list, with_remedy
from ..data.raw import is_range
from ..search.options import START_OPTIONS, STEERING_OPTIONS

Assignment = tuple[str, list[str]]  # A column, and what follows its equals sign.

_GROUPS = {"learning": START_OPTIONS | STEERING_OPTIONS, "data": DATA_OPTIONS}
_DECLARED = {name: declared for group in _GROUPS.values() for name, declared in group.items()}
# A code may hold an equals sign, so the codes of one column cannot share the flag of those of all.
_CODES_OF_ONE_COLUMN = "--na-values-in"
# Letters, digits, underscores, dots and commas mean nothing to a shell.
_PLAIN_WORD = re.compile(r"[\w.,]+")


def read_names(text: str) -> list[str]:
    """Read names that are separated by commas. One that holds a comma goes in double quotes."""
    names = next(csv.reader([text], skipinitialspace=True), [])
    return [name.strip() for name in names]


def _read_order(text: str) -> str | list[str]:
    return text if text == "best" else read_names(text)


def _read_score(text: str) -> str | float:
    return text if text.isalpha() else float(text)


def _read_bins(text: str) -> int | str | tuple[str, Any]:
    """Read auto, N, COLUMN=auto, COLUMN=N, or COLUMN=BREAK,BREAK. A single break is written with a comma."""
    column, _, value = text.rpartition("=")
    try:
        if column and "," in value:
            return column, [float(part) for part in value.split(",") if part]
        bins = AUTO if value == AUTO else int(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not auto, N, COLUMN=N or COLUMN=BREAK,BREAK") from None
    return (column, bins) if column else bins


def _read_assignment(text: str) -> Assignment:
    """Read COLUMN=A,B or COLUMN=RANGE. The word "titles", which --rename takes, may stand alone."""
    column, sign, values = text.partition("=")
    if not sign and text != "titles":
        raise argparse.ArgumentTypeError(f"{text!r} does not begin with COLUMN=")
    if is_range(values):  # A range such as (1, 5] holds a comma that separates nothing.
        return column.strip(), [values]
    return column.strip(), read_names(values)


def _read_separator(text: str) -> tuple[str, str]:
    """Read COLUMN=SEPARATOR. The separator may be a comma, a space or an equals sign."""
    column, sign, separator = text[:-1].rpartition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=SEPARATOR")
    return column.strip(), separator + text[-1]


def _joined_bins(given: list[Any]) -> Any:
    """Return the bins of all columns, or a dict of each column's bins."""
    if all(isinstance(item, tuple) for item in given):
        return dict(given)
    if len(given) > 1:
        raise AldagError("Give --bins once as a number for all columns, or once for each column.")
    return given[0]


def _joined_renames(given: list[Assignment]) -> str | dict[str, str]:
    """Return a dict of old and new names, or "titles". A new name may hold commas."""
    names = {old: ", ".join(new) for old, new in given}
    return "titles" if names == {"titles": ""} else names


def _joined_recodes(given: list[Assignment]) -> dict[str, dict[str, str | None]]:
    """Return each column's old and new levels. An empty new level makes the old ones missing."""
    changes: dict[str, dict[str, str | None]] = {}
    for column, levels in given:
        if len(levels) < 2:
            raise AldagError(f"Give --recode {column}= one or more old levels, and then the new one.")
        *old_levels, new_level = levels
        changes.setdefault(column, {}).update(dict.fromkeys(old_levels, new_level or None))
    return changes


class _Reader(NamedTuple):
    """How the text after a flag becomes the value of an option."""

    read: Callable[[str], Any]
    # If the flag can be repeated, this makes one value of all that were read.
    join: Callable[[list[Any]], Any] | None = None


_READERS: dict[Form, _Reader] = {
    "text": _Reader(str),
    "whole": _Reader(int),
    "number": _Reader(float),
    "switch": _Reader(bool),
    "names": _Reader(read_names),
    "repeated names": _Reader(read_names, list),
    "order": _Reader(_read_order),
    "score": _Reader(_read_score),
    "bins": _Reader(_read_bins, _joined_bins),
    "by column": _Reader(_read_assignment, dict),
    "rename": _Reader(_read_assignment, _joined_renames),
    "recode": _Reader(_read_assignment, _joined_recodes),
    "separator": _Reader(_read_separator, dict),
}


def _flag_name(name: str, declared: Option) -> str:
    """Return an option's flag. One that switches a default off begins with "no"."""
    prefix = "--no-" if declared.default is True else "--"
    return prefix + name.replace("_", "-")


def _settings(declared: Option, flag: Flag) -> dict[str, Any]:
    """Return what argparse needs to know of a flag."""
    help_text = (flag.help or declared.help).replace("%", "%%")
    if flag.form == "switch":
        return {"action": "store_false" if declared.default else "store_true", "help": help_text}
    reader = _READERS[flag.form]
    return {
        "action": "append" if reader.join else "store",
        "type": reader.read,
        "choices": flag.choices,
        "metavar": flag.placeholder,
        "help": help_text,
    }


def add_flags(parser: argparse.ArgumentParser) -> None:
    """Give a subcommand a flag for each option of `learn`."""
    for title, options in _GROUPS.items():
        group = parser.add_argument_group(title)
        for name, declared in options.items():
            if declared.flag is not None:
                group.add_argument(
                    _flag_name(name, declared), dest=name, **_settings(declared, declared.flag)
                )
            if name == "na_values":
                group.add_argument(
                    _CODES_OF_ONE_COLUMN,
                    dest="codes_by_column",
                    type=_read_assignment,
                    action="append",
                    metavar="COLUMN=X,Y",
                    help="The codes that mean missing in one column.",
                )


def as_options(flags: Mapping[str, Any]) -> dict[str, Any]:
    """Return what argparse has read, with the options as `learn` takes them."""
    options = dict(flags)
    for name, value in flags.items():
        flag = _DECLARED[name].flag if name in _DECLARED else None
        join = _READERS[flag.form].join if flag else None
        if join:
            options[name] = join(value)
    codes = options.pop("codes_by_column", None)
    if codes:
        return with_remedy(options, Remedy("na_values", dict(codes)))
    return options


def as_flag(remedy: Remedy) -> str:
    """Return a remedy as it would be typed into a shell."""
    name, value = remedy
    declared = _DECLARED.get(name)
    if declared is None or declared.flag is None:
        return f"{name}= in Python"
    flag = _flag_name(name, declared)
    if value is None or declared.flag.form == "switch":
        return flag
    if isinstance(value, Mapping):  # The flag is given once for each column.
        flag = _CODES_OF_ONE_COLUMN if name == "na_values" else flag
        return " ".join(f"{flag} {_quoted_assignment(column, entry)}" for column, entry in value.items())
    # Advice gets pasted into a shell, where a name in double quotes would not stay text.
    if isinstance(value, str) and _PLAIN_WORD.fullmatch(value):
        return f'{flag} "{value}"'
    return f"{flag} {shlex.quote(str(value))}"


def _quoted_assignment(column: str, entry: Any) -> str:
    """Return COLUMN=A,B, quoted for a shell."""
    values = ",".join(map(str, as_list(entry)))
    return shlex.quote(f"{column}={values}")
