"""Data and options: what `aw.explore` was called with, or the set-up panel has chosen."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...common.errors import quietly
from ...data.arcs import arc_list
from ...data.options import OPTION_NAMES, Options
from ...data.raw import ATTRS_KEY, RawTable
from ...data.reading.files import existing_file, read_file
from ...fronts.learning import plan_of
from ...search.learning import for_explaining
from ...search.stepping import Grown, Stepping, finished, search_from

READING_OPTIONS = ("sheet", "encoding", "decimal", "sep", "header")


@dataclass(frozen=True)
class Recipe:
    data: Any
    options: dict[str, Any] = field(default_factory=dict)
    code: str | None = None  # Python for the data, where its value does not tell
    _read: dict[object, RawTable] = field(default_factory=dict)  # shared with the recipes made from this one

    @property
    def from_file(self) -> bool:
        return isinstance(self.data, str | os.PathLike)

    @property
    def title(self) -> str:
        attrs = getattr(self.data, "attrs", None)
        name = attrs.get(ATTRS_KEY, {}).get("name") if isinstance(attrs, dict) else None
        return Path(self.data).name if self.from_file else name or "Your data"

    def source(self) -> Any:
        """The data. A file is read again only when it has changed, or the way to read it has."""
        if not self.from_file:
            return self.data
        reading, status = (
            {name: self.options.get(name) for name in READING_OPTIONS},
            existing_file(self.data).stat(),
        )
        if Path(self.data).suffix.lower() in (
            ".parquet",
            ".pq",
            ".feather",
        ):  # with counts, its index is a variable
            reading["weights"] = self.options.get("weights")
        key = (status.st_mtime_ns, status.st_size, *reading.values())
        if key not in self._read:
            table = read_file(self.data, Options.of(reading))
            self._read.clear()
            self._read[key] = table
        return self._read[key]

    def with_remedy(self, option: str, value: Any) -> Recipe:
        instead = {"weights": None} if option == "sampling_weights" else {}
        options = {name: x for name, x in (self.options | instead | {option: value}).items() if x is not None}
        if option in ("weights", "sampling_weights") and "columns" in options:
            options["columns"] = [name for name in options["columns"] if name != value]
        return replace(self, options=options)

    def explaining(self, target: str) -> Recipe:
        """The same data, grown with the target last."""
        options = {
            name: x
            for name, x in self.options.items()
            if name in (*OPTION_NAMES, "smoothing", "caution", "forbidden", "max_parents")
        }
        if required := [arc for arc in arc_list(self.options.get("required") or ()) if arc[0] != target]:
            options["required"] = required
        if isinstance(order := self.options.get("order"), list | tuple):
            options["columns"] = list(order)
        tiers = [[name for name in tier if name != target] for tier in self.options.get("tiers") or ()]
        options |= {"tiers": list(filter(None, tiers))} if any(tiers) else {}
        bins = for_explaining(options)["bins"]
        return replace(self, options=options | {"target": target, "method": "grow", "bins": bins})

    def search(self, run: bool = True) -> Stepping | Grown:
        with quietly():  # the Explorer shows the same notes
            search = search_from(plan_of(self.source(), self.options).start())
        return finished(search) if run else search

    def call(self) -> str:
        data = self.code or (repr(os.fspath(self.data)) if self.from_file else "data")
        arguments = [data, *(f"{name}={_literal(name, value)}" for name, value in self.options.items())]
        if len(line := f"aw.explore({', '.join(arguments)})") > 80:
            line = "aw.explore(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
        return f"import aldag_widgets as aw\n\n{line}"


def _literal(name: str, value: Any) -> str:
    """A tree or a graph has no literal, and goes by the option's name."""
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    return (
        repr(value) if value is None or isinstance(value, str | int | float | list | tuple | dict) else name
    )
