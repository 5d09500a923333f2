"""planner place."""

from typing import Annotated, Any

import typer

import planner
from planner.cli.common import (
    Case,
    Formula,
    Json,
    Output,
    PlotFormat,
    Plots,
    PowerFactor,
    QLimits,
    names,
    run,
)


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def place(
    case: Case,
    units: Annotated[int | None, _option("N", "Most units to build. Default: 1, or one for each of --sites.")] = None,
    siting: Annotated[
        str,
        _option("HOW", "joint searches sites and sizes together; sensitivity sizes the top-ranked buses."),
    ] = "joint",
    sites: Annotated[list[str] | None, _option("A,B", "Size units at these buses.")] = None,
    candidates: Annotated[list[str] | None, _option("A,B", "Allow only these buses.")] = None,
    exclude: Annotated[list[str] | None, _option("A,B", "Never build at these buses.")] = None,
    formula: Formula = False,
    power_factor: PowerFactor = 1.0,
    max_size_kw: Annotated[float | None, _option("KW", "Largest unit. Default: the total load.")] = None,
    step_kw: Annotated[float | None, _option("KW", "Sizes are whole multiples of this.")] = None,
    max_penetration: Annotated[
        float | None, _option("FRACTION", "Cap on the total size, as a fraction of the load.")
    ] = None,
    v_min: Annotated[float | None, _option("PU", "Lowest voltage at every bus. Default: the case's, or 0.9.")] = None,
    v_max: Annotated[float | None, _option("PU", "Highest voltage at every bus. Default: the case's, or 1.1.")] = None,
    q_limits: QLimits = False,
    method: Annotated[
        str, _option("NAME", "auto, exact, milp, greedy, eo, ceo, pceo-public or pceo-private.")
    ] = "auto",
    evaluations: Annotated[
        int | None, _option("N", "Power flows that a search may use. Default for an algorithm: 30,000.")
    ] = None,
    seed: Annotated[int, _option("N", "Seed of the random numbers.")] = 0,
    time_limit: Annotated[
        float | None, _option("SECONDS", "Default: 20 for auto, 600 for exact and milp, else none.")
    ] = None,
    gap: Annotated[float, _option("FRACTION", "Stop once the plan is proven this close to the best.")] = 1e-4,
    solver: Annotated[str, _option("NAME", "Pyomo solver for the model.")] = "highs",
    polish: Annotated[bool, typer.Option("--polish", help="Polish an algorithm's sizes by gradient.")] = False,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    write_model: Annotated[str | None, _option("FILE", "Also write the Pyomo model, as .lp or .mps.")] = None,
    as_json: Json = False,
) -> None:
    """Find where to build new units, and how large, for the least loss.

    On a radial feeder the answer comes with a proven bound. Ctrl-C gives the best plan so far.

    Example:  planner place ieee69 --units 3 -o plan.xlsx
    """
    arguments = {
        **locals(),
        "sites": names(sites),
        "candidates": names(candidates),
        "exclude": names(exclude),
    }
    del arguments["as_json"]
    run(lambda: planner.place(**arguments, progress=True), as_json=as_json)
