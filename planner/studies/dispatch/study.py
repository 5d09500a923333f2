"""The dispatch study, from a case to a checked result."""

from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.optimisation.settings import THERMAL_AUTO_SECONDS, SolveSettings
from planner.studies.dispatch.methods import solve
from planner.studies.dispatch.options import DispatchOptions, DispatchQuestion
from planner.studies.dispatch.request import prepare
from planner.studies.dispatch.result import DispatchResult, dispatch_result


@takes(DispatchOptions)
def dispatch(options: DispatchOptions) -> DispatchResult:
    """Share a demand among running units for the least fuel cost, emission, or both combined.

    Raises InputError for a bad case or option.
    """
    checks = InputChecks.of(options)
    question = part_of(options, DispatchQuestion)
    settings = part_of(options, SolveSettings)
    settings.check(checks)
    problem = prepare(options.case, question, checks, options)
    written = []
    if options.write_model is not None:
        from planner.studies.dispatch.public_model import DispatchModel  # Pyomo is slow to import

        written.append(DispatchModel(problem, question).write(options.write_model))
    with timed(settings.seconds(THERMAL_AUTO_SECONDS), progress=options.progress) as clock:
        answer = solve(problem, settings, clock)
        result = dispatch_result(problem, question, settings, answer, clock)
    return deliver(result, options, written)
