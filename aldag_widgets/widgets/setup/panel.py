"""The set-up panel, in which the user chooses data and options without code, and presses Learn."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from ...common.errors import AldagError, TooLargeError
from ...common.limits import MAX_FILE_BYTES
from ...common.notes import Note, Remedy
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
from ..base.controls import button, checkbox, position_of, row, select, tag, text_field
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
_MOST_COSTLY_COLUMNS = 3  # This many of the columns that cost rows are named.
# With fewer rows kept for each that is dropped, over 5% are lost, and the panel warns.
_KEPT_PER_DROPPED = 19

Show = Callable[[Stepping | Grown | Model | State, Recipe | None], None]


class SetupPanel(ColumnActions, Panel):
    """The panel in which data and options are chosen.

    When a model has been learned, the panel calls `show` with the result and its recipe. For an uploaded
    exploration the recipe is None. After an error `show` is not called, so the last model stays.
    """

    _mends_errors = True

    def __init__(self, worker: Worker, show: Show) -> None:
        self._show = show
        self._code_shown = False
        self.back: Callable[[], None] | None = None  # It returns to the model, once there is one.
        self._uploads: tempfile.TemporaryDirectory[str] | None = None
        super().__init__("aldag-setup", worker)

    def use(self, recipe: Recipe) -> None:
        """Start a new form from a recipe, and load its columns."""
        self._form = Form(recipe)
        self._search = ""
        self._editing = None
        self._data_title = recipe.title
        self._form.read()

    def reopen(self, recipe: Recipe | None) -> None:
        """Show the panel again, with the recipe of the present model if it has one."""
        try:
            if recipe is not None:
                self.use(recipe)
        finally:
            self._redraw()

    def share(self, worker: Worker) -> None:
        """Use the views' worker from now on.

        Learn restarts the exploration that the views show, so it must wait in the same queue as their clicks.
        """
        self._worker = worker

    def _draw(self) -> Html:
        """Return the sources of data, and as much of the form as the chosen data allow."""
        if not hasattr(self, "_form"):
            hint = "Take an example, or upload a table (CSV, Excel, Stata, SPSS) or a saved exploration."
            return join(self._sources("Choose data"), h("p.ag-muted", hint))
        if not self._form.names:  # The file could not be read.
            return join(self._sources(self._data_title), self._file_options())
        return join(
            self._sources(self._data_title),
            row(self._role("target", "Target"), self._choice("missing"), self._filters()),
            self._column_list(),
            self._forecast(),
            self._more_options(),
            checkbox("Show the Python call", self._code_shown, "code"),
            h("pre", self._form.recipe().call()) if self._code_shown else None,
        )

    def _sources(self, heading: str) -> Html:
        """Return the first line: the examples, the upload, and the way back to the model."""
        upload = h(
            "input", type="file", accept=_ACCEPTED, data_upload=action("upload"), data_limit=MAX_FILE_BYTES
        )
        return row(
            h("h4.ag-grow", heading),
            (button(title, "bundled", name) for name, title in _BUNDLED.items()),
            h("label.ag-upload", "Upload a file…", upload),
            button("Back to the model", "back") if self.back is not None else None,
        )

    def _more_options(self) -> Html:
        """Return the options that few users need, folded away."""
        form = self._form
        search_options = [self._choice(option) for option in CHOICES if option != "missing"]
        table_options = [
            self._role("weights", "Count column"),
            self._role("sampling_weights", "Sampling weights"),
            self._text("na_values", "such as NA, 99"),
        ]
        if any(form.title(name) for name in form.names):
            uses_titles = form.options.get("rename") == "titles"
            table_options.append(checkbox("Use the questions as names", uses_titles, "titles"))
        summary = h("summary", "More options")
        return h("details", summary, row(search_options), row(table_options), self._file_options())

    def _file_options(self) -> Html:
        if not self._form.from_file:
            return row()
        return row(self._text(option, "automatic") for option in FILE_OPTIONS)

    def _choice(self, option: str) -> Html:
        """Return the list for one of `CHOICES`. A value that it does not offer shows "as given"."""
        label, words = CHOICES[option]
        value = self._form.options.get(option)
        chosen = None
        if value is None:
            chosen = 0
        elif isinstance(value, str):
            chosen = position_of(list(words), value)
        prompt = "as given" if chosen is None else None
        return h("label", f"{label} ", select(label, words.values(), chosen, "choose", option, prompt=prompt))

    def _role(self, option: str, label: str) -> Html:
        """Return the list for an option that names one column."""
        names = self._form.names
        chosen = position_of(names, self._form.options.get(option))
        return h("label", f"{label} ", select(label, names, chosen, "column", option, prompt="none"))

    def _text(self, option: str, hint: str) -> Html:
        """Return the field for an option that is typed."""
        value = self._form.options.get(option) or ""
        if isinstance(value, Mapping):
            # The field holds the codes of all the columns that have none of their own.
            value = value.get(OTHER_COLUMNS, "")
        text = ", ".join(map(str, value)) if isinstance(value, list | tuple) else value
        label = FIELDS[option]
        return h("label", f"{label} ", text_field(label, text, hint, "text", option))

    def _filters(self) -> Html:
        """Return the list that starts a filter of the rows, and a tag for each filter that is set."""
        filters = self._form.options.get("where") or {}
        tags = (
            tag(condition({name: tuple(as_list(kept))}), "unfilter", name) for name, kept in filters.items()
        )
        return join(select("Filter rows", self._form.names, None, "filter", prompt="Filter rows by…"), tags)

    def _forecast(self) -> Html:
        """Return the button Learn, with the rows that will remain and the notes on the data."""
        form = self._form
        learn = button("Learn", "learn", cls="ag-primary", disabled=not form.used)
        try:
            rows, dropped, notes = form.forecast()
        except AldagError as error:
            problem = self._error_markup(error) if form.used else h("span.ag-muted", "Tick some columns.")
            return row(learn, problem)
        remaining = h(
            "b",
            f"{number(rows)} of {counted(rows + dropped, 'row')} will remain.",
            cls="ag-warn" if dropped > rows / _KEPT_PER_DROPPED else None,
        )
        return join(row(learn, remaining, self._costliest_columns(notes)), _other_notes(notes))

    def _costliest_columns(self, notes: Sequence[Note]) -> Html:
        """Return the columns whose missing values drop the most rows, as tags that leave them out."""
        causes = [name for note in notes if note.kind == "dropped rows" for name in note.columns]
        if not causes:
            return Html()
        missing = {name: self._form.summary(name).missing for name in causes}
        costliest = sorted(causes, key=lambda name: -missing[name])[:_MOST_COSTLY_COLUMNS]
        tags = [
            tag(f"{name} ({missing[name]:,.0f})", "use", name, False, title="Leave it out")
            for name in costliest
        ]
        return join(h("span.ag-muted", "Gaps cost most in"), tags)

    def _on_bundled(self, name: str) -> None:
        if name in _BUNDLED:
            self.use(Recipe.of(getattr(datasets, name)(), code=f"aw.datasets.{name}()"))

    def _on_upload(self, name: str, first: bool, last: bool, chunk: Any = b"") -> None:
        """Add a chunk of bytes to the file that is being uploaded, and open the file when it is complete.

        `first` and `last` say whether this chunk begins or ends the file. A JSON file is read as a saved
        exploration, and any other as data.
        """
        if first:
            self._arriving = self._path_for_upload(name)
        with self._arriving.open("ab") as file:
            file.write(chunk)
        if not last:
            return
        if self._arriving.suffix.lower() == ".json":
            self._show(model_file.read(self._arriving), None)
        else:
            self.use(Recipe.of(self._arriving, {"missing": "auto"}, code=repr(self._arriving.name)))

    def _path_for_upload(self, name: str) -> Path:
        """Return a path for an uploaded file.

        Each upload gets a new folder, so that it cannot overwrite an earlier file of the same name, which the
        present model may still need.
        """
        if self._uploads is None:
            self._uploads = tempfile.TemporaryDirectory(prefix="aldag-")
        folder = Path(tempfile.mkdtemp(dir=self._uploads.name))
        # A Windows path splits at either kind of slash, so the name cannot lead out of the folder.
        file_name = PureWindowsPath(name).name.strip(".")
        return folder / (file_name or "upload")

    def _on_too_large(self, name: str) -> None:
        raise TooLargeError(
            f"{name} is larger than the limit of {MAX_FILE_BYTES >> 30} GB. "
            "Upload fewer columns, or a count table."
        )

    def _on_choose(self, option: str, number: int) -> None:
        """Set an option to its value at position `number` in `CHOICES`. The entry "as given" sends -1."""
        if number >= 0:
            self._form.options[option] = list(CHOICES[option].words)[number]

    def _on_column(self, option: str, number: int) -> None:
        """Set an option such as "target" to the column at position `number`, or with -1 to none.

        A target is also ticked and taken out of its tier. If no method, start or score has been chosen, it
        brings the defaults of `explain` with it.
        """
        form = self._form
        name = form.names[number] if number >= 0 else None
        form.options[option] = name
        if option == "target" and name is not None:
            form.used.add(name)
            form.options |= edits.to_tier(form.options, name, -1)
            has_chosen_search = form.options.keys() & {"method", "start", "score"}
            if not has_chosen_search:
                form.options = form.options | for_explaining(form.options)

    def _on_filter(self, number: int) -> None:
        """Open the editor of the column at position `number`, whose checkboxes choose the rows to keep."""
        self._search = ""
        self._editing = self._form.names[number] if number >= 0 else None

    def _on_unfilter(self, name: str) -> None:
        self._form.options |= edits.keep(self._form.options, name, [])

    def _on_titles(self, as_names: bool) -> None:
        """Use the columns' titles, such as a survey's questions, as their names, or stop doing so."""
        self._form.rename("titles" if as_names else None)

    def _on_back(self) -> None:
        if self.back:
            self.back()

    def _on_text(self, option: str, text: str) -> None:
        """Set an option from what the user has typed: the missing codes, or one of `FILE_OPTIONS`."""
        form = self._form
        if option == "na_values":
            form.options |= edits.missing_codes(form.options, OTHER_COLUMNS, text)
        else:
            form.options[option] = text.strip() or None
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
        elif option == "join_case" and form.options.get("split"):
            form.split(form.options["split"])  # The spellings decide which parts a split column has.

    def _on_code(self, shown: bool) -> None:
        self._code_shown = shown

    def _on_learn(self) -> None:
        recipe = self._form.recipe()
        self._show(recipe.search(), recipe)

    def close(self) -> None:
        if uploads := getattr(self, "_uploads", None):
            uploads.cleanup()
        super().close()


def _other_notes(notes: Sequence[Note]) -> Html:
    """Return the notes that are not on dropped rows, folded away, with those that warn first."""
    others = [note for note in notes if note.kind != "dropped rows"]
    if not others:
        return Html()
    others.sort(key=lambda note: not note.warn)
    summary = h("summary", headline(others) or f"{counted(len(others), 'note')} on the data")
    items = (h("li", note_markup(note, can_apply=True)) for note in others)
    return h("details", summary, h("ul.ag-statements", items))
