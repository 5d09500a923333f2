"""The placement study, from a case to a checked result."""

from dataclasses import fields
from pathlib import Path

from metaheuristics.search import Algorithm
from planner.framework.checks import Buses, InputChecks
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.results import PathLike
from planner.optimisation.answers import Answer
from planner.optimisation.settings import DEFAULT_GAP, SolveSettings
from planner.studies.place.follow_up import Insights
from planner.studies.place.methods.solving import solve
from planner.studies.place.problem.definition import Plan
from planner.studies.place.problem.objectives import Weights
from planner.studies.place.request import Request, prepare
from planner.studies.place.result import PlaceResult, place_result
from planner.studies.place.verdict import foregone_verdict, judge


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
    settings = SolveSettings(
        method=method, evaluations=evaluations, seed=seed, time_limit=time_limit, gap=gap, solver=solver, polish=polish
    )
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    settings.check(checks)
    written: tuple[Path, ...] = ()
    with timed(None, progress=progress) as whole_run:
        study = prepare(case, request, checks, outputs)
        if write_model is not None:
            from planner.studies.place.public_model import PlacementModel  # Pyomo is slow to import

            written = (PlacementModel(study).write(write_model),)
        clock, answer = whole_run.afresh(settings.seconds()), Answer[Plan]()
        verdict = foregone_verdict(study.problem)
        if verdict is None:
            answer = solve(study.problem, settings, clock)
            verdict = judge(study.problem, answer, settings, clock)
    insights = (
        Insights(study, settings, answer, verdict, progress=progress, at_once=clock.interrupted)
        if verdict.checked
        else None
    )
    return outputs.deliver(place_result(study, settings, answer, verdict, clock.elapsed, insights), written)
