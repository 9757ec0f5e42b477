"""Choose data and options without code."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path, PureWindowsPath
from typing import Any

from ...common.errors import TooLargeError
from ...common.limits import MAX_FILE_BYTES
from ...common.notes import Note
from ...data import datasets
from ...draw.html import Html, action, h, join
from ...exploration.state import State
from ...export import model_file
from ...model.record import Model
from ...search.stepping import Stepping
from ..base.controls import button, checkbox, icon_button, position_of, row, select
from ..base.panel import Panel
from ..base.remedies import FIELDS, note_markup
from ..base.worker import Worker
from .form import CHOICES, FILE_OPTIONS, Form
from .recipe import READING_OPTIONS, Recipe

_BUNDLED = {
    "titanic": "Titanic (4 variables)",
    "health_insurance": "Health insurance (6)",
    "medical_care": "Medical care (15)",
}
_EXTENSIONS = ".csv,.tsv,.txt,.xlsx,.xlsm,.parquet,.dta,.sav,.json"

Show = Callable[[Stepping | Model | State, Recipe | None], None]


class SetupPanel(Panel):
    """Calls `show` with the result, and only if there is one: after an error the last model stays."""

    _mends_errors = True

    def __init__(self, worker: Worker, show: Show) -> None:
        self._show = show
        self._form: Form | None = None
        self._notes: tuple[Note, ...] = ()
        self._code_shown = False
        self._uploads: tempfile.TemporaryDirectory[str] | None = None
        super().__init__("aldag-setup", worker)

    def use(self, recipe: Recipe, notes: tuple[Note, ...] = ()) -> None:
        self._form, self._notes = Form(recipe), notes
        self._form.read()

    def reopen(self, recipe: Recipe, notes: tuple[Note, ...]) -> None:
        try:
            self.use(recipe, notes)
        finally:
            self._redraw()

    def share(self, worker: Worker) -> None:
        """Queue behind the views, whose exploration Learn restarts."""
        self._worker = worker

    def _draw(self) -> Html:
        upload = h(
            "input", type="file", accept=_EXTENSIONS, data_upload=action("upload"), data_limit=MAX_FILE_BYTES
        )
        sources = row(
            h("b", "Data:"),
            (button(title, "bundled", name) for name, title in _BUNDLED.items()),
            h("label.ag-upload", "Upload a file…", upload),
        )
        if (form := self._form) is None:
            return join(
                sources,
                h(
                    "p.ag-muted",
                    "Choose an example, or upload a table (CSV, Excel, Parquet, Stata, SPSS) "
                    "with a column for each variable, or a saved exploration.",
                ),
            )
        return join(
            sources,
            h(
                "div.ag-scroll.ag-columns",
                h("table.ag-table", (self._column(form, name) for name in form.names)),
            ),
            self._choices(form),
            row(
                button("Learn", "learn", cls="ag-primary", disabled=not form.used),
                checkbox("Show the Python call", self._code_shown, "code"),
            ),
            self._code_shown and h("pre", form.recipe().call()),
            bool(self._notes)
            and join(
                h("p", h("b", "Done to the data:")),
                h("ul.ag-statements", (h("li", note_markup(note, True)) for note in self._notes)),
            ),
        )

    def _column(self, form: Form, name: str) -> Html:
        summary, counts = form.summary(name), name == form.options.get("weights")
        bins = h(
            "input",
            type="text",
            value=form.bins_text(name),
            placeholder="3, or: at 18 65",
            aria_label=f"Bins of {name}",
            data_change=action("bins", name),
        )
        return h(
            "tr",
            h("td", checkbox(name, name in form.used and not counts, "use", name, disabled=counts)),
            h("td.ag-wide.ag-muted", "holds the counts" if counts else summary.text),
            h("td", summary.numeric and not counts and h("label", "Bins ", bins)),
            h(
                "td",
                icon_button("↑", f"Move {name} earlier", "move", name, -1, disabled=name == form.names[0]),
                icon_button("↓", f"Move {name} later", "move", name, 1, disabled=name == form.names[-1]),
            ),
        )

    def _choices(self, form: Form) -> Html:
        fields = []
        for name, (label, choices) in CHOICES.items():
            value = form.options.get(name)
            at = 0 if value is None else position_of(list(choices), value) if isinstance(value, str) else None
            prompt = "as given" if at is None else None
            fields.append(
                h("label", f"{label} ", select(label, choices.values(), at, "choose", name, prompt=prompt))
            )
        for name, label in (("target", "Target (last)"), ("weights", "Count column")):
            at = position_of(form.names, form.options.get(name))
            fields.append(
                h("label", f"{label} ", select(label, form.names, at, "column", name, prompt="none"))
            )
        for name in ("na_values", *(FILE_OPTIONS if form.from_file else ())):
            value = form.options.get(name) or ""
            text = ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
            hint = "such as NA, 99" if name == "na_values" else "automatic"
            fields.append(
                h(
                    "label",
                    f"{FIELDS[name]} ",
                    h("input", type="text", value=text, placeholder=hint, data_change=action("text", name)),
                )
            )
        return row(fields)

    def _open(self) -> Form:
        assert self._form is not None
        return self._form

    def _on_bundled(self, name: str) -> None:
        if name in _BUNDLED:
            self.use(Recipe(getattr(datasets, name)(), code=f"aw.datasets.{name}()"))

    def _on_upload(self, name: str, first: bool, last: bool, chunk: Any = b"") -> None:
        self._uploads = self._uploads or tempfile.TemporaryDirectory(prefix="aldag-")
        if first:  # a folder each, so that a second file of the same name leaves the model's own alone
            self._arriving = Path(tempfile.mkdtemp(dir=self._uploads.name)) / (
                PureWindowsPath(name).name.strip(".") or "upload"
            )
        with self._arriving.open("ab") as file:
            file.write(chunk)
        if last and self._arriving.suffix.lower() == ".json":
            self._show(model_file.read(self._arriving), None)
        elif last:
            self.use(Recipe(self._arriving, code=repr(self._arriving.name)))

    def _on_too_large(self, name: str) -> None:
        raise TooLargeError(
            f"{name} is larger than the limit of {MAX_FILE_BYTES >> 30} GB. "
            "Upload fewer columns, or a count table."
        )

    def _on_use(self, name: str, used: bool) -> None:
        form = self._open()
        form.used = form.used | {name} if used else form.used - {name}

    def _on_bins(self, name: str, text: str) -> None:
        self._open().set_bins(name, text)

    def _on_move(self, name: str, by: int) -> None:
        self._open().move(name, by)

    def _on_choose(self, name: str, number: int) -> None:
        if number >= 0:
            self._open().options[name] = list(CHOICES[name][1])[number]

    def _on_column(self, name: str, number: int) -> None:
        form = self._open()
        form.options[name] = form.names[number] if number >= 0 else None

    def _on_text(self, name: str, text: str) -> None:
        form = self._open()
        if name == "na_values":
            form.options[name] = [code.strip() for code in text.split(",") if code.strip()] or None
        else:
            form.options[name] = text.strip() or None
            form.read()

    def _on_remedy(self, option: str, value: object) -> None:
        form = self._open()
        form.options[option] = value
        if option in READING_OPTIONS:
            form.read()

    def _on_code(self, shown: bool) -> None:
        self._code_shown = shown

    def _on_learn(self) -> None:
        recipe = self._open().recipe()
        search = recipe.search()
        self._notes = search.tree.notes
        self._show(search, recipe)

    def close(self) -> None:
        if getattr(self, "_uploads", None):
            self._uploads.cleanup()  # type: ignore[union-attr]
        super().close()
