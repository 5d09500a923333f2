"""The powers, currents and voltages of a balanced network, as forms in its nodes' voltages. See `pattern`."""

from typing import Any

import numpy as np
from scipy import sparse

from networks.arrays import Complexes, Indices
from networks.flow.nodal import NodalModel
from networks.grid import SLACK
from planner.studies.place.proof.nodal.pattern import build_pattern, elimination_order

# A sparse matrix with a form in each row. A complex one stands for its real and its imaginary part.
Rows = Any


class Forms:
    """A place is a node's number in the pattern. `nodes` lists the unknown nodes by place."""

    def __init__(self, nodal: NodalModel) -> None:
        self.nodal = nodal
        grid = nodal.grid
        self.start = nodal.node[grid.start]
        self.end = nodal.node[grid.end]
        links = list(zip(self.start.tolist(), self.end.tolist(), strict=True))
        neighbours: dict[int, set[int]] = {node: set() for node in np.flatnonzero(nodal.kind != SLACK).tolist()}
        for start, end in links:
            if start != end and start in neighbours and end in neighbours:
                neighbours[start].add(end)
                neighbours[end].add(start)
        self.nodes = np.array(elimination_order(neighbours), dtype=np.int64)
        self.size = len(self.nodes) + 1
        self.place = np.full(nodal.size, self.size - 1)
        self.place[self.nodes] = np.arange(len(self.nodes))
        # A node's voltage is this times that of its place.
        self.factor = np.where(nodal.kind == SLACK, nodal.flat_start(), 1.0)
        ends = np.sort(self.place[np.array(links, dtype=np.int64).reshape(-1, 2)]).tolist()
        edges = sorted({(high, low) for low, high in ends if high != low})
        self.pattern = build_pattern(self.size, edges)
        self._edge_keys = self.pattern.edge_high * self.size + self.pattern.edge_low
        self.width = self.size + 2 * len(edges)

    def product(self, first: Indices, second: Indices, coefficient: Complexes | float = 1.0) -> Rows:
        """A row for each coefficient * V[first] * conj(V[second]). The nodes are the same, or joined by a branch."""
        values = coefficient * self.factor[first] * self.factor[second].conj()
        one, other = self.place[first], self.place[second]
        rows = np.arange(len(first))
        on_edge = one != other
        edge = self.edge_between(one[on_edge], other[on_edge])
        real_columns = one.copy()
        real_columns[on_edge] = self.size + edge
        imaginary_columns = self.size + len(self._edge_keys) + edge
        imaginary_values = (1j * np.sign(one - other) * values)[on_edge]
        places = (np.append(rows, rows[on_edge]), np.append(real_columns, imaginary_columns))
        return sparse.csr_array((np.append(values, imaginary_values), places), shape=(len(first), self.width))

    def edge_between(self, one: Indices, other: Indices) -> Indices:
        return np.searchsorted(self._edge_keys, np.maximum(one, other) * self.size + np.minimum(one, other))

    def squared_voltage(self, nodes: Indices) -> Rows:
        return self.product(nodes, nodes).real

    def power(self, near: Indices, far: Indices, by_near: Complexes, by_far: Complexes) -> Rows:
        """At `near`, of the current by_near * V[near] + by_far * V[far]."""
        return self.product(near, near, by_near.conj()) + self.product(near, far, by_far.conj())

    def squared_current(self, near: Indices, far: Indices, by_near: Complexes, by_far: Complexes) -> Rows:
        squares = self.product(near, near, np.abs(by_near) ** 2) + self.product(far, far, np.abs(by_far) ** 2)
        return (squares + self.product(near, far, 2 * by_near * by_far.conj())).real

    def branch_ends(self) -> tuple[Indices, Indices, Complexes, Complexes]:
        """The arguments of `power` for every branch's from end, and then for every to end."""
        from_from, from_to, to_from, to_to = self.nodal.two_port
        near = np.append(self.start, self.end)
        far = np.append(self.end, self.start)
        return near, far, np.append(from_from, to_to), np.append(from_to, to_from)

    def injections(self) -> Rows:
        """The complex power that each unknown node gives to the network."""
        admittance = self.nodal.admittance.tocoo()
        terms = self.product(admittance.row, admittance.col, admittance.data.conj())
        shape = (self.nodal.size, admittance.nnz)
        sums = sparse.csr_array((np.ones(admittance.nnz), (admittance.row, np.arange(admittance.nnz))), shape=shape)
        return (sums @ terms)[self.nodes]
