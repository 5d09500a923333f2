"""Sparse Newton-Raphson in polar form (Xu 2021, Eqs. 8-11)."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Floats, Indices
from networks.flow.nodal import NodalModel
from networks.grid import PQ, SLACK

MAX_ITERATIONS = 30
TOLERANCE_PU = 1e-11
# A mismatch cannot be computed more exactly than this share of the admittances that enter it.
ROUNDING = 2e-15


class Equations:
    """The power balance at given node kinds: angles are unknown off the sources, magnitudes at pq nodes."""

    def __init__(self, nodal: NodalModel, kind: Indices, injection: Complexes) -> None:
        self.admittance = nodal.admittance
        self.injection = injection
        self.angle_nodes, self.magnitude_nodes = np.flatnonzero(kind != SLACK), np.flatnonzero(kind == PQ)
        slack = TOLERANCE_PU + ROUNDING * abs(self.admittance).sum(axis=1)
        self._tolerance = self.unknowns(slack, slack)

    def unknowns(self, by_angle: Floats, by_magnitude: Floats) -> Floats:
        return np.concatenate([by_angle[self.angle_nodes], by_magnitude[self.magnitude_nodes]])

    def mismatch(self, voltage: Complexes) -> Floats:
        excess = voltage * (self.admittance @ voltage).conj() - self.injection
        return self.unknowns(excess.real, excess.imag)

    def balanced(self, mismatch: Floats) -> bool:
        return bool(np.all(np.abs(mismatch) <= self._tolerance))

    def derivatives(self, voltage: Complexes) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Of every node's complex power, by angle and by the logarithm of magnitude."""
        terms = sparse.diags_array(voltage) @ (self.admittance @ sparse.diags_array(voltage)).conj()
        power = sparse.diags_array(terms.sum(axis=1))
        return (1j * (power - terms)).tocsr(), (power + terms).tocsr()

    def jacobian(self, voltage: Complexes) -> sparse.csc_array:
        by_angle, by_magnitude = self.derivatives(voltage)
        both = sparse.hstack([by_angle[:, self.angle_nodes], by_magnitude[:, self.magnitude_nodes]], "csr")
        return sparse.vstack([both[self.angle_nodes].real, both[self.magnitude_nodes].imag], "csc")


def newton(nodal: NodalModel, kind: Indices, injection: Complexes, start: Complexes) -> tuple[Complexes, int] | None:
    """Node voltages and the number of iterations, or None without convergence."""
    equations = Equations(nodal, kind, injection)
    voltage, split = start.copy(), len(equations.angle_nodes)
    for iteration in range(MAX_ITERATIONS + 1):
        mismatch = equations.mismatch(voltage)
        if equations.balanced(mismatch):
            return voltage, iteration
        if not np.all(np.abs(voltage) < 1e3):
            break
        try:
            step = splu(equations.jacobian(voltage)).solve(-mismatch)
        except RuntimeError:  # a singular Jacobian
            break
        voltage[equations.angle_nodes] *= np.exp(1j * step[:split])
        voltage[equations.magnitude_nodes] *= 1 + step[split:]
    return None
