"""The commitment study, from a case to a checked result."""

from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.optimisation.answers import Answer
from planner.optimisation.settings import THERMAL_AUTO_SECONDS, SolveSettings
from planner.studies.commit.methods import solve
from planner.studies.commit.options import CommitOptions, CommitQuestion
from planner.studies.commit.request import prepare
from planner.studies.commit.result import CommitResult, commit_result
from planner.studies.commit.shortfalls import plain_shortfalls


@takes(CommitOptions)
def commit(options: CommitOptions) -> CommitResult:
    """Decide which units run in each hour, and at what output, for the least fuel and start cost.

    Raises InputError for a bad case or option.
    """
    checks = InputChecks.of(options)
    question = part_of(options, CommitQuestion)
    settings = part_of(options, SolveSettings)
    settings.check(checks)
    problem = prepare(options.case, question, checks, options)
    written = []
    if options.write_model is not None:
        from planner.studies.commit.public_model import CommitmentModel  # Pyomo is slow to import

        written.append(CommitmentModel(problem, question).write(options.write_model))
    with timed(settings.seconds(THERMAL_AUTO_SECONDS), progress=options.progress) as clock:
        shortfalls = plain_shortfalls(problem)
        answer = Answer() if shortfalls else solve(problem, settings, clock)
        result = commit_result(problem, question, settings, answer, clock, shortfalls)
    return deliver(result, options, written)
