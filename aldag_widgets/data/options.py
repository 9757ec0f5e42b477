"""How to read and prepare data: the options that every call taking data accepts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypedDict

from ..common.errors import AldagError, check_choice, unknown

Bins = int | Sequence[float] | None


class DataOptions(TypedDict, total=False):
    columns: Sequence[str] | None
    na_values: Iterable[Any] | Mapping[str, Iterable[Any]]
    levels: Mapping[str, Iterable[Any]]
    ordered: Sequence[str] | None
    bins: int | Mapping[str, Bins]
    join_case: bool
    encoding: str | None
    sep: str | None
    decimal: str | None
    header: int | None
    sheet: str | None
    weights: str | None
    missing: str


@dataclass(frozen=True)
class Options:
    columns: Sequence[str] | None = None
    weights: str | None = None
    missing: str = "drop"
    na_values: Iterable[Any] | Mapping[str, Iterable[Any]] = ()
    levels: Mapping[str, Iterable[Any]] = field(default_factory=dict)
    ordered: Sequence[str] = ()
    bins: int | Mapping[str, Bins] = 2
    join_case: bool = True
    encoding: str | None = None
    sep: str | None = None
    decimal: str | None = None
    header: int | None = None
    sheet: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Options:
        for name in given:
            if name not in OPTION_NAMES:
                raise unknown("option", name, OPTION_NAMES)
        chosen = {
            name: {str(k): v for k, v in value.items()} if isinstance(value, Mapping) else value
            for name, value in given.items()
            if value is not None
        }
        if "ordered" in chosen:
            names = chosen["ordered"]
            chosen["ordered"] = (names,) if isinstance(names, str) else tuple(map(str, names))
        options = cls(**chosen)  # type: ignore[arg-type]
        check_choice("missing= choice", options.missing, ("drop", "level"))
        check_choice("decimal mark", options.decimal or ".", (".", ","))
        if not isinstance(options.levels, Mapping):
            raise AldagError("levels= must be a dict of columns and their lists of levels.")
        if not isinstance(options.weights, str | int | None):
            raise AldagError("weights= must be the name of the column that holds the counts.")
        return options

    def missing_codes(self, column: str) -> list[Any]:
        codes = self.na_values.get(column, ()) if isinstance(self.na_values, Mapping) else self.na_values
        return [codes] if isinstance(codes, str) or not isinstance(codes, Iterable) else list(codes)

    def named_columns(self) -> list[str]:
        """Columns that options speak of, so that a misspelt one is caught."""
        mappings = (self.na_values, self.levels, self.bins)
        return [
            *(name for option in mappings if isinstance(option, Mapping) for name in option),
            *self.ordered,
        ]


OPTION_NAMES = tuple(option.name for option in fields(Options))
