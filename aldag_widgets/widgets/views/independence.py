"""Ask whether any independence holds."""

from __future__ import annotations

from itertools import islice

from ...analysis.check.question import verdict_of
from ...analysis.check.tree_check import check_of
from ...analysis.independence import REASONS, Independence
from ...common.errors import TooLargeError
from ...common.text import counted, listing
from ...data.levels import Context, Level
from ...draw.html import Html, h, join
from ...draw.verdicts import badge
from ...fronts.options import documented
from ...model.graph import Names
from ...model.verdicts import CONTRADICTED, HOLDS, TOO_FEW
from ..base.controls import button, context_picker, picked, row, select
from ..base.panel import View

_SUGGESTED = 8
_VERDICTS = {
    "graph": "Yes, and the graph shows it",
    "stages": "Yes, although the graph does not show it",
    "not implied": "Not implied by the model",
}
_DATA_VERDICTS = {CONTRADICTED: "No:", HOLDS: "Yes, or nearly:", TOO_FEW: "Undecided:"}


def _two_answers(answer: Independence) -> Html:
    data = answer.data
    overruled = answer.holds and data is not None and data.verdict == CONTRADICTED
    model = join(h("b", _VERDICTS[answer.case], ". "), answer.case == "not implied" and REASONS[answer.case])
    if overruled:
        model = h(
            "span.ag-muted", f"{_VERDICTS[answer.case]}. That is the model’s assumption, against the data."
        )
    if data is None:
        said = h("span.ag-muted", "There are none, or too many combinations to test.")
    else:
        said = join(
            badge(data.verdict, _DATA_VERDICTS[data.verdict]),
            f" {verdict_of(data).detail} ",
            h("span.ag-muted", f"{counted(data.rows, 'row')}."),
        )
    return h("dl.ag-answers", h("dt", "The data"), h("dd", said), h("dt", "The model"), h("dd", model))


class IndependenceView(View):
    """Builds a question from lists, and puts it to the model and to the data."""

    _css_class = "aldag-independence"

    def _reset(self) -> None:
        self._sets: dict[str, list[str]] = {"a": [], "b": [], "given": []}
        self._context: dict[str, Level] = {}

    @property
    def answer(self) -> Independence | None:
        """None until both sides have a variable."""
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

    def _free(self) -> list[str]:
        return [
            name for name in self._model.variables if not any(name in names for names in self._sets.values())
        ]

    def _draw(self) -> Html:
        free = [name for name in self._free() if name not in self._context]

        def chooser(part: str, label: str) -> Html:
            tags = [
                button(f"{name} ×", "remove", part, name, cls="ag-tag", title="Remove")
                for name in self._sets[part]
            ]
            return join(tags, bool(free) and select(label, free, None, "add", part, prompt="add…"))

        try:
            answer = self.answer
            verdict = _two_answers(answer) if answer is not None else None
        except TooLargeError as error:
            verdict = h("span.ag-warn", str(error))
        hint = h(
            "span.ag-muted",
            "Choose a variable for each side. The model and the data each give an answer.",
        )
        return join(
            h("div.ag-heading", h("h4", "Is one variable independent of another?")),
            row("Is", chooser("a", "First variables"), "independent of", chooser("b", "Second variables")),
            row(
                "given",
                chooser("given", "Given variables"),
                "when",
                context_picker(self._model.levels, self._free(), self._context, "any context…", "context"),
            ),
            h("div.ag-box", verdict or hint, aria_live="polite"),
            self._suggestions(),
        )

    def _suggestions(self) -> Html:
        """What absent edges claim: the target's first, and then those that the data speak against."""
        tree = self._model
        missed = [verdict.edge for verdict in check_of(tree).missed] if tree.fitted else []
        target = self._state.target or tree.variables[-1]
        children = [target, *reversed(tree.variables)]
        absent = ((x, y) for y in children for x in tree.earlier(y) if x not in tree.stagings[y].parents)
        pairs = sorted([*missed, *islice(absent, 2 * _SUGGESTED)], key=lambda pair: pair[1] != target)
        lines = [
            button(
                h("span", f"Is {y} independent of {x}", given and f" given {listing(given, limit=3)}", "?"),
                "suggested",
                y,
                x,
                cls="ag-line",
            )
            for x, y in list(dict.fromkeys(pairs))[:_SUGGESTED]
            for given in [tree.stagings[y].parents]
        ]
        return join(
            bool(lines)
            and [h("p.ag-muted", "The model assumes these. Ask the data:"), h("div.ag-lines", lines)]
        )

    def _on_suggested(self, child: str, other: str) -> None:
        self._sets = {"a": [child], "b": [other], "given": list(self._model.staging(child).parents)}
        self._context = {}

    def _on_add(self, part: str, number: int) -> None:
        self._sets[part] += [name for name in self._free() if name not in self._context][number : number + 1]

    def _on_remove(self, part: str, name: str) -> None:
        self._sets[part] = [other for other in self._sets[part] if other != name]

    def _on_context(self, removed: str | None, value: int) -> None:
        self._context = picked(self._model.levels, self._context, removed, value)
