"""The reconfiguration model for users who want to add constraints of their own."""

from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import DEFAULT_GAP, Outputs
from planner.framework.options import part_of, takes
from planner.optimisation.answers import Answer
from planner.optimisation.public_models import PublicModel
from planner.optimisation.settings import SolveSettings
from planner.studies.reconfigure.methods import require_model
from planner.studies.reconfigure.options import ReconfigurationModelOptions, ReconfigureQuestion
from planner.studies.reconfigure.problem.definition import Configuration
from planner.studies.reconfigure.proof.milp import SwitchingRefinement
from planner.studies.reconfigure.proof.model import SwitchingModel
from planner.studies.reconfigure.request import Study, prepare
from planner.studies.reconfigure.result import ReconfigureResult
from planner.studies.reconfigure.solving import solved_by


class ReconfigurationModel(PublicModel[ReconfigureResult]):
    """Made by `reconfiguration_model`. Constrain `model.closed[name]`, for each of `model.switches`, such as "7-8".

    With units, it also has a placement's `model.build[bus]` and `model.size_kw[bus]`.
    """

    def __init__(self, study: Study) -> None:
        require_model(study.problem)
        self._study = study
        self._formulation = SwitchingModel(study.problem)
        super().__init__(self._formulation.model, self._formulation.objective, study.network.files, DEFAULT_GAP)

    def _solve(self, settings: SolveSettings, clock: Clock) -> ReconfigureResult:
        def refine(method_clock: Clock) -> Answer[Configuration]:
            return SwitchingRefinement(self._formulation, settings, method_clock, extended=True).run()

        return solved_by(refine, self._study, settings, clock)


@takes(ReconfigurationModelOptions)
def reconfiguration_model(options: ReconfigurationModelOptions) -> ReconfigurationModel:
    """The Pyomo model of a reconfiguration, with any new units."""
    question = part_of(options, ReconfigureQuestion)
    return ReconfigurationModel(prepare(options.case, question, InputChecks.of(options), Outputs()))
