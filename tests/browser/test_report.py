"""The HTML report, opened from a file."""

import pytest
from playwright.sync_api import expect

import aldag_widgets as aw

from ..hostile import hostile

pytestmark = pytest.mark.browser

SIGNS = {"holds": "✓ holds", "too few rows": "? undecided", "contradicted": "⚠ The data contradict this"}
_POINT = """([a, b]) => {
  const id = (name) => nodes.get().find((node) => node.name === name).id;
  const edge = b && edges.get().find((edge) => edge.from === id(a) && edge.to === id(b));
  const place = edge ? network.body.edges[edge.id].edgeType.getPoint(0.5) : network.getPosition(id(a));
  const at = network.canvasToDOM(place);
  const box = document.querySelector("canvas").getBoundingClientRect();
  return [box.left + at.x, box.top + at.y];
}"""


@pytest.mark.parametrize("data", [aw.datasets.medical_care, hostile])
def test_every_edge_and_variable_answers_a_click_offline(browser, tmp_path, data):
    tree = aw.learn(data())
    path = tmp_path / "report.html"
    tree.to_html(path)
    page = browser.new_page(viewport={"width": 1200, "height": 3000})
    requests = []
    errors = []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", errors.append)
    page.goto(path.as_uri())
    page.locator("#mynetwork").scroll_into_view_if_needed()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    shown = page.locator("section:visible")
    expect(shown).to_contain_text("What the model says")
    for parent, child in tree.aldag().edges:
        page.mouse.click(*page.evaluate(_POINT, [parent, child]))
        expect(shown).to_contain_text(f"{parent} → {child} ")
        for statement in tree.staging_matrix(parent, child).statements:
            lines = shown.locator("li", has_text=statement.claim)
            expect(
                lines.filter(has_text=f"({statement.support}). {SIGNS[statement.verdict]}")
            ).not_to_have_count(0)
    for name in tree.variables:
        page.mouse.click(*page.evaluate(_POINT, [name, None]))
        expect(shown).to_contain_text(f"Dependence subtree of {name}")
    assert (requests, errors, page.evaluate("window.hacked")) == ([path.as_uri()], [], None)
    assert [file.name for file in tmp_path.iterdir()] == ["report.html"]
    page.close()


def test_the_printed_report_asks_for_no_click(browser, tmp_path, learned):
    learned.to_html(path := tmp_path / "report.html")
    page = browser.new_page()
    page.goto(path.as_uri())
    assert "Click an edge" in page.inner_text("body")
    page.emulate_media(media="print")
    assert "click" not in page.inner_text("body").lower()
    page.close()
