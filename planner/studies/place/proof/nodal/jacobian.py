"""The power flow's Jacobian and its adjoint, in sparse factors. They only propose, so no bound depends on them.

A node's two equations are one complex number: its active power, and its reactive power or its squared voltage.
A block of the Jacobian is a pair (a, b), which takes a change u in a voltage to a u + b conj(u).
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, compiled
from planner.studies.place.proof.nodal.pattern import Pattern
from planner.studies.place.proof.nodal.system import System

Block = tuple[complex, complex]


class Jacobian(NamedTuple):
    """Each row of the first three is a block. `values` holds the equations' values at the voltages."""

    inverse_pivots: Complexes
    lower: Complexes
    upper: Complexes
    values: Complexes


@compiled
def factorise(system: System, voltage: Complexes) -> Jacobian:
    pattern = system.pattern
    jacobian = _assemble(system, voltage)
    pivots, lower, upper, _ = jacobian
    target = 0
    for column in range(len(voltage) - 1):
        a, b = _block(pivots, column)
        scale = 1 / (a.real**2 + a.imag**2 - b.real**2 - b.imag**2)
        pivots[column, 0] = a.conjugate() * scale
        pivots[column, 1] = -b * scale
        for entry in range(pattern.first_entry[column], pattern.first_entry[column + 1]):
            lower[entry, 0], lower[entry, 1] = _after(_block(lower, entry), _block(pivots, column))
            _subtract(pivots, pattern.entry_row[entry], _after(_block(lower, entry), _block(upper, entry)))
            for earlier in range(pattern.first_entry[column], entry):
                _subtract(lower, pattern.targets[target], _after(_block(lower, entry), _block(upper, earlier)))
                _subtract(upper, pattern.targets[target], _after(_block(lower, earlier), _block(upper, entry)))
                target += 1
    return jacobian


@compiled
def solve(pattern: Pattern, jacobian: Jacobian, vector: Complexes) -> None:
    """Turn a change in the equations into the change in the voltages that makes it."""
    pivots, lower, upper, _ = jacobian
    source = len(vector) - 1
    for column in range(source):
        for entry in range(pattern.first_entry[column], pattern.first_entry[column + 1]):
            vector[pattern.entry_row[entry]] -= _applied(_block(lower, entry), vector[column])
    vector[source] = 0
    for column in range(source - 1, -1, -1):
        for entry in range(pattern.first_entry[column], pattern.first_entry[column + 1]):
            vector[column] -= _applied(_block(upper, entry), vector[pattern.entry_row[entry]])
        vector[column] = _applied(_block(pivots, column), vector[column])


@compiled
def solve_adjoint(pattern: Pattern, jacobian: Jacobian, vector: Complexes) -> None:
    """Turn a function's gradient by the voltages into its gradient by the equations' values."""
    pivots, lower, upper, _ = jacobian
    source = len(vector) - 1
    for column in range(source):
        vector[column] = _applied(_transposed(pivots, column), vector[column])
        for entry in range(pattern.first_entry[column], pattern.first_entry[column + 1]):
            vector[pattern.entry_row[entry]] -= _applied(_transposed(upper, entry), vector[column])
    vector[source] = 0
    for column in range(source - 1, -1, -1):
        for entry in range(pattern.first_entry[column], pattern.first_entry[column + 1]):
            vector[column] -= _applied(_transposed(lower, entry), vector[pattern.entry_row[entry]])


@compiled
def _assemble(system: System, voltage: Complexes) -> Jacobian:
    pattern = system.pattern
    size = len(voltage)
    diagonal = np.zeros((size, 2), np.complex128)
    lower = np.zeros((len(pattern.entry_row), 2), np.complex128)
    upper = np.zeros((len(pattern.entry_row), 2), np.complex128)
    current = np.zeros(size, np.complex128)
    values = np.zeros(size, np.complex128)
    for edge in range(len(pattern.edge_high)):
        high = pattern.edge_high[edge]
        low = pattern.edge_low[edge]
        current[high] += system.y_lower[edge] * voltage[low]
        current[low] += system.y_upper[edge] * voltage[high]
        if high < size - 1:
            entry = pattern.edge_entry[edge]
            by_low = voltage[high] * system.y_lower[edge].conjugate()
            by_high = voltage[low] * system.y_upper[edge].conjugate()
            lower[entry, 0], lower[entry, 1] = _of_power(0j, by_low, system.holds_voltage[high])
            upper[entry, 0], upper[entry, 1] = _of_power(0j, by_high, system.holds_voltage[low])
    for node in range(size - 1):
        here = voltage[node]
        current[node] += system.y_diagonal[node] * here
        values[node] = here * current[node].conjugate()
        by_own = here * system.y_diagonal[node].conjugate()
        a, b = _of_power(current[node].conjugate(), by_own, system.holds_voltage[node])
        if system.holds_voltage[node]:
            a += 1j * here.conjugate()
            b += 1j * here
            values[node] = complex(values[node].real, here.real**2 + here.imag**2)
        diagonal[node, 0] = a
        diagonal[node, 1] = b
    return Jacobian(diagonal, lower, upper, values)


@compiled
def _of_power(a: complex, b: complex, is_active_alone: bool) -> Block:
    if is_active_alone:
        return 0.5 * (a + b.conjugate()), 0.5 * (b + a.conjugate())
    return a, b


@compiled
def _block(blocks: Complexes, row: int) -> Block:
    return blocks[row, 0], blocks[row, 1]


@compiled
def _transposed(blocks: Complexes, row: int) -> Block:
    return blocks[row, 0].conjugate(), blocks[row, 1]


@compiled
def _subtract(blocks: Complexes, row: int, block: Block) -> None:
    blocks[row, 0] -= block[0]
    blocks[row, 1] -= block[1]


@compiled
def _after(outer: Block, inner: Block) -> Block:
    a, b = outer
    c, d = inner
    return a * c + b * d.conjugate(), a * d + b * c.conjugate()


@compiled
def _applied(block: Block, change: complex) -> complex:
    a, b = block
    return a * change + b * change.conjugate()
