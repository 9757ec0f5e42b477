"""Queries and resampling."""

import aldag_widgets as aw

from .tools import duration, seconds, table


def timings(shared):
    alarm = aw.learn(shared.frame("alarm"))
    record, _ = shared.case("nmes1988-dag")
    evidence = {"BP": "LOW", "HRBP": "HIGH", "SAO2": "LOW", "CVP": "HIGH"}
    work = {
        "a probability on alarm, given four variables": lambda: alarm.probability({"HYP": "TRUE"}, evidence),
        "an independence on alarm that the graph does not settle": lambda: alarm.independent(
            "HYP", "BP", ["HRBP", "SAO2"]
        ),
        "200 resamples of nmes1988, refining a fixed DAG": lambda: aw.bootstrap(
            record["frame"], start=record["dag"]
        ).statement_table(),
        "the same, learning the DAG each time": lambda: aw.bootstrap(record["frame"]).statement_table(),
    }
    assert not alarm.aldag().d_separated("HYP", "BP", ["HRBP", "SAO2"])
    table(["work", "time"], [[title, duration(seconds(function, 3))] for title, function in work.items()])
