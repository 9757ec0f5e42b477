"""The choices of the set-up panel, and their translation to and from `learn`'s options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import AldagError
from ...common.text import counted, listing, short_names
from ...data.coding.columns import code_column
from ...data.coding.cuts import number_text
from ...data.coding.numeric import as_numbers
from ...data.coding.unusable import NotCategorical
from ...data.options import Options
from ...data.prepare import load_table
from ...data.raw import RawTable
from ..base.controls import METHOD_NAMES
from .recipe import READING_OPTIONS, Recipe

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
    "score": ("Score", {"bic": "BIC", "aic": "AIC"}),
    "missing": ("Missing values", {"drop": "drop their rows", "level": "make them a level"}),
}
FILE_OPTIONS = ("sheet", "encoding", "decimal", "sep")


class Summary(NamedTuple):
    text: str
    usable: bool
    numeric: bool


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
        self._summaries: dict[str, tuple[object, Summary]] = {}

    def read(self) -> None:
        """Load the columns. If that fails, the form stays, so that file options can mend it."""
        reading = {name: self.options.get(name) for name in READING_OPTIONS}
        self.table = load_table(replace(self._recipe, options=reading).source(), Options.of(reading))
        self._summaries.clear()
        chosen = [name for name in self._chosen or () if name in self.table.columns]
        self.names = chosen + [name for name in self.table.columns if name not in chosen]
        self.used = set(chosen or (name for name in self.names if self.summary(name).usable))

    def summary(self, name: str) -> Summary:
        """Worked out again only when an option for this column has changed."""
        options = Options.of(
            {key: self.options.get(key) for key in ("na_values", "levels", "bins", "join_case")}
        )
        bins = options.bins.get(name, 2) if isinstance(options.bins, Mapping) else options.bins
        key = repr((options.missing_codes(name), options.levels.get(name), bins, options.join_case))
        if name not in self._summaries or self._summaries[name][0] != key:
            self._summaries[name] = key, self._summarise(name, options)
        return self._summaries[name][1]

    def _summarise(self, name: str, options: Options) -> Summary:
        column = self.table.columns[name]
        totals = column.totals(self.table.weights)
        try:
            coding = code_column(column, totals, options)
        except NotCategorical as reason:
            return Summary(f"not usable: {reason}", False, False)
        except AldagError as error:
            return Summary(str(error), False, True)
        rows = len(column.codes) if self.table.weights is None else self.table.weights.sum()
        missing = rows - totals[coding.of_value >= 0].sum()
        levels = listing(short_names(coding.levels, 30), limit=4)
        text = f"{counted(len(coding.levels), 'level')}: {levels}" + f"; {missing:,.0f} missing" * bool(
            missing
        )
        return Summary(
            text, True, not column.cut and bool(np.isfinite(as_numbers(column.values[:50])).mean() > 0.5)
        )

    def bins_text(self, name: str) -> str:
        bins = self.options.get("bins")
        value = bins.get(name, "") if isinstance(bins, Mapping) else ""
        if isinstance(value, str | int) or value is None:
            return "none" if value is None else str(value)
        return "at " + " ".join(number_text(float(edge)) for edge in value)

    def set_bins(self, name: str, text: str) -> None:
        """Read "3" (quantile bins), "at 18 65" (breaks), "none" (every value a level) or "" (automatic)."""
        words = text.lower().replace(",", " ").replace(";", " ").split()
        bins = dict(self.options["bins"]) if isinstance(self.options.get("bins"), Mapping) else {}
        try:
            if not words:
                bins.pop(name, None)
            elif words == ["none"]:
                bins[name] = None
            elif len(words) == 1:
                bins[name] = int(words[0])
            else:
                bins[name] = [float(word) for word in words if word != "at"]
        except ValueError:
            raise AldagError(
                f'Bins are a number such as 3, breaks such as "at 18 65", or "none"; not {text!r}.'
            ) from None
        self.options["bins"] = bins or None

    def move(self, name: str, by: int) -> None:
        at = self.names.index(name)
        self.names.insert(max(at + by, 0), self.names.pop(at))
        self.options["order"] = "listed"

    def recipe(self) -> Recipe:
        defaults = {name: next(iter(choices)) for name, (_, choices) in CHOICES.items()}
        options = {
            name: value
            for name, value in self.options.items()
            if value is not None and not (isinstance(value, str) and value == defaults.get(name))
        }
        others = [name for name in self.table.columns if name != options.get("weights")]
        used = [name for name in self.names if name in self.used and name in others]
        if options.get("order") == "listed":
            options["order"] = used
        elif used != others:
            options["columns"] = used
        return replace(self._recipe, options=options)
