"""The best sizes and dispatch at given sites, by a sequence of linear programmes.

The source's power, the lower voltage limits and the ratings are convex in the injections, or nearly so, and their
linearisations are all kept. The others are replaced in each round: the upper voltage limits, the export limit and the
reward of a negative price. Every limit may be broken at a high price, so that a near miss can be told from a far one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.optimisation.matrix import ABSENT, Solution
from planner.studies.invest.problem.definition import Plan, Problem, Site
from planner.studies.invest.problem.portfolio import Portfolio, rough_source_range
from planner.studies.invest.search import flows
from planner.studies.invest.search.flows import Operation, Slopes

MOST_ROUNDS = 60
# In the first rounds the linearisation is rough, so the directions that are chosen in them are not kept.
ROUGH_ROUNDS = 3
# With more clashes than this, each goes the way that it leans, and no mixed-integer programme is solved.
MOST_DIRECTIONS = 60
# For each per unit by which a limit is broken in one period, in multiples of a year's energy cost.
PENALTY = 1e3
# How far inside its limits a plan aims, so that a linearisation's error does not break them.
SAFETY = 2e-7
PRECISION = 1e-6


class Sized(NamedTuple):
    """A plan on the true power flow. `excess` adds up, over the periods, how far it breaks the limits."""

    plan: Plan
    cost: float
    excess: float
    source_kw: Floats

    def beats(self, other: "Sized", by: float = 0.0) -> bool:
        if self.excess or other.excess:
            return self.excess < other.excess * (1 - 1e-3)
        return self.cost < other.cost - by


def evaluate(problem: Problem, plan: Plan, least_peak_kw: float = 0.0) -> tuple[Sized, Operation]:
    """The devices of no size are left out of the result, but not out of the operation."""
    plan, operation = flows.operate(problem, plan)
    built = plan.only(np.flatnonzero(plan.sizes_kw))
    cost = problem.yearly_cost(built, operation.source_kw, least_peak_kw)
    return Sized(built, cost, float(flows.excess(problem, operation).sum()), operation.source_kw), operation


class Sizing:
    """Every one of the sites is built, though its size may be zero if it has no least size."""

    def __init__(self, problem: Problem, sites: Sequence[Site]) -> None:
        self._problem = problem
        self._portfolio = portfolio = Portfolio(problem, sites, rough_source_range(problem, sites))
        self._programme = portfolio.programme
        self._programme.set_bounds(portfolio.build, 1, 1)
        penalty_per_kw = PENALTY * problem.cost_scale / problem.base_kva
        self._slack = self._programme.variables("slack", len(problem.periods), cost=penalty_per_kw)
        if problem.export_limit_kw is not None:
            terms = [(1, portfolio.metered), (1, self._slack)]
            self._programme.constrain("export_limit", terms, low=-problem.export_limit_kw)
        self._needs_steps = bool((portfolio.steps != ABSENT).any())
        self._direction = np.full(len(portfolio.forward), ABSENT)
        self._replaced_rows = np.zeros(0, dtype=np.int64)
        self._is_watched = np.zeros((len(problem.periods), len(problem.model.limits.points)), dtype=bool)
        self._least_peak_kw = 0.0

    def hold_sizes(self, sizes_kw: Floats) -> None:
        self._programme.set_bounds(self._portfolio.size, sizes_kw, sizes_kw)
        self._needs_steps = False

    def hold_final_energy(self, stored_kwh: Floats) -> None:
        """At the end of the last period, and so also at the start of its block."""
        self._programme.set_bounds(self._portfolio.stored[-1], stored_kwh, stored_kwh)

    def pay_for_peak(self, peak_kw: float) -> None:
        """Imports up to this add nothing to the demand charge."""
        self._least_peak_kw = peak_kw
        self._programme.set_bounds(self._portfolio.peak, peak_kw, math.inf)

    def run(
        self, clock: Clock, start: Plan | None = None, *, cutoff: float = math.inf, precision: float = PRECISION
    ) -> Sized | None:
        """The best plan found, or the nearest miss. It gives up once the cost is plainly above `cutoff`.

        `start` has the same sites, and is where the flow is first linearised.
        """
        problem, portfolio = self._problem, self._portfolio
        tolerance = precision * problem.cost_scale
        if clock.expired:
            return None
        started = clock.elapsed
        _, operation = flows.operate(problem, start or Plan.idle(portfolio.sites, len(problem.periods)))
        flow_seconds = clock.elapsed - started
        best, last_objective = None, math.inf
        for round_number in range(MOST_ROUNDS):
            # A round solves the flows once for each site's slopes, and once for its plan.
            if not clock.allows((len(portfolio.sites) + 1) * flow_seconds):
                break
            operation = flows.drawn_back(problem, operation)
            if not operation.is_solved.all():
                break
            self._linearise(operation)
            solution = self._solve(clock, keep_directions=round_number >= ROUGH_ROUNDS)
            if solution.values is None:
                break
            plan = portfolio.plan(solution)
            sized, operation = evaluate(problem, plan, self._least_peak_kw)
            if not self._needs_steps and (best is None or sized.beats(best)):
                best = sized
            is_hopeless = solution.of(self._slack).max() > SAFETY * problem.base_kva
            unused = problem.device_cost(plan) - problem.device_cost(sized.plan)
            is_accurate = not sized.excess and sized.cost + unused - solution.objective <= tolerance
            change = abs(solution.objective - last_objective)
            last_objective = solution.objective
            is_steady = change <= tolerance or (is_hopeless and change <= 1e-3 * abs(solution.objective))
            if solution.objective - unused > cutoff and (is_steady or self._is_relaxation):
                break
            if is_steady and (is_accurate or is_hopeless):
                if not self._needs_steps:
                    break
                self._programme.set_whole(portfolio.steps)
                self._needs_steps = False
        return best

    @property
    def _is_relaxation(self) -> bool:
        """Whether later rounds can only raise the programme's cost."""
        portfolio = self._portfolio
        has_replaced_limit = self._is_watched.any() or self._problem.export_limit_kw is not None
        has_directions = (self._direction != ABSENT).any()
        return not (
            has_replaced_limit or has_directions or portfolio.negative_price.any() or portfolio.is_capacitor.any()
        )

    def _linearise(self, operation: Operation) -> None:
        problem, portfolio, programme = self._problem, self._portfolio, self._programme
        programme.release(self._replaced_rows)
        rows, limits = self._limits_to_add(operation.margins)
        has_reactive = (portfolio.reactive != ABSENT).any(axis=0)
        of_source, of_margins = flows.slopes_of(problem, operation, has_reactive, rows, limits)

        periods = np.arange(len(problem.periods))
        intercept = operation.source_kw - _at(of_source, operation, periods)
        falls = portfolio.injection_terms(periods, -of_source.per_kw, -of_source.per_kvar)
        programme.constrain("source", [*portfolio.source_terms(periods), *falls], low=intercept)
        metering = np.flatnonzero((portfolio.negative_price < 0) | (problem.export_limit_kw is not None))
        falls = portfolio.injection_terms(metering, -of_source.per_kw[metering], -of_source.per_kvar[metering])
        terms = [(1, portfolio.metered[metering]), *falls]
        metered_rows = programme.constrain("metering", terms, low=intercept[metering], high=intercept[metering])

        scale = problem.base_kva  # which brings the slopes near 1
        room = _at(of_margins, operation, rows) - operation.margins[rows, limits] - SAFETY
        rises = portfolio.injection_terms(rows, scale * of_margins.per_kw, scale * of_margins.per_kvar)
        limit_rows = programme.constrain("limits", [*rises, (-1, self._slack[rows])], high=scale * room)
        is_upper_voltage = limits // self._is_watched.shape[1] == 1

        squared = flows.squared_voltages(problem, operation)
        capacitor_rows = portfolio.hold_capacitors(squared, squared)
        self._replaced_rows = np.concatenate([metered_rows, limit_rows[is_upper_voltage], capacitor_rows])

    def _limits_to_add(self, margins: Floats) -> tuple[Indices, Indices]:
        """In each period, the worst broken limit of each kind, and each upper voltage limit that ever was that."""
        point_count = self._is_watched.shape[1]
        is_added = np.zeros(margins.shape, dtype=bool)
        periods = np.arange(len(margins))
        for kind in np.split(np.arange(margins.shape[1]), [point_count, 2 * point_count]):
            if len(kind):
                worst = kind[margins[:, kind].argmax(axis=1)]
                is_added[periods, worst] = margins[periods, worst] > flows.TOLERANCE
        upper = slice(point_count, 2 * point_count)
        self._is_watched |= is_added[:, upper]
        is_added[:, upper] = self._is_watched
        rows, limits = np.nonzero(is_added)
        return rows, limits

    def _solve(self, clock: Clock, *, keep_directions: bool) -> Solution:
        """With no storage that charges as it discharges, and no import beside an export."""
        portfolio, programme = self._portfolio, self._programme
        if not keep_directions:
            programme.set_bounds(self._direction, 0, 1)
        solution = programme.solve(clock.remaining)
        if solution.bound == math.inf and keep_directions:
            return self._solve(clock, keep_directions=False)
        is_open = np.zeros(len(self._direction), dtype=bool)
        while solution.values is not None:
            clashes = portfolio.clashes(solution) & ~is_open
            if not clashes.any():
                break
            is_new = clashes & (self._direction == ABSENT)
            self._direction[is_new] = portfolio.separate(is_new)
            is_open |= clashes
            if is_open.sum() <= MOST_DIRECTIONS:
                programme.set_whole(self._direction[is_open])
            else:
                self._hold_directions(solution, np.flatnonzero(is_open))
            solution = programme.solve(clock.remaining)
        if solution.values is not None:
            self._hold_directions(solution, np.flatnonzero(is_open))
        return solution

    def _hold_directions(self, solution: Solution, pairs: Indices) -> None:
        if len(pairs):
            is_forward = solution.of(self._portfolio.forward[pairs]) >= solution.of(self._portfolio.backward[pairs])
            self._programme.set_whole(self._direction[pairs], False)
            self._programme.set_bounds(self._direction[pairs], is_forward, is_forward)


def _at(slopes: Slopes, operation: Operation, rows: Indices) -> Floats:
    """The slopes times the operation's own injections."""
    power_kva = operation.power_kva[rows]
    return (slopes.per_kw * power_kva.real + slopes.per_kvar * power_kva.imag).sum(axis=1)
