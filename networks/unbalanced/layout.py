"""A feeder's equations and measures, laid out as the compiled code takes them."""

from functools import cached_property

import numpy as np
from scipy import sparse

from networks.arrays import Complexes, Indices
from networks.unbalanced import matrices, measures
from networks.unbalanced.equations import Equations
from networks.unbalanced.feeder import Feeder, with_ground
from networks.unbalanced.iteration import DeviceLegs, Positions, Rows, System, UnitLegs
from networks.unbalanced.matrices import Matrix
from networks.unbalanced.readings import LinearMap, QuadraticForm


class Layout:
    """Each measure is prepared when it is first asked for."""

    def __init__(self, feeder: Feeder) -> None:
        self.feeder = feeder
        self.equations = Equations(feeder)
        self._size = len(feeder.nodes)
        self.rows = 2 * (len(self.equations.solved_nodes) + 1)
        self._voltage_at = self._positions(self.equations.factors.perm_c)
        self._current_at = self._positions(self.equations.factors.perm_r)
        self.system = self._system()

    def _positions(self, order: Indices) -> Positions:
        """By node, and last for the ground."""
        positions = np.full(self._size + 1, self.rows - 2, dtype=np.uint32)
        positions[self.equations.solved_nodes] = 2 * order
        return positions

    def _system(self) -> System:
        equations, legs = self.equations, self.equations.legs
        inverse_diagonal = 1 / equations.factors.U.diagonal()
        lower = sparse.tril(equations.factors.L, -1)
        upper = sparse.triu(sparse.diags_array(inverse_diagonal) @ equations.factors.U, 1)
        devices = DeviceLegs(
            voltage_at=self._voltage_at[legs.nodes],
            current_at=self._current_at[legs.nodes],
            reference=legs.across @ equations.reference,
            reference_excess=equations.reference_excess,
            admittance=legs.admittance,
            per_rated=1 / legs.rated,
            group=legs.group,
            curve=legs.curve,
            curves=legs.curves,
        )
        nodes, counts = equations.unit_legs
        ends = with_ground(equations.reference)[nodes]
        units = UnitLegs(counts, self._voltage_at[nodes], self._current_at[nodes], ends[..., 0] - ends[..., 1])
        return System(_negated(lower), inverse_diagonal, _negated(upper), devices, units)

    def _linear(self, matrix: Matrix, constant: Complexes | float = 0.0) -> LinearMap:
        matrix = Matrix(matrix, dtype=complex)
        offset = matrix @ self.equations.reference + constant
        return LinearMap(Rows(matrix.indptr.astype(np.uint32), self._voltage_at[matrix.indices], matrix.data), offset)

    @cached_property
    def node_voltages(self) -> LinearMap:
        return self._linear(sparse.eye_array(self._size))

    @cached_property
    def point_voltages(self) -> LinearMap:
        return self._linear(measures.point_matrix(self.feeder))

    @cached_property
    def sequence_voltages(self) -> LinearMap:
        return self._linear(measures.sequence_matrix(self.feeder))

    @cached_property
    def _currents_a(self) -> Matrix:
        return Matrix(
            matrices.currents_s(self.feeder.elements, self._size) @ sparse.diags_array(self.feeder.node_base_v)
        )

    @cached_property
    def currents_a(self) -> LinearMap:
        return self._linear(self._currents_a)

    @cached_property
    def loadings(self) -> tuple[LinearMap, Indices]:
        """The current of each rated phase over its rating, and where each element's phases start."""
        rated = measures.rated_conductors(self.feeder)
        return self._linear(sparse.diags_array(1 / rated.rating_a) @ self._currents_a[rated.conductors]), rated.first

    @cached_property
    def source_terminals(self) -> tuple[LinearMap, LinearMap]:
        """The voltage at each conductor of the sources, and the current out of it, in units whose product is pu."""
        sources = self.feeder.sources
        volts = sparse.diags_array(self.feeder.node_base_v)
        voltages = matrices.conductors(sources, self._size) @ volts / (1000 * self.feeder.base_kva)
        norton_a = np.concatenate([source.current_a for source in sources])
        return self._linear(voltages), self._linear(-matrices.currents_s(sources, self._size) @ volts, norton_a)

    @cached_property
    def loss(self) -> QuadraticForm:
        conductance = self.equations.conductance
        reference = self.equations.reference
        solved = self.equations.solved_nodes
        weighted = conductance @ reference
        gradient = np.zeros(len(solved), dtype=complex)
        gradient[self._voltage_at[solved] // 2] = 2 * weighted[solved]
        entries = sparse.coo_array(sparse.triu(conductance))
        weights = np.where(entries.row == entries.col, entries.data, 2 * entries.data)
        rows, columns = self._voltage_at[entries.row], self._voltage_at[entries.col]
        order = np.argsort(np.minimum(rows, columns), kind="stable")
        constant = float(np.vdot(reference, self.equations.drawn(self.feeder.series_elements, reference)).real)
        return QuadraticForm(constant, gradient, rows[order], columns[order], weights[order])


def _negated(factor: Matrix) -> Rows:
    rows = Matrix(factor)
    rows.eliminate_zeros()
    return Rows(rows.indptr.astype(np.uint32), (2 * rows.indices).astype(np.uint32), -rows.data)
