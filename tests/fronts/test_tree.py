import math

import pandas as pd
import pytest

import aldag_widgets as aw

from ..figures import TITANIC, figure


def test_trees_are_values(titanic, learned):
    bare = figure("titanic_hc")[0]
    assert bare.fit(titanic).fitted
    assert not bare.fitted
    learned.levels.clear()
    learned.aldag().edges.clear()
    assert len(learned.levels) == 4
    assert len(learned.aldag().edges) == 6
    with pytest.raises(ValueError, match="read-only"):
        learned.staging("Age").stages[0] = 1


def test_reprs(learned):
    assert "BIC 10,484.11" in repr(learned)
    assert "Survived → Age: context" in repr(learned.aldag())
    assert "5 stages" in repr(learned.staging("Age"))
    assert "Class is 3rd" in learned.staging_matrix("Survived", "Age")._repr_html_()
    without_data = figure("titanic_hc")[0]
    for drawable in (learned, learned.aldag(), without_data):
        assert ">Survived<" in drawable._repr_svg_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d: aw.learn(d).staging("age"), "no variable 'age'. Did you mean 'Age'"),
        (lambda d: aw.learn(d, ["Class", "Sex"]), "no column 'Sex'.*'Gender'"),
        (lambda d: aw.learn(d, ["Class", "Age", "Class"]), "'Class' is repeated"),
        (lambda d: aw.learn(d, "Class"), 'list of columns or "best"'),
        (lambda d: aw.learn(d, start=[("Age", "Class"), ("Class", "Age")]), "cycle: .*Age → Class.*Remove"),
        (lambda d: aw.learn(d, list(d), start=[("Age", "Class")]), "against the order"),
        (lambda d: aw.learn(d, start=[("Age", "Fare")]), "no variable 'Fare'"),
        (lambda d: aw.learn(d, start="saturate"), "Did you mean 'saturated'"),
        (lambda d: aw.learn(d, method="cbhc"), "Did you mean 'csbhc'"),
        (lambda d: aw.learn(d, targt="Age"), "Did you mean 'target'"),
        (lambda d: aw.learn(d, score=-1), "at least 0"),
        (lambda d: aw.learn(d, smoothing=math.nan), "at least 0"),
        (lambda d: aw.learn(d[:0]), "empty: it has no rows"),
        (lambda d: aw.learn(pd.DataFrame()), "empty: it has no columns"),
        (lambda d: aw.learn([1, 2]), "path or a data frame"),
        (lambda d: aw.learn(d).staging_matrix("Age", "Class"), "does not come before"),
        (lambda d: aw.learn(d).probability({"Class": "4th"}), "no Class level '4th'"),
        (lambda d: aw.StagedTree.from_stages(TITANIC, {"Gender": [0, 1]}), "has 2 entries, but needs 4"),
        (lambda d: figure("titanic_hc")[0].bic, r"tree.fit\(data\)"),
        (lambda d: figure("growth_subtree")[0].fit(d), "no column 'EMP'"),
        (lambda d: aw.learn(d[d.Class != "Crew"]).fit(d), "'Crew', which is not among its levels"),
    ],
)
def test_errors_name_the_cause(titanic, call, message):
    with pytest.raises(aw.AldagError, match=message):
        call(titanic)
