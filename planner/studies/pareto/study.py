"""The Pareto study, from a case to a checked front."""

from dataclasses import replace

from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.common_options import DEFAULT_GAP, THERMAL_GAP
from planner.framework.delivery import deliver
from planner.framework.options import not_at_default, part_of, takes
from planner.framework.provenance import command_line
from planner.optimisation.answers import why_stopped
from planner.optimisation.fronts import Front
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.pareto.methods import AUTO_SECONDS, find_front, trade_off_for
from planner.studies.pareto.options import FrontQuestion, ParetoOptions
from planner.studies.pareto.result import ParetoResult
from planner.studies.pareto.verdict import pareto_result

# The exact front that a search is measured against.
REFERENCE_POINTS, REFERENCE_SECONDS, REFERENCE_GAP = 12, 30.0, 1e-4


@takes(ParetoOptions)
def pareto(options: ParetoOptions) -> ParetoResult:
    """Find the plans that no other beats on all of `objectives` at once.

    Of the arguments that state the question, give only those of the chosen `study`.
    """
    checks = InputChecks.of(options)
    study, points, jobs = options.study, options.points, options.jobs
    settings = part_of(options, SolveSettings)
    if options.gap is None:
        settings = replace(settings, gap=THERMAL_GAP if study == "dispatch" else DEFAULT_GAP)
    settings.check(checks, fronts=True)
    question = not_at_default(options, FrontQuestion)
    with timed(None, progress=options.progress) as whole_run:
        trade_off = trade_off_for(study, options.case, options.objectives, checks, options, **question)
        clock = whole_run.afresh(settings.seconds(AUTO_SECONDS))
        front, reference = find_front(trade_off, points, settings, jobs, clock), Front()
        stopped, seconds = why_stopped(clock), clock.elapsed
        if settings.method not in EXACT_METHODS and front.points and not trade_off.no_exact:
            exact = replace(settings, method="exact", evaluations=None, gap=REFERENCE_GAP)
            reference = trade_off.exact(REFERENCE_POINTS, exact, jobs, clock.within(REFERENCE_SECONDS))
    given = {"points": points, "method": settings.method_name, "seed": settings.seed, "gap": options.gap}
    command = command_line(
        f"pareto {study}", trade_off.case.origin, trade_off.question | not_at_default(settings) | given
    )
    return deliver(pareto_result(trade_off, front, reference, settings, command, seconds, stopped), options)
