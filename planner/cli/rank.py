"""planner rank."""

from planner.cli.common import Case, Formula, Json, Output, PlotFormat, Plots, QLimits, run_study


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
    run_study("rank", locals())
