"""What the sections share: reading the folder of outside data, timing, and printing tables."""

import json
import statistics
import time
import tracemalloc

import pandas as pd

import aldag_widgets as aw

# These are the nine data sets of the paper's Table 1.
PAPER_SETS = (
    "abalone",
    "breastcancer",
    "creditapproval",
    "housevotes",
    "indianliver",
    "nursery",
    "phdarticles",
    "tictactoe",
    "titanic",
)


class Shared:
    """The folder of outside data, with data sets in data/ and the recorded results of R in reference/."""

    def __init__(self, folder):
        self.folder = folder

    def csv_path(self, name):
        """Return the path of a data set."""
        return self.folder / "data" / f"{name}.csv"

    def frame(self, name):
        """Return a data set as a frame of categoricals, with the levels in the order that R was given."""
        if self.folder is None and name == "nmes1988":
            return aw.datasets.medical_care()  # The package bundles the same survey.
        levels = json.loads((self.folder / "data" / f"{name}.levels.json").read_bytes())
        types = {column: pd.CategoricalDtype(values) for column, values in levels.items()}
        frame = pd.read_csv(self.csv_path(name), dtype=str, keep_default_na=False, na_values=[""])
        return frame.astype(types)

    def names(self, pattern="*"):
        """Return the names of the reference cases that match a pattern."""
        return sorted(path.stem for path in (self.folder / "reference").glob(f"{pattern}.json"))

    def case(self, name):
        """Return the record of a reference case, and a function that learns that case with a given method."""
        record = json.loads((self.folder / "reference" / f"{name}.json").read_bytes())
        record["frame"] = self.frame(record["data"])[record["order"]]

        def learn(method, order=record["order"], data=record["frame"]):
            return aw.learn(data, order, method, start=record.get("dag") or "saturated")

        return record, learn


def seconds_once(work):
    """Return the time that one call of a function takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def seconds(work, repeats=7):
    """Return the median time of some calls of a function, after one more call to warm up."""
    work()
    return statistics.median(seconds_once(work) for _ in range(repeats))


def peak_megabytes(work):
    """Return the most memory that a call of a function has allocated at once, as tracemalloc sees it."""
    tracemalloc.start()
    work()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6


def duration(in_seconds):
    """Return a time as text with three digits, in seconds or milliseconds."""
    if in_seconds >= 1:
        return f"{in_seconds:.3g} s"
    return f"{in_seconds * 1000:.3g} ms"


def table(head, rows):
    """Print a Markdown table."""
    rule = ["---"] * len(head)
    for row in [head, rule, *rows]:
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)
