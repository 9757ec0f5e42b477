"""Ten million rows, beside a bare pandas group-by."""

from importlib.util import find_spec

import aldag_widgets as aw

from .tools import duration, seconds, table


def ten_million_rows(_shared):
    frame = aw.learn(aw.datasets.health_insurance()).sample(10_000_000, seed=0)
    bare = seconds(lambda: frame.groupby(list(frame), observed=True).size(), 3)
    frames = {"pandas": frame}
    if find_spec("polars") and find_spec("duckdb"):
        import duckdb
        import polars

        frames |= {"Polars": polars.from_pandas(frame), "DuckDB": duckdb.from_df(frame)}
    rows = [["bare pandas group-by", duration(bare), "1.00"]]
    for name, data in frames.items():
        took = seconds(lambda data=data: aw.learn(data).aldag(), 3)
        rows.append([f"`learn` from {name}", duration(took), f"{took / bare:.2f}"])
    table(["10,000,000 rows, 6 variables", "time", "ratio"], rows)
