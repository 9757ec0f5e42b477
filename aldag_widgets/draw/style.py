"""The stylesheet for the HTML that this package draws, which widgets, reprs and the report share."""

from __future__ import annotations

from importlib.resources import files

from .theme import css_variables

# JupyterLab, Voila and VS Code each mark a dark page in their own way.
_IN_DARK_PAGE = "[data-jp-theme-light='false'] .aldag, .theme-dark .aldag, .vscode-dark .aldag"


def resource(package: str | None, *path: str) -> str:
    """Return the text of a file that is shipped within a package."""
    return files(str(package)).joinpath(*path).read_text(encoding="utf-8")


def stylesheet() -> str:
    """Return the colours of both themes, and the rules for all fragments."""
    light = ".aldag{" + css_variables(dark=False) + "}"
    dark = _IN_DARK_PAGE + "{" + css_variables(dark=True) + "}"
    return "\n".join([light, dark, resource(__package__, "fragments.css")])
