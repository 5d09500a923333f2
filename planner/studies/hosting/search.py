"""For each bus, the size at which a growing unit first breaks a limit."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from networks.arrays import Flags, Floats, Indices
from networks.flow.solve import PowerFlow
from networks.grid import SLACK
from networks.profiles.periods import Periods
from planner.framework.clock import Clock
from planner.operation import limits
from planner.operation.states import States

# A limit that is broken only within so narrow a range of sizes could be stepped over.
GROWTH = 1.5
PRECISION = 1e-7
# Tighter than the checker's, so that what the search accepts passes there.
TOLERANCE = 1e-9


@dataclass(frozen=True, kw_only=True, eq=False)
class Hosting:
    """Sizes are per unit. Limits are numbered as in `names`."""

    power_flow: PowerFlow
    periods: Periods
    kvar_per_kw: float
    max_rise: float | None
    forbids_reverse: bool
    largest: float

    @cached_property
    def names(self) -> list[tuple[str, str]]:
        """Each limit's kind and place."""
        grid, nodal = self.power_flow.grid, self.power_flow.nodal
        kinds = ["v_max", "v_min", *["voltage_rise"] * (self.max_rise is not None)]
        names = [("convergence", "the network"), *((kind, f"bus {bus}") for kind in kinds for bus in grid.buses)]
        names += [("rating", f"branch {grid.branches[branch]}") for branch in np.flatnonzero(grid.is_rated)]
        sources = {nodal.node[bus]: grid.buses[bus] for bus in np.flatnonzero(grid.kind == SLACK)}
        return names + [("reverse_flow", f"bus {sources[node]}") for node in sorted(sources)] * self.forbids_reverse

    @cached_property
    def _voltage_before(self) -> Floats:
        rows = np.arange(len(self.periods))
        return np.abs(self.states(rows, 0 * rows, np.zeros(len(rows))).voltage)

    def states(self, rows: Indices, buses: Indices, sizes: Floats) -> States:
        power = sizes * self.periods.output[rows] * complex(1, self.kvar_per_kw)
        return States(self.power_flow, self.periods, rows, buses[:, None], power[:, None])

    def worst(
        self, buses: Indices, sizes: Floats, rows: Indices, *, checked: bool = False
    ) -> tuple[Floats, Indices, Indices]:
        """For each bus, over these periods: the excess of the most broken limit, its number, and its period."""
        excess, limit, grid = [], [], self.power_flow.grid
        every = self.states(np.tile(rows, len(buses)), np.repeat(buses, len(rows)), np.repeat(sizes, len(rows)))
        for states in every.chunks():
            magnitude = np.abs(states.voltage)
            solved = states.are_solutions() if checked else ~np.isnan(magnitude[:, 0])
            parts = [np.where(solved, -np.inf, np.inf)[:, None], magnitude - grid.v_max, grid.v_min - magnitude]
            if self.max_rise is not None:
                parts.append(magnitude - self._voltage_before[states.rows] - self.max_rise)
            parts.append(states.loading[:, grid.is_rated] - 1)
            margins = np.hstack([*parts, -states.source_power] if self.forbids_reverse else parts)
            margins[~solved, 1:] = 0.0
            excess.append(margins.max(axis=1))
            limit.append(margins.argmax(axis=1))
        by_bus, own = np.concatenate(excess).reshape(len(buses), -1), np.arange(len(buses))
        period = by_bus.argmax(axis=1)
        return by_bus[own, period], np.concatenate(limit).reshape(by_bus.shape)[own, period], rows[period]

    def capacities(self, buses: Indices, clock: Clock) -> tuple[Floats, Indices, Indices]:
        """Each bus's size, the limit that stops it or -1 for none, and that limit's period.

        The search watches the extreme periods. Each size is then checked in all, and any that fails joins them.
        """
        producing = np.flatnonzero(self.periods.output > 0)
        rows, unsettled = producing[self.periods.only(producing).extremes()], np.arange(len(buses))
        sizes, limit, period = np.zeros(len(buses)), np.full(len(buses), -1), np.zeros(len(buses), dtype=np.int64)
        while len(unsettled):
            sizes[unsettled], limit[unsettled], period[unsettled] = self._first_breaks(buses[unsettled], rows, clock)
            parts = np.array_split(unsettled, min(math.ceil(len(unsettled) * len(producing) / 1e5), len(unsettled)))
            checks = [self.worst(buses[part], sizes[part], producing, checked=True) for part in parts]
            excess, _, when = map(np.concatenate, zip(*checks, strict=True))
            failed = excess > limits.TOLERANCE
            # A size that fails in a period that was already watched has no checked answer.
            sizes[unsettled[failed & np.isin(when, rows)]] = np.nan
            unsettled, rows = unsettled[failed & ~np.isin(when, rows)], np.union1d(rows, when[failed])
        return sizes, limit, period

    def _first_breaks(self, buses: Indices, rows: Indices, clock: Clock) -> tuple[Floats, Indices, Indices]:
        """Sizes grow until one fails, and that last step is then halved."""
        low, high = np.zeros(len(buses)), np.full(len(buses), np.inf)
        limit, period = np.full(len(buses), -1), np.zeros(len(buses), dtype=np.int64)
        first = max(float(np.abs(self.power_flow.grid.load).sum()), 0.1) / 4
        while (open_ := self._is_open(low, high, first)).any():
            if clock.interrupted:
                raise KeyboardInterrupt
            clock.show(f"Buses left: {open_.sum():,}", 1 - float(open_.mean()))
            own = np.flatnonzero(open_)
            sizes = np.where(
                high < np.inf, (low + high) / 2, np.clip(GROWTH * low, min(first, self.largest), self.largest)
            )[own]
            excess, which, when = self.worst(buses[own], sizes, rows)
            failed = excess > TOLERANCE
            low[own[~failed]], high[own[failed]] = sizes[~failed], sizes[failed]
            limit[own[failed]], period[own[failed]] = which[failed], when[failed]
        return low, limit, period

    def _is_open(self, low: Floats, high: Floats, usual: float) -> Flags:
        return (low < self.largest) & (high - low > PRECISION * np.maximum(low, usual / 100))
