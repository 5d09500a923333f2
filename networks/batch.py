"""What a solver of many plans at once takes and gives."""

from typing import NamedTuple, Protocol

import numpy as np

from networks.arrays import Complexes, Floats, Indices


class BatchFlow(NamedTuple):
    """One row for each plan. A plan that did not converge has NaN for its voltages and its loss."""

    voltage: Complexes
    loss: Floats
    iterations: Indices


class Change(NamedTuple):
    """Plan `p` also injects `factors[p] @ injections`, by bus. That moves the network to another period."""

    factors: Floats
    injections: Complexes


NO_CHANGE = Change(np.zeros((0, 0)), np.zeros((0, 0), dtype=complex))


class BatchSolver(Protocol):
    def solve(self, sites: Indices, power: Complexes, change: Change = NO_CHANGE) -> BatchFlow:
        """Plan `p` injects `power[p, u]` per unit at the bus `sites[p, u]`, for each unit `u`."""
        ...
