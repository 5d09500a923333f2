"""planner pareto, with one subcommand for each study."""

from typing import Annotated, Any

import typer

import planner
from planner.cli import dispatch, place
from planner.cli.common import (
    Command,
    Evaluations,
    Jobs,
    Json,
    Output,
    PlotFormat,
    Plots,
    Seed,
    SolverName,
    given_arguments,
    option,
    run,
    taking,
)

app = typer.Typer(help="Show the trade-off among several objectives, as a Pareto front.", no_args_is_help=True)
Objectives = Annotated[
    list[str] | None,
    option(
        "A,B",
        "Two or more. To place: loss, loss-cost, investment, purchase, stability. To dispatch: cost, emission, loss.",
    ),
]
OutputRange = Annotated[
    str | None,
    option("LOW,HIGH", "Units produce this share of their rating; trades loss-midpoint against loss-half-width."),
]


def _shared(
    objectives: Objectives = None,
    points: Annotated[int | None, option("N", "Most points. Default: 30 if exact, else 100.")] = None,
    method: Annotated[str, option("NAME", "auto, exact, milp, mgso-acl, mgsoacc, nsga2 or random.")] = "auto",
    evaluations: Evaluations = None,
    seed: Seed = 0,
    time_limit: Annotated[float | None, option("SECONDS", "Default: 120 for auto, 600 for exact and milp.")] = None,
    gap: Annotated[float | None, option("FRACTION", "For each exact point. Default: the study's own.")] = None,
    solver: SolverName = "highs",
    jobs: Jobs = None,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    as_json: Json = False,
) -> None:
    """The options of every front. Only the signature is used."""


def over_a_range(output_range: OutputRange = None) -> None:
    """Only the signature is used."""


def _add(study: str, command: Command, own: list[Command], text: str) -> None:
    @taking(command, *own, without=("objective", "weights", "normalise", "penalty_factor"))
    def pareto(**options: Any) -> None:
        given = given_arguments(pareto, options)
        run(lambda: planner.pareto(study, **given, progress=True), as_json=options["as_json"])

    app.command(study, help=text, short_help=text.splitlines()[0])(pareto)


_add(
    "place",
    place.place,
    [over_a_range, _shared],
    "By default loss against investment.\n\nExample:  planner pareto place ieee69 --units 2 -o front.xlsx",
)
_add(
    "dispatch",
    dispatch.dispatch,
    [_shared],
    "By default cost against emission.\n\nExample:  planner pareto dispatch abido6 -o front.xlsx",
)
