"""A dynamic programme over the tree, which bounds a cut over every set of sites in a region at once.

Its state is a subtree's number of units and their total size, in cells of a grid. A pass up the tree gives the
bound. A pass down gives the best that each state can reach, and so strikes out those that cannot beat the ceiling.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats, Indices, compiled, nested
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOW, VOLTAGE, remainder_floor
from planner.studies.place.proof.exact.grid import ROUNDING, Grid
from planner.studies.place.proof.exact.regions import Region
from planner.studies.place.proof.exact.sizing import Cut
from planner.studies.place.proof.exact.tables import BEFORE, INSIDE, KINDS, OUTSIDE, Tables, copy_table, merge, unmerge
from planner.studies.place.proof.tree import P, Q, Tree, V


class Findings(NamedTuple):
    """What the pass down the tree fills in, by position."""

    counts: Indices  # the units at each bus, in the plan that attains the bound; the last is the root's
    cells: Indices  # and their sizes
    # The least of the cut, if the generation below a position stood at its bus and the links below it added nothing.
    least_outside: Floats


@compiled
def pass_up_and_down(
    tree: Tree, region: Region, cut: Cut, tables: Tables, grid: Grid, ceiling: float, findings: Findings
) -> float:
    """Return the bound. If it is below the ceiling, narrow the region in place and fill in the findings."""
    values, origin, first, last = tables
    bus_count = len(tree.parent)
    units = region.counts_below.shape[1] - 1
    # `root`, `here` and `above` are the first tables of their positions.
    root = KINDS * bus_count
    scratch = root + BEFORE

    # Up the tree: the least cost of each subtree.
    for j in range(bus_count + 1):
        _start_with_bus_alone(region, cut, tables, grid, j)
    for j in range(bus_count - 1, -1, -1):
        here = KINDS * j
        above = KINDS * tree.parent[j] if tree.parent[j] >= 0 else root
        _add_link(tree, region, cut, tables, grid, here + INSIDE, j)
        copy_table(tables, above + INSIDE, here + BEFORE)
        merge(tables, here + BEFORE, here + INSIDE, above + INSIDE)

    # At the root, only the states with every unit placed count.
    bound = np.inf
    best_cell = -1
    copy_table(tables, root + INSIDE, root + OUTSIDE)
    for count in range(units):
        last[root + OUTSIDE, count] = 0
    for cell in range(first[root + INSIDE, units], last[root + INSIDE, units]):
        values[units, origin[root + OUTSIDE] + cell] = cut.constant
        value = values[units, origin[root + INSIDE] + cell] + cut.constant
        if value < bound:
            bound = value
            best_cell = cell
    if not bound < ceiling:
        return bound
    findings.counts[bus_count] = units
    findings.cells[bus_count] = best_cell
    _trace_back(tree.parent, tables, findings.counts, findings.cells)

    # Down the tree: the least cost of all the rest, which narrows the generation below each link.
    for j in range(bus_count):
        here = KINDS * j
        above = KINDS * tree.parent[j] if tree.parent[j] >= 0 else root
        unmerge(tables, above + OUTSIDE, here + BEFORE, here + INSIDE, here + OUTSIDE)
        unmerge(tables, above + OUTSIDE, here + INSIDE, here + BEFORE, scratch)
        copy_table(tables, scratch, above + OUTSIDE)
        _strike_out(tables, grid, j, region.counts_below[j], region.box[GENERATION], True, ceiling)
        _add_link(tree, region, cut, tables, grid, here + OUTSIDE, j)
        findings.least_outside[j] = _least_of(tables, here + OUTSIDE, cut.slope[j] * grid.cell_width)

    # Each outside table now leaves out only its bus, so it narrows the unit there.
    for j in range(bus_count):
        _start_with_bus_alone(region, cut, tables, grid, j)
        _strike_out(tables, grid, j, region.counts_at_bus[j], region.sizes, False, ceiling)
    return bound


@nested
def _cells(low: float, high: float, cell_width: float) -> tuple[int, int]:
    """The start and the stop of the cells to which a size in this range can be rounded, up or down."""
    start = max(int(np.floor(low / cell_width + ROUNDING)), 0)
    stop = int(np.ceil(high / cell_width - ROUNDING)) + 1
    return start, stop


@nested
def _start_with_bus_alone(region: Region, cut: Cut, tables: Tables, grid: Grid, j: int) -> None:
    """Fill j's inside table with the cost of no unit there, and of one unit of each size."""
    values, origin, first, last = tables
    inside = KINDS * j + INSIDE
    is_root = j == len(region.counts_at_bus)
    for count in range(first.shape[1]):
        first[inside, count] = 0
        last[inside, count] = 0
    if is_root or region.counts_at_bus[j, 0]:
        values[0, origin[inside]] = 0.0
        last[inside, 0] = 1
    if not is_root and region.counts_at_bus[j, 1]:
        start, stop = _cells(region.sizes[LOW, j], region.sizes[HIGH, j], grid.cell_width)
        stop = min(stop, grid.cell_counts[j])
        first[inside, 1] = start
        last[inside, 1] = stop
        for cell in range(start, stop):
            values[1, origin[inside] + cell] = cut.slope[j] * grid.cell_width * cell


