"""The views of the whole tree and of the dependence subtree, which draw one picture of different variables.

A *form* is a way to draw the tree: "tree" has a line for each context, "rules" is an outline that branches
only where the stages differ, and "chain" is the chain event graph.
"""

from __future__ import annotations

import math
from typing import Any

from ...common.text import counted
from ...data.levels import Level, context_codes, shape_of
from ...draw.html import Html, h, join
from ...draw.leaves import NO_MARKS, Marks
from ...draw.rule_tree import RulePicture, suits_rules
from ...draw.scene import Size
from ...draw.stages import StagePainter
from ...draw.tree import LEAST_LINE_HEIGHT, TreePicture, family
from ...draw.unfolding import Path, unfold
from ...draw.verdicts import share_lines, summary_badge
from ...fronts.front import inner
from ...fronts.tree import StagedTree, thumbnail
from ...model.construct import beginning, dependence_subtree
from ...model.rules import Box
from ..base.controls import button, context_after_pick, context_picker, position_of, quiet_select, row, select
from .chain import ChainForm, under_headings
from .stages import StagesView

_FORMS = {"tree": "Tree", "rules": "Rules", "chain": "Chain event graph"}
_TEXT_AROUND_PICTURE = 104  # Pixels for the heading, the choices and the names of the columns.
_FEWEST_CONTEXTS_FOR_FILTER = 17  # Fewer are taken in at a glance.
_MOST_VARIABLES_AT_FIRST = 10  # A tree with more variables opens on its first few.
_FIRST_FEW = 5
_ROOT: list[int] = []  # The path of the root has no steps.


