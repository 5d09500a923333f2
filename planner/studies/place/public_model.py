"""The placement model for users who want to add constraints of their own."""

from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import DEFAULT_GAP, Outputs
from planner.framework.options import part_of, takes
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.public_models import PublicModel
from planner.optimisation.settings import SolveSettings
from planner.studies.place.methods.proving import require_model
from planner.studies.place.options import PlacementModelOptions, PlaceQuestion
from planner.studies.place.proof.milp import PlacementRefinement, formulation_of
from planner.studies.place.request import Study, prepare
from planner.studies.place.result import PlaceResult, place_result
from planner.studies.place.verdict import foregone_verdict, judge


class PlacementModel(PublicModel[PlaceResult]):
    """Made by `placement_model`. Constrain `model.build[bus]` and `model.size_kw[bus]`, for each of `model.sites`."""

    def __init__(self, study: Study) -> None:
        require_model(study.problem)
        self._study = study
        self._formulation = formulation_of(study.problem, Clock())
        super().__init__(self._formulation.model, self._formulation.objective, study.network.files, DEFAULT_GAP)

    def _solve(self, settings: SolveSettings, clock: Clock) -> PlaceResult:
        problem = self._study.problem
        answer = Answer[Plan]()
        verdict = foregone_verdict(problem)
        if verdict is None:
            answer = PlacementRefinement(self._formulation, settings, clock, extended=True).run()
            verdict = judge(problem, answer, settings, clock)
        return place_result(self._study, settings, answer, verdict, clock.elapsed, None)


@takes(PlacementModelOptions)
def placement_model(options: PlacementModelOptions) -> PlacementModel:
    """The Pyomo model of a placement."""
    return PlacementModel(prepare(options.case, part_of(options, PlaceQuestion), InputChecks.of(options), Outputs()))
