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


def text_output(kind: str, subject: Any, path: PathLike | None) -> str | None:
    """The text, unless it went to a file: a notebook would print all of it."""
    text: str = output(kind, subject, path)
    return text if path is None else None


class Figure:
    """What trees and ALDAGs share: each `to_` method writes to `path`, or else returns its text."""

    def to_svg(self, path: PathLike | None = None) -> str | None:
        return text_output("svg", self, path)

    def to_tikz(self, path: PathLike | None = None) -> str | None:
        """A LaTeX document of class `standalone`, with one `tikzpicture`."""
        return text_output("tikz", self, path)

    def plot(self, ax: Any = None) -> Any:
        """Draw on matplotlib axes, and return them. Needs the extra `plot`."""
        return output("plot", self, ax)

    def _repr_svg_(self) -> str:
        return output("thumbnail", self)  # type: ignore[no-any-return]
