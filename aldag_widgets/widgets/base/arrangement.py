"""Which views stand beside the Explorer's graph, and how much room each has."""

from __future__ import annotations

from ...draw.scene import Size
from ...exploration.state import State

# All in pixels, and the same as in the stylesheet.
_TAB_BAR = 35
_PADDING = Size(28, 18)

_WIDE = 590  # From this width, two views stand side by side. It is tuned.
_LAPTOP_WIDTH = 850  # Assumed until the browser reports the real width.
_HEADER_AND_STEPPER = 88

_MAIN_TABS = ("edge", "variable")  # These show the selection.


class Arrangement:
    """The views in sight: the open tab, which follows the selection, and perhaps another beside it.

    A view goes by its key in `TABS` of views/tabs.py, such as "edge" for the staging matrix and "variable"
    for the subtree. The list of the next moves is "moves", and has no tab.
    """

    def __init__(self, state: State, height: int) -> None:
        self._state = state
        self.size = Size(_LAPTOP_WIDTH, height - _HEADER_AND_STEPPER)
        self._moves_wanted = False  # Whether the user has opened the list of the next moves.
        self._tab_chosen = False  # Whether the user has opened a tab that is not in `_MAIN_TABS`.
        self._tab = self._home()
        self._catch_up()

    def _catch_up(self) -> None:
        """Note the state as seen, so that only a later change can turn to another tab."""
        self._epoch = self._state.epoch
        self._questions = self._state.questions
        self._choice = self._latest_choice()

    def _latest_choice(self) -> object:
        """Return a value that changes whenever something is selected, even the same again."""
        return id(self._state.selection), self._state.selection.choices

    def _home(self) -> str:
        """Return the tab to open when the user has asked for none."""
        selection = self._state.selection
        if self._state.target and self._state.tree.fitted:
            return "findings"
        return "variable" if selection.variable and not selection.edge else "edge"

    @property
    def wide(self) -> bool:
        """Whether two views fit side by side."""
        return self.size.width >= _WIDE

    @property
    def tab(self) -> str:
        """The name of the open tab.

        It is brought up to date whenever it is read, so the order in which the views redraw does not matter.
        """
        if self._questions != self._state.questions:  # The user has chosen an outcome.
            self._turn_to(self._home())
        elif self._epoch != self._state.epoch:  # The exploration has begun anew.
            selection_kept = self._has_selection() and not self._state.selection.choices
            self._turn_to(self._tab if selection_kept else self._home())
        elif self._choice != self._latest_choice():
            self._follow_selection()
        return self._tab

    def _has_selection(self) -> bool:
        return bool(self._state.selection.edge or self._state.selection.variable)

    def _follow_selection(self) -> None:
        """Turn to the tab that shows what was just selected. An editor that shows it already stays open."""
        selection = self._state.selection
        editing = self._tab == "edit" and bool(selection.preview or not selection.edge)
        if self._has_selection() and selection.choices and not editing:
            # In a narrow pane the moves give way to whatever else is chosen.
            self._moves_wanted = selection.preview is not None or (self._moves_wanted and self.wide)
            self._turn_to(self._tab_of_selection())
        self._catch_up()

    def _tab_of_selection(self) -> str:
        selection = self._state.selection
        if selection.edge is None:
            return "variable"
        subtree_fits_beside = self.wide and not self._moves_wanted
        return "edge" if selection.latest == "edge" or subtree_fits_beside else "variable"

    def _turn_to(self, tab: str) -> None:
        self._tab = tab
        self._tab_chosen = False
        self._moves_wanted &= tab in _MAIN_TABS
        self._catch_up()

    def open(self, tab: str | None) -> None:
        """Open a tab at the user's wish. None goes back to the first."""
        self._moves_wanted &= self.wide
        self._turn_to(tab or self._home())
        self._tab_chosen = tab is not None and tab not in _MAIN_TABS

    @property
    def follows_steps(self) -> bool:
        """Whether a step of the search may open another tab.

        A step may not take the user away from a tab that they have opened, other than "edge" or "variable".
        """
        return self.tab in _MAIN_TABS or not self._tab_chosen

    @property
    def moves_open(self) -> bool:
        """Whether the list of the next moves is open."""
        return self.tab in _MAIN_TABS and self._moves_wanted

    def toggle_moves(self) -> None:
        """Open or close the list of the next moves."""
        self._moves_wanted = not self.moves_open
        if self._tab not in _MAIN_TABS:
            self._turn_to("edge")

    @property
    def views(self) -> tuple[str, ...]:
        """The names of the one or two views in sight."""
        if not self.wide:
            return ("moves",) if self.moves_open and not self._state.selection.preview else (self.tab,)
        if self.moves_open:
            return self.tab, "moves"
        return ("edge", "variable") if self.tab == "edge" else (self.tab,)

    def room(self, name: str) -> Size | None:
        """Return the room for a view's content, or None if it is out of sight."""
        views = self.views
        if name not in views:
            return None
        width = self.size.width / len(views) - _PADDING.width
        height = self.size.height - _TAB_BAR - _PADDING.height
        return Size(width, height)
