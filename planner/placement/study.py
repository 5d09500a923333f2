"""The placement study, from a case to a checked result."""

from dataclasses import fields
from pathlib import Path

from metaheuristics.search import Algorithm
from planner.answers import Answer
from planner.effort import DEFAULT_GAP, Effort
from planner.options import Buses, Options
from planner.outputs import Outputs
from planner.placement.insights import Insights
from planner.placement.methods import solve
from planner.placement.objectives import Weights
from planner.placement.problem import Plan
from planner.placement.request import Request, prepare
from planner.placement.result import PlaceResult, place_result
from planner.placement.verdict import foregone_verdict, judge
from planner.results import PathLike
from planner.watch import watching


def place(
    case: object,
    *,
    units: int | None = None,
    siting: str = "joint",
    sites: Buses = None,
    candidates: Buses = None,
    exclude: Buses = None,
    formula: bool = False,
    power_factor: float = 1.0,
    max_size_kw: float | None = None,
    step_kw: float | None = None,
    max_penetration: float | None = None,
    v_min: float | None = None,
    v_max: float | None = None,
    q_limits: bool = False,
    profile: object = None,
    technology: str | None = None,
    objective: str = "loss",
    weights: Weights = None,
    normalise: str = "range",
    loss_price_per_kwh: float | None = None,
    energy_price_per_kwh: float | None = None,
    hours_per_year: float | None = None,
    capital_per_kw: float | None = None,
    upkeep_per_kw: float | None = None,
    interest: float | None = None,
    lifetime_years: float | None = None,
    method: str | Algorithm = "auto",
    evaluations: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    solver: str = "highs",
    polish: bool = False,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    write_model: PathLike | None = None,
    progress: bool = False,
) -> PlaceResult:
    """Find the sites and sizes of at most `units` new units that give the least loss, or another objective.

    The arguments are the options of `planner place`. Raises InputError for a bad case or option, and
    ConvergenceError if the network has no power flow as it stands. Limits that cannot be met are not an
    error: see the result's `status`.
    """
    arguments = locals()
    request = Request(**{field.name: arguments[field.name] for field in fields(Request)})
    effort = Effort(
        method=method, evaluations=evaluations, seed=seed, time_limit=time_limit, gap=gap, solver=solver, polish=polish
    )
    options, outputs = Options(), Outputs(output=output, plots=plots, plot_format=plot_format)
    effort.check(options)
    written: tuple[Path, ...] = ()
    with watching(None, progress=progress) as clock:
        study = prepare(case, request, options, outputs)
        if write_model is not None:
            from planner.placement.public_model import PlacementModel  # Pyomo is slow to import

            written = (PlacementModel(study).write(write_model),)
        watch, answer = clock.afresh(effort.seconds()), Answer[Plan]()
        verdict = foregone_verdict(study.problem)
        if verdict is None:
            answer = solve(study.problem, effort, watch)
            verdict = judge(study.problem, answer, effort, watch)
    insights = (
        Insights(study, effort, answer, verdict, progress=progress, at_once=watch.interrupted)
        if verdict.checked
        else None
    )
    return outputs.deliver(place_result(study, effort, answer, verdict, watch.elapsed, insights), written)
