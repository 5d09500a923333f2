"""The voltage stability index of a branch (Xie 2018, Eq. 14), which reaches 1 at voltage collapse."""

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.flow.solve import PowerFlow


def oriented_branches(power_flow: PowerFlow) -> tuple[Indices, Flags]:
    """Branches, and whether each sends from its from bus. On a feeder the source's side sends; in a mesh, either."""
    grid = power_flow.grid
    feeder = power_flow.feeder
    lines = np.flatnonzero(~grid.is_switch)
    if feeder is None:
        return np.tile(lines, 2), np.repeat([True, False], len(lines))
    fed_node = grid.node_of_bus[feeder.bus[feeder.link[lines]]]
    return lines, grid.node_of_bus[grid.end[lines]] == fed_node


class BranchIndices:
    """For many flows at once. With the branch's own equations, Eq. 14 is 1 - (2 Re(V_j / V_i) - 1)^2."""

    def __init__(self, power_flow: PowerFlow) -> None:
        grid = power_flow.grid
        lines, forward = oriented_branches(power_flow)
        start = grid.start[lines]
        end = grid.end[lines]
        ratio = grid.ratio[lines]
        self._sending = np.where(forward, start, end)
        self._receiving = np.where(forward, end, start)
        self._ratio = 2 * np.where(forward, ratio, 1 / ratio)

    def __call__(self, voltage: Complexes) -> Floats:
        if not len(self._ratio):
            return np.zeros((len(voltage), 1))
        with np.errstate(invalid="ignore"):
            return 1 - ((self._ratio * voltage[:, self._receiving] / voltage[:, self._sending]).real - 1) ** 2


def printed_index(power_flow: PowerFlow, voltage: Complexes, branch_powers: tuple[Complexes, Complexes]) -> float:
    """For the checker: the largest index by Eq. 14 as it is printed, over one flow or over rows of them."""
    grid = power_flow.grid
    lines, forward = oriented_branches(power_flow)
    v_squared_from = np.abs(voltage[..., grid.start] / grid.ratio)[..., lines] ** 2
    v_squared_to = np.abs(voltage[..., grid.end[lines]]) ** 2
    v_squared_sending = np.where(forward, v_squared_from, v_squared_to)
    v_squared_receiving = np.where(forward, v_squared_to, v_squared_from)

    into_from, into_to = branch_powers
    into_receiving_end = np.where(forward, into_to[..., lines], into_from[..., lines])
    arriving = v_squared_receiving * grid.charging[lines].conj() / 2 - into_receiving_end
    p = arriving.real
    q = arriving.imag
    r = grid.impedance.real[lines]
    x = grid.impedance.imag[lines]
    indices = 4 * ((p * x - q * r) ** 2 + v_squared_sending * (p * r + q * x)) / v_squared_sending**2
    return float(indices.max()) if indices.size else 0.0
