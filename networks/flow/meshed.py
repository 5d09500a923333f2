"""Newton-Raphson for a batch of plans on any network. The ordering and the fill are found once."""

import heapq
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from networks.arrays import Complexes, Floats, Indices, compiled, inlined
from networks.batch import NO_CHANGE, BatchFlow, Change
from networks.flow.chord import Q_LIMIT_TOLERANCE_PU, Nodes, Pattern, Plans, chord_steps
from networks.flow.newton import ROUNDING, TOLERANCE_PU
from networks.flow.nodal import NodalModel
from networks.grid import PQ, PV, SLACK

MAX_ITERATIONS = 20
# Fewer plans than this do not repay the shared steps, which always fill all their lanes.
FEWEST_FOR_CHORD = 6
# The entries of a 2 x 2 block of the Jacobian, row by row.
P_BY_ANGLE, P_BY_MAGNITUDE, Q_BY_ANGLE, Q_BY_MAGNITUDE = range(4)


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
        self._bus_of_place = nodal.leader[order]
        without_fill = nodal.admittance[order][:, order]
        self._matrix = (without_fill.indptr.astype(np.int64), without_fill.indices.astype(np.int64), without_fill.data)
        unlimited = np.full(nodal.size, np.inf)
        self._nodes = Nodes(
            kind=nodal.kind[order],
            start=start[order],
            injection=nodal.gather(grid.generation - grid.load)[order],
            shunt_conductance=nodal.gather(grid.shunt.real)[order],
            tolerance=(TOLERANCE_PU + ROUNDING * nodal.admittance_sums)[order],
            q_min=nodal.q_min[order] if q_limits else -unlimited,
            q_max=nodal.q_max[order] if q_limits else unlimited,
        )

    @cached_property
    def _factors(self) -> Floats:
        """Of the Jacobian at the start, with the blocks on the diagonal inverted."""
        nodes = self._nodes
        size = len(nodes.start)
        blocks = np.empty((len(self._admittance), 4))
        step = np.empty((size, 2))
        computed = np.empty_like(nodes.start)
        _linearise(
            self._pattern,
            self._admittance,
            nodes.kind,
            nodes.start,
            nodes.injection,
            nodes.tolerance,
            computed,
            blocks,
            step,
        )
        _factorise_and_solve(self._pattern, blocks, step, np.empty(size, np.int64))
        _, _, diagonal = self._pattern
        a, b, c, d = blocks[diagonal].T
        with np.errstate(all="ignore"):  # with a singular block, no plan converges and Newton-Raphson takes over
            blocks[diagonal] = np.column_stack([d, -b, -c, a]) / (a * d - b * c)[:, None]
        return blocks

    def solve(self, sites: Indices, power: Complexes, change: Change = NO_CHANGE) -> BatchFlow:
        count = len(sites)
        plans = self._plans_by_node(sites, power, change)
        if count < FEWEST_FOR_CHORD:
            return self._by_newton(plans, np.tile(self._nodes.start, (count, 1)))

        voltage = np.empty((count, len(self._place_of_bus)), dtype=complex)
        loss = np.empty(count)
        iterations = np.zeros(count, dtype=np.int64)
        # A plain tuple is quicker to pass than a named one.
        nodes = tuple(self._nodes)
        chord_steps(self._matrix, self._pattern, self._factors, nodes, tuple(plans), self._place_of_bus, voltage, loss)
        rows = np.flatnonzero(np.isnan(loss))
        if len(rows):
            unsolved = Plans(plans.sites[rows], plans.power[rows], plans.factors[rows], plans.injections)
            starts = voltage[rows].take(self._bus_of_place, axis=1)
            voltage[rows], loss[rows], iterations[rows] = self._by_newton(unsolved, starts)
        return BatchFlow(voltage, loss, iterations)

    def _plans_by_node(self, sites: Indices, power: Complexes, change: Change) -> Plans:
        factors = np.zeros((len(sites), 0))
        injections = np.zeros((len(change.injections), len(self._bus_of_place)), dtype=complex)
        if change.injections.size:
            factors = np.ascontiguousarray(change.factors)
            np.add.at(injections.T, self._place_of_bus, change.injections.T)
        places = np.ascontiguousarray(self._place_of_bus[sites])
        return Plans(places, np.ascontiguousarray(power, dtype=complex), factors, injections)

    def _by_newton(self, plans: Plans, voltage: Complexes) -> BatchFlow:
        """From `voltage`, which is by node and is overwritten."""
        injections = np.tile(self._nodes.injection, (len(voltage), 1))
        np.add.at(injections, (np.arange(len(voltage))[:, None], plans.sites), plans.power)
        if plans.injections.size:
            injections += plans.factors @ plans.injections
        loss, iterations = _solve_batch(self._pattern, self._admittance, tuple(self._nodes), injections, voltage)
        return BatchFlow(voltage.take(self._place_of_bus, axis=1), loss, iterations)


