"""Newton-Raphson for a batch of plans on any network. The ordering and the fill are found once."""

import heapq
from functools import cached_property

import numpy as np
from scipy import sparse

from networks.arrays import Complexes, Floats, Indices, compiled
from networks.batch import NO_CHANGE, BatchFlow, Change
from networks.flow.chord import Pattern, chord_steps
from networks.flow.newton import ROUNDING, TOLERANCE_PU
from networks.flow.nodal import NodalModel
from networks.grid import PQ, PV, SLACK

MAX_ITERATIONS = 20
Q_LIMIT_TOLERANCE_PU = 1e-9
# Fewer plans than this do not repay the shared steps, which always fill all their lanes.
FEWEST_FOR_CHORD = 6


class BatchNewton:
    def __init__(self, nodal: NodalModel, start: Complexes, *, q_limits: bool) -> None:
        """`start` is by node, and should be the solution with no new units and no reactive limits."""
        grid = nodal.grid
        order, filled = _eliminate(nodal.admittance)
        rows = np.repeat(np.arange(nodal.size), np.diff(filled.indptr))
        columns = filled.indices.astype(np.int64)
        self._pattern = (filled.indptr.astype(np.int64), columns, np.flatnonzero(rows == columns))
        self._admittance = np.asarray(nodal.admittance[order[rows], order[columns]]).ravel()
        self._place_of_bus = np.argsort(order)[nodal.node]
        unlimited = np.full(nodal.size, np.inf)
        self._nodes = (
            nodal.kind[order],
            start[order],
            nodal.gather(grid.generation - grid.load)[order],
            nodal.gather(grid.shunt.real)[order],
            (TOLERANCE_PU + ROUNDING * abs(nodal.admittance).sum(axis=1))[order],
            nodal.q_min[order] if q_limits else -unlimited,
            nodal.q_max[order] if q_limits else unlimited,
        )

    @cached_property
    def _factors(self) -> Floats:
        """Of the Jacobian at the start."""
        kind, start, base, _, tolerance, _, _ = self._nodes
        blocks, step = np.empty((len(self._admittance), 4)), np.empty((len(start), 2))
        _linearise(self._pattern, self._admittance, kind, start, base, tolerance, np.empty_like(start), blocks, step)
        _factorise_and_solve(self._pattern, blocks, step, np.empty(len(start), np.int64))
        return blocks

    def solve(self, sites: Indices, power: Complexes, change: Change = NO_CHANGE) -> BatchFlow:
        kind, start, base, _, tolerance, _, _ = self._nodes
        injections, voltage = np.tile(base, (len(sites), 1)), np.tile(start, (len(sites), 1))
        np.add.at(injections, (np.arange(len(sites))[:, None], self._place_of_bus[sites]), power)
        if change.injections.size:
            by_node = np.zeros((len(change.injections), len(base)), dtype=complex)
            np.add.at(by_node.T, self._place_of_bus, change.injections.T)
            injections += change.factors @ by_node
        if len(sites) >= FEWEST_FOR_CHORD:
            chord_steps(self._pattern, self._admittance, self._factors, kind, tolerance, injections, voltage)
        loss, iterations = _solve_batch(self._pattern, self._admittance, self._nodes, injections, voltage)
        return BatchFlow(voltage.take(self._place_of_bus, axis=1), loss, iterations)


def _eliminate(admittance: sparse.csr_array) -> tuple[Indices, sparse.csr_array]:
    """A minimum-degree order of the nodes, and the pattern of the factors in that order."""
    size = admittance.shape[0]
    links = [
        set(row.tolist()) - {node} for node, row in enumerate(np.split(admittance.indices, admittance.indptr[1:-1]))
    ]
    queue = sorted((len(neighbours), node) for node, neighbours in enumerate(links))
    place = np.full(size, -1)
    order: list[int] = []
    while queue:
        degree, node = heapq.heappop(queue)
        if place[node] >= 0 or degree != len(links[node]):
            continue
        place[node] = len(order)
        order.append(node)
        for other in links[node]:
            links[other] |= links[node]
            links[other] -= {other, node}
            heapq.heappush(queue, (len(links[other]), other))
    rows = place[np.repeat(np.arange(size), [len(later) for later in links])]
    columns = place[np.array([other for later in links for other in later], dtype=int)]
    upper = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(size, size))
    filled = (upper + upper.T + sparse.eye_array(size)).tocsr()
    filled.sort_indices()
    return np.array(order), filled


@compiled
def _solve_batch(
    pattern: Pattern,
    admittance: Complexes,
    nodes: tuple[Indices, Complexes, Complexes, Floats, Floats, Floats, Floats],
    injections: Complexes,
    voltages: Complexes,
) -> tuple[Floats, Indices]:
    """Solve each row of `voltages` in place, from where it stands."""
    first_kind, start, _, shunt_conductance, tolerance, q_min, q_max = nodes
    count, size = voltages.shape
    losses, iterations = np.empty(count), np.zeros(count, np.int64)
    blocks, step, entry_of = np.empty((len(admittance), 4)), np.empty((size, 2)), np.empty(size, np.int64)
    computed, kind = np.empty_like(start), np.empty_like(first_kind)
    for plan in range(count):
        voltage, injection = voltages[plan], injections[plan]
        for node in range(size):
            kind[node] = first_kind[node]
        left = MAX_ITERATIONS
        while left:
            if _linearise(pattern, admittance, kind, voltage, injection, tolerance, computed, blocks, step):
                if not _release_generators(kind, computed, injection, q_min, q_max):
                    break
                left = MAX_ITERATIONS
                continue
            _factorise_and_solve(pattern, blocks, step, entry_of)
            for node in range(size):
                # A rotation by nearly the step's angle, with no sine or cosine and exactly unit length.
                half = 0.5 * step[node, 0]
                voltage[node] *= complex(1 - half * half, 2 * half) * ((1 + step[node, 1]) / (1 + half * half))
            left, iterations[plan] = left - 1, iterations[plan] + 1
        losses[plan] = 0.0 if left else np.nan
        for node in range(size):
            losses[plan] += (
                computed[node].real - shunt_conductance[node] * (voltage[node] * voltage[node].conjugate()).real
            )
            if not left:
                voltage[node] = np.nan
    return losses, iterations


