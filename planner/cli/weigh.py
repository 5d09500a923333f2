"""planner weigh."""

from typing import Annotated, Any

from planner.cli import place
from planner.cli.common import (
    Gap,
    Jobs,
    Json,
    Method,
    Output,
    PlotFormat,
    Plots,
    Polish,
    Seed,
    option,
    run_study,
    taking,
)


def _own(
    method: Method = "auto",
    evaluations: Annotated[int | None, option("N", "For each set of weights. An algorithm's default: 30,000.")] = None,
    seed: Seed = 0,
    time_limit: Annotated[float | None, option("SECONDS", "For all the sets together. Default: none.")] = None,
    gap: Gap = 1e-4,
    polish: Polish = False,
    jobs: Jobs = None,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    as_json: Json = False,
) -> None:
    """Only the signature is used."""


@taking(place.place, _own, without=("objective", "weights"))
def weigh(**arguments: Any) -> None:
    """Let super-efficiency DEA choose the weights of four objectives, and give their plan.

    Example:  planner weigh ieee69 --units 2 --max-penetration 0.25 -o weigh.xlsx
    """
    run_study("weigh", arguments)
