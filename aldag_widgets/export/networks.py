"""The ALDAG as Graphviz source, and the minimal Bayesian network in the Bayesian Interchange Format (BIF)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import quote

import numpy as np

from ..data.levels import Level
from ..draw.graph import caption, edge_verdicts
from ..draw.theme import LABEL_STYLES, concrete, faded
from ..model.graph import Graph
from ..model.record import Model
from ..model.verdicts import CHANCE

_DOT_STYLES = {"context": "dashed", "partial": "dotted", "context/partial": "dashed,bold", "local": "bold"}
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"})

# These signs tell levels apart, and so are spelled out in BIF. The longer ones must come first.
_SPELLED_SIGNS = {"<=": "le_", ">=": "ge_", "≤": "le_", "≥": "ge_", "<": "lt_", ">": "gt_", "+": "_plus"}
_SIGN = re.compile("|".join(map(re.escape, _SPELLED_SIGNS)))
# A hyphen is a minus if a digit follows it and no letter or digit comes before it, unlike in "18-29".
_MINUS = re.compile(r"(?<![0-9A-Za-z])-(?=\d)")
_OTHER_CHARACTERS = re.compile(r"[^A-Za-z0-9_]+")
# Programs that read BIF find these keywords even within a name. The last two matter only as whole names.
_KEYWORD = re.compile("variable|probability|network|property|table|default|^type$|^discrete$")


def quoted(text: str) -> str:
    """Return a text as a string of the DOT language, which Graphviz shows as it is."""
    return f'"{text.translate(_DOT_ESCAPES)}"'


def dot(aldag: Graph, checked: Model | None) -> str:
    """Return an ALDAG as Graphviz source, with the verdicts of the tree `checked`."""
    ids = {name: f"n{position}" for position, name in enumerate(aldag.variables)}
    verdicts = edge_verdicts(checked)
    lines = ["digraph ALDAG {", '  node [shape=box, style=rounded, fontname="Helvetica"];']
    if checked:
        words = quoted("\n".join(caption(checked, width=0)))
        lines.append(f'  graph [label={words}, fontname="Helvetica", fontsize=11];')
    lines += [f"  {node} [label={quoted(name)}];" for name, node in ids.items()]
    for (parent, child), label in aldag.edges.items():
        colour = concrete(LABEL_STYLES[label].colour)
        tooltip: str = label
        if verdict := verdicts.get((parent, child)):
            tooltip += f", {verdict.word}"
            if verdict.word == CHANCE:
                colour = faded(colour)
        style = _DOT_STYLES.get(label, "solid")
        lines.append(
            f'  {ids[parent]} -> {ids[child]} [color="{colour}", style="{style}", tooltip="{tooltip}"];'
        )
    return "\n".join([*lines, "}", ""])


def bif(tree: Model) -> str:
    """Return the minimal Bayesian network as BIF. A name that had to change is kept in a property."""
    names = dict(zip(tree.variables, _bif_words(tree.variables)))
    states = {name: _bif_words(levels, allow_numbers=True) for name, levels in tree.levels.items()}
    lines = ["network aldag {", "}"]
    for name, levels in tree.levels.items():
        lines += _variable_block(name, levels, word=names[name], states=states[name])
    for name in tree.variables:
        lines += _probability_block(tree, name, names, states)
    return "\n".join([*lines, ""])


def _variable_block(name: str, levels: Sequence[Level], *, word: str, states: list[str]) -> list[str]:
    """Return the declaration of a variable. `word` is its name in BIF, and `states` are its levels in BIF."""
    lines = [f"variable {word} {{"]
    if word != name:
        lines.append(f"  property label = {_percent_encoded(name)} ;")
    lines.append(f"  type discrete [ {len(levels)} ] {{ {', '.join(states)} }};")
    if states != [str(level) for level in levels]:
        lines.append(f"  property levels = {' '.join(map(_percent_encoded, levels))} ;")
    return [*lines, "}"]


def _probability_block(
    tree: Model, name: str, names: Mapping[str, str], states: Mapping[str, list[str]]
) -> list[str]:
    """Return a variable's conditional probability table, with a line for each context of its parents."""
    staging = tree.staging(name)
    distributions = [", ".join(map(repr, shares)) for shares in tree.probabilities(name).tolist()]
    if not staging.parents:
        return [f"probability ( {names[name]} ) {{", f"  table {distributions[0]};", "}"]
    parents = ", ".join(names[parent] for parent in staging.parents)
    lines = [f"probability ( {names[name]} | {parents} ) {{"]
    for codes, stage in np.ndenumerate(staging.stages):
        context = ", ".join(states[parent][code] for parent, code in zip(staging.parents, codes))
        lines.append(f"  ({context}) {distributions[stage]};")
    return [*lines, "}"]


def _bif_words(names: Iterable[object], allow_numbers: bool = False) -> list[str]:
    """Return a distinct word for each name, since BIF has no quoting that readers agree on.

    A word that would begin with a digit gets an "x" in front, so "18-29" becomes "x18_29". With
    `allow_numbers`, a name of digits alone stays as it is.
    """
    texts = [str(name) for name in names]
    words: list[str] = []
    for text in texts:
        word = _plain_word(text)
        is_allowed_number = allow_numbers and word == text and word.isdigit()
        if word[0].isdigit() and not is_allowed_number:
            word = f"x{word}"
        # pgmpy ignores case, so words must differ in more. A changed word must not equal another name.
        while word.lower() in map(str.lower, words) or (word != text and word in texts):
            word += "_"
        words.append(word)
    return words


def _plain_word(text: str) -> str:
    """Return a text as letters, digits and underscores, in which a reader finds no keyword."""
    word = _SIGN.sub(lambda sign: _SPELLED_SIGNS[sign.group()], text)
    word = _MINUS.sub("minus_", word)
    word = _OTHER_CHARACTERS.sub("_", word).strip("_")
    word = _KEYWORD.sub(lambda keyword: keyword.group().capitalize(), word)
    return word or "x"


def _percent_encoded(name: object) -> str:
    """Return a name encoded as in a URL. The first letter of each keyword is encoded too, to hide it."""

    def hidden(match: re.Match[str]) -> str:
        keyword = match.group()
        return f"%{ord(keyword[0]):X}{keyword[1:]}"

    return _KEYWORD.sub(hidden, quote(str(name), safe=""))
