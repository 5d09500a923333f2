"""planner place."""

from typing import Annotated

from planner.cli.common import (
    Case,
    Evaluations,
    Formula,
    Gap,
    Json,
    Method,
    Output,
    PlotFormat,
    Plots,
    Polish,
    PowerFactor,
    Profile,
    QLimits,
    Seed,
    SolverName,
    Technology,
    TimeLimit,
    VMax,
    VMin,
    WriteModel,
    option,
    run_study,
)


def place(
    case: Case,
    units: Annotated[int | None, option("N", "Most units to build. Default: 1, or one for each of --sites.")] = None,
    siting: Annotated[
        str, option("HOW", "joint searches sites and sizes together; sensitivity sizes the top-ranked buses.")
    ] = "joint",
    sites: Annotated[list[str] | None, option("A,B", "Size units at these buses.")] = None,
    candidates: Annotated[list[str] | None, option("A,B", "Allow only these buses.")] = None,
    exclude: Annotated[list[str] | None, option("A,B", "Never build at these buses.")] = None,
    formula: Formula = False,
    power_factor: PowerFactor = 1.0,
    max_size_kw: Annotated[float | None, option("KW", "Largest unit. Default: the total load.")] = None,
    step_kw: Annotated[float | None, option("KW", "Sizes are whole multiples of this.")] = None,
    max_penetration: Annotated[
        float | None, option("FRACTION", "Cap on the total size, as a fraction of the load.")
    ] = None,
    v_min: VMin = None,
    v_max: VMax = None,
    q_limits: QLimits = False,
    profile: Profile = None,
    technology: Technology = None,
    objective: Annotated[str, option("NAME", "loss, loss-cost, investment, purchase or stability.")] = "loss",
    weights: Annotated[str | None, option("A,B,C,D", "A mix of loss-cost, investment, purchase and stability.")] = None,
    normalise: Annotated[str, option("range|ratio", "How a mix puts its objectives on one scale.")] = "range",
    loss_price_per_kwh: Annotated[float | None, option("PRICE", "Default: the case's, or 0.5.")] = None,
    energy_price_per_kwh: Annotated[float | None, option("PRICE", "Default: the case's, or the loss price.")] = None,
    hours_per_year: Annotated[
        float | None, option("HOURS", "Default: the case's, or 8700; with a profile, 8760.")
    ] = None,
    capital_per_kw: Annotated[float | None, option("COST", "To build. Default: the case's, or 9000.")] = None,
    upkeep_per_kw: Annotated[float | None, option("COST", "Each year. Default: the case's, or 2000.")] = None,
    interest: Annotated[float | None, option("FRACTION", "Each year. Default: the case's, or 0.068.")] = None,
    lifetime_years: Annotated[float | None, option("YEARS", "Default: the case's, or 20.")] = None,
    method: Method = "auto",
    evaluations: Evaluations = None,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    gap: Gap = 1e-4,
    solver: SolverName = "highs",
    polish: Polish = False,
    output: Output = None,
    plots: Plots = None,
    plot_format: PlotFormat = "png",
    write_model: WriteModel = None,
    as_json: Json = False,
) -> None:
    """Find where to build new units, and how large, for the least loss or cost.

    On a radial feeder the answer comes with a proven bound. Ctrl-C gives the best plan so far.

    Example:  planner place ieee69 --units 3 -o plan.xlsx
    """
    run_study("place", locals())
