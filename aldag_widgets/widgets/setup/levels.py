"""The table in a column's editor, in which levels are filtered, renamed and ordered."""

from __future__ import annotations

from ...data.levels import Level
from ...data.options import as_list
from ...draw.html import Html, h
from ..base.controls import checkbox, icon_button, text_field
from . import edits
from .form import Form

_HEADS = ("Keep rows with", "Call it (one name joins them)", "Order")


class LevelActions:
    """A mixin that draws the table of a column's levels, and answers its actions.

    A level's *code* is its position before recoding, and its *place* is its position afterwards.
    """

    _form: Form

    def _original_levels(self, name: str) -> tuple[Level, ...]:
        return self._form.summary(name, recoded=False).levels

    def _new_names(self, name: str) -> dict[str, Level | None]:
        """Return the new name of each level that has one. None makes a level missing."""
        return {str(old): new for old, new in edits.entry(self._form.options, "recode", name, {}).items()}

    def _kept(self, name: str) -> set[str]:
        """Return the levels, as text, whose rows are kept. Without a filter, that is all of them."""
        kept = edits.entry(self._form.options, "where", name, self._original_levels(name))
        return {str(level) for level in as_list(kept)}

    def _level_table(self, name: str) -> Html:
        """Return a line for each level, in the order that they will have, so joined levels stand together."""
        new_names = self._new_names(name)
        final = [str(level) for level in self._form.summary(name).levels]
        kept = self._kept(name)
        lines = {}
        for code, level in enumerate(self._original_levels(name)):
            new_name = new_names.get(str(level), level)
            place = final.index(str(new_name)) if str(new_name) in final else len(final)
            box = checkbox(str(level), str(level) in kept, "keep", name, code)
            text = "" if new_name is None else new_name
            field = text_field(f"New name of {level}", text, "missing", "call", name, code)
            arrows = _arrows(name, level, place, n_places=len(final))
            lines[place, code] = h("tr", h("td", box), h("td", field), h("td", arrows))
        head = h("tr", (h("td.ag-muted", words) for words in _HEADS))
        return h("table.ag-table", head, (lines[key] for key in sorted(lines)))

    def _on_call(self, name: str, code: int, new_name: str) -> None:
        """Give the level with this code a new name. An empty name makes the level missing."""
        level = self._original_levels(name)[code]
        new_names = self._new_names(name) | {str(level): new_name.strip() or None}
        self._form.options |= edits.recode(self._form.options, name, new_names)

    def _on_shift(self, name: str, place: int, by: int) -> None:
        """Move the level at `place` up if `by` is -1, and down if it is 1."""
        levels = list(self._form.summary(name).levels)
        levels.insert(max(place + by, 0), levels.pop(place))
        self._form.options |= edits.arrange(self._form.options, name, levels)

    def _on_keep(self, name: str, code: int, keep: bool) -> None:
        """Keep or drop the rows that have the level with this code."""
        levels = self._original_levels(name)
        kept_before = self._kept(name)
        is_kept = {other: str(level) in kept_before for other, level in enumerate(levels)} | {code: keep}
        kept = [level for other, level in enumerate(levels) if is_kept[other]]
        if len(kept) == len(levels):  # Keeping all needs no filter.
            kept = []
        self._form.options |= edits.keep(self._form.options, name, kept)


def _arrows(name: str, level: Level, place: int, n_places: int) -> list[Html]:
    """Return the buttons that move a level up and down. A missing level stands last, and cannot move."""
    can_rise = 0 < place < n_places
    can_fall = place < n_places - 1
    return [
        icon_button("↑", f"Move level {level} up", "shift", name, place, -1, disabled=not can_rise),
        icon_button("↓", f"Move level {level} down", "shift", name, place, 1, disabled=not can_fall),
    ]
