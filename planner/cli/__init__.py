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
for command in COMMANDS:
    command.add_to(app)
for name, group in (("pareto", pareto.app), ("compare", compare.app)):
    app.add_typer(group, name=name, short_help=group.info.help)


@app.callback(invoke_without_command=True)
def _version(version: bool = typer.Option(False, "--version", help="Show the version.")) -> None:
    if version:
        print(f"planner {__version__}")
        raise typer.Exit


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a bus name may not fit the terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    app(compare.with_resume_value(sys.argv[1:]), prog_name="planner")
