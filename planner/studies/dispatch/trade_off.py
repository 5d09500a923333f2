"""The trade-off among a dispatch's fuel cost, emission and loss."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import product
from typing import Any

import numpy as np

from metaheuristics import search
from networks.arguments import argument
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
from planner.studies.dispatch.encoding import Encoding, curve_totals
from planner.studies.dispatch.methods import solve
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.dispatch.polish import Cap
from planner.studies.dispatch.problem import Outputs as Dispatch
from planner.studies.dispatch.problem import Problem
from planner.studies.dispatch.request import prepare, require_emission_data

# The weights of fuel, emission and loss.
WEIGHTS = {"cost": (1.0, 0.0, 0.0), "emission": (0.0, 1.0, 0.0), "loss": (0.0, 0.0, 1.0)}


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
            checks.fault("a front takes --objectives instead", argument("objective"))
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
        self.leading = self.objectives.index("cost" if "cost" in self.objectives else "emission")
        weights = (WEIGHTS[name] for name in self.objectives)
        self._problems = [replace(problem, fuel_weight=f, emission_weight=e, loss_weight=s) for f, e, s in weights]

    @cached_property
    def _encoding(self) -> Encoding:
        return Encoding(self._problems[self.leading])

    def search_problem(self) -> search.Problem:
        def objectives(points: Floats) -> search.Scores:
            outputs, imbalance = self._encoding.repaired(points)
            return search.Scores(np.column_stack([curve_totals(p.curves, outputs) for p in self._problems]), imbalance)

        return replace(self._encoding.search_problem, objective=objectives)

    def decoded(self, point: Floats) -> Dispatch:
        return tuple(self._encoding.repaired(point[None, :])[0][0].tolist())

    def checked(self, plan: Dispatch) -> Point | None:
        checked = check_dispatch(self._problems[0].fleet, self._problems[0].demand_mw, plan)
        return None if checked.violations else Point(tuple(checked.objective(*p.weights) for p in self._problems), plan)

    def optima(self) -> list[Any]:
        return []

    def exact(self, points: int, settings: SolveSettings, jobs: int | None, clock: Clock) -> Front:
        """Each objective alone, and then the leading one under a grid of caps that spans those optima."""
        alone = [solve(p, settings, clock.within(clock.remaining / len(self._problems) / 2)) for p in self._problems]
        ends = [answer.plan and self.checked(answer.plan) for answer in alone]
        if not all(ends):
            is_infeasible = any(answer.bound == math.inf for answer in alone)
            return Front([end for end in ends if end], is_exact=True, is_infeasible=is_infeasible, unsolved=points)
        values = np.array([end.values for end in ends if end])
        capped = [place for place in range(len(ends)) if place != self.leading]
        levels = math.ceil(points ** (1 / len(capped)))
        # The lowest cap is a hair above that objective's own optimum, which leaves the solver room to reach it.
        shares = np.append(np.linspace(1, 0, levels)[:-1], 1e-6)
        ranges = [values[:, place].min() + shares * np.ptp(values[:, place]) for place in capped]
        cells = list(dict.fromkeys(product(*(levels.tolist() for levels in ranges))))[1:]
        tasks = [[Cap(self._problems[place], cap) for place, cap in zip(capped, cell, strict=True)] for cell in cells]
        answers = solve_each(partial(_within_caps, self._problems[self.leading], settings), tasks, jobs, clock, "Point")
        found, empty = [], 0
        for cell, answer in zip([(), *cells], [alone[self.leading], *answers], strict=False):
            empty += answer.bound == math.inf
            if point := answer.plan and self.checked(answer.plan):
                found.append(
                    point._replace(
                        bound=answer.bound,
                        caps={self.objectives[place]: cap for place, cap in zip(capped, cell, strict=False)},
                    )
                )
        return Front(found, is_exact=True, unsolved=len(cells) + 1 - len(found) - empty)

    def record(self, plan: Dispatch) -> dict[str, Any]:
        return {"output_mw": list(plan)}

    def rows(self, plan: Dispatch) -> list[dict[str, Any]]:
        return [
            {"unit": unit.name, "output_mw": mw} for unit, mw in zip(self._problems[0].fleet.units, plan, strict=True)
        ]

    def identity(self) -> object:
        return *self.case.identity(), self._problems[0].demand_mw, self.objectives


def _within_caps(problem: Problem, settings: SolveSettings, caps: list[Cap], clock: Clock) -> Answer[Dispatch]:
    from planner.studies.dispatch.capped import CappedRefinement  # Pyomo is slow to import

    return CappedRefinement(problem, caps, settings, clock).run()
