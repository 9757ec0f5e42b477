"""The Explorer's graph tools, tabs, set-up and exports."""

import re

import pytest
from playwright.sync_api import expect

import aldag_widgets as aw

from ..hostile import NAMES, hostile
from .test_main_job import TITANIC

pytestmark = pytest.mark.browser


def test_a_large_graph(notebook):
    book = notebook(
        "e = aw.explore(aw.datasets.medical_care(), method='bhc'); x = e.exploration; e",
        "print('\\n' * 80)",
        height=1000,
    )
    page = book.page
    edges = book.edges()
    assert len(edges) > 20
    for parent, child in edges:
        book.click(parent, child)
        expect(page.locator(".aldag-matrix h4")).to_contain_text(f"{parent} → {child} ")

    page.locator(".ag-legend").get_by_role("button", name="local").click()
    expect(page.locator(".aldag-graph")).to_contain_text("edges hidden")
    book.until(lambda: len(book.edges()) == book.python("e.tree.aldag().label_counts()['local']"))
    page.locator(".ag-legend").get_by_role("button", name="local").click()
    expect(page.locator(".aldag-graph")).not_to_contain_text("edges hidden")
    book.find("Health")
    expect(page.locator(".aldag-subtree h4")).to_contain_text("of Health")
    book.view_option("Neighbours only")
    expect(page.locator(".aldag-graph")).to_contain_text("edges hidden")
    book.until(lambda: set(book.edges()) == {edge for edge in edges if "Health" in edge})

    zoom = book.graph("cy => cy.zoom()")
    page.locator(".aldag-graph summary").click()
    book.button("Zoom in").click()
    assert book.graph("cy => cy.zoom()") == pytest.approx(1.25 * zoom)
    book.button("Fit the graph").click()
    page.locator(".aldag-graph summary").click()
    page.mouse.move(*book.point("Health"))
    top = page.locator(".aldag-graph").bounding_box()["y"]
    page.mouse.wheel(0, 150)
    page.wait_for_function(
        "top => document.querySelector('.aldag-graph').getBoundingClientRect().y < top - 50", arg=top
    )
    assert book.graph("cy => cy.zoom()") == pytest.approx(zoom)


def test_from_a_question_to_a_finding_on_a_laptop(notebook):
    book = notebook("e = aw.explain(aw.datasets.health_insurance(), 'Insured'); e", height=768)
    page = book.page
    findings = book.page.locator(".aldag-findings")
    expect(findings.locator(".ag-question")).to_contain_text("in 20% of 8,802 rows")
    findings.locator(".ag-groups tbody tr").first.click()
    expect(page.locator(".aldag-subtree .ag-marked").first).to_be_visible()
    book.click("Married")
    expect(page.locator(".aldag-subtree h4")).to_contain_text("of Married")
    book.button("Explain it").click()
    expect(findings).to_be_visible()
    book.button("Grow a model for it").click()
    expect(book.button("Grow a model for it")).to_have_count(0)
    assert book.python("e.tree.variables[-1]") == "Married"
    for tab in ("Edge", "Variable", "Check", "What if", "Findings"):
        book.button(tab).click()
        expect(book.button(tab)).to_have_attribute("aria-expanded", "true")
        expect(page.locator(".ag-pane > .ag-panel:visible")).to_have_count(3 if tab == "Edge" else 2)
        assert page.locator(".aldag-explorer").bounding_box()["height"] <= 620
    x, y = book.point("Insured")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 40, y, steps=4)
    page.mouse.up()
    assert book.point("Insured")[0] == pytest.approx(x + 40, abs=3)
    book.button("Full screen").click()
    page.wait_for_function("document.fullscreenElement?.clientHeight > 700")


def test_a_wide_graph_opens_around_its_target(notebook):
    book = notebook(
        "data = aw.datasets.medical_care(); data = data.join(data[::-1].reset_index(drop=True), rsuffix='2')",
        "aw.explain(data, 'Visits')",
    )
    expect(book.page.locator(".aldag-graph")).to_contain_text("Visits and its drivers")
    assert book.graph("cy => cy.$('.target').data('name')") == "Visits"
    book.button("all 30 variables").click()
    book.until(lambda: book.graph("cy => cy.nodes().length") == 30)
    book.button("Only the drivers").click()
    book.until(lambda: book.graph("cy => cy.nodes().length") < 30)


