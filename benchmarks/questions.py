"""How long do queries and resampling take?"""

import aldag_widgets as aw

from .tools import duration, seconds, table


def timings(shared):
    """Print the time of a probability, of an independence, and of two kinds of bootstrap."""
    alarm = aw.learn(shared.frame("alarm"))
    survey, _ = shared.case("nmes1988-dag")
    evidence = {"BP": "LOW", "HRBP": "HIGH", "SAO2": "LOW", "CVP": "HIGH"}
    question = ("HYP", "BP", ["HRBP", "SAO2"])
    assert not alarm.aldag().d_separated(*question)

    def resample(**options):
        return aw.bootstrap(survey["frame"], **options).statement_table()

    work = {
        "a probability on alarm, given four variables": lambda: alarm.probability({"HYP": "TRUE"}, evidence),
        "an independence on alarm that the graph does not settle": lambda: alarm.independent(*question),
        "200 resamples of nmes1988, refining a fixed DAG": lambda: resample(start=survey["dag"]),
        "the same, learning the DAG each time": resample,
    }
    rows = [[title, duration(seconds(function, repeats=3))] for title, function in work.items()]
    table(["work", "time"], rows)