@compiled
def _linearise(
    pattern: Pattern,
    admittance: Complexes,
    kind: Indices,
    voltage: Complexes,
    injection: Complexes,
    tolerance: Floats,
    computed: Complexes,
    blocks: Floats,
    mismatch: Floats,
) -> bool:
    """Fill the 2 x 2 Jacobian blocks (P, Q by angle, log magnitude) and the mismatch; say if it is nil."""
    starts, columns, diagonal = pattern
    balanced = True
    for node in range(len(kind)):
        has_p, has_q = 1.0 * (kind[node] != SLACK), 1.0 * (kind[node] == PQ)
        total = 0j
        for entry in range(starts[node], starts[node + 1]):
            term = voltage[node] * (admittance[entry] * voltage[columns[entry]]).conjugate()
            total += term
            blocks[entry, 0], blocks[entry, 1] = has_p * term.imag, has_p * term.real
            blocks[entry, 2], blocks[entry, 3] = -has_q * term.real, has_q * term.imag
        own = diagonal[node]
        blocks[own, 0] += -total.imag if has_p else 1.0
        blocks[own, 1] += has_p * total.real
        blocks[own, 2] += has_q * total.real
        blocks[own, 3] += total.imag if has_q else 1.0
        computed[node] = total
        mismatch[node, 0] = has_p * (injection[node].real - total.real)
        mismatch[node, 1] = has_q * (injection[node].imag - total.imag)
        balanced &= abs(mismatch[node, 0]) <= tolerance[node] and abs(mismatch[node, 1]) <= tolerance[node]
    return balanced


@compiled
def _factorise_and_solve(pattern: Pattern, blocks: Floats, vector: Floats, entry_of: Indices) -> None:
    """Block elimination, row by row, leaving each row of the upper factor divided by its diagonal block."""
    starts, columns, diagonal = pattern
    for node in range(len(diagonal)):
        for entry in range(starts[node], starts[node + 1]):
            entry_of[columns[entry]] = entry
        p, q = vector[node, 0], vector[node, 1]
        for entry in range(starts[node], diagonal[node]):
            pivot = columns[entry]
            a, b, c, d = blocks[entry, 0], blocks[entry, 1], blocks[entry, 2], blocks[entry, 3]
            p -= a * vector[pivot, 0] + b * vector[pivot, 1]
            q -= c * vector[pivot, 0] + d * vector[pivot, 1]
            for upper in range(diagonal[pivot] + 1, starts[pivot + 1]):
                target = entry_of[columns[upper]]
                e, f, g, h = blocks[upper, 0], blocks[upper, 1], blocks[upper, 2], blocks[upper, 3]
                blocks[target, 0] -= a * e + b * g
                blocks[target, 1] -= a * f + b * h
                blocks[target, 2] -= c * e + d * g
                blocks[target, 3] -= c * f + d * h
        own = diagonal[node]
        inverse = 1.0 / (blocks[own, 0] * blocks[own, 3] - blocks[own, 1] * blocks[own, 2])
        a, b = blocks[own, 3] * inverse, -blocks[own, 1] * inverse
        c, d = -blocks[own, 2] * inverse, blocks[own, 0] * inverse
        vector[node, 0], vector[node, 1] = a * p + b * q, c * p + d * q
        for upper in range(own + 1, starts[node + 1]):
            e, f, g, h = blocks[upper, 0], blocks[upper, 1], blocks[upper, 2], blocks[upper, 3]
            blocks[upper, 0], blocks[upper, 1] = a * e + b * g, a * f + b * h
            blocks[upper, 2], blocks[upper, 3] = c * e + d * g, c * f + d * h
    for node in range(len(diagonal) - 1, -1, -1):
        for upper in range(diagonal[node] + 1, starts[node + 1]):
            p, q = vector[columns[upper], 0], vector[columns[upper], 1]
            vector[node, 0] -= blocks[upper, 0] * p + blocks[upper, 1] * q
            vector[node, 1] -= blocks[upper, 2] * p + blocks[upper, 3] * q


@compiled
def _release_generators(kind: Indices, computed: Complexes, injection: Complexes, q_min: Floats, q_max: Floats) -> bool:
    """Fix every generator that is past a reactive limit at that limit; say if there was one."""
    released = False
    for node in range(len(kind)):
        output = computed[node].imag - injection[node].imag
        limited = min(max(output, q_min[node]), q_max[node])
        if kind[node] == PV and abs(output - limited) > Q_LIMIT_TOLERANCE_PU:
            kind[node], released = PQ, True
            injection[node] += 1j * limited
    return released
