"""How public objects are shown: as pictures in files, and as output in a notebook."""

from __future__ import annotations

from typing import Any

from ..draw.html import Html, h
from ..draw.scene import Scene
from ..draw.style import stylesheet
from ..export import figures
from ..export.files import PathLike, deliver
from .options import documented


def with_stylesheet(content: Html) -> str:
    """Return a fragment together with its stylesheet, which a notebook's output needs to stand alone."""
    return str(h("div.aldag", h("style", Html(stylesheet())), content))


class Figure:
    """An object that can be drawn as SVG, as TikZ or with matplotlib."""

    def _scene(self, verdicts: bool = True) -> Scene:
        """Return the shapes that all formats are drawn from. Each subclass supplies its own."""
        raise NotImplementedError

    @documented
    def to_svg(self, path: PathLike | None = None, *, verdicts: bool = True) -> str | None:
        """Export the picture as SVG.

        Parameters
        ----------
        {path and verdicts}
        """
        return deliver(figures.svg(self._scene(verdicts)), path)

    @documented
    def to_tikz(self, path: PathLike | None = None, *, verdicts: bool = True) -> str | None:
        """Export the picture for LaTeX.

        The result is a complete document of class `standalone`. It holds one `tikzpicture`, which you can
        also copy into a document of your own.

        Parameters
        ----------
        {path and verdicts}
        """
        return deliver(figures.tikz(self._scene(verdicts)), path)

    @documented
    def plot(self, ax: Any = None, *, verdicts: bool = True) -> Any:
        """Draw the picture with matplotlib.

        matplotlib is optional. Install it with ``pip install "aldag-widgets[plot]"``.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default a new figure of the picture's size is made.
        {verdicts}

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the picture.
        """
        return figures.plot(self._scene(verdicts), ax)

    def _repr_svg_(self) -> str:
        return figures.svg(self._scene())
