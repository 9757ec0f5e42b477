"""Step the search, click an edge, open a subtree: with the mouse, in JupyterLab."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

TITANIC = "e = aw.explore(aw.datasets.titanic()); x = e.exploration; e"
BLACK = "rgb(31,35,40)"
RED = "rgb(209,65,12)"
VIOLET = "rgb(156,61,159)"
LAPTOP = {"width": 1366, "height": 768}
MARKED_CELLS = ".aldag-matrix td[data-marked]"
MARKED_VERTICES = ".aldag-subtree .ag-marked"


def at_step(book, position):
    """Wait for the stepper's own markup: the value of its box changes before Python has answered."""
    expect(book.page.get_by_label("Step", exact=True)).to_have_attribute("value", str(position))


def test_graph_matrix_and_subtree_are_in_view_together_and_linked_both_ways(notebook):
    book = notebook(TITANIC, **LAPTOP)
    matrix = book.page.locator(".aldag-matrix")
    subtree = book.page.locator(".aldag-subtree")
    assert book.edges()["Class", "Age"] == VIOLET
    book.click("Class", "Age")
    expect(matrix.locator("h4")).to_have_text("Class → Age context/partial")
    book.wait_until_in_view(".aldag-matrix td", 16)
    book.wait_until_in_view(".aldag-subtree .ag-vertex", 16)
    expect(matrix.locator("tfoot th")).to_have_text(["", "one stage", "some alike", "", ""])

    matrix.locator("td").first.click()
    expect(matrix).to_contain_text("when Gender is Female and Survived is No. Those 126 rows show 0% to 16%")
    book.wait_until_in_view(MARKED_VERTICES, 4)
    book.wait_until_in_view(".aldag-matrix .ag-sentence")
    assert book.python("x.selected_column") == {"Gender": "Female", "Survived": "No"}
    assert book.python("x.subtree.variables") == ["Class", "Gender", "Survived", "Age"]

    subtree.locator(".ag-vertex", has_text="44%").click()
    expect(matrix.locator("td.ag-chosen")).to_contain_text("44%")
    assert book.python("x.selected_column") == {"Gender": "Male", "Survived": "Yes"}
    book.click("Age")
    book.wait_until_in_view(".aldag-subtree [data-chosen]")
    book.wait_until_in_view(MARKED_CELLS, 4)

    book.button("All statements, tests and counts").click()
    expect(matrix.locator(".ag-details")).to_contain_text("44% (27–63)")
    book.click("Class")
    expect(subtree).to_contain_text("It has no parents")
    expect(subtree).to_contain_text("40% (38–42)")
    expect(matrix).to_be_hidden()
    book.python(before="x.select_edge('Gender', 'Survived')")
    expect(matrix).to_contain_text("In every context, Survived depends on Gender.")


@pytest.mark.parametrize("width", [1366, 700])
def test_each_edge_of_a_larger_model_shows_its_column_and_vertices(notebook, width):
    book = notebook("aw.explore(aw.datasets.health_insurance(), start='saturated')", width=width, height=768)
    for parent, child in list(book.edges())[-6:]:
        book.find(f"{parent} → {child}")
        expect(book.page.locator(".aldag-matrix h4")).to_contain_text(f"{parent} → {child}")
        book.wait_until_in_view(MARKED_CELLS)
        book.click(child)
        book.wait_until_in_view(".aldag-subtree [data-chosen]")
        book.wait_until_in_view(MARKED_VERTICES)


def test_fifteen_variables_fill_their_pane_with_readable_labels(notebook):
    book = notebook("aw.explore(aw.datasets.medical_care())", **LAPTOP)
    assert book.graph("cy => cy.nodes().length") == 15
    assert book.graph("cy => cy.zoom() * cy.nodes()[0].data('size')") >= 10.95
    assert book.graph("cy => cy.elements(':visible').renderedBoundingBox().w / cy.width()") > 0.85
    assert book.graph("cy => cy.elements(':visible').renderedBoundingBox().h / cy.height()") > 0.85


