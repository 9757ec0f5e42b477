"""The set-up panel's list of columns, and the editor that opens under one of them."""

from __future__ import annotations

from collections.abc import Sequence

from ...common.text import counted
from ...data.levels import Level
from ...data.options import OTHER_COLUMNS, as_list
from ...draw.html import Html, action, h, join, pressed
from ..base.controls import button, checkbox, icon_button, row, select, text_field
from . import edits
from .form import Form

_TIERS = ("first", "second", "third", "fourth")
_BINS = {"2": "Cut in 2", "3": "Cut in 3", "4": "Cut in 4", "none": "Do not cut", "": "Cut automatically"}
_MOST_LEVELS = 60


class ColumnActions:
    """A change that is applied to many goes to the ticked columns that the search shows."""

    _form: Form
    _search = ""
    _editing: str | None = None

    def _found(self) -> list[str]:
        form, words = self._form, self._search.casefold().split()
        texts = {name: f"{name} {form.title(name)}".casefold() for name in form.names}
        return [name for name, text in texts.items() if all(word in text for word in words)]

    def _ticked(self) -> list[str]:
        candidates = self._form.candidates()
        return [name for name in self._found() if name in self._form.used and name in candidates]

    def _column_list(self) -> Html:
        form, found, candidates = self._form, self._found(), self._form.candidates()
        changes = [*_BINS.values(), *(f"Tier: {tier}" for tier in _TIERS), "No tier"]
        prompt = f"Change {len(self._ticked())} ticked…"
        search = h(
            "input",
            type="text",
            value=self._search,
            placeholder=f"Search {counted(len(form.names), 'column')}",
            aria_label="Search columns",
            data_input=action("search"),
        )
        lines = (
            join(self._column(name, name in candidates), name == self._editing and self._editor(name))
            for name in found
        )
        return join(
            row(
                search,
                button("All", "use_all", True),
                button("None", "use_all", False),
                select("Change many columns", changes, None, "change_all", prompt=prompt),
                h("span.ag-muted", f"{len(form.used & set(candidates))} of {len(form.names)} in use"),
            ),
            h("div.ag-scroll.ag-columns", h("table.ag-table", lines), data_reveal=self._editing),
        )

    def _column(self, name: str, free: bool) -> Html:
        form, title = self._form, self._form.title(name)
        roles = {
            form.options.get("weights"): "holds the counts",
            form.options.get("sampling_weights"): "holds the weights",
        }
        text = form.summary(name).text if free else roles.get(name, "filters the rows")
        tier = edits.tier(form.options, name)
        return h(
            "tr",
            h(
                "td",
                checkbox(name, free and name in form.used, "use", name, disabled=not free),
                title=title or None,
            ),
            h("td.ag-wide.ag-muted", bool(title) and h("i", title, " · "), text),
            h(
                "td",
                tier is not None and h("span.ag-muted", f"tier {tier + 1} "),
                button(
                    "Edit",
                    "edit",
                    name,
                    aria_label=f"Edit {name}",
                    aria_expanded=pressed(name == self._editing),
                ),
            ),
            cls="ag-marked" if name == self._editing else None,
        )

    def _editor(self, name: str) -> Html:
        form, others = self._form, len(set(self._ticked()) - {name})
        levels = form.summary(name, recoded=False).levels
        bins = text_field(
            f"Bins of {name}", edits.bins_text(form.options, name), "3, or: at 18 65", "bins", name
        )
        tiers = select(f"Tier of {name}", _TIERS, edits.tier(form.options, name), "tier", name, prompt="none")
        fields = row(
            h("label", "Name ", text_field(f"Name of {name}", name, "", "rename", name)),
            form.summary(name).numeric and h("label", "Bins ", bins),
            self._split_or_codes(name),
            h("label", "Tier ", tiers, title="Earlier tiers come before later ones, and all before the rest"),
            icon_button("↑", f"Move {name} earlier", "move", name, -1, disabled=name == form.names[0]),
            icon_button("↓", f"Move {name} later", "move", name, 1, disabled=name == form.names[-1]),
            bool(others and levels) and button("Copy to ticked columns with these levels", "copy", name),
        )
        table = 0 < len(levels) <= _MOST_LEVELS and self._levels(name, levels)
        return h("tr.ag-editor", h("td", fields, table, colspan=3), data_marked="true")

    def _split_or_codes(self, name: str) -> Html:
        """Return the field that suits a column: missing codes for numbers, and a separator for text."""
        form = self._form
        if whole := form.split_from(name):
            return button(f"Undo the split of {whole}", "split", whole, "")
        if form.summary(name).numeric:
            codes = edits.missing_codes_text(form.options, name)
            return h(
                "label",
                "Missing ",
                text_field(f"Missing codes of {name}", codes, "such as 99", "codes", name),
            )
        field = text_field(f"Split {name} at", "", "such as ;", "split", name)
        return h(
            "label", "Split at ", field, title="Makes a yes/no column of each answer that the cells list"
        )

    def _levels(self, name: str, levels: Sequence[Level]) -> Html:
        """In the order that they will have, so that joined levels stand together."""
        changes, final = self._changes(name), list(map(str, self._form.summary(name).levels))
        kept = set(map(str, as_list(edits.entry(self._form.options, "where", name, levels))))
        names = [changes.get(str(level), level) for level in levels]
        places = [final.index(str(new)) if str(new) in final else len(final) for new in names]
        lines = [
            h(
                "tr",
                h("td", checkbox(str(level), str(level) in kept, "keep", name, at)),
                h(
                    "td",
                    text_field(
                        f"New name of {level}", "" if new is None else new, "missing", "call", name, at
                    ),
                ),
                h(
                    "td",
                    icon_button(
                        "↑",
                        f"Move level {level} up",
                        "shift",
                        name,
                        place,
                        -1,
                        disabled=not 0 < place < len(final),
                    ),
                    icon_button(
                        "↓",
                        f"Move level {level} down",
                        "shift",
                        name,
                        place,
                        1,
                        disabled=place >= len(final) - 1,
                    ),
                ),
            )
            for place, at, level, new in sorted(zip(places, range(len(levels)), levels, names))
        ]
        heads = ("Keep rows with", "Call it (one name joins them)", "Order")
        return h("table.ag-table", h("tr", (h("td.ag-muted", head) for head in heads)), lines)

    def _changes(self, name: str) -> dict[str, Level | None]:
        return {str(old): new for old, new in edits.entry(self._form.options, "recode", name, {}).items()}

    def _on_search(self, text: str) -> None:
        self._search = text

    def _on_edit(self, name: str) -> None:
        self._editing = None if name == self._editing else name

    def _on_use(self, name: str, used: bool) -> None:
        self._form.used = self._form.used | {name} if used else self._form.used - {name}

    def _on_use_all(self, used: bool) -> None:
        for name in self._found():
            if name != self._form.options.get("target"):
                self._on_use(name, used and self._form.summary(name).usable)

    def _on_change_all(self, number: int) -> None:
        for name in self._ticked() if number >= 0 else ():
            if number >= len(_BINS):
                tier = number - len(_BINS)
                self._on_tier(
                    name, tier if tier < len(_TIERS) and name != self._form.options.get("target") else -1
                )
            elif self._form.summary(name).numeric:
                self._on_bins(name, list(_BINS)[number])

    def _on_copy(self, name: str) -> None:
        form = self._form
        bins, changes = edits.bins_text(form.options, name), self._changes(name)
        levels, order = form.summary(name, recoded=False).levels, edits.entry(form.options, "levels", name)
        for other in self._ticked():
            before = dict(form.options)
            if form.summary(other).numeric:
                self._on_bins(other, bins)
            if set(form.summary(other, recoded=False).levels) != set(levels):
                form.options = before
                continue
            form.options |= edits.recode(form.options, other, changes)
            form.options |= edits.arrange(form.options, other, order) if order else {}

    def _on_bins(self, name: str, text: str) -> None:
        form = self._form
        if isinstance(shared := form.options.get("bins"), int | str):  # The other columns keep theirs.
            form.options |= {"bins": {OTHER_COLUMNS: shared}}
        form.options |= edits.cut(form.options, name, text)

    def _on_codes(self, name: str, text: str) -> None:
        self._form.options |= edits.missing_codes(self._form.options, name, text)

    def _on_split(self, name: str, separator: str) -> None:
        separators = {**(self._form.options.get("split") or {}), name: separator.strip() or separator}
        self._form.split({column: text for column, text in separators.items() if text})
        self._editing = None

    def _on_tier(self, name: str, number: int) -> None:
        self._form.options |= edits.to_tier(self._form.options, name, number)

    def _on_move(self, name: str, by: int) -> None:
        self._form.move(name, by)

    def _on_rename(self, name: str, new: str) -> None:
        at = self._form.names.index(name)
        self._form.rename_one(name, new.strip())
        self._editing = self._form.names[at]

    def _on_call(self, name: str, at: int, new: str) -> None:
        level = self._form.summary(name, recoded=False).levels[at]
        changes = self._changes(name) | {str(level): new.strip() or None}
        self._form.options |= edits.recode(self._form.options, name, changes)

    def _on_shift(self, name: str, place: int, by: int) -> None:
        levels = list(self._form.summary(name).levels)
        levels.insert(max(place + by, 0), levels.pop(place))
        self._form.options |= edits.arrange(self._form.options, name, levels)

    def _on_keep(self, name: str, at: int, keep: bool) -> None:
        levels = self._form.summary(name, recoded=False).levels
        before = set(map(str, as_list(edits.entry(self._form.options, "where", name, levels))))
        kept = [x for position, x in enumerate(levels) if (keep if position == at else str(x) in before)]
        self._form.options |= edits.keep(self._form.options, name, kept if len(kept) < len(levels) else [])
