"""Branch and bound over a profile. Only the bounds differ from those at one operating point."""

import math
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.feeder import Feeder
from networks.periods import Periods
from planner.framework.clock import Clock
from planner.optimisation.branch_flow.network import sum_below
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.best_first import BestFirstSearch
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOW
from planner.studies.place.proof.exact.nodes import RegionWithCut, SizeRanges, Sizing
from planner.studies.place.proof.exact.periods import (
    Limits,
    Loading,
    Summed,
    set_period,
    summed_tangent,
    with_own_demand,
)
from planner.studies.place.proof.exact.programme import NO_PLANS, RegionBound
from planner.studies.place.proof.exact.sizing import FEASIBLE, MAX_STEPS, Cut, is_ruled_out
from planner.studies.place.proof.exact.states import NO_LIMIT, sweep
from planner.studies.place.proof.exact.steps import advance, quadratic_step
from planner.studies.place.proof.exact.tangents import tangent
from planner.studies.place.proof.tree import V

NO_LIMITS = Limits(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))
# Sizing a set over a profile is slow, so regions are bounded down to fewer sets than at one operating point.
FEW_SETS = 4
# Sizes that move by less than this share of their total are good enough to carry over to all the periods.
SETTLED = 1e-4


class TangentPoint(NamedTuple):
    """A plan, with the multipliers of the limits and of the cap on the total size. It gives a cut in each period."""

    sites: Indices
    sizes: Floats
    limits: Limits = NO_LIMITS
    cap_multiplier: float = 0.0


