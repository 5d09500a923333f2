"""planner dea."""

from typing import Annotated

import typer

from planner.cli.common import Json, Output, PlotFormat, Plots, option, run_study


def dea(
    table: Annotated[str, typer.Argument(metavar="FILE", help="A workbook or CSV. Its first column names the units.")],
    inputs: Annotated[list[str], option("A,B", "Columns of which less is better.")],
    outputs: Annotated[list[str], option("C,D", "Columns of which more is better.")],
    model: Annotated[str, option("super|ccr", "super lets an efficient unit score above 1.")] = "super",
    returns: Annotated[str, option("constant|variable", "Returns to scale.")] = "constant",
    orientation: Annotated[str, option("input|output", "Which side is scaled.")] = "input",
    sheet: Annotated[str | None, option("NAME", "Default: the one with these columns.")] = None,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    as_json: Json = False,
) -> None:
    """Score the rows of any table by data envelopment analysis.

    Example:  planner dea depots.xlsx --inputs staff,cost --outputs jobs
    """
    run_study("dea", locals())
