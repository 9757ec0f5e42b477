"""A recipe holds the data and the options that gave a model, so that it can be learned again.

They are the arguments of `aw.explore`, or what the user has chosen in the set-up panel.
"""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...common.errors import quietly
from ...common.notes import Remedy
from ...common.options import without_none
from ...data.arcs import arc_list
from ...data.options import OPTION_NAMES, READING_OPTIONS, Options, with_remedy
from ...data.raw import ATTRS_KEY
from ...data.reading.files import existing_file, read_file
from ...fronts.learning import plan_of
from ...search.learning import for_explaining
from ...search.methods import GROWING
from ...search.stepping import Grown, Stepping, run_to_end, search_from
from .store import Stored, put_away

_INDEXED_FILES = (".parquet", ".pq", ".feather")  # These can hold the index of a pandas frame.
_LONGEST_CALL = 80  # A call with more characters gets a line for each argument.


@dataclass(frozen=True)
class Recipe:
    """Data and the options to learn with. Make one with `of`, which lets go of the user's frame."""

    data: Any
    title: str
    options: dict[str, Any] = field(default_factory=dict)
    code: str | None = None  # The Python that `call` writes for the data, such as "aw.datasets.titanic()".
    # The file as it was last read. The recipes that are made from this one share it.
    _read: dict[object, Stored] = field(default_factory=dict)

    @classmethod
    def of(cls, data: Any, options: dict[str, Any] | None = None, code: str | None = None) -> Recipe:
        """Return a recipe that holds a copy of the data, or its path."""
        return cls(put_away(data), _title(data), options or {}, code)

    @property
    def from_file(self) -> bool:
        """Whether the data are the path of a file."""
        return isinstance(self.data, str | os.PathLike)

    def source(self, browsing: bool = True) -> Any:
        """Return the data. A file is read again only if the file or the options for reading it have changed.

        `browsing` says that columns will be chosen afterwards. Without it, a file that has far too many
        columns is refused at once.
        """
        if not self.from_file:
            return self.data.load() if isinstance(self.data, Stored) else self.data
        reading = {name: self.options.get(name) for name in READING_OPTIONS}
        if Path(self.data).suffix.lower() in _INDEXED_FILES:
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
        """Return the recipe with a remedy applied. A column that becomes the weights is no longer chosen."""
        options = without_none(with_remedy(self.options, remedy))
        if remedy.option in ("weights", "sampling_weights") and "columns" in options:
            options["columns"] = [name for name in options["columns"] if name != remedy.value]
        return replace(self, options=options)

    def explaining(self, target: str) -> Recipe:
        """Return the recipe that grows a model of the same data with the target last.

        Options of other methods are dropped, and so is any limit that would put the target earlier.
        """
        kept = {*OPTION_NAMES, "smoothing", *GROWING.options} - {"required"}
        options = {name: value for name, value in self.options.items() if name in kept}
        required = [arc for arc in arc_list(self.options.get("required") or ()) if arc[0] != target]
        if required:
            options["required"] = required
        order = self.options.get("order")
        if isinstance(order, list | tuple):
            options["columns"] = list(order)
        tiers = [[name for name in tier if name != target] for tier in self.options.get("tiers") or ()]
        if any(tiers):
            options["tiers"] = [tier for tier in tiers if tier]
        defaults = for_explaining(options)
        options |= {"target": target, "method": defaults["method"], "bins": defaults["bins"]}
        return replace(self, options=options)

    def search(self, run: bool = True) -> Stepping | Grown:
        """Return the search that the recipe describes. It is run to its end unless `run` is false."""
        chooses_columns = not self.options.keys().isdisjoint({"columns", "order", "start"})
        with quietly():  # The Explorer shows the same notes.
            plan = plan_of(self.source(browsing=chooses_columns), self.options)
            search = search_from(plan.start())
        return run_to_end(search) if run else search

    def call(self) -> str:
        """Return the Python that opens an Explorer with this recipe."""
        data = self.code or (repr(os.fspath(self.data)) if self.from_file else "data")
        arguments = [data, *(f"{name}={_literal(name, value)}" for name, value in self.options.items())]
        call = f"aw.explore({', '.join(arguments)})"
        if len(call) > _LONGEST_CALL:
            lines = "".join(f"    {argument},\n" for argument in arguments)
            call = f"aw.explore(\n{lines})"
        return f"import aldag_widgets as aw\n\n{call}"


def _title(data: Any) -> str:
    """Return the name of the file or of the bundled data set. Other data are called "Your data"."""
    if isinstance(data, str | os.PathLike):
        return Path(data).name
    attrs = getattr(data, "attrs", None)
    name = attrs.get(ATTRS_KEY, {}).get("name") if isinstance(attrs, dict) else None
    return name or "Your data"


def _literal(name: str, value: Any) -> str:
    """Return an option's value as Python. A tree or a graph has no literal, and goes by the option's name."""
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if value is None or isinstance(value, str | int | float | list | tuple | dict):
        return repr(value)
    return name
