"""Sparse matrices from elements and legs."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from networks.arrays import Complexes, Flags, Indices
from networks.unbalanced.feeder import GROUND, Element, Leg, Source

Matrix: TypeAlias = sparse.csr_array


def selection(nodes: Indices, size: int) -> Matrix:
    """Takes the voltage of each of `nodes` from those of all nodes."""
    rows = np.flatnonzero(nodes != GROUND)
    return Matrix((np.ones(len(rows)), (rows, nodes[rows])), shape=(len(nodes), size))


def across(legs: Sequence[Leg], size: int) -> Matrix:
    """Takes the voltage across each leg from those of all nodes."""
    starts, ends = np.array(legs, dtype=np.int64).reshape(-1, 2).T
    return selection(starts, size) - selection(ends, size)


def conductors(elements: Sequence[Element | Source], size: int) -> Matrix:
    nodes = [np.zeros(0, dtype=np.int64), *(element.nodes.ravel() for element in elements)]
    return selection(np.concatenate(nodes), size)


def diagonal_blocks(blocks: Sequence[Complexes]) -> Matrix:
    """As scipy's `block_diag`, which is slow on thousands of small blocks."""
    sizes = np.array([len(block) for block in blocks], dtype=np.int64)
    widths = np.repeat(sizes, sizes)
    first_column = np.repeat(np.cumsum(sizes) - sizes, sizes)
    pointers = np.concatenate([[0], np.cumsum(widths)])
    columns = np.arange(pointers[-1]) + np.repeat(first_column - pointers[:-1], widths)
    values = np.concatenate([np.zeros(0, dtype=complex), *(block.ravel() for block in blocks)])
    return Matrix((values, columns, pointers), shape=(len(widths), len(widths)))


def currents_s(elements: Sequence[Element | Source], size: int) -> Matrix:
    """Gives the current into each conductor from the voltages of all nodes."""
    return diagonal_blocks([element.admittance_s for element in elements]) @ conductors(elements, size)


def admittance_s(elements: Sequence[Element | Source], size: int) -> Matrix:
    return Matrix(conductors(elements, size).T @ currents_s(elements, size))


def injected_a(sources: Sequence[Source], size: int) -> Complexes:
    return conductors(sources, size).T @ np.concatenate([source.current_a for source in sources])


def scaled(matrix: Matrix, by_node: Complexes) -> Matrix:
    """With both rows and columns multiplied."""
    diagonal = sparse.diags_array(by_node)
    return Matrix(diagonal @ matrix @ diagonal)


def reached(matrix: Matrix, injected: Complexes) -> Flags:
    """The nodes that the matrix couples to a source."""
    _, island = connected_components(abs(matrix) > 0, directed=False)
    return np.isin(island, island[injected != 0])
