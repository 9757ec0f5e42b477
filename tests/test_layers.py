import ast
import importlib.util
import subprocess
import sys
from pathlib import Path

import aldag_widgets as aw

LAYERS = ["common", "data", "model", "search", "draw", "exploration", "export", "widgets", "cli"]
ROOT = Path(aw.__file__).parent


def test_imports_point_down():
    checked = 0
    for path in ROOT.rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        if parts[0].startswith("__"):
            continue
        package = ".".join(["aldag_widgets", *parts[:-1]])
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.level:
                target = importlib.util.resolve_name("." * node.level + (node.module or ""), package).split(
                    "."
                )[1]
                assert LAYERS.index(target) <= LAYERS.index(parts[0]), f"{path} imports {target}"
                checked += 1
    assert checked > 200


def test_learning_loads_no_widget_library():
    code = (
        "import sys, aldag_widgets as aw; aw.learn(aw.datasets.titanic()).aldag()._repr_svg_();"
        "print(sorted({'ipywidgets', 'anywidget', 'ipycytoscape', 'IPython', 'pyvis'} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
        == "[]\n"
    )


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(aw, name).__doc__ for name in aw.__all__)