def test_stepping_shows_what_it_does(notebook):
    book = notebook(TITANIC, **LAPTOP)
    page = book.page
    stepper = page.locator(".aldag-stepper")
    places = book.graph("cy => cy.nodes().map(node => node.renderedPosition())")
    book.button("First step").click()
    at_step(book, 0)
    book.until(lambda: set(book.edges().values()) == {BLACK})
    book.button("Step forward").click()
    expect(stepper).to_contain_text("Joined Age over Class where Gender Female Survived No BIC −16.7")
    expect(page.locator(".aldag-matrix thead th[data-marked]")).to_have_text(["Female", "No"])
    book.wait_until_in_view(MARKED_CELLS, 4)
    book.wait_until_in_view(".ag-last .ag-gain")
    book.until(lambda: book.edges()["Class", "Age"] == RED)
    cell = page.locator(MARKED_CELLS).first
    expect(cell).not_to_have_css("animation-name", "none")
    page.emulate_media(reduced_motion="reduce")
    expect(cell).to_have_css("animation-name", "none")

    stepper.locator(".ag-curve g").nth(6).click()
    at_step(book, 6)
    book.button("Step back").click()
    expect(stepper).to_contain_text("Took back: Joined Age over Survived where Class 3rd Gender Female")
    book.button("Play").click()
    at_step(book, 9)
    expect(book.button("Play")).to_be_visible()
    book.button("Next moves").click()
    expect(page.locator(".aldag-moves")).to_contain_text("No CSBHC move lowers the BIC")
    assert book.graph("cy => cy.nodes().map(node => node.renderedPosition())") == places


def test_steering_with_the_next_moves(notebook):
    book = notebook("e = aw.explore(aw.datasets.titanic(), run=False); x = e.exploration; e", **LAPTOP)
    page = book.page
    moves = page.locator(".aldag-moves")
    book.button("Next moves").click()
    moves.locator(".ag-move").nth(1).click()
    expect(page.locator(".aldag-matrix thead th[data-marked]")).to_have_text(["Crew", "Male"])
    expect(page.locator(".aldag-matrix")).to_contain_text("The move would join these 2 stages")
    book.wait_until_in_view(MARKED_CELLS, 2)
    book.button("Apply this move").click()
    at_step(book, 1)
    expect(moves.locator(".ag-chosen")).to_have_count(0)
    assert book.python("[x.position, len(x.moves), x.moves[0].parent]") == [1, 1, "Survived"]
    first = moves.locator(".ag-move").first
    expect(first).to_contain_text("Gender Female Survived No")
    first.click()
    book.button("Forbid it").click()
    expect(first).not_to_contain_text("Gender Female Survived No")
    moves.get_by_label("Search next").select_option(label="Gender")
    expect(moves).to_contain_text("No move helps Gender")
    book.button("Last step").click()
    expect(moves).to_contain_text("The search has stopped")
    assert book.python("[x.search.done, len(x.search.forbidden), x.search.focus]") == [True, 1, "Gender"]


def test_edges_vanish_and_fast_clicks_leave_the_views_in_step(notebook):
    book = notebook("e = aw.explore(aw.datasets.health_insurance(), run=False); x = e.exploration; e")
    assert len(book.edges()) == 15
    book.click("Self-employed", "Insured")
    expect(book.page.locator(".aldag-matrix h4")).to_contain_text("Self-employed → Insured")
    book.button("Play").click()
    for name in ["Step forward"] * 25 + ["Step back", "Step forward"] * 5:
        box = book.button(name).bounding_box()
        book.page.mouse.click(box["x"] + 8, box["y"] + 8)
    book.button("Last step").click()
    expect(book.button("Last step")).to_be_disabled()
    book.python(before="x.step(aw.Move.independence('Insured', 'Self-employed'))")
    expect(book.page.locator(".aldag-matrix")).to_contain_text("Self-employed → Insured no edge")
    bic, edges = book.python("[e.tree.bic, list(e.tree.aldag().edges)]")
    expect(book.page.locator(".aldag-header")).to_contain_text(f"{bic:,.1f}")
    at_step(book, book.python("x.position"))
    book.until(lambda: set(book.edges()) == set(map(tuple, edges)))


def test_each_view_alone(notebook):
    views = ["ALDAGView", "StagingMatrixView", "SubtreeView", "TreeView", "CSBHCStepper"]
    book = notebook(
        "t = aw.StagedTree.saturated(aw.datasets.titanic()); v = []",
        *(f"v.append(aw.{view}(t)); v[-1]" for view in views),
        height=2600,
    )
    page = book.page
    book.click("Gender")
    page.locator(".aldag-matrix").get_by_label("Edge").select_option(label="Class → Gender")
    expect(page.locator(".aldag-matrix td")).to_have_count(4)
    page.locator(".aldag-subtree").get_by_label("Variable").select_option(label="Survived")
    expect(page.locator(".aldag-subtree")).to_contain_text("Dependence subtree of Survived")
    page.locator(".aldag-tree [role=button]").first.click()
    expect(page.locator(".aldag-tree")).to_contain_text("14 of 16 contexts shown")
    book.button("Last step").click()
    expect(page.locator(".aldag-stepper")).to_contain_text("BIC 10,484.11")
    assert book.python("[v[0].exploration.selected_variable, v[4].exploration.position]") == ["Gender", 9]
