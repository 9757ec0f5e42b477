"""Step the search, click an edge, open a subtree: with the mouse, in JupyterLab."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

TITANIC = "e = aw.explore(aw.datasets.titanic()); x = e.exploration; e"
BLACK, RED, VIOLET = "rgb(31,35,40)", "rgb(209,65,12)", "rgb(156,61,159)"


def test_edge_matrix_and_subtree(notebook):
    book = notebook(TITANIC)
    matrix, subtree = book.page.locator(".aldag-matrix"), book.page.locator(".aldag-subtree")
    assert book.edges()["Class", "Age"] == VIOLET
    book.click("Class", "Age")
    expect(matrix).to_contain_text("Class → Age: context/partial")
    expect(matrix).to_contain_text("when Gender is Female and Survived is No (126 rows)")
    expect(matrix.locator("td")).to_have_count(8)
    matrix.get_by_label("Show all columns").click()
    expect(matrix.locator("td")).to_have_count(16)

    matrix.locator("td").nth(2).click()
    expect(subtree.locator(".ag-marked")).to_have_count(4)
    assert book.python("[x.selected_edge, e.matrix_view.show_all]") == [["Class", "Age"], True]
    assert book.python("x.selected_column") == {"Gender": "Female", "Survived": "No"}
    assert book.python("x.subtree.variables") == ["Class", "Gender", "Survived", "Age"]

    book.click("Class")
    expect(subtree).to_contain_text("It has no parents")
    expect(subtree).to_contain_text("15% · 13% · 32% · 40%")
    expect(matrix).to_be_hidden()
    book.python(before="x.select_edge('Gender', 'Survived')")
    expect(matrix).to_contain_text("Survived depends on Gender in every case")


def test_stepping(notebook):
    book = notebook(TITANIC)
    stepper = book.page.locator(".aldag-stepper")
    book.button("Next moves").click()
    expect(stepper).to_contain_text("No CSBHC move lowers the BIC")
    places = book.graph("cy => cy.nodes().map(node => node.position())")
    book.button("First step").click()
    expect(stepper).to_contain_text("BIC 10,541.63")
    book.until(lambda: set(book.edges().values()) == {BLACK})
    book.button("Step forward").click()
    expect(stepper).to_contain_text("BIC 10,524.90")
    book.until(lambda: book.edges()["Class", "Age"] == RED)
    stepper.locator(".ag-curve g").nth(6).click()
    expect(stepper).to_contain_text("BIC 10,486.62")
    book.button("Step back").click()
    expect(stepper).to_contain_text("BIC 10,494.14")
    book.button("Play").click()
    expect(stepper).to_contain_text("The search has stopped")
    expect(book.button("Play")).to_be_visible()
    assert book.graph("cy => cy.nodes().map(node => node.position())") == places

    book.button("First step").click()
    expect(stepper).to_contain_text("BIC 10,541.63")
    stepper.locator(".ag-move").nth(1).click()
    expect(book.page.locator(".aldag-matrix th[data-marked]")).to_have_text(["Crew", "Male"])
    book.button("Apply this move").click()
    expect(stepper).to_contain_text("BIC 10,533.93")
    assert book.python("[x.position, len(x.moves), x.moves[0].parent]") == [1, 1, "Survived"]
    first = stepper.locator(".ag-move").first
    first.click()
    book.button("Forbid it").click()
    expect(first).not_to_contain_text("Gender is Female and Survived is No")
    stepper.get_by_label("Search next").select_option(label="Gender")
    expect(stepper).to_contain_text("No move helps Gender")
    book.button("Last step").click()
    expect(stepper).to_contain_text("The search has stopped")
    assert book.python("[x.search.done, len(x.search.forbidden), x.search.focus]") == [True, 1, "Gender"]


def test_edges_vanish_and_fast_clicks_leave_the_views_in_step(notebook):
    book = notebook("e = aw.explore(aw.datasets.health_insurance(), run=False); x = e.exploration; e")
    assert len(book.edges()) == 15
    book.click("Self-employed", "Insured")
    book.button("Play").click()
    for name in ["Step forward"] * 25 + ["Step back", "Step forward"] * 5:
        box = book.button(name).bounding_box()
        book.page.mouse.click(box["x"] + 8, box["y"] + 8)
    book.button("Last step").click()
    expect(book.page.locator(".aldag-stepper")).to_contain_text("The search has stopped")
    book.python(before="x.step(aw.Move.independence('Insured', 'Self-employed'))")
    expect(book.page.locator(".aldag-matrix")).to_contain_text("Self-employed → Insured: no edge")
    bic, edges = book.python("[e.tree.bic, list(e.tree.aldag().edges)]")
    expect(book.page.locator(".aldag-header")).to_contain_text(f"{bic:,.1f}")
    expect(book.page.locator(".aldag-stepper")).to_contain_text(f"{bic:,.2f}")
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
