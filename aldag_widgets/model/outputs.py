"""Lets a model offer `save`, `to_svg` and the like without importing the layers above it.

The export package fills `WRITERS` when the package is imported.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

PathLike = str | os.PathLike[str]
WRITERS: dict[str, Callable[..., Any]] = {}


def output(kind: str, *arguments: Any) -> Any:
    return WRITERS[kind](*arguments)


class Figure:
    """What trees and ALDAGs share: each `to_` method returns its text, and writes it if given a path."""

    def to_svg(self, path: PathLike | None = None) -> str:
        return output("svg", self, path)  # type: ignore[no-any-return]

    def to_tikz(self, path: PathLike | None = None) -> str:
        """A LaTeX document of class `standalone`, with one `tikzpicture`."""
        return output("tikz", self, path)  # type: ignore[no-any-return]

    def plot(self, ax: Any = None) -> Any:
        """Draw on matplotlib axes, and return them. Needs the extra `plot`."""
        return output("plot", self, ax)

    def _repr_svg_(self) -> str:
        return output("thumbnail", self)  # type: ignore[no-any-return]
