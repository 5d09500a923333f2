"""The dispatch model for users who want to add constraints of their own."""

from typing import Any

from planner.dispatch.milp import DispatchRefinement
from planner.dispatch.model import DispatchFormulation
from planner.dispatch.problem import Problem
from planner.dispatch.request import Request, prepare
from planner.dispatch.result import DispatchResult, dispatch_result
from planner.effort import THERMAL_GAP, Effort
from planner.options import Options, asked
from planner.outputs import Outputs
from planner.public_models import PublicModel
from planner.watch import Watch


class DispatchModel(PublicModel[DispatchResult]):
    """Made by `dispatch_model`. Constrain `model.output_mw[unit]`, for each name in `model.units`."""

    def __init__(self, problem: Problem, request: Request) -> None:
        # A user's constraints may tell identical units apart, so they are not counted together.
        self._built, self._request = DispatchFormulation(problem, grouped=False), request
        super().__init__(self._built.model, self._built.objective, problem.fleet.files, THERMAL_GAP)

    def _solve(self, effort: Effort, watch: Watch) -> DispatchResult:
        answer = DispatchRefinement(self._built, effort, watch, extended=True).run()
        return dispatch_result(self._built.problem, self._request, effort, answer, watch)


def dispatch_model(case: object, **question: Any) -> DispatchModel:
    """The Pyomo model of a fleet. It takes the arguments of `dispatch` from `objective` to `lossless`."""
    request = asked(Request, question)
    return DispatchModel(prepare(case, request, Options(), Outputs()), request)
