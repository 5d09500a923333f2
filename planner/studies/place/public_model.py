"""The placement model for users who want to add constraints of their own."""

from typing import Any

from planner.framework.checks import InputChecks, asked
from planner.framework.clock import Clock
from planner.framework.outputs import Outputs
from planner.optimisation.answers import Answer
from planner.optimisation.public_models import PublicModel
from planner.optimisation.settings import DEFAULT_GAP, SolveSettings
from planner.studies.place.methods.solving import radial_feeder
from planner.studies.place.problem.definition import Plan
from planner.studies.place.proof.milp import PlacementRefinement
from planner.studies.place.proof.model import BranchFlowModel
from planner.studies.place.request import Request, Study, prepare
from planner.studies.place.result import PlaceResult, place_result
from planner.studies.place.verdict import foregone_verdict, judge


class PlacementModel(PublicModel[PlaceResult]):
    """Made by `placement_model`. Constrain `model.build[bus]` and `model.size_kw[bus]`, for each of `model.sites`."""

    def __init__(self, study: Study) -> None:
        self._study, self._built = study, BranchFlowModel(study.problem, radial_feeder(study.problem))
        super().__init__(self._built.model, self._built.objective, study.network.files, DEFAULT_GAP)

    def _solve(self, settings: SolveSettings, clock: Clock) -> PlaceResult:
        answer, verdict = Answer[Plan](), foregone_verdict(self._study.problem)
        if verdict is None:
            answer = PlacementRefinement(self._built, settings, clock, extended=True).run()
            verdict = judge(self._study.problem, answer, settings, clock)
        return place_result(self._study, settings, answer, verdict, clock.elapsed, None)


def placement_model(case: object, **question: Any) -> PlacementModel:
    """The Pyomo model of a radial case. It takes the arguments of `place` from `units` to `lifetime_years`."""
    return PlacementModel(prepare(case, asked(Request, question), InputChecks(), Outputs()))