class _TreePanel(ChainForm, StagesView):
    """The base of the two views of a tree."""

    def _reset(self) -> None:
        self._names: tuple[str, ...] = ()  # The variables that are drawn, from the root to the leaves.
        self._only: dict[str, Level] = {}  # The filter: only branches with these levels are drawn.
        self._opened: dict[Path, bool] = {}  # The branches that the user has opened (True) or folded (False).
        self._unfolded_for: Box | None = None  # The column of the matrix whose vertices are kept open.
        self._form: str | None = None  # A key of `_FORMS`, once the user has chosen one.

    def _watched(self) -> object:
        state = self._state
        selection = state.selection
        place = selection.variable, selection.edge, selection.column, selection.row, selection.stages
        shown_outcomes = state.chosen, dict(state.shown_levels)
        scenario = state.scenario if self._form == "chain" else None  # Only that form shows it.
        return place, shown_outcomes, scenario

    def _turn_to(self, names: tuple[str, ...]) -> None:
        """Draw these variables from now on. A change of variables forgets what the user has unfolded."""
        if names != self._names:
            self._names = names
            self._opened = {}
            self._unfolded_for = None
            self._only = {name: level for name, level in self._only.items() if name in names[:-1]}

    def _marks(self) -> Marks:
        """Return what to highlight: the selected column of the last variable, or its marked stages."""
        selection = self._state.selection
        variable = self._names[-1]
        focus = self._state.focus
        if focus and focus.columns.matrix.child == variable:
            return focus.marks()
        return Marks(stages=selection.stages) if selection.variable == variable else NO_MARKS

    def _form_chooser(self, forms: list[str], form: str) -> Html:
        return quiet_select("Form", (_FORMS[name] for name in forms), forms.index(form), "form", forms)

    def _tree_picture(self, is_whole_tree: bool) -> TreePicture:
        """Return the tree, unfolded as far as the pane has lines for.

        A dependence subtree also unfolds around the marked column of the matrix.
        """
        marks = self._marks()
        pane = self._pane()
        if not self._clicked_here():
            self._unfolded_for = None if is_whole_tree else marks.column
        root = unfold(
            self._model,
            self._names,
            most_lines=int(pane.height // LEAST_LINE_HEIGHT),
            only=context_codes(self._model.levels, self._only),
            opened=self._opened,
            marked=self._unfolded_for,
        )
        event = self._state.shown_event(self._names[-1])
        return TreePicture(
            self._model, self._names, root, staged=is_whole_tree, event=event, marks=marks, pane=pane
        )

    def _clicked_here(self) -> bool:
        """Return whether a click on a vertex set the marks. The tree must not fold under the pointer then."""
        selection = self._state.selection
        return selection.latest == "vertex" and selection.row is not None

    def _pane(self) -> Size:
        return Size(self._room.width, self._room.height - _TEXT_AROUND_PICTURE)

    def _with_controls(self, picture: TreePicture | RulePicture) -> Html:
        """Return the picture in an area that scrolls, above a note on what is folded and the filter."""
        scroller = h(
            "div.ag-scroll.ag-tree",
            under_headings(*picture.parts()),
            tabindex=0,
            data_reveal=repr((self._names, self._marks(), self._room)),
        )
        below = []
        if picture.omission_note:
            hint = "Click a dot or a branch to open or fold it."
            below.append(h("span.ag-muted.ag-small", picture.omission_note, title=hint))
        if isinstance(picture, RulePicture) and picture.pruned:
            below.append(button("Show all", "fold", _ROOT, True, cls="ag-link"))
        parents = self._names[:-1]
        levels = self._model.levels
        if self._only or math.prod(shape_of(levels, parents)) >= _FEWEST_CONTEXTS_FOR_FILTER:
            below.append(context_picker(levels, parents, self._only, "Only where…", "filter"))
        return join(scroller, row(below))

    def _on_form(self, forms: list[str], number: int) -> None:
        """Draw the tree in the form at position `number` of `forms`, which are the forms on offer."""
        self._form = forms[number]
        self._opened = {}
        self._state.selection.stages = ()

    def _on_fold(self, path: list[int], opened: bool) -> None:
        """Open or fold a branch. `path` holds the number of the branch taken at each step from the root."""
        self._opened[tuple(path)] = opened

    def _on_filter(self, removed: str | None, value: int) -> None:
        """Change the filter of the branches. `context_after_pick` explains the arguments."""
        self._only = context_after_pick(self._model.levels, self._only, removed, value)
        self._opened = {}

    def _on_vertex(self, box: dict[str, Any]) -> None:
        """Select the cell of the matrix that belongs to a clicked leaf.

        `box` gives the leaf's contexts by the codes of their levels, as in {"Class": [2], "Age": [0, 1]}.
        """
        variable = self._names[-1]
        if self._model.stagings[variable].parents:  # A step since the drawing may have removed them all.
            vertex = {name: tuple(codes) for name, codes in box.items()}
            self._state.selection.choose_vertex(self._model, variable, vertex)


class TreeView(_TreePanel):
    """The staged tree, up to a chosen variable. A large one is folded."""

    _css_class = "aldag-tree"

    def _reset(self) -> None:
        super()._reset()
        size = len(self._model.variables)
        # The tree is drawn over this many variables, counted from the first.
        self._depth = size if size <= _MOST_VARIABLES_AT_FIRST else _FIRST_FEW

    def _static_picture(self) -> str:
        return thumbnail(self._model)

    def _draw(self) -> Html:
        """Return the tree or its chain event graph, under the lists that choose what is drawn."""
        tree = self._model
        self._turn_to(tree.variables[: self._depth])
        form = self._form or "tree"
        last = h("label", "Up to ", select("Last variable", tree.variables, self._depth - 1, "depth"))
        badge = summary_badge(tree) if self._alone else None  # An Explorer has it in its header.
        heading = h("div.ag-heading", h("h4", "The staged tree"), badge, last)
        share = h("span", self._share_chooser(self._names[-1]))
        choices = h("p.ag-choices", self._form_chooser(["tree", "chain"], form), share)
        if form == "chain":
            content = self._chain(beginning(tree, self._depth))
        else:
            content = self._with_controls(self._tree_picture(is_whole_tree=True))
        return join(heading, choices, content, self._gauge())

    def _on_depth(self, number: int) -> None:
        """Draw the tree up to the variable at position `number` in its order."""
        self._depth = number + 1


class SubtreeView(_TreePanel):
    """The dependence subtree of one variable.

    That is the selected variable, or the child of the selected edge. Without a selection, it is the last
    variable of the tree.
    """

    _css_class = "aldag-subtree"

    def _watched(self) -> object:
        return (
            super()._watched(),
            self._in_sight("edge"),
            self._in_sight("moves"),
            self.exploration.previewed,
            self._just_chosen(),
        )

    def _just_chosen(self) -> bool:
        """Return whether the last click chose this variable. Its heading is then marked, in answer."""
        selection = self._state.selection
        return selection.latest == "variable" and selection.variable is not None and selection.by_user

    @property
    def variable(self) -> str:
        """The variable whose subtree is shown."""
        return self._state.selection.subject or self._model.variables[-1]

    @property
    def subtree(self) -> StagedTree:
        """The dependence subtree that is shown."""
        return self.tree.dependence_subtree(self.variable)

    def _static_picture(self) -> str:
        return thumbnail(inner(self.subtree))

    def _draw(self) -> Html:
        """Return the subtree in its chosen form, or one distribution if the variable has no parents."""
        tree = self._model
        variable = self.variable
        staging = tree.stagings[variable]
        self._turn_to(self._family())
        heading = h(
            "div.ag-heading",
            h("h4", f"Dependence subtree of {variable}", title=tree.title(variable) or None),
            self._tools(),
            data_chosen=self._just_chosen(),
        )
        if not staging.parents:
            return join(heading, self._distribution(), self._gauge())
        has_rules = staging.n_stages < staging.stages.size
        forms = ["tree", "rules", "chain"] if has_rules else ["tree", "chain"]
        form = self._form_among(forms)
        about = f"{counted(staging.stages.size, 'context')} in {counted(staging.n_stages, 'stage')}"
        key = "A circle is a stage. Contexts in one stage share one distribution."
        beside_matrix = self._in_sight("edge") and self._state.selection.edge is not None
        choices = [self._form_chooser(forms, form), h("span", about, title=key)]
        below = []
        # The pane of the matrix has these parts too, and they should not be on the screen twice.
        if not beside_matrix:
            choices.append(h("span", self._share_chooser(variable)))
            below.append(self._preview_here())
        if tree.fitted and not self._in_sight("edge"):
            below.append(h("p.ag-small", summary_badge(tree, variable)))
        return join(heading, h("p.ag-choices", choices), self._content(form), below, self._gauge())

    def _form_among(self, forms: list[str]) -> str:
        """Return the form to draw, which is one of `forms`.

        The user's choice is kept if it can be used. Otherwise "rules" or "tree" is taken.
        """
        if self._form not in forms:
            return "rules" if suits_rules(self._model, self.variable) else "tree"
        if self._form == "chain" and self._state.selection.stages:  # The chain event graph cannot mark them.
            return "rules" if "rules" in forms else "tree"
        return self._form

    def _family(self) -> tuple[str, ...]:
        """Return the variables to draw: the parents, and then the variable itself.

        The selected edge's parent is put last among the parents, so that the leaves of one column of the
        matrix stand together.
        """
        *parents, variable = family(self._model, self.variable)
        edge = self.exploration.selected_edge
        if edge and edge[1] == variable and edge[0] in parents:
            parents.remove(edge[0])
            parents.append(edge[0])
        return *parents, variable

    def _tools(self) -> Html:
        """Return the control in the heading.

        A view that stands alone has a list of the variables. In an Explorer it has a link to the findings.
        """
        tree = self._model
        if self._alone:
            return select("Variable", tree.variables, position_of(tree.variables, self.variable), "variable")
        if tree.fitted and self.variable != self._state.target:
            return button("Explain it", "explain", cls="ag-link", title="Show the findings on this variable")
        return Html()

    def _content(self, form: str) -> Html:
        """Return the subtree as a chain event graph, a tree or rules."""
        if form == "chain":
            return self._chain(dependence_subtree(self._model, self.variable))
        if form == "tree":
            return self._with_controls(self._tree_picture(is_whole_tree=False))
        picture = RulePicture(
            self._model,
            self.variable,
            event=self._state.shown_event(self.variable),
            marks=self._marks(),
            pane=self._pane(),
            only=context_codes(self._model.levels, self._only),
            opened=self._opened,
            may_prune=not (self._opened or self._clicked_here()),
        )
        return self._with_controls(picture)

    def _distribution(self) -> Html:
        """Return the one stage of a variable that has no parents."""
        tree = self._model
        sentence = "It has no parents, so all rows share one distribution."
        if not tree.fitted:
            return h("p.ag-muted", sentence)
        counts = tree.table((self.variable,))
        lines = (
            (str(level), count, counts.sum()) for level, count in zip(tree.levels[self.variable], counts)
        )
        return join(
            h("p.ag-muted", sentence, " These are the observed shares, with 95% intervals."),
            h(
                "div.ag-scroll.ag-tree",
                share_lines(lines, of_all=True),
                title=StagePainter(tree, self.variable).tooltip(0),
            ),
            h("p.ag-small", summary_badge(tree, self.variable))
            if self.variable != tree.variables[0]
            else None,
        )

    def _on_explain(self) -> None:
        self.exploration.select_outcome(self.variable)

    def _on_variable(self, number: int) -> None:
        self.exploration.select_variable(self._model.variables[number])
