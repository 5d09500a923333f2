"""The commitment model for users who want to add constraints of their own."""

from typing import Any

from planner.commitment.milp import CommitmentRefinement
from planner.commitment.model import CommitmentFormulation
from planner.commitment.problem import Problem
from planner.commitment.request import Request, prepare
from planner.commitment.result import CommitResult, commit_result
from planner.commitment.shortfalls import plain_shortfalls
from planner.effort import THERMAL_GAP, Effort
from planner.options import Options, asked
from planner.outputs import Outputs
from planner.public_models import PublicModel
from planner.watch import Watch


class CommitmentModel(PublicModel[CommitResult]):
    """Made by `commitment_model`. Constrain `model.on`, `start`, `stop` and `output_mw`, each by [unit, hour]."""

    def __init__(self, problem: Problem, request: Request) -> None:
        # A user's constraints may tell identical units apart, so they are not counted together.
        self._built, self._request = CommitmentFormulation(problem, grouped=False), request
        super().__init__(self._built.model, self._built.objective, problem.fleet.files, THERMAL_GAP)

    def _solve(self, effort: Effort, watch: Watch) -> CommitResult:
        answer, problem = CommitmentRefinement(self._built, effort, watch, extended=True).run(), self._built.problem
        return commit_result(problem, self._request, effort, answer, watch, plain_shortfalls(problem))


def commitment_model(case: object, **question: Any) -> CommitmentModel:
    """The Pyomo model of a fleet, with one set of variables for each unit. It takes `copies` and `reserve`."""
    request = asked(Request, question)
    return CommitmentModel(prepare(case, request, Options(), Outputs()), request)