def _eliminate(admittance: sparse.csr_array) -> tuple[Indices, sparse.csr_array]:
    """A minimum-degree order of the nodes, and the pattern of the factors in that order."""
    size = admittance.shape[0]
    columns_by_row = np.split(admittance.indices, admittance.indptr[1:-1])
    links = [set(row.tolist()) - {node} for node, row in enumerate(columns_by_row)]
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
    pattern: Pattern, admittance: Complexes, nodes: tuple[Any, ...], injections: Complexes, voltages: Complexes
) -> tuple[Floats, Indices]:
    """Solve each row of `voltages` in place, from where it stands. `nodes` has the fields of `Nodes`."""
    first_kind, start, _, shunt_conductance, tolerance, q_min, q_max = nodes
    count, size = voltages.shape
    losses = np.empty(count)
    iterations = np.zeros(count, np.int64)
    blocks = np.empty((len(admittance), 4))
    step = np.empty((size, 2))
    entry_of = np.empty(size, np.int64)
    computed = np.empty_like(start)
    kind = np.empty_like(first_kind)
    for plan in range(count):
        voltage = voltages[plan]
        injection = injections[plan]
        for node in range(size):
            kind[node] = first_kind[node]
        steps_left = MAX_ITERATIONS
        while steps_left:
            if _linearise(pattern, admittance, kind, voltage, injection, tolerance, computed, blocks, step):
                if not _release_generators(kind, computed, injection, q_min, q_max):
                    break
                steps_left = MAX_ITERATIONS
                continue
            _factorise_and_solve(pattern, blocks, step, entry_of)
            for node in range(size):
                # A rotation by nearly the step's angle, with no sine or cosine and exactly unit length.
                half = 0.5 * step[node, 0]
                voltage[node] *= complex(1 - half * half, 2 * half) * ((1 + step[node, 1]) / (1 + half * half))
            steps_left -= 1
            iterations[plan] += 1
        losses[plan] = 0.0 if steps_left else np.nan
        for node in range(size):
            v_squared = (voltage[node] * voltage[node].conjugate()).real
            losses[plan] += computed[node].real - shunt_conductance[node] * v_squared
            if not steps_left:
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
        # As weights, these blank the rows of the equations that a node lacks, with no branch in the inner loop.
        p_weight = 0.0 if kind[node] == SLACK else 1.0
        q_weight = 1.0 if kind[node] == PQ else 0.0
        total = 0j
        for entry in range(starts[node], starts[node + 1]):
            term = voltage[node] * (admittance[entry] * voltage[columns[entry]]).conjugate()
            total += term
            blocks[entry, P_BY_ANGLE] = p_weight * term.imag
            blocks[entry, P_BY_MAGNITUDE] = p_weight * term.real
            blocks[entry, Q_BY_ANGLE] = -q_weight * term.real
            blocks[entry, Q_BY_MAGNITUDE] = q_weight * term.imag

        pivot = diagonal[node]
        blocks[pivot, P_BY_ANGLE] += -total.imag if p_weight else 1.0
        blocks[pivot, P_BY_MAGNITUDE] += p_weight * total.real
        blocks[pivot, Q_BY_ANGLE] += q_weight * total.real
        blocks[pivot, Q_BY_MAGNITUDE] += total.imag if q_weight else 1.0
        computed[node] = total
        mismatch[node, 0] = p_weight * (injection[node].real - total.real)
        mismatch[node, 1] = q_weight * (injection[node].imag - total.imag)
        balanced &= abs(mismatch[node, 0]) <= tolerance[node] and abs(mismatch[node, 1]) <= tolerance[node]
    return balanced


