"""The investment model for users who want to add constraints of their own."""

from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import DEFAULT_GAP, Outputs
from planner.framework.options import part_of, takes
from planner.optimisation.public_models import PublicModel
from planner.optimisation.settings import SolveSettings
from planner.studies.invest.checker import check_nothing
from planner.studies.invest.methods import require_model
from planner.studies.invest.options import InvestmentModelOptions, InvestQuestion
from planner.studies.invest.proof.cone import ConeModel, ConeRefinement
from planner.studies.invest.request import Study, prepare
from planner.studies.invest.result import InvestResult, invest_result


class InvestmentModel(PublicModel[InvestResult]):
    """Made by `investment_model`.

    Constrain `model.build[technology, bus]` and `model.size_kw[technology, bus]`, for each of `model.sites`.
    """

    def __init__(self, study: Study) -> None:
        require_model(study.problem)
        self._study = study
        self._base = check_nothing(study.problem)
        self._formulation = ConeModel(study.problem)
        model = self._formulation.model
        super().__init__(model, model.objective, study.network.files, DEFAULT_GAP)

    def _solve(self, settings: SolveSettings, clock: Clock) -> InvestResult:
        answer = ConeRefinement(self._formulation, settings, clock, extended=True).run()
        return invest_result(self._study, settings, answer, self._base, clock)


@takes(InvestmentModelOptions)
def investment_model(options: InvestmentModelOptions) -> InvestmentModel:
    """The Pyomo model of an investment on a radial feeder."""
    return InvestmentModel(prepare(options.case, part_of(options, InvestQuestion), InputChecks.of(options), Outputs()))