@nested
def _add_link(tree: Tree, region: Region, cut: Cut, tables: Tables, grid: Grid, table: int, j: int) -> None:
    """Keep the states that link j allows, and add its term of the tangent identity to each."""
    values, origin, first, last = tables
    box = region.box
    low, high = _cells(box[GENERATION, LOW, j], box[GENERATION, HIGH, j], grid.cell_width)
    start = high
    stop = low
    for count in range(first.shape[1]):
        first[table, count] = max(first[table, count], low)
        last[table, count] = min(last[table, count], high) if region.counts_below[j, count] else 0
        if first[table, count] < last[table, count]:
            start = min(start, first[table, count])
            stop = max(stop, last[table, count])

    weight = cut.weight[j]
    if weight == 0:
        return
    ratio = complex(cut.state[P, j], cut.state[Q, j]) / cut.state[V, j]
    curvature = max(weight, 0.0) * (1 + tree.kvar_per_kw**2) / box[VOLTAGE, HIGH, j]
    rounding_charge = 0.0 if grid.is_step else curvature * grid.cell_width**2 / 4
    for cell in range(start, stop):
        generation = cell * grid.cell_width
        term = remainder_floor(box, j, ratio, tree.kvar_per_kw, weight, generation, generation)
        for count in range(first.shape[1]):
            if first[table, count] <= cell < last[table, count]:
                # With no unit below, there is nothing to round.
                values[count, origin[table] + cell] += term - rounding_charge if count > 0 else term


@nested
def _least_of(tables: Tables, table: int, per_cell: float) -> float:
    """The table's least value, with a price on its total size."""
    values, origin, first, last = tables
    least = np.inf
    for count in range(first.shape[1]):
        for cell in range(first[table, count], last[table, count]):
            least = min(least, values[count, origin[table] + cell] + per_cell * cell)
    return least


@nested
def _strike_out(
    tables: Tables, grid: Grid, j: int, allowed: Flags, ranges: Floats, with_no_unit: bool, ceiling: float
) -> None:
    """Narrow j's numbers of units, and its range of sizes, to the states that can beat the ceiling.

    `with_no_unit` says whether that range also has to hold the size zero of having no unit.
    """
    values, origin, first, last = tables
    inside = KINDS * j + INSIDE
    outside = KINDS * j + OUTSIDE
    least = np.inf
    most = 0.0
    for count in range(len(allowed)):
        of_subtree = values[count, origin[inside] :]
        of_rest = values[count, origin[outside] :]
        start = max(first[inside, count], first[outside, count])
        stop = min(last[inside, count], last[outside, count])
        while start < stop and of_subtree[start] + of_rest[start] >= ceiling:
            start += 1
        while start < stop and of_subtree[stop - 1] + of_rest[stop - 1] >= ceiling:
            stop -= 1
        if start >= stop:
            allowed[count] = False
        elif count or with_no_unit:
            # A true size may lie up to one cell from the one that it was rounded to.
            margin = 0 if grid.is_step or count == 0 else 1
            least = min(least, (start - margin) * grid.cell_width)
            most = max(most, (stop - 1 + margin) * grid.cell_width)
    ranges[LOW, j] = max(ranges[LOW, j], min(least, most))
    ranges[HIGH, j] = min(ranges[HIGH, j], most)


@nested
def _trace_back(parent: Indices, tables: Tables, counts: Indices, cells: Indices) -> None:
    """From the root's state, each position's subtrees take their parts in turn, which leaves that of the bus itself."""
    values, origin, first, last = tables
    root = len(parent)
    for j in range(len(parent)):
        above = parent[j] if parent[j] >= 0 else root
        inside = KINDS * j + INSIDE
        before = KINDS * j + BEFORE
        best = np.inf
        for count in range(counts[above] + 1):
            other_count = counts[above] - count
            for cell in range(first[inside, count], last[inside, count]):
                other_cell = cells[above] - cell
                if first[before, other_count] <= other_cell < last[before, other_count]:
                    value = values[other_count, origin[before] + other_cell] + values[count, origin[inside] + cell]
                    if value < best:
                        best = value
                        counts[j] = count
                        cells[j] = cell
        counts[above] -= counts[j]
        cells[above] -= cells[j]
