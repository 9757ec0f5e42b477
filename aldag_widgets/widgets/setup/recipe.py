"""Data and options: what `aw.explore` was called with, or the set-up panel has chosen."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...common.errors import quietly
from ...common.notes import Remedy
from ...data.arcs import arc_list
from ...data.options import OPTION_NAMES, READING_OPTIONS, Options, with_remedy
from ...data.raw import ATTRS_KEY
from ...data.reading.files import existing_file, read_file
from ...fronts.learning import plan_of
from ...search.learning import for_explaining
from ...search.methods import GROWING
from ...search.stepping import Grown, Stepping, finished, search_from
from .store import Stored, put_away


@dataclass(frozen=True)
class Recipe:
    """Data and the options to learn with. Make one with `of`, which lets go of the user's frame."""

    data: Any
    title: str
    options: dict[str, Any] = field(default_factory=dict)
    code: str | None = None  # Python for the data, where its value does not tell
    _read: dict[object, Stored] = field(default_factory=dict)  # shared with the recipes made from this one

    @classmethod
    def of(cls, data: Any, options: dict[str, Any] | None = None, code: str | None = None) -> Recipe:
        return cls(put_away(data), _title(data), options or {}, code)

    @property
    def from_file(self) -> bool:
        return isinstance(self.data, str | os.PathLike)

    def source(self, browsing: bool = True) -> Any:
        """Return the data. A file is read again only when it has changed, or the way to read it has.

        Without `browsing`, a file that has far too many columns is refused at once.
        """
        if not self.from_file:
            return self.data.load() if isinstance(self.data, Stored) else self.data
        reading = {name: self.options.get(name) for name in READING_OPTIONS}
        if Path(self.data).suffix.lower() in (".parquet", ".pq", ".feather"):
            reading["weights"] = self.options.get("weights")  # With counts, its index is a variable.
        status = existing_file(self.data).stat()
        key = (status.st_mtime_ns, status.st_size, *reading.values())
        if key in self._read:
            return self._read[key].load()
        table = read_file(self.data, Options.of(reading | {"browsing": browsing}))
        self._read.clear()
        self._read[key] = Stored(table)
        return table

    def with_remedy(self, remedy: Remedy) -> Recipe:
        options = {
            name: value for name, value in with_remedy(self.options, remedy).items() if value is not None
        }
        if remedy.option in ("weights", "sampling_weights") and "columns" in options:
            options["columns"] = [name for name in options["columns"] if name != remedy.value]
        return replace(self, options=options)

    def explaining(self, target: str) -> Recipe:
        """The same data, grown with the target last."""
        options = {
            name: x
            for name, x in self.options.items()
            if name in (*OPTION_NAMES, "smoothing", *GROWING.options) and name != "required"
        }
        if required := [arc for arc in arc_list(self.options.get("required") or ()) if arc[0] != target]:
            options["required"] = required
        if isinstance(order := self.options.get("order"), list | tuple):
            options["columns"] = list(order)
        tiers = [[name for name in tier if name != target] for tier in self.options.get("tiers") or ()]
        options |= {"tiers": list(filter(None, tiers))} if any(tiers) else {}
        defaults = for_explaining(options)
        return replace(
            self, options=options | {"target": target, "method": defaults["method"], "bins": defaults["bins"]}
        )

    def search(self, run: bool = True) -> Stepping | Grown:
        with quietly():  # the Explorer shows the same notes
            chooses_columns = not self.options.keys().isdisjoint({"columns", "order", "start"})
            search = search_from(plan_of(self.source(chooses_columns), self.options).start())
        return finished(search) if run else search

    def call(self) -> str:
        data = self.code or (repr(os.fspath(self.data)) if self.from_file else "data")
        arguments = [data, *(f"{name}={_literal(name, value)}" for name, value in self.options.items())]
        if len(line := f"aw.explore({', '.join(arguments)})") > 80:
            line = "aw.explore(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
        return f"import aldag_widgets as aw\n\n{line}"


def _title(data: Any) -> str:
    if isinstance(data, str | os.PathLike):
        return Path(data).name
    attrs = getattr(data, "attrs", None)
    name = attrs.get(ATTRS_KEY, {}).get("name") if isinstance(attrs, dict) else None
    return name or "Your data"


def _literal(name: str, value: Any) -> str:
    """A tree or a graph has no literal, and goes by the option's name."""
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    return (
        repr(value) if value is None or isinstance(value, str | int | float | list | tuple | dict) else name
    )
