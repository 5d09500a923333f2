"""Where the sparse matrices of a network have entries, once their factors have filled in.

The unknown nodes are numbered in the order of their elimination. One more node comes last and stands for all the
sources: its voltage is 1, and each source's voltage is a fixed multiple of that.

A form is a real linear function of the products of voltages. Its coefficients are those of each node's |z|^2, then of
the real part of z[high] conj(z[low]) for each edge, and then of the imaginary part.
"""

import heapq
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats, Indices, compiled


class Pattern(NamedTuple):
    """An entry lies below the diagonal. Those of column j are `first_entry[j]` up to `first_entry[j + 1]`."""

    first_entry: Indices
    entry_row: Indices
    # For each column in turn and each pair of its entries, the entry that their product changes.
    targets: Indices
    edge_high: Indices
    edge_low: Indices
    edge_entry: Indices
    # By node: the share of its coefficients' magnitude that rounding could move, in forming and factorising a matrix.
    rounding: Floats


def elimination_order(neighbours: dict[int, set[int]]) -> list[int]:
    """The node with the fewest neighbours goes first, which keeps the factors sparse."""
    neighbours = {node: set(others) for node, others in neighbours.items()}
    queue = sorted((len(others), node) for node, others in neighbours.items())
    order = []
    while queue:
        degree, node = heapq.heappop(queue)
        if node not in neighbours or len(neighbours[node]) != degree:
            continue
        order.append(node)
        others = neighbours.pop(node)
        for other in others:
            neighbours[other] |= others
            neighbours[other] -= {node, other}
            heapq.heappush(queue, (len(neighbours[other]), other))
    return order


def build_pattern(size: int, edges: list[tuple[int, int]]) -> Pattern:
    """`size` counts the sources' node. Each edge is its higher node and then its lower one."""
    below: list[set[int]] = [set() for _ in range(size)]
    for high, low in edges:
        below[low].add(high)
    for rows in below:
        if rows:
            below[min(rows)] |= rows - {min(rows)}
    columns = [sorted(rows) for rows in below]
    places = [(row, column) for column, rows in enumerate(columns) for row in rows]
    entry = {place: number for number, place in enumerate(places)}
    targets = [entry[high, low] for rows in columns for count, high in enumerate(rows) for low in rows[:count]]
    degree = np.bincount(np.array(places, dtype=np.int64).ravel(), minlength=size)
    return Pattern(
        first_entry=np.cumsum([0] + [len(rows) for rows in columns], dtype=np.int64),
        entry_row=np.array([row for row, _ in places], dtype=np.int64),
        targets=np.array(targets, dtype=np.int64),
        edge_high=np.array([high for high, _ in edges], dtype=np.int64),
        edge_low=np.array([low for _, low in edges], dtype=np.int64),
        edge_entry=np.array([entry[edge] for edge in edges], dtype=np.int64),
        rounding=np.finfo(float).eps * (degree + 8.0) * (degree + 2.0),
    )


@compiled
def products_of(pattern: Pattern, voltage: Complexes) -> Floats:
    """The values that a form's coefficients multiply."""
    size = len(voltage)
    edge_count = len(pattern.edge_high)
    products = np.empty(size + 2 * edge_count)
    for node in range(size):
        products[node] = voltage[node].real ** 2 + voltage[node].imag ** 2
    for edge in range(edge_count):
        product = voltage[pattern.edge_high[edge]] * voltage[pattern.edge_low[edge]].conjugate()
        products[size + edge] = product.real
        products[size + edge_count + edge] = product.imag
    return products


@compiled
def gradient_of(pattern: Pattern, form: Floats, voltage: Complexes) -> Complexes:
    """A small change in the voltages changes the form by `along(gradient, change)`."""
    size = len(voltage)
    edge_count = len(pattern.edge_high)
    gradient = np.empty(size, np.complex128)
    for node in range(size):
        gradient[node] = 2 * form[node] * voltage[node]
    for edge in range(edge_count):
        high = pattern.edge_high[edge]
        low = pattern.edge_low[edge]
        coefficient = complex(form[size + edge], form[size + edge_count + edge])
        gradient[high] += coefficient * voltage[low]
        gradient[low] += coefficient.conjugate() * voltage[high]
    return gradient


@compiled
def along(gradient: Complexes, change: Complexes) -> float:
    total = 0.0
    for node in range(len(gradient)):
        total += gradient[node].real * change[node].real + gradient[node].imag * change[node].imag
    return total
