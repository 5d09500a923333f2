"""Sparse Newton-Raphson in polar form (Xu 2021, Eqs. 8-11)."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Floats, Indices
from networks.flow.nodal import NodalModel
from networks.grid import PQ, SLACK

MAX_ITERATIONS = 30
TOLERANCE_PU = 1e-11
DIVERGED_PU = 1e3
# A mismatch cannot be computed more exactly than this share of the admittances that enter it.
ROUNDING = 2e-15


class Equations:
    """The power balance at given node kinds: angles are unknown off the sources, magnitudes at pq nodes."""

    def __init__(self, nodal: NodalModel, kind: Indices, injection: Complexes) -> None:
        self.admittance = nodal.admittance
        self.injection = injection
        self.angle_nodes = np.flatnonzero(kind != SLACK)
        self.magnitude_nodes = np.flatnonzero(kind == PQ)
        tolerance = TOLERANCE_PU + ROUNDING * nodal.admittance_sums
        self._tolerance = self.unknowns(tolerance, tolerance)

    def unknowns(self, by_angle: Floats, by_magnitude: Floats) -> Floats:
        return np.concatenate([by_angle[self.angle_nodes], by_magnitude[self.magnitude_nodes]])

    def mismatch(self, voltage: Complexes) -> Floats:
        excess = voltage * (self.admittance @ voltage).conj() - self.injection
        return self.unknowns(excess.real, excess.imag)

    def balanced(self, mismatch: Floats) -> bool:
        return bool(np.all(np.abs(mismatch) <= self._tolerance))

    def derivatives(self, voltage: Complexes) -> tuple[Indices, Indices, Complexes, Complexes]:
        """Of the complex power of each row's node, by its column's angle and the logarithm of its magnitude.

        Entries that share a row and a column add up.
        """
        nodes = np.arange(len(voltage))
        columns = self.admittance.indices
        rows = np.repeat(nodes, np.diff(self.admittance.indptr))
        terms = voltage[rows] * (self.admittance.data * voltage[columns]).conj()
        power = voltage * (self.admittance @ voltage).conj()
        by_angle = 1j * np.append(-terms, power)
        by_magnitude = np.append(terms, power)
        return np.append(rows, nodes), np.append(columns, nodes), by_angle, by_magnitude

    def jacobian(self, voltage: Complexes) -> sparse.csc_array:
        rows, columns, by_angle, by_magnitude = self.derivatives(voltage)
        angle_count = len(self.angle_nodes)
        size = angle_count + len(self.magnitude_nodes)
        # Where each node's angle and magnitude stand among the unknowns, or -1 if they are held.
        angle, magnitude = np.full((2, len(voltage)), -1)
        angle[self.angle_nodes] = np.arange(angle_count)
        magnitude[self.magnitude_nodes] = np.arange(angle_count, size)
        equations = np.concatenate([angle[rows], angle[rows], magnitude[rows], magnitude[rows]])
        unknowns = np.concatenate([angle[columns], magnitude[columns]] * 2)
        values = np.concatenate([by_angle.real, by_magnitude.real, by_angle.imag, by_magnitude.imag])
        kept = (equations >= 0) & (unknowns >= 0)
        return sparse.csc_array((values[kept], (equations[kept], unknowns[kept])), shape=(size, size))


def newton(nodal: NodalModel, kind: Indices, injection: Complexes, start: Complexes) -> tuple[Complexes, int] | None:
    """Node voltages and the number of iterations, or None without convergence."""
    equations = Equations(nodal, kind, injection)
    voltage = start.copy()
    angle_count = len(equations.angle_nodes)
    for iteration in range(MAX_ITERATIONS + 1):
        mismatch = equations.mismatch(voltage)
        if equations.balanced(mismatch):
            return voltage, iteration
        if not np.all(np.abs(voltage) < DIVERGED_PU):
            break
        try:
            step = splu(equations.jacobian(voltage)).solve(-mismatch)
        except RuntimeError:  # a singular Jacobian
            break
        voltage[equations.angle_nodes] *= np.exp(1j * step[:angle_count])
        voltage[equations.magnitude_nodes] *= 1 + step[angle_count:]
    return None
