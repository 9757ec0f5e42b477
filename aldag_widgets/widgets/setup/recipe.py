"""Data and options: what `aw.explore` was called with, or the set-up panel has chosen."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, field
from typing import Any

from ...common.errors import DataWarning
from ...fronts.learning import plan_of
from ...search.stepping import Stepping, run_steps, search_from


@dataclass(frozen=True)
class Recipe:
    data: Any
    options: dict[str, Any] = field(default_factory=dict)
    code: str | None = None  # Python for the data, where its value does not tell

    def search(self, run: bool = True) -> Stepping:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)  # the Explorer shows the same notes
            search = search_from(plan_of(self.data, self.options).start())
        if run:
            run_steps(search.step)
        return search

    def call(self) -> str:
        data = self.code or (
            repr(os.fspath(self.data)) if isinstance(self.data, str | os.PathLike) else "data"
        )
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
