"""planner dispatch."""

from typing import Annotated

import typer

from planner.cli.common import (
    Case,
    Evaluations,
    Gap,
    Json,
    Method,
    Output,
    PlotFormat,
    Plots,
    Polish,
    Seed,
    SolverName,
    TimeLimit,
    WriteModel,
    option,
    run_study,
)


def dispatch(
    case: Case,
    objective: Annotated[str, option("NAME", "cost, emission or combined.")] = "cost",
    demand_mw: Annotated[float | None, option("MW", "Default: the case's.")] = None,
    penalty_factor: Annotated[
        float | None, option("PRICE", "Price of emission for combined. Default: by the usual rule.")
    ] = None,
    lossless: Annotated[bool, typer.Option("--lossless", help="Leave out the case's loss coefficients.")] = False,
    method: Method = "auto",
    evaluations: Evaluations = None,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    gap: Gap = 1e-6,
    solver: SolverName = "highs",
    polish: Polish = False,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    write_model: WriteModel = None,
    as_json: Json = False,
) -> None:
    """Share a demand among running units for the least cost or emission.

    Example:  planner dispatch valve40 --objective combined -o dispatch.xlsx
    """
    run_study("dispatch", locals())