class ProfileBranchAndBound(BestFirstSearch[TangentPoint]):
    def __init__(self, problem: Problem, feeder: Feeder, gap: float, clock: Clock, idle: Summed | None = None) -> None:
        """`idle` saves summing the periods without output again."""
        super().__init__(problem, feeder, gap, clock, keep=1, few_sets=FEW_SETS)
        self._period_tree = with_own_demand(self._tree)._replace(size_price=0.0, offset=0.0)
        periods = problem.horizon.distinct
        total_hours = periods.hours.sum()
        producing = periods.only(np.flatnonzero(periods.output > 0))
        self._all_periods = self._loading(producing, total_hours)
        self._few_periods = self._loading(producing.reduced(), total_hours)
        # No plan changes the periods in which units produce nothing.
        if idle is None:
            without_output = self._loading(periods.only(np.flatnonzero(periods.output == 0)), total_hours)
            no_units = TangentPoint(np.zeros(0, dtype=np.int64), np.zeros(0))
            idle = self._sum_over(without_output, no_units, self._widest, enclose_all=False)
        self.idle: Summed = idle
        self._explored: dict[bytes, TangentPoint] = {}

    def _loading(self, periods: Periods, total_hours: float) -> Loading:
        factors, injections = periods.change(slice(None))
        parts = np.vstack([self._feeder.demand, -injections[:, self._feeder.bus]])
        weights = np.column_stack([np.ones(len(periods)), factors])
        return Loading(
            weights=np.ascontiguousarray(weights),
            p_parts=np.ascontiguousarray(parts.real),
            q_parts=np.ascontiguousarray(parts.imag),
            output=np.ascontiguousarray(periods.output),
            shares=periods.hours / total_hours,
            weight_spreads=np.zeros((0, 0)),
            output_ranges=np.zeros((0, 2)),
        )

    def _sum_over(self, loading: Loading, point: TangentPoint, box: Floats, *, enclose_all: bool) -> Summed:
        return summed_tangent(
            self._period_tree, loading, self._flat_start, point.sites, point.sizes, point.limits, box, enclose_all
        )

    def _whole_sum(self, loading: Loading, point: TangentPoint, box: Floats, *, enclose_all: bool = False) -> Summed:
        """With the idle periods, the price of the sizes, and the cap's multiplier."""
        tree = self._tree
        summed = self._sum_over(loading, point, box, enclose_all=enclose_all)
        return summed._replace(
            constant=summed.constant + self.idle.constant + tree.offset - point.cap_multiplier * tree.max_total,
            slope=summed.slope + tree.size_price + point.cap_multiplier,
            loss=summed.loss + self.idle.loss + tree.offset + tree.size_price * point.sizes.sum(),
        )

    def _is_ruled_out(self, sites: Indices, low: Floats, high: Floats) -> bool:
        """A plan is ruled out if it is in the period that it breaks most."""
        summed = self._whole_sum(self._all_periods, TangentPoint(sites, low.copy()), self._widest)
        if summed.limit == NO_LIMIT:
            return False
        output = self._all_periods.output[summed.period]
        set_period(self._period_tree, self._all_periods, summed.period)
        tree = self._period_tree._replace(max_total=float(output * self._tree.max_total))
        return is_ruled_out(tree, self._widest, self._flat_start, sites, output * low, output * high, math.inf)

    def _narrow(self, plans: RegionWithCut[TangentPoint], cut: TangentPoint) -> RegionBound:
        region = plans.region
        box = self._widest.copy()
        box[GENERATION] = region.box[GENERATION]
        summed = self._whole_sum(self._all_periods, cut, box, enclose_all=True)
        if not summed.constant < math.inf:
            return NO_PLANS
        # The mean box has the ratios taken out already, so it is measured from a state with no flow.
        region.box[:] = summed.box
        no_flow = np.zeros_like(self._flat_start)
        no_flow[V] = 1.0
        mean_cut = Cut(summed.constant, summed.slope, summed.curvature, no_flow)
        return self._programme.bound(region, mean_cut, plans.cells, self._ceiling)

    def _explore(self, sites: Indices) -> TangentPoint:
        key = sites.tobytes()
        if key not in self._explored:
            self._explored[key] = super()._explore(sites)
        return self._explored[key]

    def _size_sites(self, sites: Indices, low: Floats, high: Floats, ceiling: float) -> Sizing[TangentPoint]:
        """Sequential quadratic programming, on a few periods to come near, and then on all, which alone prove."""
        ranges = SizeRanges(sites, low, high)
        parent = self._tree.parent
        # [unit, j]: 1 if the link j is on the unit's path to the source.
        paths = np.array([sum_below(parent, np.arange(len(parent)) == site) for site in sites], dtype=float)
        box = self._widest.copy()
        box[GENERATION, LOW] = low @ paths
        box[GENERATION, HIGH] = np.minimum(high @ paths, self._tree.max_total)
        sizes = self._approach(ranges, paths, box)

        bound = -math.inf
        best_loss = math.inf
        best_sizes = sizes  # follows the steps until some sizes meet the limits
        limits = NO_LIMITS
        for _ in range(MAX_STEPS):
            loss_alone = self._whole_sum(self._all_periods, TangentPoint(sites, sizes), box)
            step, point = self._step(self._all_periods, ranges, paths, sizes, limits, loss_alone)
            limits = point.limits
            if loss_alone.excess <= FEASIBLE and loss_alone.loss < best_loss:
                best_loss = loss_alone.loss
                best_sizes = point.sizes
            bound = max(bound, *self._bounds_at(point, loss_alone, ranges, box))
            if bound >= min(ceiling, best_loss * (1 - self._gap / 10)) or self._clock.expired:
                break
            if not advance(sizes, step, low, high, self._tree.max_total):
                break
        return Sizing(bound, best_loss, best_sizes, point)

    def _approach(self, ranges: SizeRanges, paths: Floats, box: Floats) -> Floats:
        """The sizes from which to start on all the periods."""
        sizes = ranges.low.copy()
        if len(self._few_periods.shares) == len(self._all_periods.shares):
            return sizes
        limits = NO_LIMITS
        for _ in range(MAX_STEPS):
            loss_alone = self._whole_sum(self._few_periods, TangentPoint(ranges.sites, sizes), box)
            step, point = self._step(self._few_periods, ranges, paths, sizes, limits, loss_alone)
            limits = point.limits
            moved = advance(sizes, step, ranges.low, ranges.high, self._tree.max_total)
            if not moved or np.abs(step).max() < SETTLED * sizes.sum():
                break
        return sizes

    def _bounds_at(self, point: TangentPoint, loss_alone: Summed, ranges: SizeRanges, box: Floats) -> list[float]:
        """The bound from the loss and the cap, and that with the limits too if any has a multiplier."""
        with_cap = loss_alone._replace(
            constant=loss_alone.constant - point.cap_multiplier * self._tree.max_total,
            slope=loss_alone.slope + point.cap_multiplier,
        )
        bounds = [_least_of(with_cap, ranges)]
        if point.limits.multipliers.any():
            bounds.append(_least_of(self._whole_sum(self._all_periods, point, box), ranges))
        return bounds

    def _step(
        self, loading: Loading, ranges: SizeRanges, paths: Floats, sizes: Floats, limits: Limits, loss_alone: Summed
    ) -> tuple[Floats, TangentPoint]:
        """The change in sizes, and the point before that change with its new multipliers."""
        tree = self._period_tree
        sites = ranges.sites
        limits = _with_worst_limit(limits, loss_alone, most=2 * len(sites) + 5)
        row_count = 1 + len(limits.periods)
        constants = np.zeros(row_count)
        slopes = np.tile(loss_alone.slope, (row_count, 1))
        unused_weights = np.empty(len(tree.parent))
        for row, (period, number) in enumerate(zip(limits.periods, limits.numbers, strict=True), start=1):
            state = self._flat_start.copy()
            output = loading.output[period]
            set_period(tree, loading, period)
            sweep(tree, sites, output * sizes, state)
            constants[row] = tangent(tree, state, number, slopes[row], unused_weights)
            slopes[row] *= output
        hessian = 2 * (1 + tree.kvar_per_kw**2) * (paths * loss_alone.curvature) @ paths.T
        hessian += np.diag(1e-6 * hessian.diagonal() + 1e-9)
        multipliers = np.zeros(row_count)
        step, cap_multiplier = quadratic_step(
            tree, sites, sizes, ranges.low, ranges.high, hessian, constants, slopes, multipliers, row_count
        )
        return step, TangentPoint(sites, sizes.copy(), limits._replace(multipliers=multipliers[1:]), cap_multiplier)


def _least_of(summed: Summed, ranges: SizeRanges) -> float:
    slope = summed.slope[ranges.sites]
    return summed.constant + np.minimum(slope * ranges.low, slope * ranges.high).sum()


def _with_worst_limit(limits: Limits, summed: Summed, most: int) -> Limits:
    """With the most broken limit too, in place of the idlest if there is no room."""
    if summed.limit == NO_LIMIT:
        return limits
    is_watched = (limits.periods == summed.period) & (limits.numbers == summed.limit)
    if is_watched.any():
        return limits
    kept = np.argsort(-limits.multipliers)[: most - 1]
    return Limits(
        periods=np.append(limits.periods[kept], summed.period),
        numbers=np.append(limits.numbers[kept], summed.limit),
        multipliers=np.append(limits.multipliers[kept], 0.0),
    )
