"""The choices of the set-up panel, and their translation to and from `learn`'s options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import AldagError, quietly
from ...common.notes import Note
from ...common.text import counted, listing, short_names
from ...data.coding.amounts import as_numbers
from ...data.coding.columns import code_column
from ...data.coding.unusable import NotCategorical
from ...data.levels import Level
from ...data.options import OPTION_NAMES, READING_OPTIONS, Options
from ...data.prepare import count, load_table
from ...data.raw import RawTable, parts_of, wanted_columns
from ..base.controls import METHOD_NAMES
from . import edits
from .recipe import Recipe

# The first of each is the default.
CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "order": ("Order", {None: "automatic", "listed": "as listed", "best": "search for the best"}),
    "start": (
        "Start",
        {
            "auto": "automatic",
            "saturated": "saturated tree",
            "dag": "learned DAG",
            "independent": "all independent",
        },
    ),
    "method": ("Method", METHOD_NAMES),
    "score": ("Score", {"bic": "BIC", "aic": "AIC", "bayes": "Bayesian (for BHC)"}),
    "missing": (
        "Missing values",
        {"drop": "drop their rows", "auto": "automatic", "level": "make them a level"},
    ),
}
FILE_OPTIONS = ("sheet", "encoding", "decimal", "sep")


_SHAPING = ("bins", "recode", "levels")


class Summary(NamedTuple):
    text: str
    usable: bool = False
    numeric: bool = False
    missing: float = 0
    levels: tuple[Level, ...] = ()


class Forecast(NamedTuple):
    """What Learn will have to work with."""

    rows: float
    dropped: float
    notes: tuple[Note, ...]


class Form:
    """`options` holds all that has no place in the column list, as `learn` takes it."""

    def __init__(self, recipe: Recipe) -> None:
        self._recipe, self.options = recipe, dict(recipe.options)
        order, chosen = self.options.get("order"), self.options.pop("columns", None)
        if order is not None and not isinstance(order, str):
            chosen, self.options["order"] = order, "listed"
        self._chosen = None if chosen is None else [str(name) for name in chosen]
        self.table = RawTable({})
        self.names: list[str] = []
        self.used: set[str] = set()
        self.from_file = recipe.from_file
        self._summaries: dict[tuple[str, str], Summary] = {}
        self._forecast: tuple[str, Forecast] | None = None

    def _load(self) -> None:
        reading = {
            name: self.options.get(name) for name in (*READING_OPTIONS, "rename", "split", "join_case")
        }
        self.table = load_table(replace(self._recipe, options=reading).source(), Options.of(reading))
        self._summaries.clear()

    def read(self) -> None:
        """Load the columns. If that fails, the form stays, so that file options can mend it."""
        self._load()
        chosen = []
        for name in self._chosen or ():
            if name in self.table.columns:
                chosen.append(name)
            elif name in (self.options.get("split") or ()):
                chosen += parts_of(name, self.table.columns)
        self.names = chosen + [name for name in self.table.columns if name not in chosen]
        self.used = set(chosen or (name for name in self.names if self.summary(name).usable))

    def rename(self, rename: Mapping[str, str] | str | None) -> None:
        before, given = list(self.table.columns), self.options
        if given.get("split"):
            raise AldagError("Rename columns before you split any, since their parts are named after them.")
        self.options = given | {"rename": rename or None}
        try:
            self._load()
        except AldagError:
            self.options = given
            raise
        names = dict(zip(before, self.table.columns))
        self.options |= edits.follow(self.options, names)
        self.names, self.used = [names[name] for name in self.names], {names[name] for name in self.used}

    def split(self, separators: Mapping[str, str]) -> None:
        """Split these columns and no others. The parts take the place of their column, and are ticked."""
        given = self.options
        self.options = given | {"split": dict(separators) or None}
        try:
            self._load()
        except AldagError:
            self.options = given
            raise
        columns = list(self.table.columns)
        new = [name for name in columns if name not in self.names]
        self.options |= edits.without_columns(self.options, set(self.names) - set(columns))
        self.names = [name for name in self.names if name in columns]
        for name in new:
            self.names.insert(columns.index(name), name)
        self.used = self.used.intersection(columns) | {name for name in new if self.summary(name).usable}

    def split_from(self, name: str) -> str | None:
        """Return the column of which this one is a part, if there is one."""
        return next((whole for whole in self.options.get("split") or () if parts_of(whole, [name])), None)

    def rename_one(self, name: str, new: str) -> None:
        renames = dict(self.table.renames or {})
        first = next((old for old, now in renames.items() if now == name), name)
        self.rename({old: now for old, now in (renames | {first: new or first}).items() if old != now})

    def title(self, name: str) -> str:
        return str(edits.entry(self.options, "titles", name, self.table.columns[name].title))

    def summary(self, name: str, recoded: bool = True) -> Summary:
        """Worked out again only when an option for this column has changed."""
        given = {
            key: self.options.get(key)
            for key in ("na_values", "join_case", "target", *_SHAPING[: 3 if recoded else 1])
        }
        own = (edits.entry(given, key, name, "") if isinstance(x, Mapping) else x for key, x in given.items())
        key = (
            name,
            repr(
                [value for value in zip(given, own) if value[1] not in (None, "")]
                + [edits.bins_text(given, name)]
            ),
        )
        if key not in self._summaries:
            self._summaries[key] = self._summarise(name, Options.of(given))
        return self._summaries[key]

    def _summarise(self, name: str, options: Options) -> Summary:
        column = self.table.columns[name]
        totals = column.totals(self.table.weights)
        rows = len(column.codes) if self.table.weights is None else self.table.weights.sum()
        try:
            coding = code_column(column, totals, options, False, rows)
        except NotCategorical as reason:
            return Summary(f"not usable: {reason}")
        except AldagError as error:
            return Summary(str(error), numeric=True)
        missing = rows - totals[coding.of_value >= 0].sum()
        text = f"{counted(len(coding.levels), 'level')}: {listing(short_names(coding.levels, 30), limit=4)}"
        numbers = as_numbers(column.values[:50]) if column.numbers is None else column.numbers
        numeric = not column.cut and bool(np.isfinite(numbers).mean() > 0.5)
        return Summary(
            text + f"; {missing:,.0f} missing" * bool(missing), True, numeric, missing, coding.levels
        )

    def move(self, name: str, by: int) -> None:
        at = self.names.index(name)
        self.names.insert(max(at + by, 0), self.names.pop(at))
        self.options["order"] = "listed"

    def candidates(self) -> tuple[str, ...]:
        """The columns that can be variables."""
        roles = {key: self.options.get(key) for key in ("weights", "sampling_weights", "where")}
        return wanted_columns(list(self.table.columns), Options.of(roles))

    def recipe(self) -> Recipe:
        defaults = {name: next(iter(choices)) for name, (_, choices) in CHOICES.items()}
        candidates = self.candidates()
        used = [name for name in self.names if name in self.used and name in candidates]
        # Columns that cannot be used are left out by themselves, with a note that says why.
        others = [name for name in candidates if name in used or self.summary(name).usable]
        tiers = [[name for name in tier if name in used] for tier in self.options.get("tiers") or ()]
        ordered = [name for name in self.options.get("ordered") or () if name in used]
        options = {
            name: value
            for name, value in (
                self.options | {"tiers": list(filter(None, tiers)) or None, "ordered": ordered or None}
            ).items()
            if value is not None and not (isinstance(value, str) and value == defaults.get(name))
        }
        if options.get("order") == "listed":
            target = options.get("target")
            options["order"] = sorted(used, key=lambda name: name == target)
        elif used != others:
            options["columns"] = used
        return replace(self._recipe, options=options)

    def forecast(self) -> Forecast:
        """Counts as Learn will, so the two cannot disagree."""
        recipe = self.recipe()
        options = {name: value for name, value in recipe.options.items() if name in OPTION_NAMES}
        if isinstance(recipe.options.get("order"), list):
            options["columns"] = sorted(recipe.options["order"])
        if self._forecast is None or self._forecast[0] != repr(options):
            with quietly():
                counts = count(recipe.source(), **options)
            rows = counts.unweighted().weights.sum()
            self._forecast = repr(options), Forecast(rows, counts.dropped, counts.notes)
        return self._forecast[1]
