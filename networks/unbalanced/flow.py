"""The batched multi-phase power flow, with regulators and capacitors frozen as in the base case."""

import math
from typing import Any

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.caching import unlocked_cached_property
from networks.flow.lanes import LANES
from networks.unbalanced import readings
from networks.unbalanced.equations import checked_plans, group_factors
from networks.unbalanced.feeder import Feeder, Scaling
from networks.unbalanced.iteration import iterate
from networks.unbalanced.layout import Layout
from networks.unbalanced.measures import Flows
from networks.unbalanced.readings import LinearMap

TOLERANCE_PU = 1e-9
MAX_ITERATIONS = 1000
BATCH_BYTES = 16_000_000
CACHE_LINE_BYTES = 64


class UnbalancedSolver:
    """Every plan starts from the base case, so its result does not depend on the others or on their order."""

    def __init__(self, feeder: Feeder, tolerance_pu: float = TOLERANCE_PU) -> None:
        self.feeder = feeder
        self.layout = Layout(feeder)
        self._tolerance_pu = tolerance_pu

    def __reduce__(self) -> tuple[Any, ...]:
        return UnbalancedSolver, (self.feeder, self._tolerance_pu)

    @property
    def rows_at_once(self) -> int:
        """A batch keeps all its voltages. One of this size is quick, and takes little memory."""
        return LANES * max(1, BATCH_BYTES // (self.layout.rows * CACHE_LINE_BYTES))

    def solve(self, sites: Indices, power: Complexes, change: Scaling | None = None) -> Flows:
        """Plan `p` injects `power[p, u]` per unit at the bus `sites[p, u]`, for each unit `u`."""
        sites, power = checked_plans(self.feeder, sites, power)
        count = len(sites)
        tolerance_pu = self._tolerance_pu
        active, reactive = group_factors(self.feeder, change, count)
        deviations = _zero_blocks(math.ceil(count / LANES), self.layout.rows)
        iterations = np.empty(count, dtype=np.int64)
        steps = np.empty(count)
        system = self.layout.system
        iterate(system, sites, power, active, reactive, tolerance_pu, MAX_ITERATIONS, deviations, iterations, steps)
        return _SolvedFlows(self.layout, deviations, iterations, steps < tolerance_pu**2)

    def solve_without_units(self, change: Scaling | None = None) -> Flows:
        """The base case, or a row for each row of `change`."""
        rows = 1 if change is None else len(change.factors)
        return self.solve(np.zeros((rows, 0), dtype=np.int64), np.zeros((rows, 0), dtype=complex), change)


def _zero_blocks(blocks: int, rows: int) -> Floats:
    """With each row on one cache line."""
    numbers = np.zeros((blocks * rows + 1) * LANES)
    spare = -numbers.ctypes.data % CACHE_LINE_BYTES // numbers.itemsize
    return numbers[spare : spare + blocks * rows * LANES].reshape(blocks, rows, LANES)


class _SolvedFlows(Flows):
    def __init__(self, layout: Layout, deviations: Floats, iterations: Indices, is_settled: Flags) -> None:
        self.feeder = layout.feeder
        self.iterations = iterations
        self._layout = layout
        self._deviations = deviations
        # A NaN is dropped from the largest step, but the solve carries it to the last position.
        is_finite = np.isfinite(deviations[:, -3].ravel()[: len(iterations)])
        self._failed = np.flatnonzero(~(is_settled & is_finite))

    def _blanked(self, result: Complexes) -> Complexes:
        result[self._failed] = np.nan
        return result

    def _phasors(self, linear: LinearMap) -> Complexes:
        result = np.empty((len(self.iterations), len(linear.offset)), dtype=complex)
        readings.phasors(linear, self._deviations, result)
        return self._blanked(result)

    def _magnitudes(self, linear: LinearMap, first_rows: Indices | None = None) -> Floats:
        if first_rows is None:
            first_rows = np.arange(len(linear.offset) + 1)
        result = np.empty((len(self.iterations), len(first_rows) - 1))
        readings.largest_magnitudes(linear, first_rows, self._deviations, result)
        return self._blanked(result)

    @unlocked_cached_property
    def loss(self) -> Floats:
        result = np.empty((len(self._deviations), LANES))
        readings.quadratic(self._layout.loss, self._deviations, result)
        return self._blanked(result.ravel()[: len(self.iterations)])

    @unlocked_cached_property
    def source_power(self) -> Complexes:
        voltages, currents = self._layout.source_terminals
        return (self._phasors(voltages) * self._phasors(currents).conj()).sum(axis=1)

    @unlocked_cached_property
    def voltage(self) -> Complexes:
        return self._phasors(self._layout.node_voltages)

    @unlocked_cached_property
    def currents_a(self) -> Complexes:
        return self._phasors(self._layout.currents_a)

    @unlocked_cached_property
    def magnitudes(self) -> Floats:
        return self._magnitudes(self._layout.point_voltages)

    @unlocked_cached_property
    def loading(self) -> Floats:
        return self._magnitudes(*self._layout.loadings)

    def _sequence_magnitudes(self) -> Floats:
        return self._magnitudes(self._layout.sequence_voltages)
