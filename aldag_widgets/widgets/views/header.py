"""The Explorer's first line: what the model is, what was done to the data, and the downloads."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...analysis.check.tree_check import check_of
from ...common.notes import Note, Remedy
from ...common.text import counted
from ...draw import overview
from ...draw.html import Html, aria_state, h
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
_PICTURE_FORMATS = {"svg": "SVG", "tikz": "TikZ", "png": "PNG", "pdf": "PDF"}
# A subject is what a download shows, such as "aldag" or "matrix". Some have a format besides those above.
_FURTHER_FORMATS = {"aldag": {"dot": "DOT"}} | {subject: {"csv": "CSV"} for subject in formats.TABLES}


class Header(View):
    """The title, the notes on the data, the check in a phrase, and the menu of downloads."""

    _css_class = "aldag-header"

    def __init__(
        self,
        source: Source,
        *,
        toggle_setup: Callable[[], None],
        has_recipe: Callable[[], bool],
        learn_with: Callable[[Remedy], None],
        open_tab: Callable[[str], None],
    ) -> None:
        self._toggle_setup = toggle_setup
        self._has_recipe = has_recipe
        self._learn_with = learn_with
        self._open_tab = open_tab
        self._menu_open = False  # Whether the menu of downloads is open.
        self._with_verdicts = True  # Whether the downloaded pictures show the check's verdicts.
        super().__init__(source)

    def _watched(self) -> object:
        if not self._menu_open:  # Only the menu depends on the selection.
            return self._state.target
        return self._state.target, self._state.selection.subject, self._state.selection.edge

    def _draw(self) -> Html:
        """Return the line, with the menu of downloads if that is open."""
        full_screen = h(
            "button",
            icon("expand"),
            type="button",
            title="Full screen",
            aria_label="Full screen",
            data_fullscreen="true",
        )
        return h(
            "div.ag-bar-line",
            self._title(),
            self._notes(),
            self._check_pill(),
            button("Set-up", "setup"),
            button("Export", "menu", cls="ag-toggle", aria_expanded=aria_state(self._menu_open)),
            full_screen,
            self._menu() if self._menu_open else None,
        )

    def _title(self) -> Html:
        """Return the name of the data and a few facts on the model. The tooltip has more."""
        title = overview.title(self._model)
        facts = overview.facts(self._model)
        if self._state.explains:
            facts = [facts[0], f"explaining {self._state.target}"]
        line = " · ".join(facts)
        tooltip = f"{title} · {line}\n{self._about()}"
        return h("div.ag-title", h("h4", title), h("span.ag-muted", f" · {line}"), title=tooltip)

    def _about(self) -> str:
        """Return the model's size, how it was learned, and what the search has gained."""
        tree = self._model
        about = [counted(len(tree.variables), "variable")]
        if tree.origin:
            about.append(str(tree.origin))
        if self._state.history.has_moved:
            gain = self._state.history.start.bic - tree.bic
            about.append(f"BIC {abs(gain):,.1f} {'better' if gain >= 0 else 'worse'} than the start")
        return " · ".join(about)

    def _check_pill(self) -> Html:
        """Return a button that sums up the check and opens its tab.

        The button holds a long phrase and a short one. The stylesheet shows the short one in a narrow
        Explorer.
        """
        if not self._model.fitted:
            return Html()
        target = self._state.target if self._state.explains else None
        check = check_of(self._model, target)
        failures = len(check.failures)
        if failures:
            long = f"{target or 'Check'}: {check.brief}"
        elif target and check.edges:
            long = f"the edges into {target} are supported"
        elif target:
            long = f"{target}: {check.brief}"
        else:
            long = check.brief
        short = f"{failures:,} to check" if failures else "passes the check"
        return button(
            [h("span.ag-long", long), h("span.ag-short", short)],
            "check",
            cls="ag-pill ag-doubt" if failures else "ag-pill ag-good",
            title=f"{check.summary.capitalize()}. Click to open the check.",
        )

    def _notes(self) -> Html:
        """Return the menu of notes on the data: dropped rows first, and then those that warn."""
        notes = sorted(self._model.notes, key=lambda note: (note.kind != "dropped rows", not note.warn))
        if not notes:
            return Html()
        warns = any(note.warn for note in notes)
        pill = h(
            "summary.ag-pill", headline(notes) or self._count_of(notes), cls="ag-doubt" if warns else None
        )
        items = (h("li", note_markup(note, can_apply=self._has_recipe())) for note in notes)
        return h("details.ag-menu", pill, h("ul.ag-statements.ag-popup", items))

    def _count_of(self, notes: list[Note]) -> str:
        """Return words such as "3 notes", or "12 rows dropped, 2 notes" if the first is on dropped rows."""
        dropped = self._model.data().dropped if notes[0].kind == "dropped rows" else 0
        if not dropped:
            return counted(len(notes), "note")
        words = f"{counted(dropped, 'row')} dropped"
        if len(notes) > 1:
            words += f", {counted(len(notes) - 1, 'note')}"
        return words

    def _menu(self) -> Html:
        """Return the downloads: whole files, and then a line for each picture."""
        whole_files = (
            button(label, "download", kind, None, data_names_view="true") for kind, label in _FILES.items()
        )
        pictures = (row(_picture_downloads(subject, title)) for subject, title in self._subjects().items())
        verdicts = checkbox("with the check’s verdicts", self._with_verdicts, "verdicts")
        return h("div.ag-popup", row(whole_files), pictures, row(verdicts))

    def _subjects(self) -> dict[str, str]:
        """Return the title of each picture that can be downloaded now."""
        subjects = {"aldag": "Graph", "tree": "Tree", "chain": "Chain event graph"}
        if variable := self._state.selection.subject:
            subjects["subtree"] = f"Subtree of {variable}"
        if self._state.selection.edge:
            subjects["matrix"] = "Matrix"
        if self._model.fitted:
            subjects |= {"groups": "Groups", "drivers": "Drivers"}
        return subjects

    def _on_download(self, kind: str, subject: str | None, view: str = "") -> None:
        """Send a file to the browser.

        `kind` is the format, such as "svg". `subject` is a key of `_subjects()`, such as "matrix", or None
        for one of `_FILES`. A widget can be on the screen several times, so `view` identifies the copy that
        was clicked, and only that copy saves the file.
        """
        if subject not in (None, "aldag"):
            content = formats.part(kind, str(subject), self._state, self._with_verdicts)
        else:
            content = formats.render(kind, self._state, self._with_verdicts)
        name = _file_name(overview.title(self._model), subject, kind)
        deliver(lambda: self.send({"download": name, "view": view}, [files.as_bytes(content)]))

    def _on_verdicts(self, shown: bool) -> None:
        self._with_verdicts = shown

    def _on_check(self) -> None:
        self._open_tab("check")

    def _on_menu(self) -> None:
        self._menu_open = not self._menu_open

    def _on_setup(self) -> None:
        self._toggle_setup()

    def _on_remedy(self, option: str, value: object) -> None:
        self._learn_with(Remedy(option, value))


def _picture_downloads(subject: str, title: str) -> Html:
    """Return a picture's title, and a button for each of its formats."""
    labels = _PICTURE_FORMATS | _FURTHER_FORMATS.get(subject, {})
    buttons = (
        button(label, "download", kind, subject, aria_label=f"{title} as {label}", data_names_view="true")
        for kind, label in labels.items()
    )
    return h("span.ag-group", f"{title}: ", buttons)


def _file_name(title: str, subject: str | None, kind: str) -> str:
    """Return the name for a download, such as "titanic-matrix.svg"."""
    words = f"{title} {subject or ''}".lower()
    stem = re.sub(r"\W+", "-", words).strip("-") or "aldag"
    extension = "tex" if kind == "tikz" else kind
    return f"{stem}.{extension}"
