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

parser = argparse.ArgumentParser(
    prog="python -m benchmarks", description="Prints the tables of docs/performance.md."
)
parser.add_argument(
    "names",
    nargs="*",
    metavar="[FOLDER] SECTION",
    help=f"a folder with data/ and reference/, and any of {', '.join(SECTIONS)}; by default all that can run",
)
names = parser.parse_args().names
folder = Path(names.pop(0)).resolve() if names and names[0] not in SECTIONS else None
if folder and not (folder / "reference").is_dir():
    parser.error(f"{folder} is no section, and has no reference/ folder")
possible = list(SECTIONS) if folder else SELF_CONTAINED
if others := [name for name in names if name not in possible]:
    parser.error(f"{others[0]} {'needs the folder first' if others[0] in SECTIONS else 'is no section'}")
warnings.simplefilter("ignore", aw.DataWarning)
progress.QUIET_SECONDS = math.inf
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in names or possible:
    print(f"\n## {name}\n", flush=True)
    SECTIONS[name](Shared(folder))
