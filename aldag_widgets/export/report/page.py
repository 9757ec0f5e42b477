"""The report's page, from its header to its notes."""

from __future__ import annotations

from contextlib import suppress

from ...analysis.findings.finding import finding_of
from ...analysis.outcome import Outcome, outcome_of
from ...common.errors import TooLargeError
from ...common.text import counted
from ...draw import overview
from ...draw.chain import ChainPicture
from ...draw.findings import static_findings
from ...draw.html import Html, h, join, text
from ...draw.scene import to_svg
from ...draw.style import resource, stylesheet
from ...draw.verdicts import summary_badge
from ...exploration.state import State
from ...model.chain import Chain
from ...model.construct import dependence_subtree
from ...model.record import Model
from .graph import graph_network
from .sections import chooser, sections


def render(subject: Model | State) -> str:
    """Return the report on a tree, or on an exploration with its outcome and its resamples."""
    from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PackageLoader

    if isinstance(subject, State):
        tree = subject.tree
        resamples = subject.resamples
        chosen = subject.chosen
    else:
        tree = subject
        resamples = None
        chosen = None
    outcome = (chosen or outcome_of(tree)) if tree.fitted else None
    network, layout = graph_network(tree)

    # pyvis's own template calls a CDN. Ours includes the copy of vis-network that pyvis ships.
    loaders = [PackageLoader(str(__package__), "static"), FileSystemLoader(network.template_dir)]
    network.templateEnv = Environment(loader=ChoiceLoader(loaders))
    network.path = "report.html"
    network.templateEnv.globals |= {
        "title": text(overview.title(tree)),
        "style": stylesheet() + resource(__package__, "static", "report.css"),
        "script": resource(__package__, "static", "report.js"),
        "size": f"{layout.width:.0f} {layout.height:.0f}",
        "header": _header(tree),
        "findings": _findings(tree, outcome),
        "chain": _chain(tree, outcome),
        "notes": _notes(tree),
        "chooser": chooser(tree),
        "sections": sections(tree, resamples, outcome),
    }
    return str(network.generate_html())


def _header(tree: Model) -> Html:
    facts = [*overview.facts(tree), counted(len(tree.variables), "variable")]
    if tree.origin:
        facts.append(str(tree.origin))
    return join(
        h("h1", overview.title(tree)), h("p.ag-muted", " · ".join(facts)), h("p", summary_badge(tree))
    )


def _findings(tree: Model, outcome: Outcome | None) -> Html:
    if outcome is None:
        return Html()
    return join(h("h2", "Findings"), static_findings(finding_of(tree, outcome)))


def _chain(tree: Model, outcome: Outcome | None) -> Html:
    """Return the chain event graph of the whole tree or, if that is too large, of the target's subtree.

    If both are too large, the report has none.
    """
    target = outcome.target if outcome else tree.variables[-1]
    event = outcome.event if outcome else None
    with suppress(TooLargeError):
        return _chain_figure("Chain event graph", tree, event if tree.variables[-1] == target else None)
    with suppress(TooLargeError):
        subtree = dependence_subtree(tree, target)
        return _chain_figure(f"Chain event graph of {target} and its parents", subtree, event)
    return Html()


def _chain_figure(title: str, tree: Model, event: tuple[int, ...] | None) -> Html:
    scene = ChainPicture(Chain(tree, empty_paths=False), event).scene(verdicts=False)
    return join(h("h2", title), h("div.ag-chain", to_svg(scene, live=True)))


def _notes(tree: Model) -> Html:
    heading = h("h2", "Notes on the data") if tree.notes else None
    return join(heading, h("ul.ag-statements", (h("li", note.text) for note in tree.notes)))
