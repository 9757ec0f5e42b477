"""The public widget of the graph, which holds its panel and its canvas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import ipywidgets

from ...base.panel import Closing, Linked, Source
from .panel import GraphPanel


class ALDAGView(Linked, Closing, ipywidgets.Box):
    """The graph. A click on an edge or a variable selects it in the exploration."""

    def __init__(self, source: Source, *, _in_explorer: bool = False, **kwargs: Any) -> None:
        self._panel = GraphPanel(source, self._mount, _in_explorer)
        self.exploration = self._panel.exploration
        canvas = [self._panel.canvas.widget] if self._panel.canvas else []
        super().__init__([self._panel, *canvas], _dom_classes=("aldag", "aldag-graph"), **kwargs)

    def _mount(self, widget: Any) -> None:
        """Put a new canvas on the page. The first is made with the panel, and `__init__` places it."""
        if hasattr(self, "_panel"):
            self.children = self._panel, widget

    def configure(
        self,
        *,
        labels: Iterable[str] | None = None,
        neighbours: bool | None = None,
        strength: bool | None = None,
        left_out: bool | None = None,
    ) -> dict[str, Any]:
        """Change the settings of the graph's legend and menu. A setting that you do not pass stays as it is.

        Parameters
        ----------
        labels : list of str, optional
            Show only edges with these labels. An empty list shows all.
        neighbours : bool, optional
            Show only the edges of the selected variable.
        strength : bool, optional
            Let an edge's width show its conditional mutual information.
        left_out : bool, optional
            Show the largest dependences that the data have and the model lacks.

        Returns
        -------
        dict
            All the settings.
        """
        return self._panel.configure(labels, neighbours, strength, left_out)

    def close(self) -> None:
        if hasattr(self, "_panel"):
            self._panel.close()
            if self._panel.canvas:
                self._panel.canvas.close()
        super().close()
