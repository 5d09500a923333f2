"""The investment study, from a case to a checked result."""

from networks.errors import warnings_noted
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.optimisation.settings import SolveSettings
from planner.studies.invest.checker import check_nothing
from planner.studies.invest.methods import AUTO_SECONDS, solve
from planner.studies.invest.options import InvestOptions, InvestQuestion
from planner.studies.invest.request import prepare
from planner.studies.invest.result import InvestResult, invest_result


@takes(InvestOptions)
def invest(options: InvestOptions) -> InvestResult:
    """Choose the technologies, their sites and sizes, and how to run them, for the least yearly cost.

    Raises InputError for a bad case or option, and ConvergenceError if the network has no power flow as it stands.
    Limits that cannot be met are not an error: see the result's `status`.
    """
    checks = InputChecks.of(options)
    settings = part_of(options, SolveSettings)
    if not checks.faults:
        settings.check(checks)
    study = prepare(options.case, part_of(options, InvestQuestion), checks, options)
    model_files = []
    with warnings_noted(study.network.warnings), timed(None, progress=options.progress) as whole_run:
        base = check_nothing(study.problem)
        if options.write_model is not None:
            from planner.studies.invest.public_model import InvestmentModel  # Pyomo is slow to import

            model_files.append(InvestmentModel(study).write(options.write_model))
        clock = whole_run.afresh(settings.seconds(AUTO_SECONDS) or AUTO_SECONDS)
        answer = solve(study.problem, base.series, settings, clock)
        result = invest_result(study, settings, answer, base, clock)
    return deliver(result, options, model_files)
