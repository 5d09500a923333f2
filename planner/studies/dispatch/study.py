"""The dispatch study, from a case to a checked result."""

from metaheuristics.search import Algorithm
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.results import PathLike
from planner.optimisation.settings import THERMAL_AUTO_SECONDS, THERMAL_GAP, SolveSettings
from planner.studies.dispatch.methods import solve
from planner.studies.dispatch.request import Request, prepare
from planner.studies.dispatch.result import DispatchResult, dispatch_result


def dispatch(
    case: object,
    *,
    objective: str = "cost",
    demand_mw: float | None = None,
    penalty_factor: float | None = None,
    lossless: bool = False,
    method: str | Algorithm = "auto",
    evaluations: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    gap: float = THERMAL_GAP,
    solver: str = "highs",
    polish: bool = False,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    write_model: PathLike | None = None,
    progress: bool = False,
) -> DispatchResult:
    """Share a demand among running units for the least fuel cost, emission, or both combined.

    The arguments are the options of `planner dispatch`. Raises InputError for a bad case or option.
    """
    request = Request(objective=objective, demand_mw=demand_mw, penalty_factor=penalty_factor, lossless=lossless)
    settings = SolveSettings(
        method=method, evaluations=evaluations, seed=seed, time_limit=time_limit, gap=gap, solver=solver, polish=polish
    )
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    settings.check(checks)
    problem, written = prepare(case, request, checks, outputs), []
    if write_model is not None:
        from planner.studies.dispatch.public_model import DispatchModel  # Pyomo is slow to import

        written.append(DispatchModel(problem, request).write(write_model))
    with timed(settings.seconds(THERMAL_AUTO_SECONDS), progress=progress) as clock:
        result = dispatch_result(problem, request, settings, solve(problem, settings, clock), clock)
    return outputs.deliver(result, written)
