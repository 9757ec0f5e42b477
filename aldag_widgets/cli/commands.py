"""Running the subcommands of `aldag`: learn, explain and explore."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..analysis.check.text import verdict_line
from ..analysis.check.tree_check import check_of
from ..analysis.findings.finding import finding_of
from ..analysis.findings.results import full_text
from ..analysis.outcome import outcome_of
from ..analysis.tables import summary
from ..common.errors import AldagError, quietly
from ..common.text import counted
from ..data.arcs import Arc
from ..data.reading.files import existing_file
from ..draw.matrix.columns import Columns
from ..exploration.state import State
from ..export import files, formats, model_file
from ..fronts.check import Check
from ..model.matrix import Matrix
from ..model.record import Model
from ..search.learning import for_explaining
from ..search.stepping import run_steps
from .flags import as_flag, as_options
from .parser import make_parser
from .serving import explore
from .terminal import plan_aloud, printable, say

_STATEMENTS_PER_EDGE = 5  # More would bury the edges. A CSV file has all of them.

# These exit statuses follow the shell's conventions.
_SUCCEEDED = 0
_FAILED = 1
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, by default with the arguments of this process, and return its exit status."""
    _write_utf8()
    flags = vars(make_parser().parse_args(argv))
    commands: dict[str, Callable[..., int]] = {"learn": _learn, "explore": explore, "explain": _explain}
    try:
        options = as_options(flags)
        command = commands[options.pop("command")]
        with quietly():  # No warnings are needed, because `plan_aloud` prints all the notes.
            return command(**options)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain when it flushes the output at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
    except AldagError as error:
        say(error.note.worded(as_flag))
        return _FAILED
    except (OSError, ImportError) as error:
        say(str(error))
        return _FAILED
    except KeyboardInterrupt:
        say("interrupted")
        return _INTERRUPTED


def _write_utf8() -> None:
    """Have the output written as UTF-8 under any locale, since it holds signs such as → and ≤."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _explain(file: str, printing: bool = False, **options: Any) -> int:
    """Run `aldag explain`, which opens the findings unless it is asked to print them or to write files."""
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
    """Learn a model, write the `output` files, and print the model or, with `findings`, its findings."""
    # The outputs are examined first, so that a mistake in them does not cost a whole search.
    output_formats = [formats.format_of(path) for path in output]
    _refuse_to_overwrite(output, inputs=[existing_file(file), Path(options.get("start", file))])

    state = State(plan_aloud(file, options).start())
    run_steps(state.history.step)
    tree = state.tree
    if findings:
        state.chosen = outcome_of(tree, None, level, leave_out)

    for path, output_format in zip(output, output_formats):
        if output_format == "json":
            files.write(path, model_file.dumps(tree))  # The file holds the tree without its history.
        else:
            files.write(path, formats.render(output_format, state, verdicts))
    text = full_text(finding_of(tree, state.outcome)) if findings else _describe(tree)
    print(printable(text), flush=True)
    for path in output:
        say(f"wrote {path}")
    return _SUCCEEDED


def _refuse_to_overwrite(outputs: Sequence[str], inputs: Sequence[Path]) -> None:
    """Raise an error if an output is one of the input files, under any name."""
    # A start may be a model string that is too long for a file name, at which `Path.exists` would raise.
    input_files = [path for path in inputs if os.path.exists(path)]  # noqa: PTH110
    for path in outputs:
        if Path(path).exists() and any(source.samefile(path) for source in input_files):
            raise AldagError(f"{path!r} is an input of this command. Choose another name for the output.")


def _describe(tree: Model) -> str:
    """Return what `aldag learn` prints: a summary, the check, and each edge with its statements."""
    lines = [summary(tree), "", repr(Check(tree)), ""]
    for edge, label in tree.aldag().edges.items():
        lines.append(f"{' → '.join(edge)}: {label}. {check_of(tree).edges[edge].text}")
        lines += _statement_lines(tree, edge)
    return "\n".join(lines).rstrip()


def _statement_lines(tree: Model, edge: Arc) -> list[str]:
    """Return an indented line for each of an edge's first statements, and one that counts the rest."""
    statements = Columns(Matrix(tree, *edge)).statements
    shown = statements[:_STATEMENTS_PER_EDGE]
    lines = [f"  {verdict_line(verdict)}" for _, verdict in shown if verdict]
    n_hidden = len(statements) - len(shown)
    if n_hidden:
        lines.append(f"  … and {counted(n_hidden, 'more statement')}; -o OUT.csv has all.")
    return lines
