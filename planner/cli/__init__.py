"""The command line. Each command is a thin layer over the function of the same name."""

import atexit
import gc
import io
import sys
from itertools import chain
from typing import ClassVar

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
from planner.cli.commands import Command, ParentCommand
from planner.cli.help_layout import GroupedCommands
from planner.framework.version import __version__

# By the heading under which `planner --help` lists them.
COMMANDS: dict[str, tuple[Command | ParentCommand, ...]] = {
    "Plan a network": (place.COMMAND, hosting.COMMAND, invest.COMMAND, reconfigure.COMMAND),
    "Look at a network": (flow.COMMAND, rank.COMMAND),
    "Prepare your data": (
        case_files.SAMPLES,
        case_files.CASES,
        case_files.CHECK,
        case_files.EXPORT,
        case_files.PROFILE,
    ),
    "Weigh several objectives": (pareto.COMMAND, weigh.COMMAND, dea.COMMAND),
    "Schedule thermal units": (dispatch.COMMAND, commit.COMMAND),
    "Study the algorithms": (compare.ALGORITHMS, compare.COMMAND, reproduce.COMMAND),
}
HELP = """Plan distributed generation and schedule thermal units, with a proven distance from the best answer.

Start with:  planner place ieee69 --units 3 -o plan.xlsx

For a command's options:  planner place --help
"""
EXIT_STATUSES = """The exit status is 0 for an answer, 2 for bad input, and 3 if no answer meets the limits or the power
flow has no solution.
"""


class _CommandList(GroupedCommands):
    headings: ClassVar = {heading: [command.name for command in commands] for heading, commands in COMMANDS.items()}


OBJECTS_BETWEEN_COLLECTIONS = 50_000


def build_app(words: list[str] | None = None) -> typer.Typer:
    """With `words`, only a command that they name gets its options, since declaring them all takes time."""
    app = typer.Typer(
        cls=_CommandList,
        help=HELP,
        epilog=EXIT_STATUSES,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback(invoke_without_command=True)(_version)
    for command in chain.from_iterable(COMMANDS.values()):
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
    _collect_garbage_rarely()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a bus name may not fit the terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    words = compare.with_resume_value(sys.argv[1:])
    build_app(words)(words, prog_name="planner")


def _collect_garbage_rarely() -> None:
    """Imports make many objects that stay. Looking through them, as they come and at the exit, is a tenth of a run."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def __getattr__(name: str) -> typer.Typer:
    """`app` is the whole command line, for programs that embed or test it."""
    if name != "app":
        raise AttributeError(f"module 'planner.cli' has no attribute '{name}'")
    return build_app()
