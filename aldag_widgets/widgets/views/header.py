"""The Explorer's first line: what the model is, what was done to the data, and the downloads."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...analysis.check.tree_check import check_of
from ...common.notes import Remedy
from ...common.text import counted
from ...draw import overview
from ...draw.html import Html, h, pressed
from ...export import files, formats
from ..base.controls import button, checkbox, icon, row
from ..base.panel import Source, View
from ..base.remedies import headline, note_markup
from ..base.worker import deliver

_FILES = {
    "html": "Interactive report (HTML)",
    "ipynb": "Notebook",
    "json": "Saved exploration (JSON)",
    "csv": "Statements (CSV)",
    "bif": "Bayesian network (BIF)",
}
_PICTURES = {"svg": "SVG", "tikz": "TikZ", "png": "PNG", "pdf": "PDF"}
_ALSO = {"aldag": {"dot": "DOT"}} | {subject: {"csv": "CSV"} for subject in formats.TABLES}


class Header(View):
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
        return self._state.target, self._exporting and (
            self._state.selection.subject,
            self.exploration.selected_edge,
        )

    def _draw(self) -> Html:
        tree = self._model
        facts = " · ".join(overview.facts(tree))
        if self._state.explains:
            facts = f"{overview.facts(tree)[0]} · explaining {self._state.target}"
        return h(
            "div.ag-bar-line",
            h(
                "div.ag-title",
                h("h4", overview.title(tree)),
                h("span.ag-muted", f" · {facts}"),
                title=f"{overview.title(tree)} · {facts}\n{self._about()}",
            ),
            self._notes(),
            self._check_pill(),
            button("Set-up", "setup"),
            button("Export", "menu", cls="ag-toggle", aria_expanded=pressed(self._exporting)),
            h(
                "button",
                icon("expand"),
                type="button",
                title="Full screen",
                aria_label="Full screen",
                data_fullscreen="true",
            ),
            self._exporting and self._menu(),
        )

    def _about(self) -> str:
        tree = self._model
        about = [counted(len(tree.variables), "variable")]
        if tree.origin:
            about.append(str(tree.origin))
        if self._state.history.has_moved:
            gain = self._state.history.start.bic - tree.bic
            about.append(f"BIC {abs(gain):,.1f} {'better' if gain >= 0 else 'worse'} than the start")
        return " · ".join(about)

    def _check_pill(self) -> Html:
        """Return the check in a phrase. A narrow Explorer shows the shorter of two."""
        if not self._model.fitted:
            return Html()
        target = self._state.target if self._state.explains else None
        checked = check_of(self._model, target)
        failures = len(checked.failures)
        short = f"{failures:,} to check" if failures else "passes the check"
        words = f"Check: {checked.brief}" if failures else checked.brief
        if target:
            words = (
                f"{target}: {checked.brief}"
                if failures or not checked.edges
                else f"the edges into {target} are supported"
            )
        return button(
            [h("span.ag-long", words), h("span.ag-short", short)],
            "check",
            cls=f"ag-pill {'ag-doubt' if failures else 'ag-good'}",
            title=f"{checked.summary.capitalize()}. Click to open the check.",
        )

    def _notes(self) -> Html:
        notes = sorted(self._model.notes, key=lambda note: (note.kind != "dropped rows", not note.warn))
        if not notes:
            return Html()
        words = counted(len(notes), "note")
        if notes[0].kind == "dropped rows" and (dropped := self._model.data().dropped):
            words = f"{counted(dropped, 'row')} dropped"
            if len(notes) > 1:
                words += f", {counted(len(notes) - 1, 'note')}"
        words = headline(notes) or words
        items = (h("li", note_markup(note, self._recipe_at_hand())) for note in notes)
        pill = h("summary.ag-pill", words, cls="ag-doubt" if any(note.warn for note in notes) else None)
        return h("details.ag-menu", pill, h("ul.ag-statements.ag-popup", items))

    def _menu(self) -> Html:
        subjects = {"aldag": "Graph", "tree": "Tree", "chain": "Chain event graph"}
        if variable := self._state.selection.subject:
            subjects["subtree"] = f"Subtree of {variable}"
        subjects |= {"matrix": "Matrix"} if self.exploration.selected_edge else {}
        subjects |= {"groups": "Groups", "drivers": "Drivers"} if self._model.fitted else {}
        pictures = [
            h(
                "span.ag-group",
                f"{title}: ",
                (
                    button(
                        label,
                        "download",
                        kind,
                        subject,
                        aria_label=f"{title} as {label}",
                        data_names_view="true",
                    )
                    for kind, label in (_PICTURES | _ALSO.get(subject, {})).items()
                ),
            )
            for subject, title in subjects.items()
        ]
        return h(
            "div.ag-popup",
            row(
                button(label, "download", kind, None, data_names_view="true")
                for kind, label in _FILES.items()
            ),
            map(row, pictures),
            row(checkbox("with the check’s verdicts", self._verdicts, "verdicts")),
        )

    def _on_download(self, kind: str, subject: str | None, view: str = "") -> None:
        """Send a file to the view that asked for it. A widget can be on the screen several times."""
        if subject not in (None, "aldag"):
            content = formats.part(kind, str(subject), self._state, self._verdicts)
        else:
            content = formats.render(kind, self._state, self._verdicts)
        stem = re.sub(r"\W+", "-", " ".join([overview.title(self._model), subject or ""]).lower()).strip("-")
        name = f"{stem or 'aldag'}.{'tex' if kind == 'tikz' else kind}"
        deliver(lambda: self.send({"download": name, "view": view}, [files.as_bytes(content)]))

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
