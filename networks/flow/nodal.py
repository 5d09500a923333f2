"""The network as an admittance matrix over electrical nodes, and the flows that given voltages drive."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Floats
from networks.grid import PQ, SLACK, Grid


class NodalModel:
    """Arrays are by node unless their name says bus. A node is a set of buses joined by switches."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.node = grid.node_of_bus
        self.size = int(self.node.max()) + 1
        bus_count = len(grid.buses)
        self._membership = sparse.csr_array((np.ones(bus_count), (self.node, np.arange(bus_count))))
        self.kind = np.full(self.size, PQ, dtype=np.int64)
        np.maximum.at(self.kind, self.node, grid.kind)
        # A node takes its kind and set-point from its leading buses: a source before a pv bus before a pq bus.
        self._bus_leads = grid.kind == self.kind[self.node]
        self.leader = np.empty(self.size, dtype=np.int64)
        self.leader[self.node[self._bus_leads]] = np.flatnonzero(self._bus_leads)
        self.v_set = grid.v_set[self.leader]
        self.q_min = self.gather(np.where(grid.kind == PQ, 0, grid.q_min))
        self.q_max = self.gather(np.where(grid.kind == PQ, 0, grid.q_max))
        self.series = np.zeros(len(grid.branches), dtype=complex)
        self.series[~grid.is_switch] = 1 / grid.impedance[~grid.is_switch]
        self.two_port = two_port(self.series, grid.charging, grid.ratio)
        self.admittance = self.matrix(self.two_port, grid.shunt)
        # The size of the terms in each node's power balance, to which rounding errors are in proportion.
        self.admittance_sums = abs(self.admittance).sum(axis=1)
        self.set_point_nodes = np.flatnonzero(self.kind != PQ)

    def __reduce__(self) -> tuple[type, tuple[Grid]]:
        return NodalModel, (self.grid,)

    def gather(self, by_bus: Any) -> Any:
        """Sum over the buses of each node, along the first axis."""
        return self._membership @ by_bus

    def matrix(self, two_ports: Complexes, bus_shunt: Complexes) -> sparse.csr_array:
        start, end = self.node[self.grid.start], self.node[self.grid.end]
        rows = np.concatenate([start, start, end, end, self.node])
        columns = np.concatenate([start, end, start, end, self.node])
        values = np.concatenate([*two_ports, bus_shunt])
        return sparse.csr_array((values, (rows, columns)), shape=(self.size, self.size))

    def flat_start(self) -> Complexes:
        magnitude = np.where(self.kind == PQ, 1.0, self.v_set)
        return magnitude * np.exp(1j * self._no_load_angles())

    def given_start(self) -> Complexes | None:
        """The case's own guess of the voltages, if it has one."""
        guess = self.grid.v_start[self.leader]
        angle_rad = self.grid.angle_rad[self.leader]
        if np.isnan(guess).all() and not angle_rad[self.kind != SLACK].any():
            return None
        magnitude = np.where(self.kind == PQ, np.nan_to_num(guess, nan=1.0), self.v_set)
        return magnitude * np.exp(1j * angle_rad)

    def _no_load_angles(self) -> Floats:
        """Each source's angle, carried outwards through the phase shifts on the way."""
        start, end = self.node[self.grid.start], self.node[self.grid.end]
        links = sparse.csr_array((np.ones(len(start)), (start, end)), shape=(self.size, self.size))
        sources = np.flatnonzero(self.kind == SLACK)
        hops, parent, source = dijkstra(
            links, directed=False, indices=sources, unweighted=True, min_only=True, return_predecessors=True
        )
        angles = self.grid.angle_rad[self.leader][source]
        lag: dict[tuple[int, int], float] = {}
        for branch in np.flatnonzero(np.angle(self.grid.ratio)):
            shift = np.angle(self.grid.ratio[branch])
            lag[start[branch], end[branch]] = shift
            lag[end[branch], start[branch]] = -shift
        if not lag:
            return angles
        for node in np.argsort(hops)[len(sources) :]:
            angles[node] = angles[parent[node]] - lag.get((parent[node], node), 0.0)
        return angles

    def supplied(self, bus_voltage: Complexes, specified: Complexes) -> Complexes:
        """What the voltages drive into the network beyond what is specified. The last axis turns from bus to node."""
        voltage = bus_voltage[..., self.leader].T
        return (voltage * (self.admittance @ voltage).conj() - self.gather(specified.T)).T

    def bus_injection(self, bus_voltage: Complexes, specified: Complexes) -> Complexes:
        """What each bus injects, once held buses supply what the flow asks. The last axis is the bus."""
        leader_count = self.gather(self._bus_leads.astype(float))[self.node]
        share = np.where(self._bus_leads & (self.grid.kind != PQ), 1 / leader_count, 0.0)
        return specified + self.supplied(bus_voltage, specified)[..., self.node] * share

    def branch_powers(self, bus_voltage: Complexes, bus_injection: Complexes) -> tuple[Complexes, Complexes]:
        """Power into each branch at its from end and at its to end. The last axis is the bus or branch."""
        grid = self.grid
        v_from, v_to = bus_voltage[..., grid.start] / grid.ratio, bus_voltage[..., grid.end]
        current = (v_from - v_to) * self.series
        into_from = v_from * (current + v_from * grid.charging / 2).conj()
        into_to = v_to * (v_to * grid.charging / 2 - current).conj()
        if grid.is_switch.any():
            at_from, at_to, free, laplacian = self._switches
            spare = (bus_injection - np.abs(bus_voltage) ** 2 * grid.shunt.conj()).T
            spare = spare - at_from @ into_from.T - at_to @ into_to.T
            potential = np.zeros_like(spare)
            potential[free] = laplacian.solve(np.ascontiguousarray(spare[free]))
            through = np.where(grid.is_switch, (potential[grid.start] - potential[grid.end]).T, 0)
            into_from, into_to = into_from + through, into_to - through
        return into_from, into_to

    def loading(self, bus_voltage: Complexes, into_from: Complexes, into_to: Complexes) -> Any:
        """The greater of power and current as a fraction of its rating; 0 where there is none."""
        grid, magnitude = self.grid, np.abs(bus_voltage)
        power = np.maximum(np.abs(into_from), np.abs(into_to))
        current_from = np.abs(into_from) / magnitude[..., grid.start]
        current_to = np.abs(into_to) / magnitude[..., grid.end] / np.abs(grid.ratio)
        return np.maximum(power / grid.max_power, np.maximum(current_from, current_to) / grid.max_current)

    @cached_property
    def _switches(self) -> tuple[Any, Any, Any, Any]:
        """Switches in a loop share power as equal, vanishing impedances would."""
        grid, branches = self.grid, np.arange(len(self.grid.branches))
        shape = (len(grid.buses), len(branches))
        at_from = sparse.csr_array((np.ones(len(branches)), (grid.start, branches)), shape=shape)
        at_to = sparse.csr_array((np.ones(len(branches)), (grid.end, branches)), shape=shape)
        free = np.setdiff1d(np.arange(len(grid.buses)), self.leader)
        incidence = (at_from - at_to)[free][:, np.flatnonzero(grid.is_switch)]
        return at_from, at_to, free, splu((incidence @ incidence.T).tocsc().astype(complex))


def two_port(series: Complexes, charging: Complexes, ratio: Complexes) -> Complexes:
    """Rows from-from, from-to, to-from and to-to of each branch's admittance matrix."""
    to_to = series + charging / 2
    return np.array([to_to / np.abs(ratio) ** 2, -series / ratio.conj(), -series / ratio, to_to])
