"""Solve the Pyomo model, adding tangents until its bound meets a plan that passes the checker."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any

from metaheuristics.search import Finished
from planner.placement.checker import check_plan
from planner.placement.model import BranchFlowModel
from planner.placement.polish import polish
from planner.placement.problem import Answer, Milestone, Plan
from planner.placement.trials import UNLIMITED, Trials
from planner.results import relative_gap
from planner.solvers import Solver
from planner.watch import Watch

# The first rounds only look for good plans to draw tangents at, so they stop early.
FIRST_GAP = 0.05
SETTLING_ROUNDS = 25


class Refinement:
    def __init__(
        self, built: BranchFlowModel, solver: str, gap: float, watch: Watch, *, extended: bool = False
    ) -> None:
        """`extended` says that a user may have added constraints, which every plan must then meet."""
        self._built, self._problem, self._gap, self._watch, self._extended = (
            built,
            built.problem,
            gap,
            watch,
            extended,
        )
        self._solver = Solver(solver, built.model, watch, self._show)
        # Polish is quick, and may finish even when the time is up: the solver's last plan needs it.
        self._trials = Trials(built.problem, UNLIMITED, Watch(), "")
        self._plans: dict[Plan, float] = {}
        self._bound_kw = 0.0

    @property
    def _best_kw(self) -> float | None:
        return min(self._plans.values(), default=None)

    def run(self) -> Answer:
        kva, history, round_gap = self._problem.grid.base_kva, [], max(FIRST_GAP, self._gap / 2)
        for round_number in count(1):
            solved = self._solver.solve(round_gap, warm_start=self._suggest_best())
            self._bound_kw = max(self._bound_kw, solved.bound)
            was_cut = solved.has_solution and self._use_solution()
            best_kw = self._best_kw
            history.append(Milestone(round_number, None if best_kw is None else best_kw / kva, self._bound_kw / kva))
            gap = relative_gap(best_kw, self._bound_kw)
            # With nothing left to cut off, the model is solved and what remains is the relaxation's own gap.
            stalled = not was_cut and round_gap <= self._gap / 2
            if not solved.has_solution or stalled or self._watch.expired or (gap is not None and gap <= self._gap):
                break
            round_gap = self._gap / 2
        return Answer(
            plan=min(self._plans, key=self._plans.__getitem__, default=None),
            bound=self._bound_kw / kva,
            evaluations=self._trials.counter.spent,
            history=history,
            work_name="rounds",
            others={plan: loss_kw / kva for plan, loss_kw in self._plans.items()},
        )

    def _show(self, bound_kw: float) -> None:
        gap = relative_gap(self._best_kw, max(self._bound_kw, bound_kw))
        self._watch.show(
            "Solving the model" + ("" if gap is None else f": {self._best_kw:,.3f} kW, gap {100 * gap:.3f} %")
        )

    def _suggest_best(self) -> bool:
        if self._plans and not self._extended:
            for name, size_kw in self._built.sizes_kw(min(self._plans, key=self._plans.__getitem__)).items():
                self._built.model.build[name].value = int(size_kw > 0)
                if self._problem.step:
                    self._built.model.steps[name].value = round(
                        size_kw / self._problem.grid.base_kva / self._problem.step
                    )
        return bool(self._plans)

    def _use_solution(self) -> bool:
        """Draw plans and tangents from the loaded solution, and say whether it has been cut off."""
        built = self._built
        tolerance_kw = self._gap / 10 * (self._best_kw or self._bound_kw)
        sites, sizes = built.chosen()
        was_cut = built.cut_off_solution(tolerance_kw)
        if self._extended:
            sites, sizes = self._settle(sites, sizes)
        self._consider(Plan.of(sites, sizes))
        with suppress(Finished):
            polished = Plan.of(*polish(self._trials, sites, sizes)[1:]) if sites else None
            if polished is not None and (not self._extended or self._allows(polished)):
                self._consider(polished)
        return was_cut

    def _consider(self, plan: Plan) -> None:
        checked = check_plan(self._problem, plan)
        if checked.loss_kw is not None:
            self._plans[plan] = checked.loss_kw
        if checked.solution is not None:
            self._built.touch(checked.solution)

    def _settle(self, sites: list[int], sizes: list[float]) -> tuple[list[int], list[float]]:
        """Refine the model at these sites alone. Unlike polish, this respects the user's constraints."""
        build = self._built.model.build
        with _held(build, {name: round(build[name].value or 0) for name in build}):
            for _ in range(SETTLING_ROUNDS):
                if not self._solver.solve(self._gap / 10).has_solution:
                    break
                sites, sizes = self._built.chosen()
                if not self._built.cut_off_solution(1e-8 * self._bound_kw):
                    break
        return sites, sizes

    def _allows(self, plan: Plan) -> bool:
        with _held(self._built.model.size_kw, self._built.sizes_kw(plan)) as possible:
            return possible and self._solver.solve(1.0).has_solution


@contextmanager
def _held(variables: Any, values: Mapping[str, float]) -> Iterator[bool]:
    """Fix variables for a while. Yields whether the values respect the bounds and fixings already there."""
    free = [name for name in values if not variables[name].fixed]
    possible = True
    for name, value in values.items():
        variable = variables[name]
        low, high = (variable.value,) * 2 if variable.fixed else variable.bounds
        possible &= (low or 0) - 1e-9 <= value <= (math.inf if high is None else high) + 1e-9
    for name in free:
        variables[name].fix(values[name], skip_validation=True)
    try:
        yield possible
    finally:
        for name in free:
            variables[name].unfix()
