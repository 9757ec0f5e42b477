"""Run the sections that the command line names, or else all that can run."""

import argparse
import math
import os
import platform
import warnings
from pathlib import Path

import aldag_widgets as aw
from aldag_widgets.common import progress

from . import browser, checking, counting, findings, growing, quality, questions, speed
from .tools import Shared

SECTIONS = {
    "agreement": quality.agreement,
    "table1": quality.table_1,
    "held-out": quality.held_out,
    "recovery": quality.recovery,
    "check-noise": checking.on_noise,
    "check-surveys": checking.on_surveys,
    "grow-noise": growing.on_noise,
    "grow-surveys": growing.on_surveys,
    "findings": findings.on_known_truths,
    "findings-loss": findings.held_out_loss,
    "findings-speed": findings.explain_speed,
    "million": growing.million_rows,
    "speed": speed.against_r,
    "peers": speed.against_python,
    "scale": speed.scale,
    "counting": counting.ten_million_rows,
    "questions": questions.timings,
    "browser": browser.latency,
}
# These sections need no folder of outside data.
SELF_CONTAINED = [
    "recovery",
    "check-noise",
    "grow-noise",
    "findings",
    "findings-speed",
    "million",
    "counting",
    "browser",
]


def read_arguments():
    """Return the folder of outside data, or None if there is none, and the names of the sections to run."""
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Prints the tables of docs/performance.md."
    )
    sections = ", ".join(SECTIONS)
    parser.add_argument(
        "names",
        nargs="*",
        metavar="[FOLDER] SECTION",
        help=f"a folder with data/ and reference/, and any of {sections}; by default all that can run",
    )
    names = parser.parse_args().names
    folder = None
    if names and names[0] not in SECTIONS:
        folder = Path(names.pop(0)).resolve()
        if not (folder / "reference").is_dir():
            parser.error(f"{folder} is no section, and has no reference/ folder")
    possible = list(SECTIONS) if folder else SELF_CONTAINED
    for name in names:
        if name not in SECTIONS:
            parser.error(f"{name} is no section")
        if name not in possible:
            parser.error(f"{name} needs the folder first")
    return folder, names or possible


def main():
    """Print a line about the machine, and then the tables of each section."""
    folder, names = read_arguments()
    warnings.simplefilter("ignore", aw.DataWarning)
    progress.QUIET_SECONDS = math.inf  # Progress bars would break up the tables.
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        SECTIONS[name](Shared(folder))


if __name__ == "__main__":
    main()
