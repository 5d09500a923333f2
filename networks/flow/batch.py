"""What a solver of many plans at once takes and gives."""

from typing import NamedTuple, Protocol

from networks.arrays import Complexes, Floats, Indices


class BatchFlow(NamedTuple):
    """One row for each plan. A plan that did not converge has NaN for its voltages and its loss."""

    voltage: Complexes
    loss: Floats
    iterations: Indices


class BatchSolver(Protocol):
    def solve(self, sites: Indices, power: Complexes) -> BatchFlow:
        """Plan `p` injects `power[p, u]` per unit at the bus `sites[p, u]`, for each unit `u`."""
        ...
