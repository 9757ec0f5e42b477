"""Declaring an option once. Its entry in `help()`, its flag and its saved form all follow from that."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

# The form of a flag says how its text on the command line is parsed. The command has a reader for each form.
Form = Literal[
    "text", "whole", "number", "switch", "names", "repeated names", "order", "score", "bins", "by column",
    "rename", "recode", "separator",
]  # fmt: skip


class Flag(NamedTuple):
    """How an option is given to the command."""

    form: Form
    placeholder: str | None = None  # What stands for the value in `--help`, which is argparse's metavar.
    help: str | None = None  # Only where the option's own help does not suit a command line.
    choices: tuple[str, ...] | None = None


class Option(NamedTuple):
    """An option of `learn`, `explore` or `read_table`."""

    kind: str  # Its type and its default, as a docstring gives them.
    help: str
    flag: Flag | None  # None if it can be given in Python only.
    default: Any = None
    # For an option that is a dict by column: words for the dict's values, such as "their bins", for errors.
    by_column: str = ""
    # Whether it says how a file is read, so that the file must be read again when it changes.
    is_of_file: bool = False
    # Whether a model saves it as it was given, and applies it to new rows.
    is_saved: bool = False


def option(
    default: Any, kind: str, help: str, flag: Flag | None, *, compare: bool = True, **details: Any
) -> Any:
    """Return a dataclass field that declares an option. `details` are further fields of `Option`."""
    metadata = {"option": Option(kind, help, flag, default, **details)}
    if isinstance(default, dict):
        return dataclasses.field(default_factory=dict, compare=compare, metadata=metadata)
    return dataclasses.field(default=default, compare=compare, metadata=metadata)


def declared_in(record: Any) -> dict[str, Option]:
    """Return the options that the fields of a dataclass declare, by name."""
    return {field.name: field.metadata["option"] for field in dataclasses.fields(record) if field.metadata}


def without_none(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options that have a value."""
    return {name: value for name, value in options.items() if value is not None}
