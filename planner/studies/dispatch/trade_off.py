"""The trade-off among a dispatch's fuel cost, emission and loss."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import product
from typing import Any

import numpy as np

from metaheuristics import search
from networks.arguments import argument, mention
from networks.arrays import Floats
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import Outputs
from planner.framework.options import asked, not_at_default
from planner.framework.workers import SentWithoutCaches, solve_each
from planner.optimisation.answers import Answer
from planner.optimisation.fronts import Front, Point, check_objectives
from planner.optimisation.settings import SolveSettings
from planner.studies.dispatch.checker import check_dispatch
from planner.studies.dispatch.curves import Weights, curve_totals
from planner.studies.dispatch.encoding import Encoding
from planner.studies.dispatch.methods import solve
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.dispatch.polish import Cap
from planner.studies.dispatch.problem import Dispatch, Problem
from planner.studies.dispatch.request import prepare, require_emission_data

WEIGHTS = {"cost": Weights(fuel=1.0), "emission": Weights(emission=1.0), "loss": Weights(loss=1.0)}
# The lowest cap is this share of its range above the objective's optimum, which leaves the solver room to reach it.
LOWEST_CAP_SHARE = 1e-6


class DispatchTradeOff(SentWithoutCaches):
    no_exact = ""

    def __init__(
        self,
        case: object,
        objectives: list[str] | None,
        checks: InputChecks,
        outputs: Outputs,
        question: Mapping[str, Any],
    ) -> None:
        self.objectives = ["cost", "emission"] if objectives is None else objectives
        check_objectives(self.objectives, list(WEIGHTS), checks)
        request = asked(DispatchQuestion, question, checks)
        if request.objective != DispatchQuestion.objective:
            checks.fault(f"a front takes {mention('objectives')} instead", argument("objective"))
        problem = prepare(case, request, checks, outputs)
        fleet = problem.fleet
        if "emission" in self.objectives:
            require_emission_data(fleet, argument("objectives"), checks)
        if "loss" in self.objectives and not fleet.has_losses:
            checks.fault("there are no loss coefficients", argument("objectives"))
        checks.raise_faults()

        self.case = fleet
        self.question = not_at_default(request) | {"objectives": ",".join(self.objectives)}
        columns = {"cost": "fuel_cost_per_h", "emission": fleet.emission_column, "loss": "loss_mw"}
        self.columns = [columns[name] for name in self.objectives]
        leading_name = "cost" if "cost" in self.objectives else "emission"
        self.leading = self.objectives.index(leading_name)
        self._demand_mw = problem.demand_mw
        self._problems = {name: replace(problem, weights=WEIGHTS[name]) for name in self.objectives}
        self._leading_problem = self._problems[leading_name]

    @cached_property
    def _encoding(self) -> Encoding:
        return Encoding(self._leading_problem)

    def search_problem(self) -> search.Problem:
        def objectives(points: Floats) -> search.Scores:
            repaired = self._encoding.repaired(points)
            totals = [curve_totals(problem.curves, repaired.outputs_mw) for problem in self._problems.values()]
            return search.Scores(np.column_stack(totals), repaired.imbalance_mw)

        return replace(self._encoding.search_problem, objective=objectives)

    def decoded(self, point: Floats) -> Dispatch:
        (outputs_mw,) = self._encoding.repaired(point[None, :]).outputs_mw
        return tuple(outputs_mw.tolist())

    def checked(self, plan: Dispatch) -> Point | None:
        checked = check_dispatch(self.case, self._demand_mw, plan)
        if checked.violations:
            return None
        values = tuple(checked.objective(*WEIGHTS[name]) for name in self.objectives)
        return Point(values, plan)

    def optima(self, clock: Clock) -> list[Any]:
        return []

    def exact(self, points: int, settings: SolveSettings, jobs: int | None, clock: Clock) -> Front:
        """Each objective alone, and then the leading one under a grid of caps that spans those optima."""
        alone = []
        for problem in self._problems.values():
            seconds = clock.remaining / len(self._problems) / 2
            alone.append(solve(problem, settings, clock.within(seconds)))
        ends = [point for point in map(self._point_of, alone) if point is not None]
        if len(ends) < len(alone):
            is_infeasible = any(answer.bound == math.inf for answer in alone)
            return Front(ends, is_exact=True, is_infeasible=is_infeasible, unsolved=points)

        # The leading objective's optimum already answers the loosest caps.
        _, *grid = self._grid_of_caps(ends, points)
        tasks = [[Cap(self._problems[name], ceiling) for name, ceiling in caps.items()] for caps in grid]
        answers = solve_each(partial(_solve_within_caps, self._leading_problem, settings), tasks, jobs, clock, "Point")
        return self._front([{}, *grid], [alone[self.leading], *answers])

    def _grid_of_caps(self, ends: list[Point], points: int) -> list[dict[str, float]]:
        """Every combination of caps on the objectives that do not lead, from the loosest down."""
        values = np.array([end.values for end in ends])
        level_count = math.ceil(points ** (1 / (len(self.objectives) - 1)))
        shares = np.linspace(1, 0, level_count)
        shares[-1] = LOWEST_CAP_SHARE
        ceilings = {}
        for index, name in enumerate(self.objectives):
            if index != self.leading:
                reached = values[:, index]
                ceilings[name] = (reached.min() + shares * np.ptp(reached)).tolist()
        combinations = dict.fromkeys(product(*ceilings.values()))
        return [dict(zip(ceilings, combination, strict=True)) for combination in combinations]

    def _front(self, grid: list[dict[str, float]], answers: list[Answer[Dispatch]]) -> Front:
        """There are fewer answers than caps if the time ran out."""
        found = []
        proven_empty = 0
        for caps, answer in zip(grid, answers, strict=False):
            if answer.bound == math.inf:
                proven_empty += 1
            point = self._point_of(answer)
            if point is not None:
                found.append(point._replace(bound=answer.bound, caps=caps))
        return Front(found, is_exact=True, unsolved=len(grid) - len(found) - proven_empty)

    def _point_of(self, answer: Answer[Dispatch]) -> Point | None:
        if answer.plan is None:
            return None
        return self.checked(answer.plan)

    def record(self, plan: Dispatch) -> dict[str, Any]:
        return {"output_mw": list(plan)}

    def rows(self, plan: Dispatch) -> list[dict[str, Any]]:
        return [{"unit": unit.name, "output_mw": p_mw} for unit, p_mw in zip(self.case.units, plan, strict=True)]

    def identity(self) -> object:
        return *self.case.identity(), self._demand_mw, self.objectives


def _solve_within_caps(problem: Problem, settings: SolveSettings, caps: list[Cap], clock: Clock) -> Answer[Dispatch]:
    from planner.studies.dispatch.exact.capped import CappedRefinement  # Pyomo is slow to import

    return CappedRefinement(problem, caps, settings, clock).run()