@compiled
def _factorise_and_solve(pattern: Pattern, blocks: Floats, vector: Floats, entry_of: Indices) -> None:
    """Block elimination, row by row, leaving each row of the upper factor divided by its diagonal block."""
    starts, columns, diagonal = pattern
    for node in range(len(diagonal)):
        for entry in range(starts[node], starts[node + 1]):
            entry_of[columns[entry]] = entry
        p = vector[node, 0]
        q = vector[node, 1]
        for entry in range(starts[node], diagonal[node]):
            earlier = columns[entry]
            a, b, c, d = _block(blocks, entry)
            p -= a * vector[earlier, 0] + b * vector[earlier, 1]
            q -= c * vector[earlier, 0] + d * vector[earlier, 1]
            for upper in range(diagonal[earlier] + 1, starts[earlier + 1]):
                target = entry_of[columns[upper]]
                e, f, g, h = _block(blocks, upper)
                blocks[target, 0] -= a * e + b * g
                blocks[target, 1] -= a * f + b * h
                blocks[target, 2] -= c * e + d * g
                blocks[target, 3] -= c * f + d * h

        # From here on, [[a, b], [c, d]] is the inverse of the diagonal block.
        pivot = diagonal[node]
        inverse = 1.0 / (blocks[pivot, 0] * blocks[pivot, 3] - blocks[pivot, 1] * blocks[pivot, 2])
        a = blocks[pivot, 3] * inverse
        b = -blocks[pivot, 1] * inverse
        c = -blocks[pivot, 2] * inverse
        d = blocks[pivot, 0] * inverse
        vector[node, 0] = a * p + b * q
        vector[node, 1] = c * p + d * q
        for upper in range(pivot + 1, starts[node + 1]):
            e, f, g, h = _block(blocks, upper)
            blocks[upper, 0] = a * e + b * g
            blocks[upper, 1] = a * f + b * h
            blocks[upper, 2] = c * e + d * g
            blocks[upper, 3] = c * f + d * h

    for node in range(len(diagonal) - 1, -1, -1):
        for upper in range(diagonal[node] + 1, starts[node + 1]):
            p = vector[columns[upper], 0]
            q = vector[columns[upper], 1]
            vector[node, 0] -= blocks[upper, 0] * p + blocks[upper, 1] * q
            vector[node, 1] -= blocks[upper, 2] * p + blocks[upper, 3] * q


@inlined
def _block(blocks: Floats, entry: int) -> tuple[float, float, float, float]:
    """A 2 x 2 block, row by row."""
    return blocks[entry, 0], blocks[entry, 1], blocks[entry, 2], blocks[entry, 3]


@compiled
def _release_generators(kind: Indices, computed: Complexes, injection: Complexes, q_min: Floats, q_max: Floats) -> bool:
    """Fix every generator that is past a reactive limit at that limit; say if there was one."""
    released = False
    for node in range(len(kind)):
        output = computed[node].imag - injection[node].imag
        limited = min(max(output, q_min[node]), q_max[node])
        if kind[node] == PV and abs(output - limited) > Q_LIMIT_TOLERANCE_PU:
            kind[node] = PQ
            released = True
            injection[node] += 1j * limited
    return released
