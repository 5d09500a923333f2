"""The reconfiguration study, from a case to a checked result."""

from functools import partial

from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.optimisation.settings import SolveSettings
from planner.studies.reconfigure.methods import solve
from planner.studies.reconfigure.options import ReconfigureOptions, ReconfigureQuestion
from planner.studies.reconfigure.request import read_study
from planner.studies.reconfigure.result import ReconfigureResult
from planner.studies.reconfigure.solving import solved_by

AUTO_SECONDS = 60.0


@takes(ReconfigureOptions)
def reconfigure(options: ReconfigureOptions) -> ReconfigureResult:
    """Find the open switches that give a radial network its least loss, alone or with at most `units` new units.

    Raises InputError for a bad case or option, and ConvergenceError if the network has no power flow as it stands.
    Limits that cannot be met are not an error: see the result's `status`.
    """
    checks = InputChecks.of(options)
    settings = SolveSettings.checked(options, checks)
    model_files = []
    with timed(None, progress=options.progress) as whole_run:
        study = read_study(options.case, part_of(options, ReconfigureQuestion), checks, options)
        clock = whole_run.afresh(settings.seconds(AUTO_SECONDS))
        study = study.as_asked(clock)
        if options.write_model is not None:
            with clock.paused():
                from planner.studies.reconfigure.public_model import ReconfigurationModel  # Pyomo is slow to import

                model_files.append(ReconfigurationModel(study).write(options.write_model))
        result = solved_by(partial(solve, study.problem, settings), study, settings, clock)
    return deliver(result, options, model_files)
