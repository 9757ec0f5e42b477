"""The `aldag` command."""

from __future__ import annotations

import argparse
import csv
import io
import itertools
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

from .analysis.check.text import check_lines, verdict_line
from .analysis.check.tree_check import check_of
from .analysis.findings.finding import finding_of
from .analysis.findings.results import full_text
from .analysis.outcome import outcome_of
from .analysis.tables import summary
from .common.errors import AldagError, quietly
from .common.notes import Remedy
from .common.text import counted
from .data.options import AUTO, as_list, with_remedy
from .data.raw import is_range
from .data.reading.files import existing_file
from .data.reading.networks import names_network
from .draw.matrix.columns import Columns
from .exploration.state import State
from .export import files, formats, model_file
from .export.notebook import notebook_text
from .model.construct import independent
from .model.matrix import Matrix
from .model.record import Model
from .search.learning import Plan, for_explaining, plan
from .search.methods import METHODS
from .search.stepping import run_steps

_FAILURES = 10
_STATEMENTS = 5  # printed for each edge


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\nSee '{self.prog} --help'.\n")


def _names(text: str) -> list[str]:
    """Separated by commas; a name that holds one goes in double quotes."""
    return [name.strip() for name in next(csv.reader([text], skipinitialspace=True), [])]


def _score(text: str) -> str | float:
    return text if text.isalpha() else float(text)


