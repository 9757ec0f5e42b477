import ast
import importlib.util
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import aldag_widgets as aw

LAYERS = [
    "common",
    "data",
    "model",
    "search",
    "analysis",
    "draw",
    "exploration",
    "export",
    "fronts",
    "widgets",
    "app",
    "cli",
]
ROOT = Path(aw.__file__).parent


def imports():
    """Each module with the modules that it imports, also inside functions and for type checking."""
    modules = {
        ".".join(path.relative_to(ROOT.parent).with_suffix("").parts): path for path in ROOT.rglob("*.py")
    }
    found = {}
    for name, path in modules.items():
        found[name] = set()
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = importlib.util.resolve_name(
                    "." * node.level + (node.module or ""), name.rpartition(".")[0]
                )
                found[name] |= {base, *(f"{base}.{alias.name}" for alias in node.names)} & set(modules)
    return {name: targets for name, targets in found.items() if not name.split(".")[1].startswith("__")}


def test_imports_point_down():
    pairs = [(name, target) for name, targets in imports().items() for target in targets]
    assert len(pairs) > 200
    assert [(a, b) for a, b in pairs if LAYERS.index(a.split(".")[1]) < LAYERS.index(b.split(".")[1])] == []


def test_no_imports_form_a_circle():
    modules = imports()
    assert set(TopologicalSorter(modules).static_order()) == set(modules)


def test_only_the_fronts_reach_into_private_names():
    excused = [path for path in ROOT.rglob("*.py") if "SLF001" in path.read_text(encoding="utf-8")]
    assert excused == [ROOT / "fronts" / "front.py"]


def test_learning_loads_no_widget_library():
    code = (
        "import sys, aldag_widgets as aw; aw.learn(aw.datasets.titanic()).aldag()._repr_svg_();"
        "print(sorted({'ipywidgets', 'anywidget', 'ipycytoscape', 'IPython', 'pyvis'} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
        == "[]\n"
    )
