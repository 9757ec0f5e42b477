"""What can be drawn."""

from __future__ import annotations

from typing import Any

from ..draw.scene import Scene
from ..export import figures
from ..export.files import PathLike, deliver
from .options import documented


class Figure:
    def _scene(self, verdicts: bool = True) -> Scene:
        raise NotImplementedError

    @documented
    def to_svg(self, path: PathLike | None = None, *, verdicts: bool = True) -> str | None:
        """The picture as SVG.

        Parameters
        ----------
        {path and verdicts}
        """
        return deliver(figures.svg(self._scene(verdicts)), path)

    @documented
    def to_tikz(self, path: PathLike | None = None, *, verdicts: bool = True) -> str | None:
        """The picture as a LaTeX document of class `standalone`, with one `tikzpicture`.

        Parameters
        ----------
        {path and verdicts}
        """
        return deliver(figures.tikz(self._scene(verdicts)), path)

    @documented
    def plot(self, ax: Any = None, *, verdicts: bool = True) -> Any:
        """Draw the picture with matplotlib, which the extra `plot` installs.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            By default those of a new figure of the picture's size.
        {verdicts}

        Returns
        -------
        matplotlib Axes
        """
        return figures.plot(self._scene(verdicts), ax)

    def _repr_svg_(self) -> str:
        return figures.svg(self._scene())