def test_the_chain_event_graph_follows_the_stepper_and_the_scenario(notebook):
    book = notebook(TITANIC)
    page = book.page
    view = book.page.locator(".aldag-tree")
    book.more("Whole tree")
    view.get_by_label("Form").select_option(label="Chain event graph")
    view.get_by_label("Paths without rows").click()
    expect(view.locator("svg [role=button]")).to_have_count(18)
    view.locator("svg [role=button]").nth(1).click()
    expect(view.locator(".ag-hint")).to_contain_text("Class is")
    book.python(before="x.suppose({'Class': 'Crew'})")
    expect(view).to_contain_text("Paths where Class is Crew")
    book.button("First step").click()
    expect(page.locator(".aldag-tree svg [role=button]")).to_have_count(29)


def test_a_graph_without_edges(notebook):
    book = notebook("aw.explore(aw.datasets.titanic(), start='independent')")
    assert (book.edges(), book.graph("cy => cy.nodes(':visible').length")) == ({}, 4)
    expect(book.page.locator(".aldag-graph")).to_contain_text("all the variables are independent")


def test_what_if_independence_and_stability(notebook):
    book = notebook(TITANIC)
    page = book.page
    book.button("What if").click()
    page.get_by_title("Class is 3rd:").click()
    expect(page.get_by_title("Survived is Yes: 25.2% (otherwise 32.3%)")).to_be_visible()
    expect(page.locator(".aldag-graph")).to_contain_text("5 of the edges vanish")
    page.get_by_label("A click will").select_option(label="set it by intervention")
    page.get_by_title("Survived is Yes:").click()
    expect(page.locator(".aldag-what-if")).to_contain_text("takes the arrows as causes")
    assert book.python("[x.given, x.interventions]") == [{"Class": "3rd"}, {"Survived": "Yes"}]
    book.button("Clear").click()

    book.more("Independence")
    view = page.locator(".aldag-independence")
    view.get_by_label("First variables").select_option(label="Age")
    expect(book.button("Age ×")).to_be_visible()
    view.get_by_label("Second variables").select_option(label="Survived")
    expect(view).to_contain_text("Not implied by the model")
    view.get_by_label("any context…").select_option(label="Class is 3rd")
    expect(view).to_contain_text("Yes, although the graph does not show it")

    book.more("Stability")
    book.button("Resample and learn again").click()
    expect(page.locator(".aldag-stability tr")).to_have_count(7)
    book.button("Edge").click()
    expect(page.locator(".aldag-matrix")).to_contain_text("Of 200 resamples")
    book.view_option("Width shows strength")
    page.wait_for_function(
        "new Set(document.querySelector('.custom-widget')._cyreg.cy.edges().map(e => e.width())).size > 3"
    )


def test_from_the_verdict_to_its_evidence(notebook):
    book = notebook("e = aw.explore(aw.datasets.medical_care()); x = e.exploration; e", height=1600)
    page = book.page
    edges = book.edges()
    page.locator(".aldag-header").get_by_role("button", name="left out").click()
    page.locator(".aldag-check").get_by_role("button", name="Health", exact=True).first.click()
    book.button("Show the evidence").click()
    expect(page.locator(".aldag-matrix")).to_contain_text("Left out: “Visits is")
    assert book.python("x.selected_edge") == ["Health", "Visits"]
    book.view_option("Left out")
    book.until(lambda: len(book.edges()) == len(edges) + 15)
    parent, child = min(book.edges().keys() - edges.keys())
    book.click(parent, child)
    expect(page.locator(".aldag-matrix h4")).to_contain_text(f"{parent} → {child}")
    expect(page.locator(".aldag-matrix .ag-observed")).to_be_visible()


def test_edges_that_could_be_chance_are_weaker(notebook):
    book = notebook(
        "import numpy as np, pandas as pd",
        "aw.explore(pd.DataFrame(np.random.default_rng(0).integers(2, size=(500, 6))))",
    )
    expect(book.page.locator(".aldag-header")).to_contain_text("11 of 11 edges could be chance")
    assert book.graph("cy => cy.edges(':visible').every(e => e.width() < 1.5 && e.effectiveOpacity() < 0.5)")


