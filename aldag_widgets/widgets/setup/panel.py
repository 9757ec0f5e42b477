"""Choose data and options without code."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from ...common.errors import AldagError, TooLargeError
from ...common.limits import MAX_FILE_BYTES
from ...common.notes import Remedy
from ...common.text import condition, counted, number
from ...data import datasets
from ...data.options import OTHER_COLUMNS, READING_OPTIONS, as_list, with_remedy
from ...data.reading.files import EXTENSIONS
from ...draw.html import Html, action, h, join
from ...exploration.state import State
from ...export import model_file
from ...model.record import Model
from ...search.learning import for_explaining
from ...search.stepping import Grown, Stepping
from ..base.controls import button, checkbox, position_of, row, select, text_field
from ..base.panel import Panel
from ..base.remedies import FIELDS, headline, note_markup
from ..base.worker import Worker
from . import edits
from .columns import ColumnActions
from .form import CHOICES, FILE_OPTIONS, Form
from .recipe import Recipe

_BUNDLED = {
    "titanic": "Titanic (4 variables)",
    "health_insurance": "Health insurance (6)",
    "medical_care": "Medical care (15)",
}
_ACCEPTED = ",".join((*EXTENSIONS, ".json"))
_COSTLIEST = 3

Show = Callable[[Stepping | Grown | Model | State, Recipe | None], None]


class SetupPanel(ColumnActions, Panel):
    """Calls `show` with the result, and only if there is one: after an error the last model stays."""

    _mends_errors = True

    def __init__(self, worker: Worker, show: Show) -> None:
        self._show, self._code_shown = show, False
        self.back: Callable[[], None] | None = None  # to the model, once there is one
        self._uploads: tempfile.TemporaryDirectory[str] | None = None
        super().__init__("aldag-setup", worker)

    def use(self, recipe: Recipe) -> None:
        self._form, self._search, self._editing = Form(recipe), "", None
        self._subject = recipe.title
        self._form.read()

    def reopen(self, recipe: Recipe | None) -> None:
        try:
            if recipe is not None:
                self.use(recipe)
        finally:
            self._redraw()

    def share(self, worker: Worker) -> None:
        """Queue behind the views, whose exploration Learn restarts."""
        self._worker = worker

    def _draw(self) -> Html:
        upload = h(
            "input", type="file", accept=_ACCEPTED, data_upload=action("upload"), data_limit=MAX_FILE_BYTES
        )
        sources = row(
            h("h4.ag-grow", self._subject if hasattr(self, "_form") else "Choose data"),
            (button(title, "bundled", name) for name, title in _BUNDLED.items()),
            h("label.ag-upload", "Upload a file…", upload),
            self.back is not None and button("Back to the model", "back"),
        )
        if not hasattr(self, "_form"):
            hint = "Take an example, or upload a table (CSV, Excel, Stata, SPSS) or a saved exploration."
            return join(sources, h("p.ag-muted", hint))
        if not self._form.names:
            return join(sources, self._file_options())
        return join(
            sources,
            row(self._role("target", "Target"), self._choice("missing"), self._filters()),
            self._column_list(),
            self._forecast(),
            h(
                "details",
                h("summary", "More options"),
                row(self._choice(name) for name in CHOICES if name != "missing"),
                row(
                    self._role("weights", "Count column"),
                    self._role("sampling_weights", "Sampling weights"),
                    self._text("na_values", "such as NA, 99"),
                    any(map(self._form.title, self._form.names))
                    and checkbox(
                        "Use the questions as names", self._form.options.get("rename") == "titles", "titles"
                    ),
                ),
                self._file_options(),
            ),
            checkbox("Show the Python call", self._code_shown, "code"),
            self._code_shown and h("pre", self._form.recipe().call()),
        )

    def _file_options(self) -> Html:
        return row(self._text(name, "automatic") for name in FILE_OPTIONS if self._form.from_file)

    def _choice(self, name: str) -> Html:
        (label, choices), value = CHOICES[name], self._form.options.get(name)
        at = 0 if value is None else position_of(list(choices), value) if isinstance(value, str) else None
        prompt = "as given" if at is None else None
        return h("label", f"{label} ", select(label, choices.values(), at, "choose", name, prompt=prompt))

    def _role(self, name: str, label: str) -> Html:
        at = position_of(self._form.names, self._form.options.get(name))
        return h("label", f"{label} ", select(label, self._form.names, at, "column", name, prompt="none"))

    def _text(self, name: str, hint: str) -> Html:
        value = self._form.options.get(name) or ""
        if isinstance(
            value, Mapping
        ):  # The field holds the codes of all the columns that have none of their own.
            value = value.get(OTHER_COLUMNS, "")
        text = ", ".join(map(str, value)) if isinstance(value, list | tuple) else value
        return h("label", f"{FIELDS[name]} ", text_field(FIELDS[name], text, hint, "text", name))

    def _filters(self) -> Html:
        tags = (
            button(
                f"{condition({name: tuple(as_list(kept))})} ×", "unfilter", name, cls="ag-tag", title="Remove"
            )
            for name, kept in (self._form.options.get("where") or {}).items()
        )
        return join(select("Filter rows", self._form.names, None, "filter", prompt="Filter rows by…"), tags)

    def _forecast(self) -> Html:
        form = self._form
        learn = button("Learn", "learn", cls="ag-primary", disabled=not form.used)
        try:
            rows, dropped, notes = form.forecast()
        except AldagError as error:
            return row(learn, self._explain(error) if form.used else h("span.ag-muted", "Tick some columns."))
        causes = [name for note in notes if note.kind == "dropped rows" for name in note.columns]
        costliest = sorted(causes, key=lambda name: -form.summary(name).missing)[:_COSTLIEST]
        tags = [
            button(
                f"{name} ({form.summary(name).missing:,.0f}) ×",
                "use",
                name,
                False,
                cls="ag-tag",
                title="Leave it out",
            )
            for name in costliest
        ]
        others = sorted(
            (note for note in notes if note.kind != "dropped rows"), key=lambda note: not note.warn
        )
        listed = h("ul.ag-statements", (h("li", note_markup(note, True)) for note in others))
        return join(
            row(
                learn,
                h(
                    "b",
                    f"{number(rows)} of {counted(rows + dropped, 'row')} will remain.",
                    cls="ag-warn" if dropped > rows / 19 else None,
                ),
                bool(tags) and join(h("span.ag-muted", "Gaps cost most in"), tags),
            ),
            bool(others)
            and h(
                "details",
                h("summary", headline(others) or f"{counted(len(others), 'note')} on the data"),
                listed,
            ),
        )

    def _on_bundled(self, name: str) -> None:
        if name in _BUNDLED:
            self.use(Recipe.of(getattr(datasets, name)(), code=f"aw.datasets.{name}()"))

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
            self.use(Recipe.of(self._arriving, {"missing": "auto"}, code=repr(self._arriving.name)))

    def _on_too_large(self, name: str) -> None:
        raise TooLargeError(
            f"{name} is larger than the limit of {MAX_FILE_BYTES >> 30} GB. "
            "Upload fewer columns, or a count table."
        )

    def _on_choose(self, name: str, number: int) -> None:
        if number >= 0:
            self._form.options[name] = list(CHOICES[name][1])[number]

    def _on_column(self, name: str, number: int) -> None:
        form = self._form
        form.options[name] = form.names[number] if number >= 0 else None
        if name == "target" and number >= 0:
            form.used.add(form.names[number])
            form.options |= edits.to_tier(form.options, form.names[number], -1)
            if not form.options.keys() & {"method", "start", "score"}:
                form.options = form.options | for_explaining(form.options)

    def _on_filter(self, number: int) -> None:
        self._search, self._editing = "", self._form.names[number] if number >= 0 else None

    def _on_unfilter(self, name: str) -> None:
        self._form.options |= edits.keep(self._form.options, name, [])

    def _on_titles(self, as_names: bool) -> None:
        self._form.rename("titles" if as_names else None)

    def _on_back(self) -> None:
        if self.back:
            self.back()

    def _on_text(self, name: str, text: str) -> None:
        form = self._form
        if name == "na_values":
            form.options |= edits.missing_codes(form.options, OTHER_COLUMNS, text)
        else:
            form.options[name] = text.strip() or None
            form.read()

    def _on_remedy(self, option: str, value: object) -> None:
        form = self._form
        changed = with_remedy(form.options, Remedy(option, value))
        if option == "split":
            form.split(changed["split"])
            return
        form.options = changed
        if option in READING_OPTIONS:
            form.read()

    def _on_code(self, shown: bool) -> None:
        self._code_shown = shown

    def _on_learn(self) -> None:
        recipe = self._form.recipe()
        self._show(recipe.search(), recipe)

    def close(self) -> None:
        if getattr(self, "_uploads", None):
            self._uploads.cleanup()  # type: ignore[union-attr]
        super().close()
