"""Branch and bound over a profile. Only the bounds differ from those at one operating point."""

import math
from typing import Any

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.feeder import Feeder
from networks.periods import Periods
from planner.framework.clock import Clock
from planner.optimisation.branch_flow.network import sum_below
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.branching import BranchAndBound
from planner.studies.place.proof.exact.dynamic import bound_region
from planner.studies.place.proof.exact.enclosure import GENERATION, widest_enclosure
from planner.studies.place.proof.exact.periods import Limits, Loading, Summed, set_period, summed_tangent
from planner.studies.place.proof.exact.regions import Region
from planner.studies.place.proof.exact.sizing import (
    FEASIBLE,
    MAX_STEPS,
    Cut,
    Sized,
    advance,
    is_ruled_out,
    quadratic_step,
)
from planner.studies.place.proof.exact.states import sweep
from planner.studies.place.proof.exact.tangents import tangent
from planner.studies.place.proof.tree import Tree, V

NO_LIMITS = Limits(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))
# Sizes that move by less than this share of their total are good enough to carry over to all the periods.
SETTLED = 1e-4


class ProfileBranchAndBound(BranchAndBound):
    """A cut here is a point of tangency: sites, sizes and the multipliers of the limits and of the cap."""

    def __init__(self, problem: Problem, feeder: Feeder, gap: float, clock: Clock) -> None:
        super().__init__(problem, feeder, gap, clock)
        self._widest, self._possible = widest_enclosure(self._tree), True
        self._ceiling, self._few_sets = self._most_loss(), 4
        self._period_tree: Tree = self._tree._replace(
            p_demand=self._tree.p_demand.copy(), q_demand=self._tree.q_demand.copy(), size_price=0.0, offset=0.0
        )
        periods, hours = problem.horizon.distinct, problem.horizon.distinct.hours.sum()
        producing = periods.only(np.flatnonzero(periods.output > 0))
        self._all, self._few = (self._loading(own, hours) for own in (producing, producing.reduced()))
        idle = self._loading(periods.only(np.flatnonzero(periods.output == 0)), hours)
        nowhere = (np.zeros(0, dtype=np.int64), np.zeros(0))
        # No plan changes the periods in which units produce nothing.
        self._idle = summed_tangent(
            self._period_tree, idle, self._start.copy(), *nowhere, NO_LIMITS, self._widest, False
        )
        self._explored: dict[bytes, Any] = {}

    def _loading(self, periods: Periods, hours: float) -> Loading:
        factors, injections = periods.change(slice(None))
        parts = np.vstack([self._feeder.demand, -injections[:, self._feeder.bus]])
        weights = np.column_stack([np.ones(len(periods)), factors])
        return Loading(
            *map(np.ascontiguousarray, (weights, parts.real, parts.imag, periods.output, periods.hours / hours))
        )

    def _summed(self, loading: Loading, point: Any, ranges: Floats, *, enclose_all: bool = False) -> Summed:
        """With the idle periods, the price of the sizes, and the cap's multiplier."""
        (sites, sizes, limits, price), tree = point, self._tree
        found = summed_tangent(
            self._period_tree, loading, self._start.copy(), sites, sizes, limits, ranges, enclose_all
        )
        return found._replace(
            constant=found.constant + self._idle.constant + tree.offset - price * tree.max_total,
            slope=found.slope + tree.size_price + price,
            loss=found.loss + self._idle.loss + tree.offset + tree.size_price * sizes.sum(),
        )

    def _is_ruled_out(self, sites: Indices, low: Floats, high: Floats) -> bool:
        """A plan is ruled out if it is in the period that it breaks most."""
        period = self._summed(self._all, (sites, low.copy(), NO_LIMITS, 0.0), self._widest).period
        if period < 0:
            return False
        output = self._all.output[period]
        set_period(self._period_tree, self._all, period)
        tree = self._period_tree._replace(max_total=float(output * self._tree.max_total))
        return is_ruled_out(tree, self._widest, self._start, sites, output * low, output * high, math.inf)

    def _narrow(self, region: Region, cut: Any) -> tuple[float, Indices]:
        ranges = self._widest.copy()
        ranges[GENERATION] = region.box[GENERATION]
        summed, flat = self._summed(self._all, cut, ranges, enclose_all=True), np.zeros_like(self._start)
        if not summed.constant < math.inf:
            return math.inf, cut[0]
        region.box[:], flat[V] = summed.box, 1.0
        whole = Cut(summed.constant, summed.slope, summed.curvature, flat)
        return bound_region(self._tree, region, whole, self._tables, *self._grid_for(region), self._ceiling)

    def _explore(self, sites: Indices) -> Any:
        if sites.tobytes() not in self._explored:
            self._explored[sites.tobytes()] = super()._explore(sites)
        return self._explored[sites.tobytes()]

    def _size_sites(self, sites: Indices, low: Floats, high: Floats, ceiling: float) -> Sized:
        """Sequential quadratic programming, on a few periods to come near, and then on all, which alone prove."""
        below = np.array(
            [sum_below(self._tree.parent, np.arange(len(self._tree.parent)) == site) for site in sites], dtype=float
        )
        ranges = self._widest.copy()
        ranges[GENERATION] = low @ below, np.minimum(high @ below, self._tree.max_total)
        sizes, bound, best = low.copy(), -math.inf, (math.inf, low)
        for loading in (self._few, self._all)[len(self._few.shares) == len(self._all.shares) :]:
            limits, price = NO_LIMITS, 0.0
            for _ in range(MAX_STEPS):
                plain = self._summed(loading, (sites, sizes, NO_LIMITS, 0.0), ranges)
                limits = _watching(limits, plain, 2 * len(sites) + 5)
                step, limits, price = self._step(loading, sites, sizes, (low, high), plain, below, limits)
                point = (sites, sizes.copy(), limits, price)
                if loading is self._all:
                    if plain.excess <= FEASIBLE and plain.loss < best[0]:
                        best = (plain.loss, point[1])
                    cuts = [
                        plain._replace(
                            constant=plain.constant - price * self._tree.max_total, slope=plain.slope + price
                        )
                    ]
                    cuts += [self._summed(loading, point, ranges)] if limits.multipliers.any() else []
                    bound = max(
                        bound,
                        *(c.constant + np.minimum(c.slope[sites] * low, c.slope[sites] * high).sum() for c in cuts),
                    )
                    if bound >= min(ceiling, best[0] * (1 - self._gap / 10)) or self._clock.expired:
                        break
                moved = advance(sizes, step, low, high, self._tree.max_total)
                if not moved or (loading is not self._all and np.abs(step).max() < SETTLED * sizes.sum()):
                    break
        return Sized(bound, best[0], best[1] if best[0] < math.inf else sizes, point)  # type: ignore[arg-type]

    def _step(
        self,
        loading: Loading,
        sites: Indices,
        sizes: Floats,
        box: tuple[Floats, Floats],
        plain: Summed,
        below: Floats,
        limits: Limits,
    ) -> tuple[Floats, Limits, float]:
        rows, tree = 1 + len(limits.periods), self._period_tree
        constants, slopes, weight = np.zeros(rows), np.tile(plain.slope, (rows, 1)), np.empty(len(plain.slope))
        for row, (period, number) in enumerate(zip(limits.periods, limits.numbers, strict=True), 1):
            state, output = self._start.copy(), loading.output[period]
            set_period(tree, loading, period)
            sweep(tree, sites, output * sizes, state)
            constants[row] = tangent(tree, state, number, slopes[row], weight)
            slopes[row] *= output
        hessian = 2 * (1 + tree.kvar_per_kw**2) * (below * plain.curvature) @ below.T
        hessian += np.diag(1e-6 * hessian.diagonal() + 1e-9)
        multipliers = np.zeros(rows)
        step, price = quadratic_step(tree, sites, sizes, *box, hessian, constants, slopes, multipliers, rows)
        return step, limits._replace(multipliers=multipliers[1:]), price


def _watching(limits: Limits, plain: Summed, most: int) -> Limits:
    """With the most broken limit too, in place of the idlest if there is no room."""
    if plain.limit < 0 or ((limits.periods == plain.period) & (limits.numbers == plain.limit)).any():
        return limits
    kept = np.argsort(-limits.multipliers)[: most - 1]
    return Limits(
        *(np.append(old[kept], new) for old, new in zip(limits, (plain.period, plain.limit, 0.0), strict=True))
    )
