"""The command line. Each command is a thin layer over the function of the same name."""

import io
import sys

import typer

from planner import __version__
from planner.cli import (
    case_files,
    commit,
    compare,
    dea,
    dispatch,
    flow,
    hosting,
    pareto,
    place,
    profile,
    rank,
    reproduce,
    weigh,
)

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
for command in (
    place.place,
    hosting.hosting,
    weigh.weigh,
    dea.dea,
    flow.flow,
    rank.rank,
    dispatch.dispatch,
    commit.commit,
    case_files.cases,
    case_files.check,
    case_files.export,
    profile.profile,
    compare.algorithms,
    reproduce.reproduce,
):
    # Given in full, since the list of commands would otherwise cut it short.
    app.command(short_help=str(command.__doc__).splitlines()[0])(command)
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
