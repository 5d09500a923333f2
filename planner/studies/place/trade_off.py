"""The trade-off among a placement's objectives."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from metaheuristics import search
from metaheuristics.fronts.ranking import non_dominated, thinned
from networks.arguments import argument
from networks.arrays import Floats, Indices
from networks.graph_tables import graph_rows
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import Outputs
from planner.framework.options import asked, not_at_default
from planner.framework.workers import SentWithoutCaches, solve_each
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.fronts import Front, Point, check_objectives
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import broken_rules, check_plan
from planner.studies.place.intervals import checked_range, estimated_ranges
from planner.studies.place.methods.mixing import single_optima
from planner.studies.place.methods.solving import solve
from planner.studies.place.options import PlaceQuestion
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import COLUMNS, Figures
from planner.studies.place.proof.coverage import no_bound_reason
from planner.studies.place.proof.exhaustive import all_plans, can_try_all
from planner.studies.place.request import prepare
from planner.studies.place.search.encoding import Encoding
from planner.studies.place.search.evaluation import PlanEvaluator

INTERVAL_COLUMNS = {"loss-midpoint": "loss_midpoint_kw", "loss-half-width": "loss_half_width_kw"}


class PlacementTradeOff(SentWithoutCaches):
    def __init__(
        self,
        case: object,
        objectives: list[str] | None,
        checks: InputChecks,
        outputs: Outputs,
        output_range: Sequence[float] | str | None = None,
        **question: Any,
    ) -> None:
        self._ends = None if output_range is None else _read_range(output_range, checks)
        usual = list(INTERVAL_COLUMNS) if self._ends else ["loss", "investment"]
        names = self.objectives = usual if objectives is None else objectives
        if not self._ends and set(names) & set(INTERVAL_COLUMNS):
            checks.fault(
                "the loss has a midpoint and a half-width only over a range, such as 0.6,1", argument("output_range")
            )
        else:
            check_objectives(names, [*INTERVAL_COLUMNS, "investment"] if self._ends else list(COLUMNS), checks)
        if {"loss", "loss-cost"} <= set(names):
            checks.fault("loss-cost is the loss times a price, so keep one of them", argument("objectives"))
        request = asked(PlaceQuestion, question, checks)
        if request.objective != PlaceQuestion.objective or request.weights is not None:
            checks.fault(
                "a front takes --objectives instead",
                argument("objective") if request.weights is None else argument("weights"),
            )
        if self._ends and request.profile is not None:
            checks.fault("the profile gives the output, so leave this out", argument("output_range"))
        study = prepare(case, request, checks, outputs)
        self.case, self._request, self._problem, self._goals = (
            study.network,
            study.question,
            study.problem,
            study.objectives,
        )
        shares = self._ends and "{:.12g},{:.12g}".format(*self._ends)
        self.question = not_at_default(study.question) | {"objectives": ",".join(names), "output_range": shares}
        self.columns = [
            (COLUMNS | INTERVAL_COLUMNS | ({} if self._problem.is_snapshot else {"loss": "loss_kwh"}))[name]
            for name in names
        ]
        self.leading = next((names.index(name) for name in ("purchase", "loss", "loss-cost") if name in names), 0)
        self.no_exact = no_bound_reason(
            replace(self._problem, objective=self._goals["stability" if "stability" in names else "loss"])
        )
        self.no_exact = "the exact methods do not cover a range of output" if self._ends else self.no_exact
        self._is_small = can_try_all(self._problem)
        self._by_caps, self.no_exact = not self.no_exact, "" if self._is_small else self.no_exact

    @cached_property
    def _solvers(self) -> tuple[Encoding, PlanEvaluator]:
        return Encoding(self._problem), PlanEvaluator(self._problem)

    def _values(self, figures: Figures, least_kw: Any = 0.0, most_kw: Any = 0.0) -> Floats:
        intervals = dict(zip(INTERVAL_COLUMNS, [(most_kw + least_kw) / 2, (most_kw - least_kw) / 2], strict=True))
        return np.array([intervals[n] if n in intervals else self._goals[n].of(figures) for n in self.objectives]).T

    def _scores(self, sites: Indices, sizes: Floats) -> search.Scores:
        if self._ends is None:
            figures, violation = self._solvers[1].figures(sites, sizes)
            return search.Scores(self._values(figures), violation)
        *range_kw, violation = estimated_ranges(self._solvers[1], sites, sizes, self._ends)
        return search.Scores(
            self._values(_of_size_alone(sizes.sum(axis=1) * self._problem.layout.base_kva), *range_kw), violation
        )

    def search_problem(self) -> search.Problem:
        encoding = self._solvers[0]
        return replace(encoding.search_problem, objective=lambda points: self._scores(*encoding.decode(points)))

    def decoded(self, point: Floats) -> Plan:
        return self._solvers[0].plan(point)

    def checked(self, plan: Plan) -> Point | None:
        problem = self._problem
        if self._ends is None:
            figures = check_plan(problem, plan).figures
            return None if figures is None else Point(tuple(self._values(figures).tolist()), plan)
        range_kw = None if broken_rules(problem, plan) else checked_range(problem, plan, self._ends)
        figures = _of_size_alone(sum(plan.sizes) * problem.layout.base_kva)
        return range_kw and Point(tuple(self._values(figures, *range_kw).tolist()), plan)

    def optima(self) -> list[Plan]:
        if self._ends is None:
            return single_optima(self._problem, [self._goals[name] for name in self.objectives])
        return [Plan()]

    def exact(self, points: int, settings: SolveSettings, jobs: int | None, clock: Clock) -> Front:
        """Investment and purchase follow from the loss and the total size, so one cap on that total will do."""
        if self._is_small and not (settings.method == "milp" and self._by_caps):
            return self._among_all(points)
        problem = replace(self._problem, objective=self._goals[self.objectives[self.leading]])
        other = self._goals["investment" if "investment" in self.objectives else "loss"]
        top = solve(problem, settings, clock.within(clock.remaining / 4))
        if top.plan is None or top.bound == math.inf:
            return Front(is_exact=True, is_infeasible=top.bound == math.inf, unsolved=points)
        least, most = sum(single_optima(problem, [other])[0].sizes), sum(top.plan.sizes)
        totals = np.linspace(most, min(least * (1 + 1e-6), most), points).tolist()
        caps = [cap for cap in dict.fromkeys(map(problem.whole_steps, totals)) if cap < most * (1 - 1e-9)]
        answers = solve_each(partial(_within_total, problem, settings), caps, jobs, clock, "Point")
        found, empty, kva = [], 0, problem.layout.base_kva
        for cap, answer in zip([math.inf, *caps], [top, *answers], strict=False):
            empty += answer.bound == math.inf
            if point := answer.plan and self.checked(answer.plan):
                bound = None if answer.bound is None else answer.bound * kva
                found.append(point._replace(bound=bound, caps={"total_kw": cap * kva} if cap < math.inf else {}))
        evaluations = sum(answer.evaluations for answer in (top, *answers))
        return Front(found, is_exact=True, unsolved=len(caps) + 1 - len(found) - empty, evaluations=evaluations)

    def _among_all(self, points: int) -> Front:
        front, plans, count = np.empty((0, len(self.objectives))), list[Plan](), 0
        for sites, sizes in all_plans(self._problem):
            (values, violation), count = self._scores(sites, sizes), count + len(sites)
            rows = np.flatnonzero(violation == 0)
            rows = rows[non_dominated(values[rows])]
            front, plans = (
                np.vstack([front, values[rows]]),
                plans + [self._problem.plan(sites[row], sizes[row]) for row in rows],
            )
        kept = non_dominated(front)
        checked = [self.checked(plans[row]) for row in kept[thinned(front[kept], points)]]
        found = [point._replace(bound=point.values[self.leading]) for point in checked if point]
        return Front(found, is_exact=True, is_infeasible=not plans, evaluations=count)

    def record(self, plan: Plan) -> dict[str, Any]:
        return {"plan": self.rows(plan)}

    def rows(self, plan: Plan) -> list[dict[str, Any]]:
        return plan.records(self._problem.layout)

    def identity(self) -> object:
        graph = self.case.graph
        return graph_rows(graph), graph.graph, not_at_default(self._request), self.objectives, self._ends


def _of_size_alone(size_kw: Any) -> Figures:
    return Figures(0 * size_kw, size_kw, 0 * size_kw)


def _within_total(problem: Problem, settings: SolveSettings, total: float, clock: Clock) -> Answer[Plan]:
    if total > 0:
        return solve(replace(problem, total_limit=total), settings, clock)
    objective = check_plan(problem, Plan()).objective
    return Answer(plan=Plan(), bound=math.inf if objective is None else objective / problem.layout.base_kva)


def _read_range(given: Any, checks: InputChecks) -> tuple[float, float]:
    try:
        low, high = map(float, given.split(",") if isinstance(given, str) else given)
    except (TypeError, ValueError):
        low = high = math.nan
    if not 0 <= low < high <= 1:
        checks.fault(f"give two rising fractions of the rating, such as 0.6,1; not {given!r}", argument("output_range"))
    return low, high
