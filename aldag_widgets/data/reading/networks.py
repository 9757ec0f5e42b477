"""A starting DAG from arcs, a graph object, a bnlearn model string or a BIF file."""

from __future__ import annotations

import os
import re
from typing import Any
from urllib.parse import unquote

from ...common.errors import AldagError
from ..arcs import Arc, arc_list
from .encoding import decode
from .files import existing_file, file_bytes

_BIF_SUFFIX = re.compile(r"(?i)\.bif(\.gz|\.bz2|\.xz)?$")
# A model string is a row of families such as [A] and [C|A:B], each a child with any parents.
_MODEL_STRING = re.compile(r"(\s*\[[^\[\]|]+(\|[^\[\]|]+)?\])+\s*")
_FAMILY = re.compile(r"\[([^\[\]|]+)\|?([^\[\]]*)\]")
# Quoted text is matched too, and kept, so that nothing within it is taken for a comment.
_BIF_COMMENT = re.compile(r'("[^"\n]*")|//.*|/\*[\s\S]*?\*/')
# A name that BIF cannot hold stands in a property, as `to_bif` writes it.
_BIF_VARIABLE = re.compile(r'\bvariable\s+"?([^{"]+?)"?\s*\{(?:\s*property label = (\S+) ;)?')
_BIF_FAMILY = re.compile(r"\bprobability\s*\(([^)]*)\)")
_BIF_NAME = re.compile(r'"[^"]*"|[^\s,|]+')


def names_network(text: str) -> bool:
    """Return whether a text is meant as a model string, or as the path of a BIF file."""
    return text.lstrip().startswith("[") or bool(_BIF_SUFFIX.search(text))


def read_network(source: Any) -> tuple[list[str], list[Arc]]:
    """Return the nodes that `source` declares, and its arcs. A list of arcs declares no nodes."""
    if isinstance(source, str) and source.lstrip().startswith("[") and not source.lower().endswith(".bif"):
        return _model_string(source)
    if isinstance(source, str | os.PathLike):
        return _bif(source)
    if hasattr(source, "is_directed") and not source.is_directed():
        raise AldagError(
            "The graph is undirected. Pass a networkx DiGraph or a list of (parent, child) arcs."
        )
    if hasattr(source, "nodes") and hasattr(source, "edges"):
        edges = source.edges() if callable(source.edges) else source.edges
        return [str(node) for node in source.nodes], arc_list(edges)
    return [], arc_list(source)


def _model_string(text: str) -> tuple[list[str], list[Arc]]:
    """Return the nodes and arcs of a bnlearn model string, such as "[A][B|A][C|A:B]"."""
    if not _MODEL_STRING.fullmatch(text):
        raise AldagError(f"{text[:60]!r} is not a model string. One looks like '[A][B|A][C|A:B]'.")
    families = _FAMILY.findall(text)
    arcs = [(parent, child) for child, parents in families for parent in parents.split(":") if parent]
    return [child for child, _ in families], arcs


def _bif(source: str | os.PathLike[str]) -> tuple[list[str], list[Arc]]:
    """Return the nodes and arcs of a BIF file."""
    path = existing_file(source)
    text, _ = decode(file_bytes(path), None)
    text = _BIF_COMMENT.sub(r"\1", text)
    names = {word: unquote(label) or word for word, label in _BIF_VARIABLE.findall(text)}
    if not names:
        raise AldagError(f"{path.name} is not a BIF file: it declares no variable.")
    arcs = []
    for family in _BIF_FAMILY.findall(text):
        child, *parents = (word.strip('"') for word in _BIF_NAME.findall(family))
        arcs += [(names.get(parent, parent), names.get(child, child)) for parent in parents]
    return list(names.values()), arcs
