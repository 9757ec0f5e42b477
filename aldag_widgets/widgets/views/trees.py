"""The whole tree and the dependence subtree: one picture, over different variables."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ...common.text import counted
from ...data.levels import context_sets, shape_of
from ...draw.html import Html, action, h, join
from ...draw.rule_tree import RulePicture, suits_rules
from ...draw.stages import BAR_KEY, StagePainter, shown_event
from ...draw.tree import TreePicture, family
from ...draw.unfolding import Path, unfold
from ...draw.verdicts import summary_badge
from ...fronts.front import inner
from ...fronts.tree import StagedTree, thumbnail
from ...model.construct import beginning, dependence_subtree
from ..base.controls import button, checkbox, context_picker, icon_button, picked, position_of, row, select
from ..base.panel import Source, View
from .chain import ChainForm, under_headings

_LINES = 48  # unfolded at first
_WHOLE, _BEGINNING = 10, 5  # variables: a longer tree opens on its first few


class _TreePanel(ChainForm, View):
    def _reset(self) -> None:
        self._names: tuple[str, ...] = ()
        self._only: dict[str, int] = {}
        self._opened: dict[Path, bool] = {}
        self._full: bool | None = None  # the paper's form, if the user has chosen

    def _by_rules(self, variable: str) -> bool:
        marked = self._state.selection.stage is not None
        return marked or suits_rules(self._model.stagings[variable]) if self._full is None else not self._full

    def _watched(self) -> object:
        return (
            self.exploration.selected_variable,
            self.exploration.selected_edge,
            self.exploration.selected_column,
            self._state.selection.stage,
            self._state.chosen,
            self._as_chain and self._state.scenario,
        )

    def _figure(self, names: tuple[str, ...], staged: bool, *header: Any) -> Html:
        tree, exploration = self._model, self.exploration
        header = header[0], self._chain_switch(), *header[1:]
        verdict = tree.fitted and h("p", summary_badge(tree, None if staged else names[-1]))
        if self._as_chain and self._state.selection.stage is None:
            return join(
                row(*header),
                verdict,
                self._chain(beginning(tree, len(names)) if staged else dependence_subtree(tree, names[-1])),
            )
        if names != self._names:
            self._names, self._opened = names, {}
            self._only = {name: code for name, code in self._only.items() if name in names[:-1]}
        marked = None
        if (
            exploration.selected_column is not None
            and exploration.selected_edge
            and exploration.selected_edge[1] == names[-1]
        ):
            marked = context_sets(tree.levels, exploration.selected_column)
            marked = {name: code for name, code in marked.items() if name in names}
        edge = exploration.selected_edge
        parent = edge[0] if edge and edge[1] == names[-1] else None
        event = self._state.event_of(names[-1]) or shown_event(tree, names[-1], parent)
        stage = self._state.selection.stage
        picture: RulePicture | TreePicture
        if by_rules := not staged and self._by_rules(names[-1]):
            picture = RulePicture(tree, names[-1], self._only, marked, event, stage)
        else:
            root = unfold(tree, names, _LINES, self._only, self._opened, None if staged else marked)
            picture = TreePicture(tree, names, root, staged, marked, self._width, True, event)
        figure = under_headings(*picture.parts())
        scope = " under one variable" if staged else ""
        filtering = math.prod(shape_of(tree.levels, names[:-1])) > 16 or bool(self._only)
        return join(
            row(*header),
            verdict,
            row(
                filtering and context_picker(tree.levels, names[:-1], self._only, "Only where…", "filter"),
                picture.left_out
                and h("span.ag-muted", picture.left_out, not by_rules and " Click a dot to open or fold it."),
            ),
            h(
                "div.ag-scroll.ag-tree",
                figure,
                tabindex=0,
                data_subject=names[-1],
                data_marks=(marked, stage) != (None, None) and repr((marked, stage)),
                data_measure=action("width"),
            ),
            h(
                "div.ag-key",
                StagePainter(tree, names[-1], event).key(),
                h(
                    "div",
                    f"Circles with the same number (a stage){scope} share one distribution. ",
                    tree.fitted and BAR_KEY,
                ),
            ),
        )

    def _on_chain(self, wanted: bool) -> None:
        self._as_chain, self._state.selection.stage = wanted, None

    def _on_fold(self, path: list[int], opened: bool) -> None:
        self._opened[tuple(path)] = opened

    def _on_filter(self, removed: str | None, value: int) -> None:
        self._only = picked(self._model.levels, self._only, removed, value)


class TreeView(_TreePanel):
    """The staged tree, up to a chosen variable. A large one is folded."""

    _css_class = "aldag-tree"

    def _reset(self) -> None:
        super()._reset()
        size = len(self._model.variables)
        self._depth = size if size <= _WHOLE else _BEGINNING

    def _picture(self) -> str:
        return thumbnail(self._model)

    def _draw(self) -> Html:
        names = self._model.variables
        chooser = h("label", "Up to ", select("Last variable", names, self._depth - 1, "depth"))
        return self._figure(names[: self._depth], True, h("h4.ag-grow", "The staged tree"), chooser)

    def _on_depth(self, number: int) -> None:
        self._depth = number + 1


class SubtreeView(_TreePanel):
    """The dependence subtree of the selected variable, or else of the edge's child or the last variable."""

    _css_class = "aldag-subtree"

    def __init__(
        self,
        source: Source,
        *,
        _beside_graph: bool = False,
        _alone: Callable[[], bool] = lambda: True,
        **kwargs: Any,
    ) -> None:
        self._beside_graph, self._alone = _beside_graph, _alone  # alone: not beneath a matrix
        super().__init__(source, **kwargs)

    def _watched(self) -> object:
        return super()._watched(), self._alone()

    @property
    def variable(self) -> str:
        """The variable whose subtree is shown."""
        edge = self.exploration.selected_edge
        return self.exploration.selected_variable or (edge[1] if edge else self._model.variables[-1])

    @property
    def subtree(self) -> StagedTree:
        """The dependence subtree that is shown."""
        return self.tree.dependence_subtree(self.variable)

    def _picture(self) -> str:
        return thumbnail(inner(self.subtree))

    def _draw(self) -> Html:
        variable, names = self.variable, self._model.variables
        control = select("Variable", names, position_of(names, variable), "variable")
        if self._beside_graph:
            explain = (
                self._model.fitted
                and variable != self._state.target
                and button("Explain it", "explain", title="Make it the target")
            )
            control = join(
                explain, not self._alone() and icon_button("×", "Close the subtree", "variable", None)
            )
        staging = self._model.staging(variable)
        size = f" {counted(staging.stages.size, 'context')} in {counted(staging.n_stages, 'stage')}"
        about = h(
            "span.ag-muted", size if staging.parents else " It has no parents: one distribution for all."
        )
        title = h(
            "div.ag-grow",
            h("h4.ag-inline", f"Dependence subtree of {variable}", title=self._model.title(variable) or None),
            about,
        )
        form = (
            not self._as_chain
            and staging.n_stages < staging.stages.size
            and checkbox(
                "Every context",
                not self._by_rules(variable),
                "full",
                title="The paper’s form, with a line for each context",
            )
        )
        return self._figure(family(self._model, variable), False, title, form, control)

    def _on_explain(self) -> None:
        self.exploration.select_outcome(self.variable)

    def _on_full(self, full: bool) -> None:
        self._full = full

    def _on_variable(self, number: int | None) -> None:
        self.exploration.select_variable(None if number is None else self._model.variables[number])