def _bins(text: str) -> int | str | tuple[str, Any]:
    """Read auto, N, COLUMN=auto, COLUMN=N, or COLUMN=BREAK,BREAK (one break is written BREAK,)."""
    column, _, value = text.rpartition("=")
    if value == AUTO:
        return (column, AUTO) if column else AUTO
    try:
        bins = [float(part) for part in value.split(",") if part] if "," in value and column else int(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not auto, N, COLUMN=N or COLUMN=BREAK,BREAK") from None
    return (column, bins) if column or not isinstance(bins, int) else bins


def _assignment(text: str) -> tuple[str, list[str]]:
    column, sign, values = text.partition("=")
    if not sign and text != "titles":
        raise argparse.ArgumentTypeError(f"{text!r} does not begin with COLUMN=")
    return column.strip(), [values] if is_range(values) else _names(values)


def _separator(text: str) -> tuple[str, str]:
    """Read COLUMN=SEPARATOR. The separator may be a comma, a space or an equals sign."""
    column, sign, separator = text[:-1].rpartition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=SEPARATOR")
    return column.strip(), separator + text[-1]


def _as_dicts(options: dict[str, Any]) -> None:
    """From repeated flags to `learn`'s options."""
    if "bins" in options:
        options["bins"] = _merged_bins(options["bins"])
    if "where" in options:
        options["where"] = dict(options["where"])
    if "rename" in options:
        names = {old: ", ".join(new) for old, new in options["rename"]}
        options["rename"] = "titles" if names == {"titles": ""} else names
    if "split" in options:
        options["split"] = dict(options["split"])
    if "na_values_in" in options:
        by_column = dict(options.pop("na_values_in"))
        options |= with_remedy(options, Remedy("na_values", by_column))
    changes, options["recode"] = options.pop("recode", ()), {}
    for column, (*old, new) in ((column, levels or [""]) for column, levels in changes):
        if not old:
            raise AldagError(f"Give --recode {column}= one or more old levels, and then the new one.")
        options["recode"].setdefault(column, {}).update(dict.fromkeys(old, new or None))
    if not changes:
        del options["recode"]


def _add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("learning").add_argument
    add("--order", type=lambda text: text if text == "best" else _names(text), metavar="A,B,C|best")
    add("--method", choices=list(METHODS), help="default: csbhc; for explain, grow")
    add("--start", help="auto (default), saturated, independent, dag, a BIF file or a model string")
    add("--target", metavar="NAME", help="keep this variable last")
    add("--score", type=_score, help="bic (default), aic, bayes, or a penalty per parameter")
    add("--smoothing", type=float, metavar="COUNT")
    add("--variables", type=_names, metavar="A,B", help="search only these variables' stages")
    add("--pool-empty", action="store_true", help="pool the contexts without data")
    add("--max-parents", type=int, metavar="N")
    add("--tiers", type=_names, action="append", metavar="A,B", help="once for each tier, earliest first")
    add("--required", type=_names, action="append", metavar="PARENT,CHILD", help="an arc to have")
    add("--forbidden", type=_names, action="append", metavar="PARENT,CHILD", help="an arc not to have")
    add("--caution", type=float, metavar="X", help="of growing; default: 1")
    add("--prior", type=float, metavar="SIZE", help="of --score bayes")
    add = parser.add_argument_group("data").add_argument
    add("--columns", type=_names, metavar="A,B,C", help="use these, in any order")
    add("--weights", metavar="NAME", help="the count column")
    add("--missing", choices=["drop", "level", "auto"], help="default: drop; for explain, auto")
    add("--na-values", type=_names, metavar="X,Y", help="codes that mean missing")
    add("--na-values-in", type=_assignment, action="append", metavar="COLUMN=X,Y", help="those of one column")
    add(
        "--split",
        type=_separator,
        action="append",
        metavar="COLUMN=SEPARATOR",
        help="make a yes/no column of each answer",
    )
    add(
        "--bins",
        type=_bins,
        action="append",
        metavar="auto|N|COLUMN=N|COLUMN=BREAK,BREAK",
        help="default: 2, but auto for explain",
    )
    add("--ordered", type=_names, metavar="A,B", help="columns whose levels stand in an order")
    add("--sampling-weights", metavar="NAME", help="the column of a survey's weights")
    add(
        "--recode",
        type=_assignment,
        action="append",
        metavar="COLUMN=OLD,OLD,NEW",
        help="the last is the new name",
    )
    add("--where", type=_assignment, action="append", metavar="COLUMN=LEVEL,LEVEL", help="keep these rows")
    add("--rename", type=_assignment, action="append", metavar="COLUMN=NAME|titles")
    add("--no-join-case", dest="join_case", action="store_false", help="keep 'Yes' and 'yes' apart")
    add("--encoding")
    add("--sep", metavar="CHARACTER")
    add("--decimal", choices=[".", ","], metavar=".|,")
    add("--header", type=int, metavar="ROW", help="its number from 1; 0 for none")
    add("--sheet", metavar="NAME")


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
        "--leave-out", type=_names, metavar="A,B", help="levels of the target that do not count"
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
        _add_options(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    options = vars(_parser().parse_args(argv))
    try:
        _as_dicts(options)
        commands: dict[str, Callable[..., int]] = {"learn": _learn, "explore": _explore, "explain": _explain}
        with quietly():  # `_plan` prints all the notes instead
            return commands[options.pop("command")](**options)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains at exit
        return 1
    except (AldagError, OSError, ImportError) as error:
        _say(error.note.worded(_as_flag) if isinstance(error, AldagError) else str(error))
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return 130


def _printable(text: str) -> str:
    """A name must not reach the terminal as a control sequence."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)


def _say(message: str) -> None:
    print(f"aldag: {_printable(message)}", file=sys.stderr)


def _as_flag(remedy: Remedy) -> str:
    if remedy == ("join_case", False):
        return "--no-join-case"
    if remedy.option == "levels":
        return "levels= in Python"
    flag, value = f"--{remedy.option.replace('_', '-')}", remedy.value
    if value is None:
        return flag
    if isinstance(value, Mapping):  # The flag is given once for each column.
        flag = "--na-values-in" if remedy.option == "na_values" else flag
        assignments = (f"{column}={','.join(map(str, as_list(entry)))}" for column, entry in value.items())
        return " ".join(f"{flag} {shlex.quote(assignment)}" for assignment in assignments)
    # Advice gets pasted into a shell, where a name in double quotes would not stay text.
    plain = isinstance(value, str) and re.fullmatch(r"[\w.,]+", value)
    return f'{flag} "{value}"' if plain else f"{flag} {shlex.quote(str(value))}"


def _merged_bins(given: list[Any]) -> Any:
    if all(isinstance(item, tuple) for item in given):
        return dict(given)
    if len(given) > 1:
        raise AldagError("Give --bins once as a number for all columns, or once for each column.")
    return given[0]


def _plan(file: str | Path, options: dict[str, Any]) -> Plan:
    planned = plan(file, **options)
    for note in planned.counts.notes:
        _say(f"note: {note.worded(_as_flag)}")
    return planned


def _explain(file: str, printing: bool = False, **options: Any) -> int:
    if "target" not in options:
        raise AldagError("Name the column to explain with --target.")
    if not (printing or "output" in options):
        return _explore(file, call="explain", **for_explaining(options))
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
    state = State(_plan(file, options).start())
    run_steps(state.history.step)
    tree = state.tree
    state.chosen = outcome_of(tree, None, level, leave_out) if findings else None
    for path, kind in zip(output, kinds):
        files.write(path, model_file.dumps(tree) if kind == "json" else formats.render(kind, state, verdicts))
    print(_printable(full_text(finding_of(tree, state.outcome)) if findings else _describe(tree)))
    sys.stdout.flush()
    for path in output:
        _say(f"wrote {path}")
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


def _explore(
    file: str | None = None,
    app: bool = False,
    port: int | None = None,
    no_browser: bool = False,
    call: str = "explore",
    **options: Any,
) -> int:
    server = "voila" if app else "jupyterlab"
    if find_spec(server) is None:
        raise ImportError(f"This needs the extra aldag-widgets[lab]. Run: pip install {server}")
    source = _explore_code(call, file, options)
    text = notebook_text([("code", f"import aldag_widgets as aw\n\nexplorer = {source}\nexplorer")])
    with tempfile.TemporaryDirectory() as scratch:
        book = _new_notebook(Path(scratch) if app else Path.cwd(), Path(file).stem if file else "aldag", text)
        command = [sys.executable, "-m", "aldag_widgets.app" if app else server, str(book)]
        command += ["--Voila.ip=127.0.0.1", "--token"] if app else ["--ip=127.0.0.1"]
        if not app and hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--allow-root")
        command += [f"--port={port}"] * (port is not None) + ["--no-browser"] * no_browser
        if not app:
            _say(f"wrote {book.name}; run its cell with Shift+Enter")
        with subprocess.Popen(command) as process:
            # Ctrl+C reaches the server by itself, and JupyterLab then asks whether to stop.
            signal.signal(signal.SIGINT, lambda *_: None)
            signal.signal(signal.SIGTERM, lambda *_: process.terminate())
            return process.wait()


def _explore_code(call: str, file: str | None, options: dict[str, Any]) -> str:
    """The call for the notebook. Bad input is refused here, before a server starts."""
    if file is None:
        if options:
            raise AldagError("Options need a FILE. Without one, choose them in the Explorer.")
        return "aw.explore()"
    path = existing_file(file).resolve()
    if path.suffix.lower() == ".json":
        if options:
            raise AldagError("A saved model takes no options.")
        model_file.read(path)
        return f"aw.explore(aw.load({str(path)!r}))"
    if names_network(start := options.get("start", "")) and os.path.exists(start):  # noqa: PTH110
        options["start"] = str(existing_file(options["start"]).resolve())
    learning = {name: value for name, value in options.items() if name not in ("level", "leave_out")}
    counts = _plan(path, learning).counts  # The kernel does the search.
    if call == "explain":
        outcome_of(independent(counts, 0), options["target"], options.get("level"), options.get("leave_out"))
    return f"aw.{call}({', '.join([repr(str(path)), *(f'{k}={v!r}' for k, v in options.items())])})"


def _new_notebook(folder: Path, stem: str, text: str) -> Path:
    for number in itertools.count(1):
        path = folder / f"{stem.lstrip('.')}-explore{f'-{number}' if number > 1 else ''}.ipynb"
        try:
            with path.open("x", encoding="utf-8") as file:  # fails rather than overwrite
                file.write(text)
        except FileExistsError:
            continue
        return path
    raise AssertionError
