"""The dispatch study, from a case to a checked result."""

from metaheuristics.search import Algorithm
from planner.dispatch.methods import solve
from planner.dispatch.request import Request, prepare
from planner.dispatch.result import DispatchResult, dispatch_result
from planner.effort import THERMAL_AUTO_SECONDS, THERMAL_GAP, Effort
from planner.options import Options
from planner.outputs import Outputs
from planner.results import PathLike
from planner.watch import watching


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
    effort = Effort(
        method=method, evaluations=evaluations, seed=seed, time_limit=time_limit, gap=gap, solver=solver, polish=polish
    )
    options, outputs = Options(), Outputs(output=output, plots=plots, plot_format=plot_format)
    effort.check(options)
    problem, written = prepare(case, request, options, outputs), []
    if write_model is not None:
        from planner.dispatch.public_model import DispatchModel  # Pyomo is slow to import

        written.append(DispatchModel(problem, request).write(write_model))
    with watching(effort.seconds(THERMAL_AUTO_SECONDS), progress=progress) as watch:
        result = dispatch_result(problem, request, effort, solve(problem, effort, watch), watch)
    return outputs.deliver(result, written)
