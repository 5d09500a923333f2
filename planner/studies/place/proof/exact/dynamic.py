"""A dynamic programme over the tree, which bounds a cut over every set of sites in a region at once.

Its state is a subtree's number of units and their total size, in cells of a grid. A pass up the tree gives the
bound. A pass down gives the best that each state can reach, and so strikes out those that cannot beat the ceiling.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats, Indices, compiled
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOW, VOLTAGE, remainder_floor
from planner.studies.place.proof.exact.regions import Region
from planner.studies.place.proof.exact.sizing import Cut
from planner.studies.place.proof.tree import P, Q, Tree, V

# Kinds of table. A position's subtree; its parent's subtree before this one was merged in; and all the rest.
INSIDE, BEFORE, OUTSIDE = range(3)
ROUNDING = 1e-9


class Tables(NamedTuple):
    """`values[table, units, cell]` means something only from `first` up to but not including `last`."""

    values: Floats
    first: Indices
    last: Indices


def new_tables(size: int, units: int, cells: int) -> Tables:
    shape = (3 * (size + 1) + 1, units + 1)
    return Tables(np.empty((*shape, cells)), np.zeros(shape, dtype=np.int64), np.zeros(shape, dtype=np.int64))


@compiled
def bound_region(
    tree: Tree, region: Region, cut: Cut, tables: Tables, cell: float, on_grid: bool, ceiling: float
) -> tuple[float, Indices]:
    """The bound and the set of sites that attains it. The region is narrowed in place.

    With `on_grid`, sizes are whole cells. Otherwise each link is charged for the error of rounding them.
    """
    size, units = len(tree.parent), region.counts.shape[1] - 1
    spare, root = 3 * (size + 1), 3 * size
    top = min(int(np.ceil(tree.max_total / cell - ROUNDING)) + 1, tables.values.shape[2])
    for j in range(size + 1):
        _start_with_own_unit(region, cut, tables, j, cell, top)
    for j in range(size - 1, -1, -1):
        above = 3 * (tree.parent[j] if tree.parent[j] >= 0 else size)
        _add_link(tree, region, cut, tables, 3 * j + INSIDE, j, cell, on_grid)
        _copy(tables, above + INSIDE, 3 * j + BEFORE)
        _merge(tables, 3 * j + BEFORE, 3 * j + INSIDE, above + INSIDE, top)
    bound, best_cell = np.inf, -1
    _copy(tables, root + INSIDE, root + OUTSIDE)
    for count in range(units + 1):
        for index in range(tables.first[root, count], tables.last[root, count]):
            tables.values[root + OUTSIDE, count, index] = cut.constant if count == units else np.inf
            if count == units and tables.values[root, count, index] + cut.constant < bound:
                bound, best_cell = tables.values[root, count, index] + cut.constant, index
    if not bound < ceiling:
        return bound, np.empty(0, np.int64)
    sites = _trace_back(tree, tables, units, best_cell)
    for j in range(size):
        above = 3 * (tree.parent[j] if tree.parent[j] >= 0 else size)
        _unmerge(tables, above + OUTSIDE, 3 * j + BEFORE, 3 * j + INSIDE, 3 * j + OUTSIDE)
        _unmerge(tables, above + OUTSIDE, 3 * j + INSIDE, 3 * j + BEFORE, spare)
        _copy(tables, spare, above + OUTSIDE)
        least, most = _strike_out(tables, j, region.counts[j], 0, cell, on_grid, ceiling)
        region.box[GENERATION, LOW, j] = max(region.box[GENERATION, LOW, j], least)
        region.box[GENERATION, HIGH, j] = min(region.box[GENERATION, HIGH, j], most)
        _add_link(tree, region, cut, tables, 3 * j + OUTSIDE, j, cell, on_grid)
    for j in range(size):
        _start_with_own_unit(region, cut, tables, j, cell, top)
        least, most = _strike_out(tables, j, region.own[j], 1, cell, on_grid, ceiling)
        region.sizes[LOW, j], region.sizes[HIGH, j] = (
            max(region.sizes[LOW, j], least),
            min(region.sizes[HIGH, j], most),
        )
    return bound, sites


@compiled
def _cells(low: float, high: float, cell: float) -> tuple[int, int]:
    """The cells to which a size in this range can be rounded, up or down."""
    return max(int(np.floor(low / cell + ROUNDING)), 0), int(np.ceil(high / cell - ROUNDING)) + 1


@compiled
def _start_with_own_unit(region: Region, cut: Cut, tables: Tables, j: int, cell: float, top: int) -> None:
    values, first, last = tables
    is_root = j == len(region.own)
    for count in range(first.shape[1]):
        first[3 * j, count] = last[3 * j, count] = 0
    if is_root or region.own[j, 0]:
        values[3 * j, 0, 0], last[3 * j, 0] = 0.0, 1
    if not is_root and region.own[j, 1]:
        low, high = _cells(region.sizes[LOW, j], region.sizes[HIGH, j], cell)
        first[3 * j, 1], last[3 * j, 1] = low, min(high, top)
        for index in range(low, min(high, top)):
            values[3 * j, 1, index] = cut.slope[j] * cell * index


@compiled
def _add_link(
    tree: Tree, region: Region, cut: Cut, tables: Tables, table: int, j: int, cell: float, on_grid: bool
) -> None:
    values, first, last = tables
    box, weight = region.box, cut.weight[j]
    low, high = _cells(box[GENERATION, LOW, j], box[GENERATION, HIGH, j], cell)
    ratio = complex(cut.state[P, j], cut.state[Q, j]) / cut.state[V, j]
    curvature = max(weight, 0.0) * (1 + tree.kvar_per_kw**2) / box[VOLTAGE, HIGH, j]
    charge = 0.0 if on_grid else curvature * cell * cell / 4
    start, stop = high, low
    for count in range(first.shape[1]):
        first[table, count] = max(first[table, count], low)
        last[table, count] = min(last[table, count], high) if region.counts[j, count] else 0
        if first[table, count] < last[table, count]:
            start, stop = min(start, first[table, count]), max(stop, last[table, count])
    if weight == 0:
        return
    for index in range(start, stop):
        term = remainder_floor(box, j, ratio, tree.kvar_per_kw, weight, index * cell, index * cell)
        for count in range(first.shape[1]):
            if first[table, count] <= index < last[table, count]:
                values[table, count, index] += term - charge * (count > 0)


@compiled
def _copy(tables: Tables, source: int, target: int) -> None:
    values, first, last = tables
    for count in range(first.shape[1]):
        first[target, count], last[target, count] = first[source, count], last[source, count]
        for index in range(first[source, count], last[source, count]):
            values[target, count, index] = values[source, count, index]


@compiled
def _lower_to(target: Floats, source: Floats, offset: float) -> None:
    for index in range(len(target)):
        target[index] = min(target[index], source[index] + offset)


@compiled
def _merge(tables: Tables, a: int, b: int, target: int, top: int) -> None:
    """target[m + n, s + t] = the least a[m, s] + b[n, t]."""
    values, first, last = tables
    for total in range(first.shape[1]):
        start, stop = top, 0
        for m in range(total + 1):
            if first[a, m] < last[a, m] and first[b, total - m] < last[b, total - m]:
                start = min(start, first[a, m] + first[b, total - m])
                stop = max(stop, min(last[a, m] + last[b, total - m] - 1, top))
        first[target, total], last[target, total] = start, stop
        for index in range(start, stop):
            values[target, total, index] = np.inf
        for m in range(total + 1):
            short, m_short, long, m_long = a, m, b, total - m
            if last[a, m] - first[a, m] > last[b, total - m] - first[b, total - m]:
                short, m_short, long, m_long = b, total - m, a, m
            for s in range(first[short, m_short], last[short, m_short]):
                low, high = first[long, m_long], min(last[long, m_long], top - s)
                if low < high:
                    _lower_to(
                        values[target, total, s + low : s + high],
                        values[long, m_long, low:high],
                        values[short, m_short, s],
                    )


@compiled
def _unmerge(tables: Tables, outside: int, other: int, like: int, target: int) -> None:
    """target[m, s] = the least outside[m + n, s + t] + other[n, t], over the states that `like` has."""
    values, first, last = tables
    for m in range(first.shape[1]):
        start, stop = first[like, m], last[like, m]
        first[target, m], last[target, m] = start, stop
        for index in range(start, stop):
            values[target, m, index] = np.inf
        for n in range(first.shape[1] - m if start < stop else 0):
            for t in range(first[other, n], last[other, n]):
                low, high = max(start, first[outside, m + n] - t), min(stop, last[outside, m + n] - t)
                if low < high:
                    _lower_to(
                        values[target, m, low:high], values[outside, m + n, low + t : high + t], values[other, n, t]
                    )


@compiled
def _strike_out(
    tables: Tables, j: int, allowed: Flags, ranged_from: int, cell: float, on_grid: bool, ceiling: float
) -> tuple[float, float]:
    """Drop the states that cannot beat the ceiling. Return the range of sizes left for `ranged_from` units or more."""
    values, first, last = tables
    inside, outside = 3 * j + INSIDE, 3 * j + OUTSIDE
    least, most = np.inf, 0.0
    for count in range(len(allowed)):
        start, stop = (max(first[inside, count], first[outside, count]), min(last[inside, count], last[outside, count]))
        while start < stop and values[inside, count, start] + values[outside, count, start] >= ceiling:
            start += 1
        while start < stop and values[inside, count, stop - 1] + values[outside, count, stop - 1] >= ceiling:
            stop -= 1
        first[outside, count], last[outside, count] = start, stop
        allowed[count] &= start < stop
        if start < stop and count >= ranged_from:
            margin = 0 if on_grid or count == 0 else 1
            least, most = min(least, (start - margin) * cell), max(most, (stop - 1 + margin) * cell)
    return min(least, most), most


@compiled
def _trace_back(tree: Tree, tables: Tables, units: int, root_cell: int) -> Indices:
    values, first, last = tables
    size = len(tree.parent)
    count, index = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    count[size], index[size] = units, root_cell
    for j in range(size):
        above, best = tree.parent[j] if tree.parent[j] >= 0 else size, np.inf
        for n in range(count[above] + 1):
            m, inside, before = count[above] - n, 3 * j + INSIDE, 3 * j + BEFORE
            for t in range(first[inside, n], last[inside, n]):
                s = index[above] - t
                if first[before, m] <= s < last[before, m] and values[before, m, s] + values[inside, n, t] < best:
                    best, count[j], index[j] = values[before, m, s] + values[inside, n, t], n, t
        count[above], index[above] = count[above] - count[j], index[above] - index[j]
    sites, found = np.empty(units, np.int64), 0
    for j in range(size):
        if count[j] and found < units:
            sites[found], found = j, found + 1
    return sites[:found]
