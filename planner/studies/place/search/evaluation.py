"""Cost and limits of many plans at once, for the searches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats, Indices, inlined
from networks.flow.batch import NO_CHANGE, Change
from networks.flow.stability import BranchIndices
from networks.grid import PQ
from planner.studies.place.problem.definition import Plan, Problem
from planner.studies.place.problem.objectives import LOSS

# Tighter than the checker's, so that what a search accepts passes there.
TOLERANCE = 1e-9
# Stands for the violation of a plan whose flow does not converge.
DIVERGED = 1e3


class Evaluated(NamedTuple):
    """One row for each plan. A margin is positive where its limit is broken; `violation` sums those.

    `cost` is the goal over the per-unit base. It includes the largest of `peaks`, the branches' weighted indices.
    """

    cost: Floats
    violation: Floats
    margins: Floats
    peaks: Floats


class PlanEvaluator:
    def __init__(self, problem: Problem) -> None:
        grid, self._nodal = problem.grid, problem.power_flow.nodal
        self._solver, self._goal, self._kva = problem.power_flow.batch, problem.goal, grid.base_kva
        self._periods = problem.profile.searched if problem.profile else None
        self._indices = BranchIndices(problem.power_flow)
        self._power_per_size = complex(1, problem.kvar_per_kw)
        self._voltage_limits = (grid.v_min, grid.v_max)
        lines = np.flatnonzero(grid.is_rated & ~grid.is_switch)
        self._switches = np.flatnonzero(grid.is_rated & grid.is_switch)
        self._ratings = (
            np.stack([grid.start[lines], grid.end[lines]], axis=1),
            self._nodal.two_port.T[lines].copy(),
            grid.max_power[lines],
            np.stack([grid.max_current[lines], (grid.max_current * np.abs(grid.ratio))[lines]], axis=1),
        )
        moves = (self._nodal.kind[self._nodal.node] == PQ) | problem.power_flow.q_limits
        # Which margins a plan can change: the lower and the upper voltages, then the ratings.
        self.movable = np.concatenate([moves, moves, np.ones(grid.is_rated.sum(), dtype=bool)])

    def __call__(self, sites: Indices, sizes: Floats) -> Evaluated:
        goal = self._goal
        cost, violation, margins, peaks = self._solve(sites, sizes, with_indices=bool(goal.per_index))
        if goal != LOSS:
            cost = goal.per_loss_kw * cost + goal.per_size_kw * sizes.sum(axis=1) + goal.constant / self._kva
        if goal.per_index:
            peaks = peaks * (goal.per_index / self._kva)
            cost += peaks.max(axis=1)
        return Evaluated(cost, violation, margins, peaks)

    def figures(self, sites: Indices, sizes: Floats) -> tuple[Floats, Floats]:
        """What any goal is made from, in a row for each plan, and each plan's violation."""
        loss, violation, _, indices = self._solve(sites, sizes, with_indices=True)
        columns = [loss * self._kva, sizes.sum(axis=1) * self._kva, indices.max(axis=1)]
        return np.column_stack(columns), violation

    def figures_of(self, plans: Sequence[Plan]) -> tuple[Floats, Floats]:
        shape = (len(plans), max(len(plan.sites) for plan in plans))
        sites, sizes = np.zeros(shape, dtype=np.int64), np.zeros(shape)
        for row, plan in enumerate(plans):
            sites[row, : len(plan.sites)], sizes[row, : len(plan.sites)] = plan
        return self.figures(sites, sizes)

    def _solve(self, sites: Indices, sizes: Floats, *, with_indices: bool) -> Evaluated:
        """With the loss as the cost. Over a profile that is the mean, and the rest are at their worst."""
        periods, power, change, plans = self._periods, sizes * self._power_per_size, NO_CHANGE, len(sites)
        if periods is not None:
            rows = np.tile(np.arange(len(periods)), plans)
            sites, power = (np.repeat(own, len(periods), axis=0) for own in (sites, power))
            power, change = power * periods.output[rows, None], periods.change(rows)
        flow = self._solver.solve(sites, power, change)
        margins, violation = np.empty((len(sites), len(self.movable))), np.zeros(len(sites))
        if len(self._switches):
            margins[:, -len(self._switches) :] = self._switch_loading(flow.voltage, sites, power, change) - 1
        _fill_margins(flow.voltage, self._voltage_limits, self._ratings, margins, violation)
        indices = self._indices(flow.voltage) if with_indices else margins[:, :0]
        if periods is None:
            return Evaluated(flow.loss, violation, margins, indices)
        worst = (own.reshape(plans, len(periods), *own.shape[1:]).max(axis=1) for own in (violation, margins, indices))
        return Evaluated(flow.loss.reshape(plans, -1) @ periods.shares, *worst)

    def _switch_loading(self, voltage: Complexes, sites: Indices, power: Complexes, change: Change) -> Floats:
        """A switch's flow does not follow from the voltages at its ends, but from all that lies around it."""
        nodal = self._nodal
        specified = np.tile(nodal.grid.generation - nodal.grid.load, (len(sites), 1))
        specified += change.factors @ change.injections if change.injections.size else 0
        np.add.at(specified, (np.arange(len(sites))[:, None], sites), power)
        with np.errstate(invalid="ignore"):
            powers = nodal.branch_powers(voltage, nodal.bus_injection(voltage, specified))
            return nodal.loading(voltage, *powers)[:, self._switches]


@inlined
def _fill_margins(
    voltage: Complexes,
    voltage_limits: tuple[Floats, Floats],
    ratings: tuple[Indices, Complexes, Floats, Floats],
    margins: Floats,
    violation: Floats,
) -> None:
    (v_min, v_max), (ends, two_port, max_power, max_current) = voltage_limits, ratings
    plans, buses = voltage.shape
    for plan in range(plans):
        own, below, above = voltage[plan], margins[plan], margins[plan, buses:]
        for bus in range(buses):
            magnitude = np.sqrt(own[bus].real ** 2 + own[bus].imag ** 2)
            below[bus], above[bus] = v_min[bus] - magnitude, magnitude - v_max[bus]
        for line in range(len(ends)):
            v_from, v_to, loading = voltage[plan, ends[line, 0]], voltage[plan, ends[line, 1]], 0.0
            for end in range(2):
                current = two_port[line, 2 * end] * v_from + two_port[line, 2 * end + 1] * v_to
                magnitude = v_min[ends[line, end]] - margins[plan, ends[line, end]]
                per_current = max(magnitude / max_power[line], 1 / max_current[line, end])
                loading = max(loading, np.sqrt(current.real**2 + current.imag**2) * per_current)
            margins[plan, 2 * buses + line] = loading - 1
        broken = 0  # counted first, since a count vectorises and most plans break nothing
        for limit in range(len(below)):
            broken += below[limit] > TOLERANCE
        for limit in range(len(below) if broken else 0):
            if margins[plan, limit] > TOLERANCE:
                violation[plan] += margins[plan, limit]
        if np.isnan(voltage[plan, 0].real):
            violation[plan] = DIVERGED
