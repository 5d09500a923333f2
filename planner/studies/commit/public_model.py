"""The commitment model for users who want to add constraints of their own."""

from typing import Any

from planner.framework.checks import InputChecks, asked
from planner.framework.clock import Clock
from planner.framework.outputs import Outputs
from planner.optimisation.public_models import PublicModel
from planner.optimisation.settings import THERMAL_GAP, SolveSettings
from planner.studies.commit.milp import CommitmentRefinement
from planner.studies.commit.model import CommitmentFormulation
from planner.studies.commit.problem import Problem
from planner.studies.commit.request import Request, prepare
from planner.studies.commit.result import CommitResult, commit_result
from planner.studies.commit.shortfalls import plain_shortfalls


class CommitmentModel(PublicModel[CommitResult]):
    """Made by `commitment_model`. Constrain `model.on`, `start`, `stop` and `output_mw`, each by [unit, hour]."""

    def __init__(self, problem: Problem, request: Request) -> None:
        # A user's constraints may tell identical units apart, so they are not counted together.
        self._built, self._request = CommitmentFormulation(problem, grouped=False), request
        super().__init__(self._built.model, self._built.objective, problem.fleet.files, THERMAL_GAP)

    def _solve(self, settings: SolveSettings, clock: Clock) -> CommitResult:
        answer, problem = CommitmentRefinement(self._built, settings, clock, extended=True).run(), self._built.problem
        return commit_result(problem, self._request, settings, answer, clock, plain_shortfalls(problem))


def commitment_model(case: object, **question: Any) -> CommitmentModel:
    """The Pyomo model of a fleet, with one set of variables for each unit. It takes `copies` and `reserve`."""
    request = asked(Request, question)
    return CommitmentModel(prepare(case, request, InputChecks(), Outputs()), request)
