"""The command line. Each command is a thin layer over the function of the same name."""

import io
import sys

import typer

from planner.cli import (
    case_files,
    commit,
    compare,
    dea,
    dispatch,
    flow,
    hosting,
    invest,
    pareto,
    place,
    rank,
    reconfigure,
    reproduce,
    weigh,
)
from planner.framework.version import __version__

COMMANDS = (
    place.COMMAND,
    invest.COMMAND,
    reconfigure.COMMAND,
    hosting.COMMAND,
    weigh.COMMAND,
    dea.COMMAND,
    flow.COMMAND,
    rank.COMMAND,
    dispatch.COMMAND,
    commit.COMMAND,
    case_files.CASES,
    case_files.CHECK,
    case_files.EXPORT,
    case_files.PROFILE,
    compare.ALGORITHMS,
    reproduce.COMMAND,
)
GROUPS = (pareto.GROUP, compare.GROUP)


def build_app(words: list[str] | None = None) -> typer.Typer:
    """With `words`, only a command that they name gets its options, since declaring them all takes time."""
    app = typer.Typer(
        help="Plan distributed generation and schedule thermal units, with a proven distance from the best answer.\n\n"
        "Start with:  planner place ieee69 --units 3 -o plan.xlsx",
        epilog="Exit status: 0 answered, 2 bad input, 3 no feasible answer or no convergence.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback(invoke_without_command=True)(_version)
    for command in (*COMMANDS, *GROUPS):
        if words is None or command.name in words:
            command.add_to(app)
        else:
            command.list_in(app)
    return app


def _version(version: bool = typer.Option(False, "--version", help="Show the version.")) -> None:
    if version:
        print(f"planner {__version__}")
        raise typer.Exit


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a bus name may not fit the terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    words = compare.with_resume_value(sys.argv[1:])
    build_app(words)(words, prog_name="planner")


def __getattr__(name: str) -> typer.Typer:
    """`app` is the whole command line, for programs that embed or test it."""
    if name != "app":
        raise AttributeError(f"module 'planner.cli' has no attribute '{name}'")
    return build_app()
