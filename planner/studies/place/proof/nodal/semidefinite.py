"""A primal-dual interior-point method for the semidefinite relaxation. It only proposes multipliers.

The unknowns are a Hermitian matrix X, which stands for the products of the voltages, and a vector u. It minimises
objective . products(X) + prices . u, with rows @ products(X) + columns @ u = right, X semidefinite and u >= 0.
The direction is that of Helmberg, Kojima and Monteiro, with Mehrotra's corrector.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from networks.arrays import Complexes, Floats, Indices, compiled
from planner.studies.place.proof.nodal.pattern import Pattern

MAX_STEPS = 60
STEP_SHARE = 0.97
SPARSE_FROM_NODES = 40


class Programme(NamedTuple):
    objective: Floats
    prices: Floats
    rows: Floats
    columns: Floats
    right: Floats


class Iterate(NamedTuple):
    """`gap` is the complementarity, and `residual` the most by which the primal point misses a row."""

    multipliers: Floats
    products: Floats
    unknowns: Floats
    dual_value: float
    gap: float
    residual: float


class _Point(NamedTuple):
    """A point or a direction. The dual slacks are those of X and of u."""

    matrix: Complexes
    unknowns: Floats
    multipliers: Floats
    dual_matrix: Complexes
    dual_slacks: Floats

    @property
    def gap(self) -> float:
        return float(np.vdot(self.matrix, self.dual_matrix).real + self.unknowns @ self.dual_slacks)

    def moved(self, direction: "_Point", primal: float, dual: float) -> "_Point":
        lengths = (primal, primal, dual, dual, dual)
        return _Point(*(now + length * change for now, length, change in zip(self, lengths, direction, strict=True)))


class InteriorPoint:
    def __init__(self, pattern: Pattern) -> None:
        self._size = len(pattern.rounding)
        nodes = np.arange(self._size)
        edge_count = len(pattern.edge_high)
        # Product p is the real part of turn[p] * X[first[p], second[p]].
        self._first = np.concatenate([nodes, pattern.edge_high, pattern.edge_high])
        self._second = np.concatenate([nodes, pattern.edge_low, pattern.edge_low])
        self._turn = np.repeat([1, -1j], [self._size + edge_count, edge_count])

    def iterates(self, programme: Programme) -> Iterator[Iterate]:
        """Ends when rounding leaves no further step. The caller stops it sooner."""
        if self._size >= SPARSE_FROM_NODES:
            rows, columns = sparse.csr_array(programme.rows), sparse.csr_array(programme.columns)
            programme = programme._replace(rows=rows, columns=columns)
        identity = np.eye(self._size, dtype=complex)
        ones = np.ones(len(programme.prices))
        scale = max(np.abs(programme.objective).max(), np.abs(programme.prices).max(initial=0), 1.0)
        point = _Point(identity, ones, np.zeros(len(programme.right)), scale * identity, scale * ones)
        for _ in range(MAX_STEPS):
            try:
                with np.errstate(all="ignore"):
                    point = self._step(programme, point)
                    iterate = self._iterate_at(programme, point)
            except np.linalg.LinAlgError:
                return
            if not np.isfinite([iterate.dual_value, iterate.residual, iterate.gap]).all():
                return
            yield iterate

    def _iterate_at(self, programme: Programme, point: _Point) -> Iterate:
        products = self._products(point.matrix)
        residual = np.abs(programme.right - programme.rows @ products - programme.columns @ point.unknowns).max()
        dual_value = float(programme.right @ point.multipliers)
        return Iterate(point.multipliers, products, point.unknowns, dual_value, point.gap, float(residual))

    def _products(self, matrix: Complexes) -> Floats:
        return (self._turn * matrix[self._first, self._second]).real

    def _matrix_of(self, form: Floats) -> Complexes:
        half = np.zeros((self._size, self._size), dtype=complex)
        np.add.at(half, (self._first, self._second), form * self._turn.conj() / 2)
        return half + half.conj().T

    def _step(self, programme: Programme, point: _Point) -> _Point:
        objective, prices, rows, columns, right = programme
        matrix, unknowns, multipliers, dual_matrix, dual_slacks = point
        primal_root = _inverse_root(matrix)
        dual_root = _inverse_root(dual_matrix)
        inverse = dual_root.conj().T @ dual_root
        ratios = unknowns / dual_slacks
        coupling = _coupling(self._first, self._second, self._turn, matrix, inverse)
        normal = _regular_cholesky(rows @ (rows @ coupling).T + (columns * ratios) @ columns.T)
        matrix_residual = self._matrix_of(objective - multipliers @ rows) - dual_matrix
        slack_residual = prices - multipliers @ columns - dual_slacks

        def direction(matrix_aim: Complexes, slack_aim: Floats) -> _Point:
            """The aims are for the products of the primal and the dual variables."""
            known_matrix = _hermitian((matrix_aim - matrix @ matrix_residual) @ inverse)
            known = slack_aim / dual_slacks - ratios * slack_residual
            missing = right - rows @ self._products(known_matrix) - columns @ known
            change, _ = lapack.dpotrs(normal, missing, lower=True)
            of_rows = self._matrix_of(change @ rows)
            of_columns = change @ columns
            return _Point(
                matrix=known_matrix - matrix + _hermitian(matrix @ of_rows @ inverse),
                unknowns=known - unknowns + ratios * of_columns,
                multipliers=change,
                dual_matrix=matrix_residual - of_rows,
                dual_slacks=slack_residual - of_columns,
            )

        def moved(towards: _Point) -> _Point:
            primal = _step_length(primal_root, towards.matrix, towards.unknowns / unknowns)
            dual = _step_length(dual_root, towards.dual_matrix, towards.dual_slacks / dual_slacks)
            return point.moved(towards, primal, dual)

        guess = direction(np.zeros_like(matrix), np.zeros_like(unknowns))
        centring = np.clip(moved(guess).gap / point.gap, 0.03, 1.0) ** 2
        aim = centring * point.gap / (self._size + len(unknowns))
        matrix_aim = aim * np.eye(self._size) - guess.matrix @ guess.dual_matrix
        return moved(direction(matrix_aim, aim - guess.unknowns * guess.dual_slacks))


def _hermitian(matrix: Complexes) -> Complexes:
    return (matrix + matrix.conj().T) / 2


def _inverse_root(matrix: Complexes) -> Complexes:
    """The inverse of the Cholesky factor."""
    factor, failure = lapack.zpotrf(matrix, lower=True)
    if failure:
        raise np.linalg.LinAlgError
    inverse, _ = lapack.ztrtri(factor, lower=True)
    return inverse


def _regular_cholesky(matrix: Floats) -> Floats:
    """Near the solution, rounding can leave the normal equations short of definite."""
    diagonal = matrix.diagonal().copy()
    for share in (1e-15, 1e-13, 1e-11, 1e-9, 1e-6):
        np.fill_diagonal(matrix, diagonal * (1 + share))
        factor, failure = lapack.dpotrf(matrix, lower=True)
        if not failure:
            return factor
    raise np.linalg.LinAlgError


def _step_length(inverse_root: Complexes, matrix_change: Complexes, relative_changes: Floats) -> float:
    lowest = np.linalg.eigvalsh(inverse_root @ matrix_change @ inverse_root.conj().T)[0]
    steepest = max(-lowest, -relative_changes.min(initial=0.0), STEP_SHARE)
    return float(STEP_SHARE / steepest)


@compiled
def _coupling(first: Indices, second: Indices, turn: Complexes, matrix: Complexes, inverse: Complexes) -> Floats:
    """The real part of trace(B[p] X B[q] inverse), where B[p] is the matrix of product p."""
    coupling = np.empty((len(turn), len(turn)))
    for p in range(len(turn)):
        i = first[p]
        j = second[p]
        for q in range(p + 1):
            k = first[q]
            m = second[q]
            direct = turn[q] * matrix[i, m] * inverse[k, j] + turn[q].conjugate() * matrix[i, k] * inverse[m, j]
            mirrored = turn[q] * matrix[j, m] * inverse[k, i] + turn[q].conjugate() * matrix[j, k] * inverse[m, i]
            coupling[p, q] = (turn[p] * direct + turn[p].conjugate() * mirrored).real / 4
            coupling[q, p] = coupling[p, q]
    return coupling
