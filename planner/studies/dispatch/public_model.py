"""The dispatch model for users who want to add constraints of their own."""

from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import THERMAL_GAP, Outputs
from planner.framework.options import part_of, takes
from planner.optimisation.public_models import PublicModel
from planner.optimisation.settings import SolveSettings
from planner.studies.dispatch.exact.model import DispatchFormulation
from planner.studies.dispatch.exact.refinement import DispatchRefinement
from planner.studies.dispatch.options import DispatchModelOptions, DispatchQuestion
from planner.studies.dispatch.problem import Problem
from planner.studies.dispatch.request import prepare
from planner.studies.dispatch.result import DispatchResult, dispatch_result


class DispatchModel(PublicModel[DispatchResult]):
    """Made by `dispatch_model`. Constrain `model.output_mw[unit]`, for each name in `model.units`."""

    def __init__(self, problem: Problem, question: DispatchQuestion) -> None:
        # A user's constraints may tell identical units apart, so they are not counted together.
        self._formulation = DispatchFormulation(problem, grouped=False)
        self._question = question
        super().__init__(self._formulation.model, self._formulation.objective, problem.fleet.files, THERMAL_GAP)

    def _solve(self, settings: SolveSettings, clock: Clock) -> DispatchResult:
        answer = DispatchRefinement(self._formulation, settings, clock, extended=True).run()
        return dispatch_result(self._formulation.problem, self._question, settings, answer, clock)


@takes(DispatchModelOptions)
def dispatch_model(options: DispatchModelOptions) -> DispatchModel:
    """The Pyomo model of a fleet."""
    question = part_of(options, DispatchQuestion)
    problem = prepare(options.case, question, InputChecks.of(options), Outputs())
    return DispatchModel(problem, question)
