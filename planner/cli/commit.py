"""planner commit."""

from typing import Annotated

from planner.cli.common import (
    Case,
    Evaluations,
    Gap,
    Json,
    Method,
    Output,
    PlotFormat,
    Plots,
    Seed,
    SolverName,
    TimeLimit,
    WriteModel,
    option,
    run_study,
)


def commit(
    case: Case,
    copies: Annotated[int, option("N", "Repeat the units, and multiply the demand and the reserve.")] = 1,
    reserve: Annotated[
        float | None, option("FRACTION", "Spinning reserve as a fraction of demand. Default: the case's.")
    ] = None,
    method: Method = "auto",
    evaluations: Evaluations = None,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    gap: Gap = 1e-6,
    solver: SolverName = "highs",
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    write_model: WriteModel = None,
    as_json: Json = False,
) -> None:
    """Decide which units run in each hour, for the least cost.

    Example:  planner commit kazarlis10 -o schedule.xlsx
    """
    run_study("commit", locals())
