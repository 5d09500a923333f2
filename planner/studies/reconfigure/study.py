"""The reconfiguration study, from a case to a checked result."""

from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.reconfigure.methods import solve
from planner.studies.reconfigure.options import ReconfigureOptions, ReconfigureQuestion
from planner.studies.reconfigure.problem.definition import Configuration
from planner.studies.reconfigure.request import prepare
from planner.studies.reconfigure.result import ReconfigureResult, reconfigure_result
from planner.studies.reconfigure.verdict import foregone_verdict, judge

AUTO_SECONDS = 60.0


@takes(ReconfigureOptions)
def reconfigure(options: ReconfigureOptions) -> ReconfigureResult:
    """Find the open switches that give a radial network its least loss, alone or with at most `units` new units.

    Raises InputError for a bad case or option, and ConvergenceError if the network has no power flow as it stands.
    Limits that cannot be met are not an error: see the result's `status`.
    """
    checks = InputChecks.of(options)
    settings = part_of(options, SolveSettings)
    settings.check(checks)
    model_files = []
    with timed(None, progress=options.progress) as whole_run:
        study = prepare(options.case, part_of(options, ReconfigureQuestion), checks, options)
        if options.write_model is not None:
            from planner.studies.reconfigure.public_model import ReconfigurationModel  # Pyomo is slow to import

            model_files.append(ReconfigurationModel(study).write(options.write_model))
        clock = whole_run.afresh(settings.seconds(AUTO_SECONDS))
        answer = Answer[Configuration]()
        verdict = foregone_verdict(study.problem)
        if verdict is None:
            answer = solve(study.problem, settings, clock)
            verdict = judge(study.problem, answer, settings, clock)
        result = reconfigure_result(study, settings, answer, verdict, clock)
    return deliver(result, options, model_files)
