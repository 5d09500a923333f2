"""The Pareto study, from a case to a checked front."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.provenance import command_line, not_at_default
from planner.framework.results import PathLike
from planner.optimisation.answers import why_stopped
from planner.optimisation.settings import DEFAULT_GAP, EXACT_METHODS, THERMAL_GAP, SolveSettings
from planner.studies.pareto.methods import AUTO_SECONDS, find_front, trade_off_for
from planner.studies.pareto.points import Front
from planner.studies.pareto.result import ParetoResult
from planner.studies.pareto.verdict import pareto_result

# The exact front that a search is measured against.
REFERENCE_POINTS, REFERENCE_SECONDS, REFERENCE_GAP = 12, 30.0, 1e-4


def pareto(
    study: str,
    case: object,
    *,
    objectives: Iterable[str] | str | None = None,
    points: int | None = None,
    method: object = "auto",
    evaluations: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    gap: float | None = None,
    solver: str = "highs",
    jobs: int | None = None,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    progress: bool = False,
    **question: Any,
) -> ParetoResult:
    """Find the plans that no other beats on all of `objectives` at once.

    `study` is place or dispatch, and `question` holds that study's own arguments, and for place `output_range`.
    """
    usual_gap = THERMAL_GAP if study == "dispatch" else DEFAULT_GAP
    settings = SolveSettings(
        method=method,
        evaluations=evaluations,
        seed=seed,
        time_limit=time_limit,
        gap=usual_gap if gap is None else gap,
        solver=solver,
    )
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    settings.check(checks, fronts=True)
    checks.number("points", points, 2, 10_000, whole=True)
    checks.number("jobs", jobs, 1, whole=True)
    with timed(None, progress=progress) as whole_run:
        trade_off = trade_off_for(study, case, objectives, checks, outputs, **question)
        clock = whole_run.afresh(settings.seconds(AUTO_SECONDS))
        front, reference = find_front(trade_off, points, settings, jobs, clock), Front()
        stopped, seconds = why_stopped(clock), clock.elapsed
        if method not in EXACT_METHODS and front.points and not trade_off.no_exact:
            exact = replace(settings, method="exact", evaluations=None, gap=REFERENCE_GAP)
            reference = trade_off.exact(REFERENCE_POINTS, exact, jobs, clock.within(REFERENCE_SECONDS))
    given = {"points": points, "method": settings.method_name, "seed": seed, "gap": gap}
    command = command_line(
        f"pareto {study}", trade_off.case.origin, trade_off.question | not_at_default(settings) | given
    )
    return outputs.deliver(pareto_result(trade_off, front, reference, settings, command, seconds, stopped))
