"""The set-up panel's list of columns, and the editor that opens under one of them."""

from __future__ import annotations

from ...common.text import counted
from ...data.options import OTHER_COLUMNS
from ...draw.html import Html, action, aria_state, h, join
from ..base.controls import button, checkbox, icon_button, row, select, text_field
from . import edits
from .levels import LevelActions

_TIERS = ("first", "second", "third", "fourth")
_BINS = {"2": "Cut in 2", "3": "Cut in 3", "4": "Cut in 4", "none": "Do not cut", "": "Cut automatically"}
# The list that changes many columns at once offers the bins, then the tiers, and then no tier.
_CHANGES_TO_MANY = (*_BINS.values(), *(f"Tier: {tier}" for tier in _TIERS), "No tier")
_MOST_LEVELS = 60  # A column with more gets no table of levels.


class ColumnActions(LevelActions):
    """A mixin that draws the list of columns, and answers its actions.

    A change that is applied to many goes to the ticked columns that the search shows.
    """

    _search = ""  # The text in the search field.
    _editing: str | None = None  # The column whose editor is open.

    def _matching(self) -> list[str]:
        """Return the columns whose name and title hold every word of the search."""
        words = self._search.casefold().split()
        texts = {name: f"{name} {self._form.title(name)}".casefold() for name in self._form.names}
        return [name for name, text in texts.items() if all(word in text for word in words)]

    def _ticked(self) -> list[str]:
        """Return the ticked columns that the search shows."""
        candidates = self._form.candidates()
        return [name for name in self._matching() if name in self._form.used and name in candidates]

    def _column_list(self) -> Html:
        """Return a line for each column that the search shows, under the controls for all of them."""
        candidates = self._form.candidates()
        tools = self._list_tools(n_used=len(self._form.used.intersection(candidates)))
        lines = []
        for name in self._matching():
            lines.append(self._column(name, is_candidate=name in candidates))
            if name == self._editing:
                lines.append(self._editor(name))
        return join(
            tools, h("div.ag-scroll.ag-columns", h("table.ag-table", lines), data_reveal=self._editing)
        )

    def _list_tools(self, n_used: int) -> Html:
        """Return the search, and the controls that tick or change many columns at once."""
        n_columns = len(self._form.names)
        search = h(
            "input",
            type="text",
            value=self._search,
            placeholder=f"Search {counted(n_columns, 'column')}",
            aria_label="Search columns",
            data_input=action("search"),
        )
        prompt = f"Change {len(self._ticked())} ticked…"
        return row(
            search,
            button("All", "use_all", True),
            button("None", "use_all", False),
            select("Change many columns", _CHANGES_TO_MANY, None, "change_all", prompt=prompt),
            h("span.ag-muted", f"{n_used} of {n_columns} in use"),
        )

    def _column(self, name: str, is_candidate: bool) -> Html:
        """Return a column's line in the list.

        A column that holds weights or counts, or filters the rows, is no candidate for a variable. Its line
        gives that role in place of its levels.
        """
        form = self._form
        title = form.title(name)
        tier = edits.tier(form.options, name)
        is_open = name == self._editing
        box = checkbox(name, is_candidate and name in form.used, "use", name, disabled=not is_candidate)
        about = form.summary(name).text if is_candidate else self._role_words(name)
        edit = button("Edit", "edit", name, aria_label=f"Edit {name}", aria_expanded=aria_state(is_open))
        return h(
            "tr",
            h("td", box, title=title or None),
            h("td.ag-wide.ag-muted", h("i", title, " · ") if title else None, about),
            h("td", h("span.ag-muted", f"tier {tier + 1} ") if tier is not None else None, edit),
            cls="ag-marked" if is_open else None,
        )

    def _role_words(self, name: str) -> str:
        if name == self._form.options.get("sampling_weights"):
            return "holds the weights"
        if name == self._form.options.get("weights"):
            return "holds the counts"
        return "filters the rows"

    def _editor(self, name: str) -> Html:
        """Return the fields of one column, and the table of its levels."""
        form = self._form
        levels = self._original_levels(name)
        others_are_ticked = any(other != name for other in self._ticked())
        can_copy = others_are_ticked and bool(levels)
        bins = text_field(
            f"Bins of {name}", edits.bins_text(form.options, name), "3, or: at 18 65", "bins", name
        )
        tiers = select(f"Tier of {name}", _TIERS, edits.tier(form.options, name), "tier", name, prompt="none")
        fields = row(
            h("label", "Name ", text_field(f"Name of {name}", name, "", "rename", name)),
            h("label", "Bins ", bins) if form.summary(name).numeric else None,
            self._split_or_codes(name),
            h("label", "Tier ", tiers, title="Earlier tiers come before later ones, and all before the rest"),
            icon_button("↑", f"Move {name} earlier", "move", name, -1, disabled=name == form.names[0]),
            icon_button("↓", f"Move {name} later", "move", name, 1, disabled=name == form.names[-1]),
            button("Copy to ticked columns with these levels", "copy", name) if can_copy else None,
        )
        table = 0 < len(levels) <= _MOST_LEVELS and self._level_table(name)
        return h("tr.ag-editor", h("td", fields, table, colspan=3), data_marked="true")

    def _split_or_codes(self, name: str) -> Html:
        """Return the field that suits a column: missing codes for numbers, and a separator for text."""
        form = self._form
        if whole := form.split_from(name):
            return button(f"Undo the split of {whole}", "split", whole, "")
        if form.summary(name).numeric:
            codes = edits.missing_codes_text(form.options, name)
            field = text_field(f"Missing codes of {name}", codes, "such as 99", "codes", name)
            return h("label", "Missing ", field)
        field = text_field(f"Split {name} at", "", "such as ;", "split", name)
        return h(
            "label", "Split at ", field, title="Makes a yes/no column of each answer that the cells list"
        )

    def _on_search(self, text: str) -> None:
        self._search = text

    def _on_edit(self, name: str) -> None:
        self._editing = None if name == self._editing else name

    def _on_use(self, name: str, used: bool) -> None:
        self._form.used = self._form.used | {name} if used else self._form.used - {name}

    def _on_use_all(self, used: bool) -> None:
        """Tick or untick all the columns that the search shows, except the target."""
        for name in self._matching():
            if name != self._form.options.get("target"):
                self._on_use(name, used and self._form.summary(name).usable)

    def _on_change_all(self, number: int) -> None:
        """Apply entry `number` of `_CHANGES_TO_MANY` to the ticked columns that the search shows.

        Only numeric columns are cut, and the target gets no tier.
        """
        if number < 0:
            return
        tier = number - len(_BINS)
        for name in self._ticked():
            if number < len(_BINS):
                if self._form.summary(name).numeric:
                    self._on_bins(name, list(_BINS)[number])
            elif tier < len(_TIERS) and name != self._form.options.get("target"):
                self._on_tier(name, tier)
            else:
                self._on_tier(name, -1)

    def _on_copy(self, name: str) -> None:
        """Copy a column's bins, names and order to each ticked column that then has the same levels."""
        form = self._form
        bins = edits.bins_text(form.options, name)
        new_names = self._new_names(name)
        levels = set(self._original_levels(name))
        order = edits.entry(form.options, "levels", name)
        for other in self._ticked():
            before = dict(form.options)
            if form.summary(other).numeric:
                self._on_bins(other, bins)
            if set(self._original_levels(other)) != levels:
                form.options = before
                continue
            form.options |= edits.recode(form.options, other, new_names)
            if order:
                form.options |= edits.arrange(form.options, other, order)

    def _on_bins(self, name: str, text: str) -> None:
        form = self._form
        shared = form.options.get("bins")
        if isinstance(shared, int | str):  # The other columns keep theirs.
            form.options |= {"bins": {OTHER_COLUMNS: shared}}
        form.options |= edits.cut(form.options, name, text)

    def _on_codes(self, name: str, text: str) -> None:
        """Set a column's missing codes from text such as "98, 99"."""
        self._form.options |= edits.missing_codes(self._form.options, name, text)

    def _on_split(self, name: str, separator: str) -> None:
        """Split a column at a separator, which may be a space. An empty separator undoes the split."""
        separators = dict(self._form.options.get("split") or {})
        separators[name] = separator.strip() or separator
        self._form.split({column: text for column, text in separators.items() if text})
        self._editing = None

    def _on_tier(self, name: str, number: int) -> None:
        """Move a column to the tier at position `number` of `_TIERS`, or with -1 out of all tiers."""
        self._form.options |= edits.to_tier(self._form.options, name, number)

    def _on_move(self, name: str, by: int) -> None:
        """Move a column up the list if `by` is -1, and down if it is 1."""
        self._form.move(name, by)

    def _on_rename(self, name: str, new: str) -> None:
        position = self._form.names.index(name)
        self._form.rename_one(name, new.strip())
        self._editing = self._form.names[position]