def test_repair_switch_and_adopt(notebook):
    book = notebook(
        "e = aw.explore(aw.datasets.medical_care()); x = e.exploration; first = e.tree; e", height=1700
    )
    page = book.page
    header = book.page.locator(".aldag-header")
    book.button("Check").click()
    book.button("Repair").click()
    expect(page.locator(".aldag-stepper")).to_contain_text("are grown anew")
    assert book.python("e.tree == first.repair()")
    book.click("Visits")
    rules = page.locator(".aldag-subtree svg text", has_text="Chronic is")
    expect(rules.first).to_be_visible()
    page.locator(".aldag-subtree").get_by_label("Form").select_option(label="Tree")
    expect(rules).to_have_count(0)
    book.button("Step back").click()
    expect(page.locator(".aldag-stepper")).to_contain_text("Took back")
    page.get_by_label("Search method").select_option(label="Grow")
    expect(header.locator(".ag-title")).to_have_attribute("title", re.compile("growing"))
    book.more("Compare")
    page.locator(".aldag-compare").get_by_role("button", name="Adopt").click()
    expect(page.locator(".aldag-stepper")).to_contain_text("are regrouped")
    assert book.python("e.tree == first")


def test_long_work_can_be_cancelled(notebook):
    book = notebook("e = aw.explore(aw.datasets.medical_care()); x = e.exploration; e", height=1600)
    book.more("Stability")
    book.page.get_by_label("Resamples").select_option(label="1000")
    book.button("Resample and learn again").click()
    expect(book.page.locator(".aldag-stability progress")).to_be_visible()
    book.button("Cancel").click()
    expect(book.page.locator(".aldag-stability")).to_contain_text("Cancelled")
    book.button("First step").click()
    expect(book.page.locator(".aldag-stepper")).to_contain_text("At the start")
    assert book.python("x.stability") is None


def test_editing_and_comparing(notebook):
    book = notebook(TITANIC, height=1700)
    page = book.page
    editor = book.page.locator(".aldag-editor")
    book.more("Compare")
    book.button("Pin the current model").click()
    book.more("Edit stages")
    editor.get_by_label("Variable to edit").select_option(label="Gender")
    expect(editor).to_contain_text("fitted share of Female")
    expect(editor.locator("tr")).to_have_count(5)
    editor.get_by_label("Stage 1").click()
    expect(editor.get_by_label("Stage 1")).to_have_attribute("checked", "")
    editor.get_by_label("Stage 2").click()
    book.button("Join stages 1 and 2").click()
    expect(editor).to_contain_text("BIC −4.2")
    expect(editor).to_contain_text("Class → Gender turns from total to partial.")
    book.button("Apply this move", ".aldag-editor").click()
    expect(page.locator(".aldag-header")).to_contain_text("10,479.9")
    book.more("Compare")
    expect(page.locator(".aldag-compare")).to_contain_text("Class → Gender turns from total to partial")
    book.button("Pin BN, BHC and CSBHC").click()
    for bic in ("10,502.3", "10,451.7", "10,488.5"):  # the paper's Table 1
        expect(page.locator(".aldag-compare table")).to_contain_text(bic)
    book.more("Edit stages")
    editor.get_by_label("choose a context…").select_option(label="Class is 2nd")
    book.button("Split it off").click()
    expect(editor).to_contain_text("BIC +4.2")
    book.button("Step back").click()
    expect(page.locator(".aldag-header")).to_contain_text("10,484.1")


