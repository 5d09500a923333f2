"""The commitment model for users who want to add constraints of their own."""

from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import THERMAL_GAP, Outputs
from planner.framework.options import part_of, takes
from planner.optimisation.public_models import PublicModel
from planner.optimisation.settings import SolveSettings
from planner.studies.commit.exact.model import CommitmentFormulation
from planner.studies.commit.exact.refinement import CommitmentRefinement
from planner.studies.commit.options import CommitmentModelOptions, CommitQuestion
from planner.studies.commit.problem import Problem
from planner.studies.commit.request import prepare
from planner.studies.commit.result import CommitResult, commit_result
from planner.studies.commit.shortfalls import plain_shortfalls


class CommitmentModel(PublicModel[CommitResult]):
    """Made by `commitment_model`. Constrain `model.on`, `start`, `stop` and `output_mw`, each by [unit, hour]."""

    def __init__(self, problem: Problem, question: CommitQuestion) -> None:
        # A user's constraints may tell identical units apart, so they are not counted together.
        self._formulation = CommitmentFormulation(problem, grouped=False)
        self._question = question
        super().__init__(self._formulation.model, self._formulation.objective, problem.fleet.files, THERMAL_GAP)

    def _solve(self, settings: SolveSettings, clock: Clock) -> CommitResult:
        problem = self._formulation.problem
        answer = CommitmentRefinement(self._formulation, settings, clock, extended=True).run()
        return commit_result(problem, self._question, settings, answer, clock, plain_shortfalls(problem))


@takes(CommitmentModelOptions)
def commitment_model(options: CommitmentModelOptions) -> CommitmentModel:
    """The Pyomo model of a fleet, with one set of variables for each unit."""
    question = part_of(options, CommitQuestion)
    problem = prepare(options.case, question, InputChecks.of(options), Outputs())
    return CommitmentModel(problem, question)
