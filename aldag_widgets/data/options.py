"""How to read and prepare data: the options that every call taking data accepts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypedDict

from ..common.errors import AldagError, check_choice, clash, unknown
from ..common.notes import Remedy
from .levels import Level

Bins = int | str | Sequence[float] | None
AUTO = "auto"  # As bins: fine cuts.
OTHER_COLUMNS = "*"  # In a dict of bins or missing codes: the columns that it does not name.
_DICTS = {
    "levels": "their lists of levels",
    "recode": "dicts of their old and new levels",
    "where": "the level, or list of levels, to keep",
    "rename": 'their new names, or "titles"',
    "titles": "their texts",
    "split": "the separators between their answers",
}


class Skip(NamedTuple):
    """A question was not asked where an earlier one, the gate, has one of these levels."""

    gate: str
    levels: tuple[Level, ...]


class DataOptions(TypedDict, total=False):
    """The keyword arguments described in docs/data.md."""

    columns: Sequence[str] | None
    weights: str | None
    sampling_weights: str | None
    missing: str
    na_values: Iterable[Any] | Mapping[str, Iterable[Any]]
    levels: Mapping[str, Iterable[Any]]
    ordered: Sequence[str] | None
    bins: int | str | Mapping[str, Bins]
    recode: Mapping[str, Mapping[Any, Any]]
    where: Mapping[str, Any]
    rename: Mapping[str, str] | str
    titles: Mapping[str, str]
    split: Mapping[str, str]
    join_case: bool
    encoding: str | None
    sep: str | None
    decimal: str | None
    header: int | None
    sheet: str | None


@dataclass(frozen=True)
class Options:
    columns: Sequence[str] | None = None
    weights: str | None = None
    sampling_weights: str | None = None
    missing: str = "drop"
    na_values: Iterable[Any] | Mapping[str, Iterable[Any]] = ()
    levels: Mapping[str, Iterable[Any]] = field(default_factory=dict)
    ordered: Sequence[str] = ()
    bins: int | str | Mapping[str, Bins] = 2
    recode: Mapping[str, Mapping[Any, Any]] = field(default_factory=dict)
    where: Mapping[str, Any] = field(default_factory=dict)
    rename: Mapping[str, str] | str = field(default_factory=dict)
    titles: Mapping[str, str] = field(default_factory=dict)
    split: Mapping[str, str] = field(default_factory=dict)
    join_case: bool = True
    encoding: str | None = None
    sep: str | None = None
    decimal: str | None = None
    header: int | None = None
    sheet: str | None = None
    target: str | None = None  # Set when a tree is learned for one.
    # Set when a tree reads new data, which need not have every column or code that its own had.
    again: bool = False
    skips: Mapping[str, Skip] = field(default_factory=dict)
    # Set when a file is read so that the user can choose among its columns, however many they are.
    browsing: bool = False

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Options:
        for name in given:
            if name not in (*OPTION_NAMES, "target", "again", "skips", "browsing"):
                raise unknown("option", name, OPTION_NAMES)
        chosen = {
            name: {str(k): _kept(v) for k, v in value.items()} if isinstance(value, Mapping) else _kept(value)
            for name, value in given.items()
            if value is not None
        }
        if "ordered" in chosen:
            names = chosen["ordered"]
            chosen["ordered"] = (names,) if isinstance(names, str) else tuple(map(str, names))
        options = cls(**chosen)  # type: ignore[arg-type]
        check_choice("missing= choice", options.missing, ("drop", "level", "auto"))
        check_choice("decimal mark", options.decimal or ".", (".", ","))
        for name, example in _DICTS.items():
            value = getattr(options, name)
            nested = name != "recode" or (
                isinstance(value, Mapping) and all(isinstance(x, Mapping) for x in value.values())
            )
            if not ((isinstance(value, Mapping) and nested) or (name, value) == ("rename", "titles")):
                raise clash(f"{{}} must be a dict of columns and {example}.", name)
        for column, separator in options.split.items():
            if not (isinstance(separator, str) and separator):
                raise AldagError(f"The separator for {column!r} must be text such as ';', not {separator!r}.")
        for name in ("weights", "sampling_weights"):
            if not isinstance(getattr(options, name), str | int | None):
                raise clash("{} must be the name of a column.", name)
        weights = options.sampling_weights
        return options if weights is None else replace(options, sampling_weights=str(weights))

    def missing_codes(self, column: str) -> list[Any]:
        """Return the values that mean missing in a column, by `na_values` and by `recode`."""
        codes = self.na_values
        if isinstance(codes, Mapping):
            codes = codes.get(column, codes.get(OTHER_COLUMNS, ()))
        return [*as_list(codes), *(old for old, new in self.recode.get(column, {}).items() if new is None)]

    def named_columns(self) -> list[str]:
        """Columns that options speak of, so that a misspelt one is caught."""
        mappings = (
            (self.levels,)
            if self.again
            else (self.na_values, self.levels, self.bins, self.recode, self.titles, self.where)
        )
        return [
            *(
                name
                for option in mappings
                if isinstance(option, Mapping)
                for name in option
                if name != OTHER_COLUMNS and not (option is self.na_values and name in self.split)
            ),
            *self.ordered,
        ]


def as_list(values: Any) -> list[Any]:
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)


OPTION_NAMES = tuple(DataOptions.__annotations__)


def _kept(value: Any) -> Any:
    """An iterator could be read only once."""
    return list(value) if isinstance(value, Iterator) else value


def with_remedy(options: Mapping[str, Any], remedy: Remedy) -> dict[str, Any]:
    """Return the options with a remedy applied. One for some columns leaves the other columns as they are."""
    option, value = remedy
    before = options.get(option)
    if isinstance(value, Mapping) and before is not None:
        by_column = dict(before) if isinstance(before, Mapping) else {OTHER_COLUMNS: before}
        if option == "na_values":
            earlier = Options.of({"na_values": by_column})
            value = {name: [*earlier.missing_codes(name), *codes] for name, codes in value.items()}
        value = by_column | dict(value)
    changed = {**options, option: value}
    if option == "sampling_weights":
        changed.pop("weights", None)
    return changed
