"""The Findings view, with the mouse."""

import pytest
from playwright.sync_api import expect

from ..surveys import members
from .test_main_job import LAPTOP

pytestmark = pytest.mark.browser

SURVIVAL = "e = aw.explain(aw.datasets.titanic(), 'Survived'); e"


def test_drivers_and_groups_are_in_view_and_an_edge_repeats_the_figure(notebook):
    book = notebook(SURVIVAL, **LAPTOP)
    book.wait_until_in_view(".ag-drivers tbody tr", 3)
    book.wait_until_in_view(".ag-groups tbody tr")
    gender = book.page.locator(".ag-drivers tbody tr", has_text="Gender")
    figure = gender.locator("td.ag-number b").inner_text()
    gender.click()
    expect(book.page.locator(".aldag-matrix h4")).to_contain_text("Gender → Survived")
    expect(book.page.locator(".aldag-matrix")).to_contain_text(figure)


def test_levels_of_the_outcome_are_ticked_and_left_out(notebook):
    book = notebook("e = aw.explain(aw.datasets.titanic(), 'Class', '1st'); e", **LAPTOP)
    view = book.page.locator(".aldag-findings")
    view.get_by_title("Choose the levels").click()
    view.get_by_label("2nd", exact=True).click()
    expect(view.locator(".ag-question")).to_contain_text("in 28% of 2,201 rows")
    view.get_by_label("Leave out Crew").click()
    expect(view.locator(".ag-question")).to_contain_text("in 46% of 1,316 rows, leaving out Crew")


@pytest.mark.parametrize("is_secure", [True, False], ids=["secure", "plain http"])
def test_copy_says_that_it_has_copied(notebook, is_secure):
    book = notebook(SURVIVAL)
    page = book.page
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("void (window.clipboard = navigator.clipboard)")
    if not is_secure:  # Such a page has no `navigator.clipboard`.
        page.evaluate("void Object.defineProperty(navigator, 'clipboard', {value: undefined})")
    book.button("Text to paste").click()
    book.button("Copy").click()
    expect(book.button("Copied ✓")).to_be_visible()
    assert page.evaluate("clipboard.readText()") == book.python("e.tree.findings().text")
    assert "text/html" in page.evaluate("clipboard.read().then(([item]) => item.types)")


def test_missing_codes_are_taken_out_with_a_button(notebook, tmp_path):
    frame, opinion = members()
    opinion[::5] = 99
    frame.assign(opinion=opinion).to_csv(path := tmp_path / "survey.csv", index=False)
    book = notebook(f"e = aw.explain({str(path)!r}, 'opinion'); e", **LAPTOP)
    book.page.get_by_text("possible missing codes").click()
    book.button("Take as missing").click()
    expect(book.page.locator(".aldag-findings .ag-question")).to_contain_text("of 320 rows")
    assert "99" not in book.python("e.tree.levels['opinion']")
