import argparse
import math
import os
import platform
import warnings
from pathlib import Path

import aldag_widgets as aw
from aldag_widgets.common import progress

from . import browser, checking, counting, growing, quality, questions, speed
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
    "million": growing.million_rows,
    "speed": speed.against_r,
    "peers": speed.against_python,
    "scale": speed.scale,
    "counting": counting.ten_million_rows,
    "questions": questions.timings,
    "browser": browser.latency,
}

parser = argparse.ArgumentParser(
    prog="python -m benchmarks", description="Prints the tables of docs/performance.md."
)
parser.add_argument("shared", type=Path, help="the folder with data/ and reference/")
parser.add_argument(
    "sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)}; by default all"
)
arguments = parser.parse_args()
if unknown := set(arguments.sections) - set(SECTIONS):
    parser.error(f"no section {', '.join(unknown)}")
if not (arguments.shared / "reference").is_dir():
    parser.error(f"{arguments.shared} has no reference/ folder")
warnings.simplefilter("ignore", aw.DataWarning)
progress.QUIET_SECONDS = math.inf
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in arguments.sections or SECTIONS:
    print(f"\n## {name}\n", flush=True)
    SECTIONS[name](Shared(arguments.shared.resolve()))
