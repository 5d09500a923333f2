"""planner compare, with one subcommand for each study, and planner algorithms."""

import re
from collections.abc import Callable
from typing import Annotated, Any

import typer

import planner
from planner.cli import commit, dispatch, pareto, place
from planner.cli.common import (
    Jobs,
    Json,
    Output,
    PlotFormat,
    Plots,
    Scheduler,
    Seed,
    given_arguments,
    option,
    run,
    taking,
)

app = typer.Typer(help="Compare algorithms at equal budgets, against the proven optimum.", no_args_is_help=True)
# What a bare --resume stands for. No file can have this name.
RESUME_DEFAULT = "/"


def _shared(
    algorithms: Annotated[list[str] | None, option("A,B", "See `planner algorithms`. random is always added.")] = None,
    runs: Annotated[int, option("N", "Runs of each algorithm.")] = 10,
    evaluations: Annotated[int, option("N", "The budget of each run.")] = 10_000,
    seed: Seed = 0,
    gap: Annotated[
        float | None,
        option("FRACTION", "A run this near the optimum succeeds. Default: 1e-4; for functions, an error of 1e-8."),
    ] = None,
    time_limit: Annotated[float | None, option("SECONDS", "For finding the optimum to compare with.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    runs_file: Annotated[
        str | None, option("FILE", "Where runs are saved. Default: beside the report, or in this folder.")
    ] = None,
    resume: Annotated[str | None, option("[FILE]", "Continue saved runs.")] = None,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    as_json: Json = False,
) -> None:
    """The options of every comparison. Only the signature is used."""


def _functions(
    case: Annotated[
        str,
        typer.Argument(
            metavar="SUITE", help="chapter, cec2014, peaks, dynamic, fm, fronts, or functions such as sphere,ackley."
        ),
    ],
    dimension: Annotated[int | None, option("N", "Default: 30 for the chapter's functions, 10 for CEC 2014.")] = None,
    shifted: Annotated[
        bool, typer.Option("--shifted", help="Move each optimum off the origin and the diagonal.")
    ] = False,
) -> None:
    """The question that test functions take. Only the signature is used."""


def _of_fronts(objectives: pareto.Objectives = None) -> None:
    """Only the signature is used."""


def _add(study: str, command: Callable[..., None], text: str, *more: Callable[..., None]) -> None:
    @taking(command, *more, _shared)
    def compare(*, case: str, as_json: bool, resume: str | None, **options: Any) -> None:
        given = given_arguments(compare, options)
        if not {"runs_file", "output"} & set(given):
            given["runs_file"] = re.sub(r"[^\w.-]+", "-", f"compare-{study}-{case}")[:100] + ".runs.jsonl"
        resumed = resume == RESUME_DEFAULT or resume or False
        run(lambda: planner.compare(study, case, **given, resume=resumed, progress=True), as_json=as_json)

    app.command(study, help=text, short_help=text.splitlines()[0])(compare)


_add(
    "place",
    place.place,
    "On a placement.\n\nExample:  planner compare place ieee69 --units 3 --algorithms eo,sba,de -o compare.xlsx",
    _of_fronts,
    pareto.over_a_range,
)
_add("dispatch", dispatch.dispatch, "On a dispatch.", _of_fronts)
_add("commit", commit.commit, "On a unit commitment.")
_add("functions", _functions, "On test functions.")


def with_resume_value(words: list[str]) -> list[str]:
    """The parser has no options whose value may be left out, so a bare --resume is given one."""
    bare = [
        word == "--resume" and following.startswith("-")
        for word, following in zip(words, [*words[1:], "-"], strict=False)
    ]
    return [f"--resume={RESUME_DEFAULT}" if is_bare else word for word, is_bare in zip(words, bare, strict=True)]


def algorithms(as_json: Json = False) -> None:
    """List the algorithms, with their sources and parameters."""
    run(lambda: planner.algorithms(), as_json=as_json)
