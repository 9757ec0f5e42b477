"""The Explorer's first line: what the model is, what was done to the data, and the downloads."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...common.notes import Remedy
from ...common.text import counted
from ...draw import overview
from ...draw.html import Html, h, join, pressed
from ...draw.verdicts import summary_badge
from ...export import files, formats
from ..base.controls import button, checkbox, icon, row
from ..base.panel import Source, View
from ..base.remedies import note_markup
from ..base.worker import deliver
from .repair import RepairAction, repair_button

_FILES = {
    "html": "Interactive report (HTML)",
    "ipynb": "Notebook",
    "json": "Saved exploration (JSON)",
    "csv": "Statements (CSV)",
    "bif": "Bayesian network (BIF)",
}
_PICTURES = {"svg": "SVG", "tikz": "TikZ", "png": "PNG", "pdf": "PDF"}
_ALSO = {"aldag": {"dot": "DOT"}} | {subject: {"csv": "CSV"} for subject in formats.TABLES}


class Header(RepairAction, View):
    _css_class = "aldag-header"

    def __init__(
        self,
        source: Source,
        toggle_setup: Callable[[], None],
        recipe_at_hand: Callable[[], bool],
        learn_with: Callable[[Remedy], None],
        open_tab: Callable[[str], None],
    ) -> None:
        self._toggle_setup, self._exporting = toggle_setup, False
        self._recipe_at_hand, self._learn_with = recipe_at_hand, learn_with
        self._open_tab, self._verdicts = open_tab, True
        super().__init__(source)

    def _watched(self) -> object:
        return self._exporting and (self.exploration.selected_variable, self.exploration.selected_edge)

    def _draw(self) -> Html:
        tree, start = self._model, self._state.history.start
        facts = overview.facts(tree)
        if self.exploration.position:
            gain = start.bic - tree.bic
            facts[-1] += f" ({abs(gain):,.1f} {'better' if gain >= 0 else 'worse'} than the start)"
        about = [counted(len(tree.variables), "variable"), *([str(tree.origin)] if tree.origin else [])]
        title = h(
            "div.ag-grow.ag-title",
            h("h4.ag-inline", overview.title(tree)),
            h("span.ag-muted", "".join(f" · {fact}" for fact in (*facts, *about))),
        )
        lost = [note for note in tree.notes if note.kind == "dropped rows" and note.warn]
        return join(
            row(
                title,
                button(summary_badge(tree), "check", cls="ag-link", title="Open the check"),
                repair_button(tree),
                self._notes(),
                button("Set-up", "setup"),
                button("Export", "menu", aria_expanded=pressed(self._exporting)),
                h(
                    "button",
                    icon("expand"),
                    type="button",
                    title="Full screen",
                    aria_label="Full screen",
                    data_fullscreen="true",
                ),
            ),
            self._exporting and self._menu(),
            (row(note_markup(note, self._recipe_at_hand(), "ag-warn")) for note in lost),
        )

    def _notes(self) -> Html:
        notes = sorted(self._model.notes, key=lambda note: not note.warn)
        listed = h(
            "ul.ag-statements.ag-popup",
            (h("li", note_markup(note, self._recipe_at_hand())) for note in notes),
        )
        label = h("summary", counted(len(notes), "note"), cls="ag-warn" if notes and notes[0].warn else None)
        return join(bool(notes) and h("details.ag-menu", label, listed))

    def _menu(self) -> Html:
        subjects = {"aldag": "Graph", "tree": "Tree", "chain": "Chain event graph"}
        if variable := self.exploration.selected_variable:
            subjects["subtree"] = f"Subtree of {variable}"
        subjects |= {"matrix": "Matrix"} if self.exploration.selected_edge else {}
        subjects |= {"groups": "Groups", "drivers": "Drivers"} if self._model.fitted else {}
        pictures = [
            h(
                "span.ag-group",
                f"{title}: ",
                (
                    button(label, "download", kind, subject, aria_label=f"{title} as {label}")
                    for kind, label in (_PICTURES | _ALSO.get(subject, {})).items()
                ),
            )
            for subject, title in subjects.items()
        ]
        return h(
            "div.ag-popup",
            row(button(label, "download", kind, None) for kind, label in _FILES.items()),
            map(row, pictures),
            row(checkbox("with the check’s verdicts", self._verdicts, "verdicts")),
        )

    def _on_download(self, kind: str, subject: str | None) -> None:
        if subject not in (None, "aldag"):
            content = formats.part(kind, str(subject), self._state, self._verdicts)
        else:
            content = formats.render(kind, self._state, self._verdicts)
        stem = re.sub(r"\W+", "-", " ".join([overview.title(self._model), subject or ""]).lower()).strip("-")
        name = f"{stem or 'aldag'}.{'tex' if kind == 'tikz' else kind}"
        deliver(lambda: self.send({"download": name}, [files.as_bytes(content)]))

    def _on_verdicts(self, shown: bool) -> None:
        self._verdicts = shown

    def _on_check(self) -> None:
        self._open_tab("check")

    def _on_menu(self) -> None:
        self._exporting = not self._exporting

    def _on_setup(self) -> None:
        self._toggle_setup()

    def _on_remedy(self, option: str, value: object) -> None:
        self._learn_with(Remedy(option, value))
