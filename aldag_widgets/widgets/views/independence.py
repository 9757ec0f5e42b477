"""The view that asks the model and the data whether some variables are independent of others."""

from __future__ import annotations

from itertools import islice

from ...analysis.check.question import verdict_of
from ...analysis.check.tree_check import check_of
from ...analysis.independence import REASONS, Independence
from ...common.errors import TooLargeError
from ...common.text import counted, listing
from ...data.arcs import Arc
from ...data.levels import Context, Level
from ...draw.html import Html, h, join
from ...draw.verdicts import badge
from ...fronts.options import documented
from ...model.graph import Names
from ...model.verdicts import CONTRADICTED, HOLDS, TOO_FEW
from ..base.controls import button, context_after_pick, context_picker, row, select, tag
from ..base.panel import View

_MOST_SUGGESTIONS = 8
_MODEL_ANSWERS = {
    "graph": "Yes, and the graph shows it",
    "stages": "Yes, although the graph does not show it",
    "not implied": "Not implied by the model",
}
_DATA_ANSWERS = {CONTRADICTED: "No:", HOLDS: "Yes, or nearly:", TOO_FEW: "Undecided:"}


def _two_answers(answer: Independence) -> Html:
    """Return what the data and the model each say to a question."""
    data = h("dt", "The data"), h("dd", _data_answer(answer))
    model = h("dt", "The model"), h("dd", _model_answer(answer))
    return h("dl.ag-answers", data, model)


def _data_answer(answer: Independence) -> Html:
    test = answer.data
    if test is None:
        return h("span.ag-muted", "There are none, or too many combinations to test.")
    return join(
        badge(test.verdict, _DATA_ANSWERS[test.verdict]),
        f" {verdict_of(test).detail} ",
        h("span.ag-muted", f"{counted(test.rows, 'row')}."),
    )


def _model_answer(answer: Independence) -> Html:
    words = _MODEL_ANSWERS[answer.case]
    if answer.holds and answer.data is not None and answer.data.verdict == CONTRADICTED:
        return h("span.ag-muted", f"{words}. That is the model’s assumption, against the data.")
    return join(h("b", words, ". "), REASONS[answer.case] if answer.case == "not implied" else None)


class IndependenceView(View):
    """A form that builds a question from lists, and puts it to the model and to the data."""

    _css_class = "aldag-independence"

    def _reset(self) -> None:
        # The question is whether the variables "a" are independent of the variables "b" given the variables
        # "given", in a context such as {"Class": "3rd"}.
        self._sets: dict[str, list[str]] = {"a": [], "b": [], "given": []}
        self._context: dict[str, Level] = {}

    @property
    def answer(self) -> Independence | None:
        """The answer to the question, or None until both sides have a variable."""
        if not (self._sets["a"] and self._sets["b"]):
            return None
        return self.tree.explain_independence(**self._sets, context=self._context)

    @documented
    def ask(self, a: Names, b: Names, given: Names = (), context: Context | None = None) -> Independence:
        """Put a question into the view.

        Parameters
        ----------
        {independence question}

        Returns
        -------
        Independence
        """
        answer = self.tree.explain_independence(a, b, given, context)
        self._sets = {"a": list(answer.a), "b": list(answer.b), "given": list(answer.given)}
        self._context = dict(answer.context)
        self._redraw()
        return answer

    def _watched(self) -> object:
        return self._state.target

    def _outside_sets(self) -> list[str]:
        """Return the variables that are on neither side, and not given. The context can take them."""
        taken = {name for names in self._sets.values() for name in names}
        return [name for name in self._model.variables if name not in taken]

    def _unused(self) -> list[str]:
        """Return the variables that have no part in the question."""
        return [name for name in self._outside_sets() if name not in self._context]

    def _draw(self) -> Html:
        first = self._chooser("a", "First variables")
        second = self._chooser("b", "Second variables")
        context = context_picker(
            self._model.levels, self._outside_sets(), self._context, "any context…", "context"
        )
        return join(
            h("div.ag-heading", h("h4", "Is one variable independent of another?")),
            row("Is", first, "independent of", second),
            row("given", self._chooser("given", "Given variables"), "when", context),
            h("div.ag-box", self._answer_or_hint(), aria_live="polite"),
            self._suggestions(),
        )

    def _chooser(self, part: str, label: str) -> Html:
        """Return the variables in one part of the question as tags, and a list to add one."""
        tags = [tag(name, "remove", part, name) for name in self._sets[part]]
        unused = self._unused()
        return join(tags, select(label, unused, None, "add", part, prompt="add…") if unused else None)

    def _answer_or_hint(self) -> Html:
        try:
            if (answer := self.answer) is not None:
                return _two_answers(answer)
        except TooLargeError as error:
            return h("span.ag-warn", str(error))
        return h(
            "span.ag-muted", "Choose a variable for each side. The model and the data each give an answer."
        )

    def _suggestions(self) -> Html:
        """Return what some absent edges claim, each as a question to click."""
        lines = []
        for other, child in self._absent_edges():
            question = f"Is {child} independent of {other}"
            if parents := self._model.stagings[child].parents:
                question += f" given {listing(parents, limit=3)}"
            lines.append(button(h("span", f"{question}?"), "suggested", child, other, cls="ag-line"))
        if not lines:
            return Html()
        return join(h("p.ag-muted", "The model assumes these. Ask the data:"), h("div.ag-lines", lines))

    def _absent_edges(self) -> list[Arc]:
        """Return a few absent edges: the target's first, and then those that the data speak for."""
        tree = self._model
        missed = [verdict.edge for verdict in check_of(tree).missed] if tree.fitted else []
        target = self._state.target or tree.variables[-1]
        absent = (
            (other, child)
            for child in (target, *reversed(tree.variables))
            for other in tree.earlier(child)
            if other not in tree.stagings[child].parents
        )
        # The target's edges come twice, so twice as many are taken.
        edges = dict.fromkeys([*missed, *islice(absent, 2 * _MOST_SUGGESTIONS)])
        return sorted(edges, key=lambda edge: edge[1] != target)[:_MOST_SUGGESTIONS]

    def _on_suggested(self, child: str, other: str) -> None:
        """Ask whether `child` is independent of `other`, given the parents of `child`."""
        self._sets = {"a": [child], "b": [other], "given": list(self._model.staging(child).parents)}
        self._context = {}

    def _on_add(self, part: str, number: int) -> None:
        """Add the variable at position `number` of `_unused()` to the part "a", "b" or "given"."""
        unused = self._unused()
        if 0 <= number < len(unused):
            self._sets[part].append(unused[number])

    def _on_remove(self, part: str, name: str) -> None:
        self._sets[part] = [other for other in self._sets[part] if other != name]

    def _on_context(self, removed: str | None, value: int) -> None:
        """Change the context of the question. `context_after_pick` explains the arguments."""
        self._context = context_after_pick(self._model.levels, self._context, removed, value)
