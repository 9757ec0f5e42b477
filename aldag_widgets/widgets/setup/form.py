"""The choices of the set-up panel, and their translation to and from `learn`'s options.

The *form* is what the user has filled in so far. It holds no markup: panel.py and columns.py draw it.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ...common.errors import AldagError, quietly
from ...common.notes import Note
from ...common.options import without_none
from ...data.arcs import arc_list
from ...data.options import OPTION_NAMES, READING_OPTIONS, Options, as_list
from ...data.prepare import count, load_table
from ...data.raw import RawTable, parts_of, wanted_columns
from ..base.controls import METHOD_NAMES
from . import edits
from .recipe import Recipe
from .summaries import Summaries, Summary


class Choice(NamedTuple):
    """An option that is chosen from a list: its label, and the words for each value, the default first."""

    label: str
    words: dict[Any, str]


CHOICES = {
    "order": Choice("Order", {None: "automatic", "listed": "as listed", "best": "search for the best"}),
    "start": Choice(
        "Start",
        {
            "auto": "automatic",
            "saturated": "saturated tree",
            "dag": "learned DAG",
            "independent": "all independent",
        },
    ),
    "method": Choice("Method", METHOD_NAMES),
    "score": Choice("Score", {"bic": "BIC", "aic": "AIC", "bayes": "Bayesian (for BHC)"}),
    "missing": Choice(
        "Missing values",
        {"drop": "drop their rows", "auto": "automatic", "level": "make them a level"},
    ),
}
FILE_OPTIONS = ("sheet", "encoding", "decimal", "sep")

_LOADING_OPTIONS = (*READING_OPTIONS, "rename", "split", "join_case")  # These decide which columns there are.
_DEFAULTS = {option: next(iter(choice.words)) for option, choice in CHOICES.items()}


class Forecast(NamedTuple):
    """The rows that Learn will keep and drop, and the notes that it will give."""

    rows: float
    dropped: float
    notes: tuple[Note, ...]


class Form:
    """The state of the set-up panel. Call `read` to load its columns.

    `names` are the columns in the order of the list, and `used` are those that are ticked.
    `options` holds all the rest, as `learn` takes it.
    """

    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self.options = dict(recipe.options)
        # The list of columns takes the place of `columns`, and of an order that is given by name.
        chosen = self.options.pop("columns", None)
        order = self.options.get("order")
        if order is not None and not isinstance(order, str):
            chosen = order
            self.options["order"] = "listed"
        self._chosen = [] if chosen is None else [str(name) for name in chosen]
        self.table = RawTable({})
        self.names: list[str] = []
        self.used: set[str] = set()
        self.from_file = recipe.from_file
        self._summaries = Summaries(self.table)
        self._forecast: Forecast | None = None
        self._forecast_key = ""

    def _load(self) -> None:
        """Load the table as the options now have it."""
        loading = {option: self.options.get(option) for option in _LOADING_OPTIONS}
        source = replace(self._recipe, options=loading).source()
        self.table = load_table(source, Options.of(loading))
        self._summaries = Summaries(self.table)

    def _load_with(self, option: str, value: object) -> None:
        """Change an option and load the table again. If that fails, the option stays as it was."""
        before = self.options
        self.options = before | {option: value}
        try:
            self._load()
        except AldagError:
            self.options = before
            raise

    def read(self) -> None:
        """Load the columns, and tick those that were chosen. If none were chosen, tick all usable ones.

        If loading fails, the form keeps its options, so that the user can correct those for reading the file.
        If a new reading gives the same columns, the user's ticks and order stay.
        """
        usable_before = self._usable(self.names)
        self._load()
        if set(self.names) == set(self.table.columns):
            if not self._chosen:
                self.used |= self._usable(self.names) - usable_before
            return
        chosen = []
        for name in self._chosen:
            if name in self.table.columns:
                chosen.append(name)
            elif name in (self.options.get("split") or ()):
                chosen += parts_of(name, self.table.columns)
        self.names = chosen + [name for name in self.table.columns if name not in chosen]
        self.used = set(chosen) if chosen else self._usable(self.names)

    def _usable(self, names: list[str]) -> set[str]:
        return {name for name in names if self.summary(name).usable}

    def rename(self, rename: Mapping[str, str] | str | None) -> None:
        """Set the option `rename`, and carry all that has been chosen over to the new names."""
        if self.options.get("split"):
            raise AldagError("Rename columns before you split any, since their parts are named after them.")
        old_names = list(self.table.columns)
        self._load_with("rename", rename or None)
        new_names = dict(zip(old_names, self.table.columns))
        self.options |= edits.follow_renames(self.options, new_names)
        self.names = [new_names[name] for name in self.names]
        self.used = {new_names[name] for name in self.used}

    def rename_one(self, name: str, new: str) -> None:
        """Rename a column. An empty name gives it back the one that it has in the data."""
        renames = dict(self.table.renames or {})
        original = next((old for old, now in renames.items() if now == name), name)
        renames[original] = new or original
        self.rename({old: now for old, now in renames.items() if old != now})

    def split(self, separators: Mapping[str, str]) -> None:
        """Split these columns and no others. The parts take the place of their column, and are ticked."""
        self._load_with("split", dict(separators) or None)
        columns = list(self.table.columns)
        added = [name for name in columns if name not in self.names]
        gone = set(self.names) - set(columns)
        self.options |= edits.without_columns(self.options, gone)
        self.names = [name for name in self.names if name not in gone]
        for name in added:
            self.names.insert(columns.index(name), name)
        self.used = self.used.intersection(columns) | self._usable(added)

    def split_from(self, name: str) -> str | None:
        """Return the column of which this one is a part, if there is one."""
        return next((whole for whole in self.options.get("split") or () if parts_of(whole, [name])), None)

    def title(self, name: str) -> str:
        """Return a column's title, such as its question in a survey. It may be empty."""
        return str(edits.entry(self.options, "titles", name, self.table.columns[name].title))

    def summary(self, name: str, recoded: bool = True) -> Summary:
        """Return a column as learning would see it.

        With `recoded=False`, return it as it is before the user has renamed and ordered its levels.
        """
        return self._summaries.of(name, self.options, recoded)

    def move(self, name: str, by: int) -> None:
        """Move a column up or down the list, which then gives the order of the variables."""
        position = self.names.index(name)
        self.names.insert(max(position + by, 0), self.names.pop(position))
        self.options["order"] = "listed"

    def candidates(self) -> tuple[str, ...]:
        """Return the columns that can be variables."""
        roles = {option: self.options.get(option) for option in ("weights", "sampling_weights", "where")}
        return wanted_columns(list(self.table.columns), Options.of(roles))

    def recipe(self) -> Recipe:
        """Return the recipe that the form describes, without the options that go without saying."""
        candidates = self.candidates()
        used = [name for name in self.names if name in self.used and name in candidates]
        # Columns that cannot be used are left out by themselves, with a note that says why.
        used_by_default = [name for name in candidates if name in used or self.summary(name).usable]
        options = self._options_for(used)
        if options.get("order") == "listed":
            target = options.get("target")
            options["order"] = sorted(used, key=lambda name: name == target)
        elif used != used_by_default:
            options["columns"] = used
        return replace(self._recipe, options=options)

    def _options_for(self, used: list[str]) -> dict[str, Any]:
        """Return the options that are not defaults, without the unused columns in those that list columns."""
        tiers = [[name for name in tier if name in used] for tier in self.options.get("tiers") or ()]
        tiers = [tier for tier in tiers if tier]
        ordered = [name for name in self.options.get("ordered") or () if name in used]
        limited: dict[str, Any] = {"tiers": tiers or None, "ordered": ordered or None}
        for option in ("required", "forbidden"):
            arcs = arc_list(self.options.get(option) or ())
            limited[option] = [arc for arc in arcs if set(arc) <= set(used)] or None
        if self.options.get("variables") is not None:
            limited["variables"] = [name for name in as_list(self.options["variables"]) if str(name) in used]
        options = without_none(self.options | limited)
        return {option: value for option, value in options.items() if not _is_default(option, value)}

    def forecast(self) -> Forecast:
        """Return the rows that the button Learn will keep and drop, and the notes that it will give.

        The rows are counted by the same code as in learning, so the two cannot disagree.
        """
        recipe = self.recipe()
        options = {option: value for option, value in recipe.options.items() if option in OPTION_NAMES}
        if isinstance(recipe.options.get("order"), list):
            options["columns"] = sorted(recipe.options["order"])  # Another order needs no new count.
        key = repr(options)
        if self._forecast is None or key != self._forecast_key:
            with quietly():
                counts = count(recipe.source(), **options)
            self._forecast = Forecast(counts.unweighted().weights.sum(), counts.dropped, counts.notes)
            self._forecast_key = key
        return self._forecast


def _is_default(option: str, value: object) -> bool:
    return isinstance(value, str) and value == _DEFAULTS.get(option)
