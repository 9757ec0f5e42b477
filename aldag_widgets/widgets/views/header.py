"""The Explorer's first line: what the model is, what was done to the data, and the downloads."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...common.text import counted, without_advice
from ...draw import overview
from ...draw.html import Html, h, join, pressed
from ...draw.tree import tree_scene
from ...export import files, formats
from ...model.construct import dependence_subtree
from ..base.controls import button, row
from ..base.panel import Source, View

_FILES = {
    "html": "Interactive report (HTML)",
    "ipynb": "Notebook",
    "json": "Saved exploration (JSON)",
    "csv": "Statements (CSV)",
    "bif": "Bayesian network (BIF)",
}
_PICTURES = {"svg": "SVG", "tikz": "TikZ", "png": "PNG", "pdf": "PDF"}


class Header(View):
    _css_class = "aldag-header"

    def __init__(
        self,
        source: Source,
        toggle_setup: Callable[[], None],
        keep_rows: Callable[[], Callable[[], None] | None],
    ) -> None:
        self._toggle_setup, self._keep_rows, self._exporting = toggle_setup, keep_rows, False
        super().__init__(source)

    def _watched(self) -> object:
        return self._exporting and self.exploration.selected_variable

    def _draw(self) -> Html:
        tree, start = self._model, self._state.history.start
        facts = overview.facts(tree)
        if self.exploration.position:
            gain = start.bic - tree.bic
            facts[-1] += f" ({abs(gain):,.1f} {'better' if gain >= 0 else 'worse'} than the start)"
        about = [counted(len(tree.variables), "variable"), *([str(tree.origin)] if tree.origin else [])]
        title = h(
            "div.ag-grow",
            h("h4.ag-inline", " · ".join([overview.title(tree), *facts])),
            h("div.ag-muted", " · ".join(about)),
        )
        return join(
            row(
                title,
                button("Set-up", "setup"),
                button("Export", "menu", aria_expanded=pressed(self._exporting)),
            ),
            self._exporting and self._menu(),
            self._notes(),
        )

    def _notes(self) -> Html:
        counts = self._model.counts
        if not counts or not counts.notes:
            return Html()
        lost = [note for note in counts.notes if note.startswith("Dropped")] if counts.dropped else []
        others = [note for note in counts.notes if note not in lost]
        keep = self._keep_rows() and button(
            "Keep those rows", "keep", title="Make missing values a level, and learn again"
        )
        listed = h("ul.ag-statements.ag-muted", (h("li", note) for note in others))
        return join(
            (
                row(
                    h("span.ag-warn", without_advice(note) if keep else note),
                    keep,
                )
                for note in lost
            ),
            listed
            if len(others) <= 2
            else h("details", h("summary.ag-muted", f"{len(others)} notes on the data"), listed),
        )

    def _menu(self) -> Html:
        subjects = {"aldag": "Graph", "tree": "Tree"}
        if variable := self.exploration.selected_variable:
            subjects["subtree"] = f"Subtree of {variable}"
        pictures = [
            h(
                "span.ag-group",
                f"{title}: ",
                (
                    button(label, "download", kind, subject, aria_label=f"{title} as {label}")
                    for kind, label in (_PICTURES | ({"dot": "DOT"} if subject == "aldag" else {})).items()
                ),
            )
            for subject, title in subjects.items()
        ]
        return h(
            "div.ag-preview",
            row(button(label, "download", kind, None) for kind, label in _FILES.items()),
            row(pictures),
        )

    def _on_download(self, kind: str, subject: str | None) -> None:
        tree, variable = self._model, self._state.selection.variable
        if subject == "subtree" and variable is not None:
            tree = dependence_subtree(tree, variable)
        if subject in ("tree", "subtree"):
            content = formats.picture(kind, tree_scene(tree))
        else:
            content = formats.render(kind, self._state)
        stem = re.sub(r"\W+", "-", " ".join([overview.title(self._model), subject or ""]).lower()).strip("-")
        self.send(
            {"download": f"{stem or 'aldag'}.{'tex' if kind == 'tikz' else kind}"},
            [files.as_bytes(content)],
        )

    def _on_menu(self) -> None:
        self._exporting = not self._exporting

    def _on_setup(self) -> None:
        self._toggle_setup()

    def _on_keep(self) -> None:
        if keep := self._keep_rows():
            keep()
