"""The commitment study, from a case to a checked result."""

from metaheuristics.search import Algorithm
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.results import PathLike
from planner.optimisation.answers import Answer
from planner.optimisation.settings import THERMAL_AUTO_SECONDS, THERMAL_GAP, SolveSettings
from planner.studies.commit.methods import solve
from planner.studies.commit.request import Request, prepare
from planner.studies.commit.result import CommitResult, commit_result
from planner.studies.commit.shortfalls import plain_shortfalls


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
    settings = SolveSettings(
        method=method, evaluations=evaluations, seed=seed, time_limit=time_limit, gap=gap, solver=solver
    )
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    settings.check(checks)
    problem, written = prepare(case, request, checks, outputs), []
    if write_model is not None:
        from planner.studies.commit.public_model import CommitmentModel  # Pyomo is slow to import

        written.append(CommitmentModel(problem, request).write(write_model))
    with timed(settings.seconds(THERMAL_AUTO_SECONDS), progress=progress) as clock:
        shortfalls = plain_shortfalls(problem)
        answer = Answer() if shortfalls else solve(problem, settings, clock)
        result = commit_result(problem, request, settings, answer, clock, shortfalls)
    return outputs.deliver(result, written)
