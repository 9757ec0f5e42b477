"""The examples in the docs run, and so do the notebooks.

In an example, `# → text` is how a value must begin, and `# warns: text` is how a warning must begin.
"""

import ast
import re
from pathlib import Path

import nbformat
import pytest

import aldag_widgets as aw

from .notebooks import execute

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PICTURES = sorted((ROOT / "docs" / "pictures").iterdir())
MOST_BYTES = {".png": 80_000, ".svg": 80_000, ".gif": 400_000}

# The figures that each notebook's prose relies on.
FINDINGS = {
    "1-tour": [
        "all 5 edges are supported, and nothing is contradicted",
        "+54 points",
        "highest, 93%",
        "lowest, 14%",
        "Class is 3rd and Gender is Female | 196 | 46%",
    ],
    "2-stepping": [
        "7.   0.27",
        "10,484.1 with move 7, 10,486.5 without",
        "44%  Age does not depend on Gender when Class is 3rd",
    ],
    "3-labels": ["10502.3", "10479.9", "10440.4", "Gender → Survived: local"],
    "4-survey": ["36% against 18%", "Self-employed supported"],
    "5-network": ["The data contradict this", "supported"],
    "6-your-file": ["4,383 rows", "'NO' with 'no'", "nothing is contradicted", "0.15", "True"],
    "7-noise": [
        "edges could be chance",
        "No variable clearly goes with it",
        "0 edges after the repair, 0 when grown",
    ],
}


def examples(page):
    return "\n".join(re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = examples(page)
    names = {}
    for statement in ast.parse(code).body:
        line = code.splitlines()[statement.end_lineno - 1]
        _, _, expected = line.partition("# → ")
        _, _, warning = line.partition("# warns: ")
        if expected:
            assert str(eval(ast.unparse(statement), names)).startswith(expected), ast.unparse(statement)
        elif warning:
            with pytest.warns(aw.DataWarning, match=f"^{re.escape(warning)}"):
                exec(ast.unparse(statement), names)
        else:
            exec(ast.unparse(statement), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize("picture", PICTURES, ids=lambda picture: picture.name)
def test_a_picture_is_small_and_is_shown_with_alt_text(picture):
    assert picture.stat().st_size <= MOST_BYTES[picture.suffix]
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    alt_texts = re.findall(rf"!\[([^]]*)\]\((?:docs/)?pictures/{re.escape(picture.name)}\)", text)
    assert alt_texts
    assert all(alt_texts)


def test_the_reference_has_every_public_name():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "api.md").read_text(encoding="utf-8")))
    public = set(aw.__all__)
    for kind in (getattr(aw, name) for name in aw.__all__ if name[0].isupper()):
        ours = [base for base in kind.__mro__ if base.__module__.startswith("aldag_widgets")]
        public |= {name for base in ours for name in vars(base) if not name.startswith("_")}
    assert public - words == set()


@pytest.mark.parametrize("name", FINDINGS)
def test_notebooks(name, tmp_path):
    book = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    assert "widgets" not in book.metadata
    assert not any(cell.get("outputs") for cell in book.cells)
    for target in re.findall(r"\]\((?!https:)([^)#]+)", "\n".join(cell.source for cell in book.cells)):
        assert (ROOT / "notebooks" / target).exists(), target
    warnings = execute(book, tmp_path)
    assert ("Warning" in warnings) == (name == "6-your-file"), warnings
    outputs = [output for cell in book.cells for output in cell.get("outputs", ())]
    printed = "".join(output.get("text") or output["data"].get("text/plain", "") for output in outputs)
    assert [finding for finding in FINDINGS[name] if finding not in printed] == []


def test_every_notebook_is_run():
    assert sorted(path.stem for path in (ROOT / "notebooks").glob("*.ipynb")) == list(FINDINGS)