def download(book, name, folder):
    with book.page.expect_download() as waiting:
        book.button(name).click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def test_from_upload_to_download_without_code(notebook, tmp_path):
    data = aw.datasets.health_insurance().sample(60_000, replace=True, random_state=0)  # more than one chunk
    data.assign(Years=[i % 40 for i in range(60_000)]).to_csv(tmp_path / "my survey.csv", index=False)
    book = notebook("e = aw.explore(); e")
    page = book.page
    setup = book.page.locator(".aldag-setup")
    (tmp_path / "empty.csv").touch()
    setup.locator("input[type=file]").set_input_files(tmp_path / "empty.csv")
    expect(setup).to_contain_text("The file is empty")
    setup.locator("input[type=file]").set_input_files(tmp_path / "my survey.csv")
    setup.get_by_label("Gender", exact=True).click()
    setup.get_by_label("Edit Years").click()
    setup.get_by_label("Bins of Years").fill("at 9 29")
    page.keyboard.press("Tab")
    expect(setup).to_contain_text("≤9, (9, 29] and >29")
    setup.get_by_label("Target").select_option(label="Married")
    setup.get_by_text("More options").click()
    setup.get_by_label("Method").select_option(label="BHC")
    setup.get_by_label("Show the Python call").click()
    expect(setup.locator("pre")).to_contain_text("method='bhc'")
    code = setup.locator("pre").inner_text()
    book.button("Learn").click()
    expect(page.locator(".aldag-header")).to_contain_text("my survey · 60,000 rows")
    expect(page.locator(".aldag-header")).to_contain_text("Cut 'Years' at the given breaks")
    same = code.replace("aw.explore(", "again = aw.learn(").replace(
        "'my survey.csv'", repr(str(tmp_path / "my survey.csv"))
    )
    assert book.python("[again == e.tree, e.tree.variables[-1], len(e.tree.variables)]", before=same) == [
        True,
        "Married",
        6,
    ]

    book.button("Export").click()
    assert download(book, "Groups as CSV", tmp_path).read_text("utf-8-sig").startswith("stage,rule,rows")
    assert b"vis.Network" in download(book, "Interactive report (HTML)", tmp_path).read_bytes()
    assert download(book, "Graph as PNG", tmp_path).read_bytes().startswith(b"\x89PNG")
    saved = download(book, "Saved exploration (JSON)", tmp_path)
    assert aw.load(saved).tree.n == 60_000

    book.button("Set-up").click()
    book.button("Titanic (4 variables)").click()
    expect(setup).to_contain_text("Crew")
    expect(page.locator(".aldag-explorer")).not_to_contain_text("my survey")
    book.button("Learn").click()
    expect(page.locator(".aldag-header")).to_contain_text("Titanic")
    book.click("Gender", "Age")
    expect(page.locator(".aldag-matrix")).to_contain_text("Gender → Age")
    book.button("Set-up").click()
    setup.locator("input[type=file]").set_input_files(saved)
    expect(page.locator(".aldag-header")).to_contain_text("my survey · 60,000 rows")


def test_the_keyboard_reaches_everything(notebook):
    book = notebook(TITANIC)
    page = book.page
    book.edges()
    page.get_by_label("Find a variable or edge").focus()
    page.keyboard.press("ArrowUp")
    expect(page.locator(".aldag-matrix h4")).to_contain_text("Gender → Age")
    for _ in range(25):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.matches('th[role=button]')"):
            break
    page.keyboard.press("Enter")
    expect(page.locator(".aldag-matrix thead th[data-marked]")).to_have_text(["1st", "Yes"])
    book.button("Step back").focus()
    for _ in range(2):
        page.keyboard.press("Enter")
    expect(page.get_by_label("Step", exact=True)).to_have_value("7")
    unreachable = """[...document.querySelectorAll('.aldag [data-act]')]
        .filter(e => e.tabIndex < 0 && !e.closest('.ag-curve, table.ag-matrix, .ag-vertex')).length"""
    assert page.evaluate(unreachable) == 0  # The step box and a column's foot stand in for these.


def test_names_stay_text(notebook, tmp_path):
    aw.learn(hostile()).save(tmp_path / "m.json")
    book = notebook(f"aw.explore(aw.load({str(tmp_path / 'm.json')!r}))")
    book.click(NAMES["Class"], NAMES["Age"])
    expect(book.page.locator(".aldag-matrix h4")).to_contain_text(f"{NAMES['Class']} → {NAMES['Age']}")
    book.click(NAMES["Gender"])
    expect(book.page.locator(".aldag-subtree")).to_contain_text("<b>]]>&amp;")
    assert book.page.evaluate("window.hacked") is None
    assert book.graph("cy => cy.nodes()[1].style('label')").startswith("data(id)")
