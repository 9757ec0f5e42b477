import math

import aldag_widgets as aw
from aldag_widgets.common import progress


def test_only_long_work_shows_a_bar(monkeypatch, capsys, titanic):
    monkeypatch.setattr(progress, "QUIET_SECONDS", math.inf)
    aw.learn(titanic, "best")
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    aw.learn(titanic, "best")
    assert "Searching orders" in capsys.readouterr().err
