"""The trade-off among a placement's objectives."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from metaheuristics import search
from metaheuristics.fronts.ranking import non_dominated, thinned
from networks.arguments import argument, mention
from networks.arrays import Floats, Indices
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import Outputs
from planner.framework.options import asked, not_at_default
from planner.framework.workers import SentWithoutCaches, solve_each
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.fronts import Front, Point, check_objectives, checked_points
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import broken_rules, check_plan
from planner.studies.place.intervals import LossRange, OutputRange, checked_range, estimated_ranges, read_output_range
from planner.studies.place.methods.mixing import single_optima
from planner.studies.place.methods.solving import solve
from planner.studies.place.options import PlaceQuestion
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import COLUMNS, WEIGHED, Figures
from planner.studies.place.proof.coverage import no_radial_bound_reason
from planner.studies.place.proof.exhaustive import all_plans, can_try_all
from planner.studies.place.request import prepare
from planner.studies.place.search.encoding import Encoding
from planner.studies.place.search.evaluation import PlanEvaluator

INTERVAL_COLUMNS = {"loss-midpoint": "loss_midpoint_kw", "loss-half-width": "loss_half_width_kw"}
# The first of these that is among the objectives is the one that exact methods minimise.
LEADING_OBJECTIVES = ("purchase", "loss", "loss-cost")


class PlacementTradeOff(SentWithoutCaches):
    """`given` holds the options of `place` that state the question, and perhaps `output_range`."""

    def __init__(
        self,
        case: object,
        objectives: list[str] | None,
        checks: InputChecks,
        outputs: Outputs,
        given: Mapping[str, Any],
    ) -> None:
        self._output_range: OutputRange | None = None
        if given.get("output_range") is not None:
            self._output_range = read_output_range(given["output_range"], checks)
        has_range = self._output_range is not None
        self.objectives = _checked_objectives(objectives, checks, has_range=has_range)
        study = prepare(case, _checked_question(given, checks, has_range=has_range), checks, outputs)
        if "stability" in self.objectives:
            study.require_stability_index("objectives")
        self.case = study.network
        self._place_question = study.question
        self._problem = study.problem
        self._objective_by_name = study.objectives
        self.question = self._options_to_repeat()
        self.columns = [self._column(name) for name in self.objectives]
        self.leading = _leading_position(self.objectives)
        self._can_try_all = can_try_all(self._problem)
        self._no_bound = self._why_no_bound()
        self.no_exact = "" if self._can_try_all else self._no_bound

    def _options_to_repeat(self) -> dict[str, Any]:
        range_text = None
        if self._output_range:
            range_text = f"{self._output_range.low:.12g},{self._output_range.high:.12g}"
        return {
            **not_at_default(self._place_question),
            "objectives": ",".join(self.objectives),
            "output_range": range_text,
        }

    def _column(self, objective: str) -> str:
        if objective == "loss" and not self._problem.is_snapshot:
            return "loss_kwh"
        return (COLUMNS | INTERVAL_COLUMNS)[objective]

    def _why_no_bound(self) -> str:
        if self._output_range:
            return "the exact methods do not cover a range of output"
        hardest = "stability" if "stability" in self.objectives else "loss"
        return no_radial_bound_reason(self._aiming_at(hardest))

    def _aiming_at(self, objective: str) -> Problem:
        return replace(self._problem, objective=self._objective_by_name[objective])

    @cached_property
    def _encoding(self) -> Encoding:
        return Encoding(self._problem)

    @cached_property
    def _evaluator(self) -> PlanEvaluator:
        return PlanEvaluator(self._problem)

    def _values(self, figures: Figures) -> Floats:
        """A value for each objective, or a row of them for each plan."""
        return np.array([self._objective_by_name[name].of(figures) for name in self.objectives]).T

    def _values_over_range(self, size_pu: Any, loss_range: LossRange) -> Floats:
        size_kw = size_pu * self._problem.layout.base_kva
        size_alone = Figures(loss_kw=0 * size_kw, size_kw=size_kw, stability_index=0 * size_kw)
        values = {
            "loss-midpoint": loss_range.midpoint_kw,
            "loss-half-width": loss_range.half_width_kw,
            "investment": self._objective_by_name["investment"].of(size_alone),
        }
        return np.array([values[name] for name in self.objectives]).T

    def _scores(self, sites: Indices, sizes: Floats) -> search.Scores:
        if self._output_range is None:
            figures, violation = self._evaluator.figures(sites, sizes)
            return search.Scores(self._values(figures), violation)
        loss_range, violation = estimated_ranges(self._evaluator, sites, sizes, self._output_range)
        return search.Scores(self._values_over_range(sizes.sum(axis=1), loss_range), violation)

    def search_problem(self) -> search.Problem:
        def objectives(points: Floats) -> search.Scores:
            sites, sizes = self._encoding.decode(points)
            return self._scores(sites, sizes)

        return replace(self._encoding.search_problem, objective=objectives)

    def decoded(self, point: Floats) -> Plan:
        return self._encoding.plan(point)

    def checked(self, plan: Plan) -> Point | None:
        values = self._checked_values(plan)
        if values is None:
            return None
        return Point(tuple(values.tolist()), plan)

    def _checked_values(self, plan: Plan) -> Floats | None:
        if self._output_range is None:
            figures = check_plan(self._problem, plan).figures
            return None if figures is None else self._values(figures)
        if broken_rules(self._problem, plan):
            return None
        loss_range = checked_range(self._problem, plan, self._output_range)
        return None if loss_range is None else self._values_over_range(sum(plan.sizes), loss_range)

    def optima(self, clock: Clock) -> list[Plan]:
        if self._output_range:
            return [Plan()]
        return single_optima(self._problem, [self._objective_by_name[name] for name in self.objectives], clock)

    def exact(self, points: int, settings: SolveSettings, jobs: int | None, clock: Clock) -> Front:
        must_use_model = settings.method == "milp" and not self._no_bound
        if self._can_try_all and not must_use_model:
            return self._among_all_plans(points)
        return self._by_caps_on_size(points, settings, jobs, clock)

    def _by_caps_on_size(self, points: int, settings: SolveSettings, jobs: int | None, clock: Clock) -> Front:
        """Investment and purchase follow from the loss and the total size, so one cap on that total will do."""
        problem = self._aiming_at(self.objectives[self.leading])
        uncapped = solve(problem, settings, clock.share(1 / 4))
        if uncapped.plan is None or uncapped.bound == math.inf:
            return Front(is_exact=True, is_infeasible=uncapped.bound == math.inf, unsolved=points)
        caps = self._caps_below(uncapped.plan, problem, points, clock.share(1 / 4))
        capped = solve_each(partial(_within_total, problem, settings), caps, jobs, clock, "Point")
        answers = [uncapped, *capped]
        found = []
        for cap, answer in zip([math.inf, *caps], answers, strict=False):
            point = self._point_within(cap, answer)
            if point:
                found.append(point)
        proven_empty = sum(1 for answer in answers if answer.bound == math.inf)
        unsolved = len(caps) + 1 - len(found) - proven_empty
        evaluations = sum(answer.evaluations for answer in answers)
        return Front(found, is_exact=True, unsolved=unsolved, evaluations=evaluations)

    def _caps_below(self, largest: Plan, problem: Problem, points: int, clock: Clock) -> list[float]:
        """Falling caps on the total size, down to that of the best plan for the opposing objective."""
        opposing = "investment" if "investment" in self.objectives else "loss"
        smallest = single_optima(problem, [self._objective_by_name[opposing]], clock)[0]
        most = sum(largest.sizes)
        least = min(sum(smallest.sizes) * (1 + 1e-6), most)
        totals = np.linspace(most, least, points).tolist()
        distinct = dict.fromkeys(problem.whole_steps(total) for total in totals)
        return [cap for cap in distinct if cap < most * (1 - 1e-9)]

    def _point_within(self, cap: float, answer: Answer[Plan]) -> Point | None:
        point = None if answer.plan is None else self.checked(answer.plan)
        if point is None:
            return None
        base_kva = self._problem.layout.base_kva
        bound = None if answer.bound is None else answer.bound * base_kva
        caps = {"total_kw": cap * base_kva} if cap < math.inf else {}
        return point._replace(bound=bound, caps=caps)

    def _among_all_plans(self, points: int) -> Front:
        # The feasible plans that no other of their batch beats, and a row of values for each.
        plans: list[Plan] = []
        values = np.empty((0, len(self.objectives)))
        evaluations = 0
        for sites, sizes in all_plans(self._problem):
            scores = self._scores(sites, sizes)
            evaluations += len(sites)
            feasible = np.flatnonzero(scores.violation == 0)
            unbeaten = feasible[non_dominated(scores.cost[feasible])]
            values = np.vstack([values, scores.cost[unbeaten]])
            plans += [self._problem.plan(sites[row], sizes[row]) for row in unbeaten]
        on_front = non_dominated(values)
        kept = on_front[thinned(values[on_front], points)]
        checked = checked_points(self, [plans[row] for row in kept])
        found = [point._replace(bound=point.values[self.leading]) for point in checked]
        return Front(found, is_exact=True, is_infeasible=not plans, evaluations=evaluations)

    def record(self, plan: Plan) -> dict[str, Any]:
        return {"plan": self.rows(plan)}

    def rows(self, plan: Plan) -> list[dict[str, Any]]:
        return plan.records(self._problem.layout)

    def identity(self) -> object:
        return *self.case.identity(), not_at_default(self._place_question), self.objectives, self._output_range


def _checked_objectives(names: list[str] | None, checks: InputChecks, *, has_range: bool) -> list[str]:
    if names is None:
        names = list(INTERVAL_COLUMNS) if has_range else ["loss", "investment"]
    if has_range:
        check_objectives(names, [*INTERVAL_COLUMNS, "investment"], checks)
    elif set(names) & set(INTERVAL_COLUMNS):
        cause = "the loss has a midpoint and a half-width only over a range, such as 0.6,1"
        checks.fault(cause, argument("output_range"))
    else:
        # The net cost is the sum of two of these, and so one point on their front.
        check_objectives(names, ["loss", *WEIGHED], checks)
    if "loss" in names and "loss-cost" in names:
        checks.fault("loss-cost is the loss times a price, so keep one of them", argument("objectives"))
    return names


def _checked_question(given: Mapping[str, Any], checks: InputChecks, *, has_range: bool) -> PlaceQuestion:
    of_place = {name: value for name, value in given.items() if name != "output_range"}
    question = asked(PlaceQuestion, of_place, checks)
    not_for_fronts = f"a front takes {mention('objectives')} instead"
    if question.weights is not None:
        checks.fault(not_for_fronts, argument("weights"))
    elif question.objective != PlaceQuestion.objective:
        checks.fault(not_for_fronts, argument("objective"))
    if has_range and question.profile is not None:
        checks.fault("the profile gives the output, so leave this out", argument("output_range"))
    return question


def _leading_position(objectives: list[str]) -> int:
    for name in LEADING_OBJECTIVES:
        if name in objectives:
            return objectives.index(name)
    return 0


def _within_total(problem: Problem, settings: SolveSettings, total: float, clock: Clock) -> Answer[Plan]:
    if total > 0:
        return solve(replace(problem, total_limit=total), settings, clock)
    objective = check_plan(problem, Plan()).objective
    bound = math.inf if objective is None else objective / problem.layout.base_kva
    return Answer(plan=Plan(), bound=bound)
