"""The stylesheet of the fragments, for widgets, reprs and the report."""

from __future__ import annotations

from importlib.resources import files

from .theme import css_variables


def resource(package: str | None, *path: str) -> str:
    return files(str(package)).joinpath(*path).read_text(encoding="utf-8")


def stylesheet() -> str:
    dark = "[data-jp-theme-light='false'] .aldag, .theme-dark .aldag, .vscode-dark .aldag"
    colours = f".aldag{{{css_variables(False)}}}\n{dark}{{{css_variables(True)}}}\n"
    return colours + resource(__package__, "fragments.css")
