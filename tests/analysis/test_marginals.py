import pytest

import aldag_widgets as aw
from aldag_widgets.analysis import marginals as module
from aldag_widgets.fronts.front import inner

SCENARIOS = [({}, {}), ({"Survived": "Yes"}, {}), ({"Age": "Child"}, {"Gender": "Female"})]


@pytest.mark.parametrize(("given", "do"), SCENARIOS)
def test_draws_stand_in_for_sums_that_are_too_large(learned, monkeypatch, given, do):
    exact = module.marginals(inner(learned), given, do)
    monkeypatch.setattr(module, "QUICK_CELLS", 4)
    drawn = module.marginals(inner(learned), given, do)
    assert exact.draws is None
    assert drawn.draws > 5000
    assert drawn.evidence == pytest.approx(exact.evidence, abs=0.01)
    for name, shares in exact.shares.items():
        assert drawn.shares[name] == pytest.approx(shares, abs=0.015)


def test_the_view_says_that_it_estimates(learned, monkeypatch):
    monkeypatch.setattr(module, "QUICK_CELLS", 4)
    view = aw.WhatIfView(learned)
    assert "the model, from 50,000 draws" in view._html
    view.exploration.suppose({"Class": "Crew", "Age": "Adult"})
    assert "What if Class is Crew and Age is Adult?" in view._html
    assert "What is given has probability 0.4." in view._html
    view.close()
