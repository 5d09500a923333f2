"""planner rank."""

import planner
from planner.cli.common import Case, Formula, Json, Output, PlotFormat, Plots, QLimits, run


def rank(
    case: Case,
    formula: Formula = False,
    q_limits: QLimits = False,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    as_json: Json = False,
) -> None:
    """Rank the buses by how much a kilowatt there cuts the loss."""
    run(
        lambda: planner.rank(
            case, formula=formula, q_limits=q_limits, output=output, plots=plots, plot_format=plot_format
        ),
        as_json=as_json,
    )
