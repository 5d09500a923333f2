"""The dispatch model for users who want to add constraints of their own."""

from typing import Any

from planner.framework.checks import InputChecks, asked
from planner.framework.clock import Clock
from planner.framework.outputs import Outputs
from planner.optimisation.public_models import PublicModel
from planner.optimisation.settings import THERMAL_GAP, SolveSettings
from planner.studies.dispatch.milp import DispatchRefinement
from planner.studies.dispatch.model import DispatchFormulation
from planner.studies.dispatch.problem import Problem
from planner.studies.dispatch.request import Request, prepare
from planner.studies.dispatch.result import DispatchResult, dispatch_result


class DispatchModel(PublicModel[DispatchResult]):
    """Made by `dispatch_model`. Constrain `model.output_mw[unit]`, for each name in `model.units`."""

    def __init__(self, problem: Problem, request: Request) -> None:
        # A user's constraints may tell identical units apart, so they are not counted together.
        self._built, self._request = DispatchFormulation(problem, grouped=False), request
        super().__init__(self._built.model, self._built.objective, problem.fleet.files, THERMAL_GAP)

    def _solve(self, settings: SolveSettings, clock: Clock) -> DispatchResult:
        answer = DispatchRefinement(self._built, settings, clock, extended=True).run()
        return dispatch_result(self._built.problem, self._request, settings, answer, clock)


def dispatch_model(case: object, **question: Any) -> DispatchModel:
    """The Pyomo model of a fleet. It takes the arguments of `dispatch` from `objective` to `lossless`."""
    request = asked(Request, question)
    return DispatchModel(prepare(case, request, InputChecks(), Outputs()), request)
