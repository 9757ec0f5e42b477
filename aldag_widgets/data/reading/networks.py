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


def names_network(text: str) -> bool:
    return text.lstrip().startswith("[") or bool(re.search(r"(?i)\.bif(\.gz|\.bz2|\.xz)?$", text))


def read_network(source: Any) -> tuple[list[str], list[Arc]]:
    """The nodes that `source` declares (none, for a list of arcs) and its arcs."""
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
    if not re.fullmatch(r"(\s*\[[^\[\]|]+(\|[^\[\]|]+)?\])+\s*", text):
        raise AldagError(f"{text[:60]!r} is not a model string. One looks like '[A][B|A][C|A:B]'.")
    families = re.findall(r"\[([^\[\]|]+)\|?([^\[\]]*)\]", text)
    arcs = [(parent, child) for child, parents in families for parent in parents.split(":") if parent]
    return [child for child, _ in families], arcs


def _bif(source: str | os.PathLike[str]) -> tuple[list[str], list[Arc]]:
    path = existing_file(source)
    text = re.sub(r'("[^"\n]*")|//.*|/\*[\s\S]*?\*/', r"\1", decode(file_bytes(path), None)[0])
    # Names that BIF cannot hold stand in a property, as `to_bif` writes it.
    declared = re.findall(r'\bvariable\s+"?([^{"]+?)"?\s*\{(?:\s*property label = (\S+) ;)?', text)
    names = {word: unquote(label) or word for word, label in declared}
    if not names:
        raise AldagError(f"{path.name} is not a BIF file: it declares no variable.")
    arcs = []
    for family in re.findall(r"\bprobability\s*\(([^)]*)\)", text):
        child, *parents = (word.strip('"') for word in re.findall(r'"[^"]*"|[^\s,|]+', family))
        arcs += [(names.get(parent, parent), names.get(child, child)) for parent in parents]
    return list(names.values()), arcs
