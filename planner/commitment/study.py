"""The commitment study, from a case to a checked result."""

from metaheuristics.search import Algorithm
from planner.answers import Answer
from planner.commitment.methods import solve
from planner.commitment.request import Request, prepare
from planner.commitment.result import CommitResult, commit_result
from planner.commitment.shortfalls import plain_shortfalls
from planner.effort import THERMAL_AUTO_SECONDS, THERMAL_GAP, Effort
from planner.options import Options
from planner.outputs import Outputs
from planner.results import PathLike
from planner.watch import watching


def commit(
    case: object,
    *,
    copies: int = 1,
    reserve: float | None = None,
    method: str | Algorithm = "auto",
    evaluations: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    gap: float = THERMAL_GAP,
    solver: str = "highs",
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    write_model: PathLike | None = None,
    progress: bool = False,
) -> CommitResult:
    """Decide which units run in each hour, and at what output, for the least fuel and start cost.

    The arguments are the options of `planner commit`. Raises InputError for a bad case or option.
    """
    request = Request(copies=copies, reserve=reserve)
    effort = Effort(method=method, evaluations=evaluations, seed=seed, time_limit=time_limit, gap=gap, solver=solver)
    options, outputs = Options(), Outputs(output=output, plots=plots, plot_format=plot_format)
    effort.check(options)
    problem, written = prepare(case, request, options, outputs), []
    if write_model is not None:
        from planner.commitment.public_model import CommitmentModel  # Pyomo is slow to import

        written.append(CommitmentModel(problem, request).write(write_model))
    with watching(effort.seconds(THERMAL_AUTO_SECONDS), progress=progress) as watch:
        shortfalls = plain_shortfalls(problem)
        answer = Answer() if shortfalls else solve(problem, effort, watch)
        result = commit_result(problem, request, effort, answer, watch, shortfalls)
    return outputs.deliver(result, written)
