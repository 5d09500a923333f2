"""The Pareto study, from a case to a checked front."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from planner.answers import why_stopped
from planner.effort import DEFAULT_GAP, EXACT_METHODS, THERMAL_GAP, Effort
from planner.fronts.methods import AUTO_SECONDS, find_front, trade_off_for
from planner.fronts.points import Front
from planner.fronts.result import ParetoResult
from planner.fronts.verdict import pareto_result
from planner.options import Options
from planner.outputs import Outputs
from planner.provenance import command_line, not_at_default
from planner.results import PathLike
from planner.watch import watching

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
    effort = Effort(
        method=method,
        evaluations=evaluations,
        seed=seed,
        time_limit=time_limit,
        gap=usual_gap if gap is None else gap,
        solver=solver,
    )
    options, outputs = Options(), Outputs(output=output, plots=plots, plot_format=plot_format)
    effort.check(options, fronts=True)
    options.number("points", points, 2, 10_000, whole=True)
    options.number("jobs", jobs, 1, whole=True)
    with watching(None, progress=progress) as clock:
        trade_off = trade_off_for(study, case, objectives, options, outputs, **question)
        watch = clock.afresh(effort.seconds(AUTO_SECONDS))
        front, reference = find_front(trade_off, points, effort, jobs, watch), Front()
        stopped, seconds = why_stopped(watch), watch.elapsed
        if method not in EXACT_METHODS and front.points and not trade_off.no_exact:
            exact = replace(effort, method="exact", evaluations=None, gap=REFERENCE_GAP)
            reference = trade_off.exact(REFERENCE_POINTS, exact, jobs, watch.within(REFERENCE_SECONDS))
    given = {"points": points, "method": effort.method_name, "seed": seed, "gap": gap}
    command = command_line(
        f"pareto {study}", trade_off.case.origin, trade_off.question | not_at_default(effort) | given
    )
    return outputs.deliver(pareto_result(trade_off, front, reference, effort, command, seconds, stopped))
