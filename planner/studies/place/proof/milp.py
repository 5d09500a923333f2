"""Solve the placement model, adding tangents until its bound meets a plan that passes the checker."""

from contextlib import suppress
from dataclasses import replace

from metaheuristics.search import Finished
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.refinement import Refinement
from planner.optimisation.searching import UNLIMITED
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import held
from planner.studies.place.checker import check_plan
from planner.studies.place.proof.model import BranchFlowModel
from planner.studies.place.search.polish import polish
from planner.studies.place.search.trials import Trials

SETTLING_ROUNDS = 25


class PlacementRefinement(Refinement[Plan]):
    first_gap = 0.05

    def __init__(
        self, built: BranchFlowModel, settings: SolveSettings, clock: Clock, *, extended: bool = False
    ) -> None:
        super().__init__(built.model, settings, clock, extended=extended)
        self._built, self._problem, objective = built, built.problem, built.problem.objective
        self.bound = (
            objective.constant
            + min(objective.per_size_kw, 0.0) * built.problem.max_total * built.problem.layout.base_kva
        )
        self.scale = built.problem.layout.base_kva
        # Polish is quick, and may finish even when the time is up: the solver's last plan needs it.
        self._trials = Trials(built.problem, UNLIMITED, Clock(), "")

    def run(self) -> Answer[Plan]:
        return replace(super().run(), evaluations=self._trials.counter.spent)

    def suggest(self, plan: Plan) -> bool:
        if self.extended:
            return False
        for name, size_kw in self._built.sizes_kw(plan).items():
            self._built.model.build[name].value = int(size_kw > 0)
            if self._problem.step:
                self._built.model.steps[name].value = round(size_kw / self.scale / self._problem.step)
        return True

    def use_solution(self) -> bool:
        sites, sizes = self._built.chosen()
        was_cut = self._built.cut_off_solution(self.gap / 10 * self._as_loss_kw(self.best_value or self.bound))
        if self.extended:
            sites, sizes = self._settle(sites, sizes)
        self._consider(own := self._problem.plan(sites, sizes))
        with suppress(Finished):
            polished = self._problem.plan(*polish(self._trials, sites, sizes)[1:]) if sites else None
            if polished is not None and (not self.extended or self._allows(polished)):
                self._consider(polished)
                # The model's own sizes may lean on the checker's tolerance, and so seem to beat a valid bound.
                own_excess, polished_excess = self._trials.evaluate_plans.figures_of([own, polished])[1]
                if polished in self.plans and own_excess > polished_excess:
                    self.plans.pop(own, None)
        return was_cut

    def _as_loss_kw(self, value: float) -> float:
        per_loss_kw, usual_kw = self._problem.objective.per_loss_kw, self._problem.loss_scale * self.scale
        return min(abs(value) / per_loss_kw, usual_kw) if per_loss_kw else usual_kw

    def _consider(self, plan: Plan) -> None:
        checked = check_plan(self._problem, plan)
        if checked.objective is not None:
            self.plans[plan] = checked.objective
        if checked.series is not None:
            self._built.add_tangents_at(checked.series)

    def _settle(self, sites: list[int], sizes: list[float]) -> tuple[list[int], list[float]]:
        """Refine the model at these sites alone. Unlike polish, this respects the user's constraints."""
        with held([(build, round(build.value or 0)) for build in self._built.model.build.values()]):
            for _ in range(SETTLING_ROUNDS):
                if not self.solver.solve(self.gap / 10).has_solution:
                    break
                sites, sizes = self._built.chosen()
                if not self._built.cut_off_solution(1e-8 * self._as_loss_kw(self.bound)):
                    break
        return sites, sizes

    def _allows(self, plan: Plan) -> bool:
        size_kw = self._built.model.size_kw
        with held((size_kw[name], kw) for name, kw in self._built.sizes_kw(plan).items()) as possible:
            return possible and self.solver.solve(1.0).has_solution
