"""The Pareto study, from a case to a checked front."""

from dataclasses import replace

from planner.framework.checks import InputChecks
from planner.framework.clock import Clock, timed
from planner.framework.common_options import DEFAULT_GAP, THERMAL_GAP
from planner.framework.delivery import deliver
from planner.framework.options import not_at_default, part_of, takes
from planner.framework.outputs import refuse_map
from planner.framework.provenance import command_line
from planner.optimisation.answers import why_stopped
from planner.optimisation.fronts import Front, TradeOff
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.pareto.methods import AUTO_SECONDS, find_front
from planner.studies.pareto.options import FrontQuestion, ParetoOptions
from planner.studies.pareto.request import trade_off_for
from planner.studies.pareto.result import ParetoResult
from planner.studies.pareto.verdict import pareto_result

# The exact front that a search is measured against.
REFERENCE_POINTS = 12
REFERENCE_SECONDS = 30.0
REFERENCE_GAP = 1e-4
NO_REFERENCE = "The exact front was not found in time, so the indicators measure this front against its own ends."


@takes(ParetoOptions)
def pareto(options: ParetoOptions) -> ParetoResult:
    """Find the plans that no other beats on all of `objectives` at once.

    Of the arguments that state the question, give only those of the chosen `study`.
    """
    checks = InputChecks.of(options)
    settings = _settings(options)
    settings.check(checks, fronts=True)
    if options.study == "place":
        refuse_map(options, checks)
    question = not_at_default(options, FrontQuestion)
    with timed(None, progress=options.progress) as whole_run:
        trade_off = trade_off_for(options.study, options.case, options.objectives, question, checks, options)
        clock = whole_run.afresh(settings.seconds(AUTO_SECONDS))
        front = find_front(trade_off, options.points, settings, options.jobs, clock)
        stopped = why_stopped(clock)
        seconds = clock.elapsed
        reference = Front()
        notes = []
        if settings.method not in EXACT_METHODS and front.points and not trade_off.no_exact:
            reference = _reference_front(trade_off, settings, options.jobs, clock)
            if not reference.points:
                notes.append(NO_REFERENCE)
    command = _command(options, trade_off, settings)
    result = pareto_result(trade_off, front, reference, settings, command, seconds, stopped)
    return deliver(replace(result, notes=notes), options)


def _settings(options: ParetoOptions) -> SolveSettings:
    settings = part_of(options, SolveSettings)
    if options.gap is not None:
        return settings
    return replace(settings, gap=THERMAL_GAP if options.study == "dispatch" else DEFAULT_GAP)


def _reference_front(trade_off: TradeOff, settings: SolveSettings, jobs: int | None, clock: Clock) -> Front:
    """Empty unless the exact front is found whole and in time."""
    clock = clock.within(REFERENCE_SECONDS)
    if clock.expired:
        return Front()
    exact_settings = replace(settings, method="exact", evaluations=None, gap=REFERENCE_GAP)
    exact = trade_off.exact(REFERENCE_POINTS, exact_settings, jobs, clock)
    return Front() if exact.unsolved or clock.expired else exact


def _command(options: ParetoOptions, trade_off: TradeOff, settings: SolveSettings) -> str:
    given = {
        **trade_off.question,
        **not_at_default(settings),
        "points": options.points,
        "method": settings.method_name,
        "seed": settings.seed,
        "gap": options.gap,
    }
    return command_line(f"pareto {options.study}", trade_off.case.origin, given)
