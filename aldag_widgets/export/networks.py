"""The ALDAG as Graphviz source, and the minimal Bayesian network as BIF."""

from __future__ import annotations

import re
from collections.abc import Iterable
from urllib.parse import quote

import numpy as np

from ..analysis.check.tree_check import check_of
from ..draw.graph import caption
from ..draw.theme import LABEL_STYLES, concrete, faded
from ..model.graph import Graph
from ..model.record import Model
from ..model.verdicts import CHANCE

_DOT_STYLES = {"context": "dashed", "partial": "dotted", "context/partial": "dashed,bold", "local": "bold"}
_SPELLED = {"<=": "le_", ">=": "ge_", "≤": "le_", "≥": "ge_", "<": "lt_", ">": "gt_", "+": "_plus"}
_KEYWORDS = re.compile(
    "variable|probability|network|property|table|default|^type$|^discrete$"
)  # readers search for these


def quoted(text: str) -> str:
    return (
        '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n") + '"'
    )


def dot(aldag: Graph, checked: Model | None) -> str:
    """`checked` is the tree whose verdicts to show."""
    ids = {name: f"n{position}" for position, name in enumerate(aldag.variables)}
    verdicts = check_of(checked).edges if checked and checked.fitted else {}
    lines = ["digraph ALDAG {", '  node [shape=box, style=rounded, fontname="Helvetica"];']
    if checked:
        words = quoted("\n".join(caption(checked, 0)))
        lines.append(f'  graph [label={words}, fontname="Helvetica", fontsize=11];')
    lines += [f"  {node} [label={quoted(name)}];" for name, node in ids.items()]
    for (parent, child), kind in aldag.edges.items():
        word = verdicts[parent, child].word if (parent, child) in verdicts else None
        colour = (faded if word == CHANCE else concrete)(LABEL_STYLES[kind].colour)
        look = f'color="{colour}", style="{_DOT_STYLES.get(kind, "solid")}"'
        tooltip = f"{kind}, {word}" if word else kind
        lines.append(f'  {ids[parent]} -> {ids[child]} [{look}, tooltip="{tooltip}"];')
    return "\n".join([*lines, "}", ""])


def bif_words(names: Iterable[object], numbers: bool = False) -> list[str]:
    """BIF has no quoting that readers agree on, so each name becomes a distinct word of letters, digits and
    underscores. It begins with no digit, unless it is a whole number and `numbers` allows that."""
    texts = [str(name) for name in names]
    words: list[str] = []
    for text in texts:
        word = re.sub("|".join(map(re.escape, _SPELLED)), lambda sign: _SPELLED[sign[0]], text)
        word = re.sub(r"[^A-Za-z0-9_]+", "_", re.sub(r"(?<![0-9A-Za-z])-(?=\d)", "minus_", word)).strip("_")
        word = _KEYWORDS.sub(lambda found: found[0].capitalize(), word) or "x"
        if word[0].isdigit() and not (numbers and word == text and word.isdigit()):
            word = f"x{word}"
        # pgmpy takes names that differ in case alone for one.
        while word.lower() in map(str.lower, words) or (word != text and word in texts):
            word += "_"
        words.append(word)
    return words


def bif(tree: Model) -> str:
    """A name that had to change is kept, percent-encoded, in a property."""
    names = dict(zip(tree.variables, bif_words(tree.variables)))
    states = {name: bif_words(levels, numbers=True) for name, levels in tree.levels.items()}
    lines = ["network aldag {", "}"]
    for name, levels in tree.levels.items():
        lines.append(f"variable {names[name]} {{")
        if names[name] != name:
            lines.append(f"  property label = {_encoded(name)} ;")
        lines.append(f"  type discrete [ {len(levels)} ] {{ {', '.join(states[name])} }};")
        if states[name] != [str(level) for level in levels]:
            lines.append(f"  property levels = {' '.join(map(_encoded, levels))} ;")
        lines.append("}")
    for name in tree.variables:
        staging = tree.staging(name)
        rows = [", ".join(map(repr, row)) for row in tree.probabilities(name).tolist()]
        given = f" | {', '.join(names[parent] for parent in staging.parents)}" if staging.parents else ""
        lines.append(f"probability ( {names[name]}{given} ) {{")
        for cell, stage in np.ndenumerate(staging.stages):
            context = ", ".join(states[parent][code] for parent, code in zip(staging.parents, cell))
            lines.append(f"  {f'({context})' if cell else 'table'} {rows[stage]};")
        lines.append("}")
    return "\n".join([*lines, ""])


def _encoded(name: object) -> str:
    return _KEYWORDS.sub(lambda found: f"%{ord(found[0][0]):X}{found[0][1:]}", quote(str(name), safe=""))
