"""The arguments of `aldag` and of its subcommands, with their help."""

from __future__ import annotations

import argparse
from importlib.metadata import version
from typing import NoReturn

from ..export import formats
from .flags import add_flags, read_names

_USAGE_ERROR = 2  # This is the exit status that argparse itself uses.


class _Parser(argparse.ArgumentParser):
    """A parser that answers a mistake with a pointer to the help, since the full usage is very long."""

    def error(self, message: str) -> NoReturn:
        self.exit(_USAGE_ERROR, f"{self.prog}: {message}\nSee '{self.prog} --help'.\n")


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the whole command."""
    parser = _Parser(prog="aldag", description="Staged trees and asymmetry-labeled DAGs of categorical data.")
    parser.add_argument("--version", action="version", version=version("aldag-widgets"))
    subcommands = parser.add_subparsers(dest="command", required=True)
    for name, summary, add_arguments in (
        ("learn", "learn a model and print it", _add_learn_arguments),
        ("explore", "open the Explorer", _add_explore_arguments),
        ("explain", "open the findings on one outcome", _add_explain_arguments),
    ):
        # A flag that is not given is left out of the result, so the defaults are those of the Python calls.
        subcommand = subcommands.add_parser(name, help=summary, argument_default=argparse.SUPPRESS)
        add_arguments(subcommand)
        add_flags(subcommand)
    return parser


def _add_learn_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="The data: a CSV, Excel, Parquet, Stata or SPSS file.")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        metavar="OUT",
        help="A file to write. Give this once for each file. Its extension chooses the format: "
        f"{' '.join(formats.EXTENSIONS)}",
    )
    parser.add_argument(
        "--no-verdicts", dest="verdicts", action="store_false", help="Leave the check out of pictures."
    )


def _add_explore_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="A data file, or a model that was saved as .json. Without it, choose a file in the Explorer.",
    )
    _add_server_arguments(parser)


def _add_explain_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that choose the outcome, and that say where the findings go."""
    parser.add_argument("file", metavar="FILE", help="The data. Name the column to explain with --target.")
    parser.add_argument(
        "--level", help='The level of the target that counts as the outcome, or a range such as "8 or more".'
    )
    parser.add_argument(
        "--leave-out", type=read_names, metavar="A,B", help="Levels of the target whose rows are excluded."
    )
    parser.add_argument(
        "--print", dest="printing", action="store_true", help="Print the findings instead of opening them."
    )
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        metavar="OUT",
        help="A file to write, as for 'aldag learn'. This implies --print.",
    )
    _add_server_arguments(parser)


def _add_server_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--app", action="store_true", help="Open in Voila, which shows no code, instead of JupyterLab."
    )
    parser.add_argument("--port", type=int, help="The port that the server listens on.")
    parser.add_argument("--no-browser", action="store_true", help="Start the server, but open no browser.")
