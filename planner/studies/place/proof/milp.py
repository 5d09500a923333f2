"""Solve the placement model, adding tangents until its bound meets a plan that passes the checker."""

from contextlib import suppress
from dataclasses import replace

from metaheuristics.search import Finished
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.coverage import feeder_of
from planner.optimisation.refinement import Refinement
from planner.optimisation.searching import UNLIMITED
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import held
from planner.studies.place.checker import check_plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.coverage import Prover
from planner.studies.place.proof.model import BranchFlowModel
from planner.studies.place.proof.nodal.cut_model import CutModel
from planner.studies.place.proof.unit_model import UnitModel
from planner.studies.place.proof.unit_variables import ChosenUnits
from planner.studies.place.search.polish import polish
from planner.studies.place.search.trials import Trials

SETTLING_ROUNDS = 25


def formulation_of(problem: Problem, clock: Clock) -> UnitModel:
    if Prover.PYOMO_MODEL.covers(problem):
        return BranchFlowModel(problem, feeder_of(problem))
    return CutModel(problem, clock)


class PlacementRefinement(Refinement[Plan]):
    first_gap = 0.05

    def __init__(
        self, formulation: UnitModel, settings: SolveSettings, clock: Clock, *, extended: bool = False
    ) -> None:
        super().__init__(formulation.model, settings, clock, extended=extended)
        problem = formulation.problem
        self._formulation = formulation
        self._problem = problem
        self.scale = problem.layout.base_kva
        least_cost_of_size = min(problem.objective.per_size_kw, 0.0) * problem.max_total * self.scale
        least_cost_of_loss = problem.objective.per_loss_kw * formulation.least_loss_kw
        self.bound = problem.objective.constant + least_cost_of_size + least_cost_of_loss
        # Polish is quick, and may finish even when the time is up: the solver's last plan needs it.
        self._trials = Trials(problem, UNLIMITED, Clock(), "")

    def run(self) -> Answer[Plan]:
        return replace(super().run(), evaluations=self._trials.counter.spent)

    def suggest(self, plan: Plan) -> bool:
        if self.extended:
            return False
        model = self._formulation.model
        for name, size_kw in self._formulation.units.sizes_kw(plan).items():
            model.build[name].value = 1 if size_kw > 0 else 0
            if self._problem.step:
                model.steps[name].value = round(size_kw / self.scale / self._problem.step)
        return True

    def use_solution(self) -> bool:
        chosen = self._formulation.units.chosen()
        tolerance_kw = self.gap / 10 * self._as_loss_kw(self.best_value or self.bound)
        was_cut = self._formulation.cut_off_solution(tolerance_kw)
        if self.extended:
            chosen = self._settle(chosen)
        solved_plan = self._problem.plan(chosen.sites, chosen.sizes)
        self._consider(solved_plan)
        if chosen.sites:
            with suppress(Finished):
                self._consider_polished(chosen, solved_plan)
        return was_cut

    def _as_loss_kw(self, value: float) -> float:
        """The loss that is worth this much of the objective, and at most the network's usual loss."""
        per_loss_kw = self._problem.objective.per_loss_kw
        usual_kw = self._problem.loss_scale * self.scale
        if not per_loss_kw:
            return usual_kw
        return min(abs(value) / per_loss_kw, usual_kw)

    def _consider(self, plan: Plan) -> None:
        checked = check_plan(self._problem, plan)
        if checked.objective is not None:
            self.plans[plan] = checked.objective
        if checked.series is not None:
            self._formulation.add_tangents_at(plan, checked.series)

    def _consider_polished(self, chosen: ChosenUnits, solved_plan: Plan) -> None:
        trial = polish(self._trials, chosen.sites, chosen.sizes)
        polished = self._problem.plan(trial.sites, trial.sizes)
        if self.extended and not self._allows(polished):
            return
        self._consider(polished)
        # The solver's sizes may lean on the checker's tolerance, and so seem to beat a valid bound.
        _, violations = self._trials.evaluate_plans.figures_of([solved_plan, polished])
        solved_violation, polished_violation = violations
        if polished in self.plans and solved_violation > polished_violation:
            self.plans.pop(solved_plan, None)

    def _settle(self, chosen: ChosenUnits) -> ChosenUnits:
        """Refine the model at these sites alone. Unlike polish, this respects the user's constraints."""
        builds = self._formulation.model.build.values()
        with held([(build, round(build.value or 0)) for build in builds]):
            for _ in range(SETTLING_ROUNDS):
                if not self.solver.solve(self.gap / 10).has_solution:
                    break
                chosen = self._formulation.units.chosen()
                if not self._formulation.cut_off_solution(1e-8 * self._as_loss_kw(self.bound)):
                    break
        return chosen

    def _allows(self, plan: Plan) -> bool:
        """Whether the plan meets the user's constraints."""
        variables = self._formulation.model.size_kw
        sizes_kw = self._formulation.units.sizes_kw(plan)
        with held((variables[name], size_kw) for name, size_kw in sizes_kw.items()) as is_within_bounds:
            return is_within_bounds and self.solver.solve(1.0).has_solution
