"""How long does it take to learn from ten million rows?"""

from functools import partial
from importlib.util import find_spec

import aldag_widgets as aw

from .tools import duration, seconds, table


def _learn_graph(data):
    return aw.learn(data).aldag()


def ten_million_rows(_shared):
    """Print the time of learning from each kind of frame, beside that of a bare pandas group-by."""
    frame = aw.learn(aw.datasets.health_insurance()).sample(10_000_000, seed=0)
    group_by = seconds(lambda: frame.groupby(list(frame), observed=True).size(), repeats=3)
    frames = {"pandas": frame}
    if find_spec("polars") and find_spec("duckdb"):
        import duckdb
        import polars

        frames |= {"Polars": polars.from_pandas(frame), "DuckDB": duckdb.from_df(frame)}
    rows = [["bare pandas group-by", duration(group_by), "1.00"]]
    for engine, data in frames.items():
        took = seconds(partial(_learn_graph, data), repeats=3)
        rows.append([f"`learn` from {engine}", duration(took), f"{took / group_by:.2f}"])
    table(["10,000,000 rows, 6 variables", "time", "ratio"], rows)
