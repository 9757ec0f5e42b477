"""The subcommands of `aldag`: learn, explain and explore."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from ..analysis.check.text import check_lines, verdict_line
from ..analysis.check.tree_check import check_of
from ..analysis.findings.finding import finding_of
from ..analysis.findings.results import full_text
from ..analysis.outcome import outcome_of
from ..analysis.tables import summary
from ..common.errors import AldagError, quietly
from ..common.text import counted
from ..data.reading.files import existing_file
from ..draw.matrix.columns import Columns
from ..exploration.state import State
from ..export import files, formats, model_file
from ..model.matrix import Matrix
from ..model.record import Model
from ..search.learning import for_explaining
from ..search.stepping import run_steps
from .flags import add_flags, as_flag, as_options, read_names
from .serving import explore
from .terminal import plan_aloud, printable, say

_FAILURES = 10
_STATEMENTS = 5  # printed for each edge


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\nSee '{self.prog} --help'.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="aldag", description="Staged trees and asymmetry-labeled DAGs of categorical data.")
    parser.add_argument("--version", action="version", version=version("aldag-widgets"))
    commands = parser.add_subparsers(dest="command", required=True)
    learn = commands.add_parser(
        "learn", help="learn a model and print it", argument_default=argparse.SUPPRESS
    )
    learn.add_argument("file", metavar="FILE")
    extensions = " ".join(formats.EXTENSIONS)
    learn.add_argument(
        "-o", "--output", action="append", metavar="OUT", help=f"write, by extension: {extensions}"
    )
    learn.add_argument(
        "--no-verdicts", dest="verdicts", action="store_false", help="leave the check out of pictures"
    )
    explore = commands.add_parser("explore", help="open the Explorer", argument_default=argparse.SUPPRESS)
    explore.add_argument("file", metavar="FILE", nargs="?", help="a table, or a saved .json")
    explain = commands.add_parser(
        "explain", help="open the findings on one outcome", argument_default=argparse.SUPPRESS
    )
    explain.add_argument("file", metavar="FILE")
    explain.add_argument("--level", help='of the target, or a range such as "8 or more"')
    explain.add_argument(
        "--leave-out", type=read_names, metavar="A,B", help="levels of the target that do not count"
    )
    explain.add_argument("--print", dest="printing", action="store_true", help="print them, and open nothing")
    explain.add_argument(
        "-o", "--output", action="append", metavar="OUT", help="as in learn; implies --print"
    )
    for served in (explore, explain):
        served.add_argument("--app", action="store_true", help="in Voila, with no code shown")
        served.add_argument("--port", type=int)
        served.add_argument("--no-browser", action="store_true")
    for command in (learn, explore, explain):
        add_flags(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    flags = vars(_parser().parse_args(argv))
    try:
        options = as_options(flags)
        commands: dict[str, Callable[..., int]] = {"learn": _learn, "explore": explore, "explain": _explain}
        with quietly():  # `plan_aloud` prints all the notes instead
            return commands[options.pop("command")](**options)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains at exit
        return 1
    except (AldagError, OSError, ImportError) as error:
        say(error.note.worded(as_flag) if isinstance(error, AldagError) else str(error))
        return 1
    except KeyboardInterrupt:
        say("interrupted")
        return 130


def _explain(file: str, printing: bool = False, **options: Any) -> int:
    if "target" not in options:
        raise AldagError("Name the column to explain with --target.")
    if not (printing or "output" in options):
        return explore(file, call="explain", **for_explaining(options))
    if options.keys() & {"app", "port", "no_browser"}:
        raise AldagError("--print and --output open nothing. Leave out --app, --port and --no-browser.")
    return _learn(file, findings=True, **for_explaining(options))


def _learn(
    file: str,
    output: Sequence[str] = (),
    verdicts: bool = True,
    findings: bool = False,
    level: str | None = None,
    leave_out: Sequence[str] | None = None,
    **options: Any,
) -> int:
    kinds = [formats.format_of(path) for path in output]
    inputs = [existing_file(file), Path(options.get("start", file))]
    for path in output:
        if Path(path).exists() and any(os.path.exists(source) and source.samefile(path) for source in inputs):  # noqa: PTH110
            raise AldagError(f"{path!r} is an input of this command. Choose another name for the output.")
    state = State(plan_aloud(file, options).start())
    run_steps(state.history.step)
    tree = state.tree
    state.chosen = outcome_of(tree, None, level, leave_out) if findings else None
    for path, kind in zip(output, kinds):
        files.write(path, model_file.dumps(tree) if kind == "json" else formats.render(kind, state, verdicts))
    print(printable(full_text(finding_of(tree, state.outcome)) if findings else _describe(tree)))
    sys.stdout.flush()
    for path in output:
        say(f"wrote {path}")
    return 0


def _describe(tree: Model) -> str:
    lines = [summary(tree), "", *check_lines(tree, _FAILURES), ""]
    for edge, label in tree.aldag().edges.items():
        statements = Columns(Matrix(tree, *edge)).statements
        lines += [f"{' → '.join(edge)}: {label}. {check_of(tree).edges[edge].text}"]
        lines += [f"  {verdict_line(verdict)}" for _, verdict in statements[:_STATEMENTS] if verdict]
        if len(statements) > _STATEMENTS:
            lines.append(
                f"  … and {counted(len(statements) - _STATEMENTS, 'more statement')}; -o OUT.csv has all."
            )
    return "\n".join(lines).rstrip()
