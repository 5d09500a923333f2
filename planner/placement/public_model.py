"""The placement model for users who want to add constraints of their own."""

from typing import Any

from planner.answers import Answer
from planner.effort import DEFAULT_GAP, Effort
from planner.options import Options, asked
from planner.outputs import Outputs
from planner.placement.methods import radial_feeder
from planner.placement.milp import PlacementRefinement
from planner.placement.model import BranchFlowModel
from planner.placement.problem import Plan
from planner.placement.request import Request, Study, prepare
from planner.placement.result import PlaceResult, place_result
from planner.placement.verdict import foregone_verdict, judge
from planner.public_models import PublicModel
from planner.watch import Watch


class PlacementModel(PublicModel[PlaceResult]):
    """Made by `placement_model`. Constrain `model.build[bus]` and `model.size_kw[bus]`, for each of `model.sites`."""

    def __init__(self, study: Study) -> None:
        self._study, self._built = study, BranchFlowModel(study.problem, radial_feeder(study.problem))
        super().__init__(self._built.model, self._built.objective, study.network.files, DEFAULT_GAP)

    def _solve(self, effort: Effort, watch: Watch) -> PlaceResult:
        answer, verdict = Answer[Plan](), foregone_verdict(self._study.problem)
        if verdict is None:
            answer = PlacementRefinement(self._built, effort, watch, extended=True).run()
            verdict = judge(self._study.problem, answer, effort, watch)
        return place_result(self._study, effort, answer, verdict, watch.elapsed, None)


def placement_model(case: object, **question: Any) -> PlacementModel:
    """The Pyomo model of a radial case. It takes the arguments of `place` from `units` to `lifetime_years`."""
    return PlacementModel(prepare(case, asked(Request, question), Options(), Outputs()))
