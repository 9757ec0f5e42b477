"""How to read and prepare data: the options that every call taking data accepts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, TypedDict

from ..common.errors import AldagError, check_choice, clash, unknown
from ..common.notes import Remedy
from ..common.options import Flag, declared_in, option
from .levels import Level

Bins = int | str | Sequence[float] | None
AUTO = "auto"  # As a value of `bins`, it asks for many narrow intervals, which are called fine cuts.
OTHER_COLUMNS = "*"  # In a dict of bins or missing codes: the columns that it does not name.
MISSING_CHOICES = ("drop", "level", "auto")
DECIMAL_MARKS = (".", ",")


class Skip(NamedTuple):
    """A question was not asked where an earlier one, the gate, has one of these levels."""

    gate: str
    levels: tuple[Level, ...]


class DataOptions(TypedDict, total=False):
    """The data options as keyword arguments, for editors and type checkers. `Options` describes them."""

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
    """The data options of one call. Each is declared here, and nowhere else."""

    columns: Sequence[str] | None = option(
        None,
        "list of str, optional",
        "The columns to use. By default, all that can be variables.",
        Flag("names", "A,B,C"),
    )
    weights: str | None = option(
        None,
        "str, optional",
        "The count column of a count table.",
        Flag("text", "NAME"),
    )
    sampling_weights: str | None = option(
        None,
        "str, optional",
        "The column of a survey's weights. Unlike counts, they do not add to the sample's size.",
        Flag("text", "NAME"),
        is_saved=True,
    )
    missing: str = option(
        "drop",
        '{"drop", "level", "auto"}, default "drop"',
        'Whether to drop the rows with a missing value, or to make it a level. "auto" drops rows while that '
        'loses at most 5%, makes other gaps a level, and marks questions that were skipped as "(not asked)".',
        Flag(
            "text",
            help="What becomes of missing values. The default is drop, but auto for explain.",
            choices=MISSING_CHOICES,
        ),
    )
    na_values: Iterable[Any] | Mapping[str, Iterable[Any]] = option(
        (),
        "list, or dict of lists by column, optional",
        "The codes that mean missing.",
        Flag("names", "X,Y"),
        by_column="their lists of codes",
    )
    levels: Mapping[str, Iterable[Any]] = option(
        {},
        "dict, optional",
        "Each column's levels, in order. Unused ones stay.",
        None,
        by_column="their lists of levels",
    )
    ordered: Sequence[str] = option(
        (),
        "list of str, optional",
        "Columns whose levels stand in an order. Numeric columns, recognised scales and ordered "
        "categoricals are treated as ordered without this option.",
        Flag("names", "A,B"),
    )
    bins: int | str | Mapping[str, Bins] = option(
        2,
        'int, "auto" or dict, default 2',
        'The number of quantile bins of numeric columns. "auto" cuts finely, at round values and the median. '
        'A dict gives each column one of these, a list of breaks, or None for no cut. Its key "*" stands '
        "for the other columns.",
        Flag(
            "bins",
            "auto|N|COLUMN=N|COLUMN=BREAK,BREAK",
            "How numbers are cut. The default is 2, but auto for explain.",
        ),
        by_column="their bins",
    )
    recode: Mapping[str, Mapping[Any, Any]] = option(
        {},
        "dict, optional",
        "For each column, a dict of old and new levels. Levels that get the same name are joined, and None "
        "means missing.",
        Flag("recode", "COLUMN=OLD,OLD,NEW", "Give some levels a new name, which comes last."),
        by_column="dicts of their old and new levels",
    )
    where: Mapping[str, Any] = option(
        {},
        "dict, optional",
        'Keep the rows in which each column has this level, one of a list, or a range such as ">30".',
        Flag("by column", "COLUMN=LEVEL,LEVEL"),
        by_column="the level, or list of levels, to keep",
    )
    rename: Mapping[str, str] | str = option(
        {},
        'dict or "titles", optional',
        "New names for columns, or their questions as names. The other options then use the new names.",
        Flag("rename", "COLUMN=NAME|titles"),
    )
    titles: Mapping[str, str] = option(
        {},
        "dict, optional",
        "The question behind each column, which is shown on hover and in reports. Stata, SPSS and survey "
        "exports bring their own.",
        None,
        by_column="their texts",
    )
    split: Mapping[str, str] = option(
        {},
        "dict, optional",
        'For each column that lists several answers, their separator. {"heard": ";"} gives yes/no columns '
        'such as "heard: Web".',
        Flag("separator", "COLUMN=SEPARATOR", "Make a yes/no column of each answer that a column lists."),
        by_column="the separators between their answers",
        is_saved=True,
    )
    join_case: bool = option(
        True,
        "bool, default True",
        "Join spellings that differ in letter case, letter width or a final full stop.",
        Flag("switch", help="Keep spellings such as 'Yes' and 'yes' apart."),
    )
    encoding: str | None = option(
        None,
        "str, optional",
        "The encoding of a text file. By default it is detected.",
        Flag("text"),
        is_of_file=True,
    )
    sep: str | None = option(
        None,
        "str, optional",
        "The separator between the fields of a text file. By default it is detected.",
        Flag("text", "CHARACTER"),
        is_of_file=True,
    )
    decimal: str | None = option(
        None,
        "str, optional",
        "The decimal mark of numbers that are typed as text. By default it is detected.",
        Flag("text", ".|,", choices=DECIMAL_MARKS),
        is_of_file=True,
    )
    header: int | None = option(
        None,
        "int, optional",
        "The number of the header's row, counting from 1, or 0 for none. By default it is detected.",
        Flag("whole", "ROW"),
        is_of_file=True,
    )
    sheet: str | None = option(
        None,
        "str, optional",
        "The sheet of a workbook. By default it is the first with a table.",
        Flag("text", "NAME"),
        is_of_file=True,
    )

    # The package sets the remaining fields itself.

    # The variable that a tree is learned for.
    target: str | None = None
    # Whether a tree is reading new data, which need not have every column or code that its own had.
    is_new_data: bool = False
    # For new data: the questions that were not asked of everyone in the tree's own data.
    skips: Mapping[str, Skip] = field(default_factory=dict)
    # Whether a file is read so that the user can choose among its columns, however many they are.
    browsing: bool = False

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Options:
        """Return checked options. One that is None takes its default."""
        known = {declared.name for declared in fields(cls)}
        chosen: dict[str, Any] = {}
        for name, value in given.items():
            if name not in known:
                raise unknown("option", name, OPTION_NAMES)
            if isinstance(value, Mapping):
                chosen[name] = {str(column): _rereadable(entry) for column, entry in value.items()}
            elif value is not None:
                chosen[name] = _rereadable(value)
        if "ordered" in chosen:
            chosen["ordered"] = tuple(map(str, as_list(chosen["ordered"])))
        options = cls(**chosen)
        _check(options)
        if options.sampling_weights is None:
            return options
        return replace(options, sampling_weights=str(options.sampling_weights))

    def missing_codes(self, column: str) -> list[Any]:
        """Return the values that mean missing in a column, by `na_values` and by `recode`."""
        codes = self.na_values
        if isinstance(codes, Mapping):
            codes = codes.get(column, codes.get(OTHER_COLUMNS, ()))
        recoded_as_missing = [old for old, new in self.recode.get(column, {}).items() if new is None]
        return as_list(codes) + recoded_as_missing

    def named_columns(self) -> list[str]:
        """Return the columns that the options speak of, so that a misspelt one is caught."""
        # New data needs only the columns that have levels.
        option_names = ("levels",) if self.is_new_data else BY_COLUMN
        columns = []
        for name in option_names:
            entries = getattr(self, name)
            # A column that is split is gone by now. Only `split` and `na_values` may still name it.
            if isinstance(entries, Mapping) and name != "split":
                gone = self.split if name == "na_values" else ()
                columns += [column for column in entries if column != OTHER_COLUMNS and column not in gone]
        return [*columns, *self.ordered]


DATA_OPTIONS = declared_in(Options)
OPTION_NAMES = tuple(DATA_OPTIONS)
BY_COLUMN = tuple(name for name, declared in DATA_OPTIONS.items() if declared.by_column)
READING_OPTIONS = tuple(name for name, declared in DATA_OPTIONS.items() if declared.is_of_file)


def _check(options: Options) -> None:
    """Refuse an option whose value has the wrong type, or is not among its choices."""
    check_choice("missing= choice", options.missing, MISSING_CHOICES)
    check_choice("decimal mark", options.decimal or ".", DECIMAL_MARKS)
    for name in BY_COLUMN:
        declared = DATA_OPTIONS[name]
        value = getattr(options, name)
        if isinstance(declared.default, dict) and not isinstance(value, Mapping):
            raise clash(f"{{}} must be a dict of columns and {declared.by_column}.", name)
    if not all(isinstance(changes, Mapping) for changes in options.recode.values()):
        raise clash(f"{{}} must be a dict of columns and {DATA_OPTIONS['recode'].by_column}.", "recode")
    if not (isinstance(options.rename, Mapping) or options.rename == "titles"):
        raise clash('{} must be a dict of columns and their new names, or "titles".', "rename")
    for column, separator in options.split.items():
        if not (isinstance(separator, str) and separator):
            raise AldagError(f"The separator for {column!r} must be text such as ';', not {separator!r}.")
    for name in ("weights", "sampling_weights"):
        if not isinstance(getattr(options, name), str | int | None):
            raise clash("{} must be the name of a column.", name)


def as_list(values: Any) -> list[Any]:
    """Return several values as a list, and a single one as a list of one."""
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)


def _rereadable(value: Any) -> Any:
    """Return an iterator as a list, since it could be read only once."""
    return list(value) if isinstance(value, Iterator) else value


def with_remedy(options: Mapping[str, Any], remedy: Remedy) -> dict[str, Any]:
    """Return the options with a remedy applied, which is a change of one option that a note suggests.

    A remedy for some columns leaves the option's entries for the other columns as they are.
    """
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
