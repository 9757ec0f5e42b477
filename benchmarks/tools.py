"""The reference folder, timing and printing."""

import json
import statistics
import time
import tracemalloc

import pandas as pd

import aldag_widgets as aw

PAPER_SETS = (
    "abalone breastcancer creditapproval housevotes indianliver nursery phdarticles tictactoe titanic"
)


class Shared:
    def __init__(self, folder):
        self.folder = folder

    def frame(self, name):
        """A data set as a frame of categoricals, with the reference's order of levels."""
        if self.folder is None and name == "nmes1988":
            return aw.datasets.medical_care()  # the same survey
        levels = json.loads((self.folder / "data" / f"{name}.levels.json").read_bytes())
        types = {column: pd.CategoricalDtype(values) for column, values in levels.items()}
        path = self.folder / "data" / f"{name}.csv"
        return pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""]).astype(types)

    def names(self, pattern="*"):
        return sorted(path.stem for path in (self.folder / "reference").glob(f"{pattern}.json"))

    def case(self, name):
        """A reference record, and a function that learns its case with a method."""
        record = json.loads((self.folder / "reference" / f"{name}.json").read_bytes())
        record["frame"] = self.frame(record["data"])[record["order"]]

        def learn(method, order=record["order"], data=record["frame"]):
            return aw.learn(data, order, method, record.get("dag") or "saturated")

        return record, learn


def seconds(work, repeats=7):
    """The median time, after one run to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def duration(value):
    return f"{value:.3g} s" if value >= 1 else f"{value * 1000:.3g} ms"


def table(head, rows):
    for row in [head, ["---"] * len(head), *rows]:
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)
