"""A dynamic programme over the tree, which bounds a cut over every set of sites in a region at once.

Its state is a subtree's number of units and their total size, in cells of a grid. A pass up the tree gives the
bound. A pass down gives the best that each state can reach, and so strikes out those that cannot beat the ceiling.
"""

import numpy as np

from networks.arrays import Flags, Indices, compiled
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOW, VOLTAGE, remainder_floor
from planner.studies.place.proof.exact.regions import Region
from planner.studies.place.proof.exact.sizing import Cut
from planner.studies.place.proof.exact.tables import BEFORE, INSIDE, KINDS, OUTSIDE, Tables, copy_table, merge, unmerge
from planner.studies.place.proof.tree import P, Q, Tree, V

ROUNDING = 1e-9


@compiled
def bound_region(
    tree: Tree, region: Region, cut: Cut, tables: Tables, cell_width: float, on_grid: bool, ceiling: float
) -> tuple[float, Indices]:
    """The bound and the set of sites that attains it. The region is narrowed in place.

    With `on_grid`, sizes are whole cells. Otherwise each link is charged for the error of rounding them.
    """
    bus_count = len(tree.parent)
    units = region.counts_below.shape[1] - 1
    # `root`, `here` and `above` are the first tables of their positions.
    root = KINDS * bus_count
    scratch = KINDS * (bus_count + 1)
    cell_count = min(int(np.ceil(tree.max_total / cell_width - ROUNDING)) + 1, tables.values.shape[2])

    # Up the tree: the least cost of each subtree.
    for j in range(bus_count + 1):
        _start_with_bus_alone(region, cut, tables, j, cell_width, cell_count)
    for j in range(bus_count - 1, -1, -1):
        here = KINDS * j
        above = KINDS * tree.parent[j] if tree.parent[j] >= 0 else root
        _add_link(tree, region, cut, tables, here + INSIDE, j, cell_width, on_grid)
        copy_table(tables, above + INSIDE, here + BEFORE)
        merge(tables, here + BEFORE, here + INSIDE, above + INSIDE, cell_count)

    # At the root, only the states with every unit placed count.
    bound = np.inf
    best_cell = -1
    copy_table(tables, root + INSIDE, root + OUTSIDE)
    for count in range(units + 1):
        for cell in range(tables.first[root + INSIDE, count], tables.last[root + INSIDE, count]):
            if count < units:
                tables.values[root + OUTSIDE, count, cell] = np.inf
                continue
            tables.values[root + OUTSIDE, count, cell] = cut.constant
            value = tables.values[root + INSIDE, count, cell] + cut.constant
            if value < bound:
                bound = value
                best_cell = cell
    if not bound < ceiling:
        return bound, np.empty(0, np.int64)
    sites = _trace_back(tree, tables, units, best_cell)

    # Down the tree: the least cost of all the rest, which narrows the generation below each link.
    for j in range(bus_count):
        here = KINDS * j
        above = KINDS * tree.parent[j] if tree.parent[j] >= 0 else root
        unmerge(tables, above + OUTSIDE, here + BEFORE, here + INSIDE, here + OUTSIDE)
        unmerge(tables, above + OUTSIDE, here + INSIDE, here + BEFORE, scratch)
        copy_table(tables, scratch, above + OUTSIDE)
        least, most = _strike_out(tables, j, region.counts_below[j], 0, cell_width, on_grid, ceiling)
        region.box[GENERATION, LOW, j] = max(region.box[GENERATION, LOW, j], least)
        region.box[GENERATION, HIGH, j] = min(region.box[GENERATION, HIGH, j], most)
        _add_link(tree, region, cut, tables, here + OUTSIDE, j, cell_width, on_grid)

    # Each outside table now leaves out only its bus, so it narrows the unit there.
    for j in range(bus_count):
        _start_with_bus_alone(region, cut, tables, j, cell_width, cell_count)
        least, most = _strike_out(tables, j, region.counts_at_bus[j], 1, cell_width, on_grid, ceiling)
        region.sizes[LOW, j] = max(region.sizes[LOW, j], least)
        region.sizes[HIGH, j] = min(region.sizes[HIGH, j], most)
    return bound, sites


@compiled
def _cells(low: float, high: float, cell_width: float) -> tuple[int, int]:
    """The start and the stop of the cells to which a size in this range can be rounded, up or down."""
    start = max(int(np.floor(low / cell_width + ROUNDING)), 0)
    stop = int(np.ceil(high / cell_width - ROUNDING)) + 1
    return start, stop


@compiled
def _start_with_bus_alone(region: Region, cut: Cut, tables: Tables, j: int, cell_width: float, cell_count: int) -> None:
    """Fill j's inside table with the cost of no unit there, and of one unit of each size."""
    values, first, last = tables
    inside = KINDS * j + INSIDE
    is_root = j == len(region.counts_at_bus)
    for count in range(first.shape[1]):
        first[inside, count] = 0
        last[inside, count] = 0
    if is_root or region.counts_at_bus[j, 0]:
        values[inside, 0, 0] = 0.0
        last[inside, 0] = 1
    if not is_root and region.counts_at_bus[j, 1]:
        start, stop = _cells(region.sizes[LOW, j], region.sizes[HIGH, j], cell_width)
        stop = min(stop, cell_count)
        first[inside, 1] = start
        last[inside, 1] = stop
        for cell in range(start, stop):
            values[inside, 1, cell] = cut.slope[j] * cell_width * cell


@compiled
def _add_link(
    tree: Tree, region: Region, cut: Cut, tables: Tables, table: int, j: int, cell_width: float, on_grid: bool
) -> None:
    """Keep the states that link j allows, and add its term of the tangent identity to each."""
    values, first, last = tables
    box = region.box
    low, high = _cells(box[GENERATION, LOW, j], box[GENERATION, HIGH, j], cell_width)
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
    rounding_charge = 0.0 if on_grid else curvature * cell_width * cell_width / 4
    for cell in range(start, stop):
        generation = cell * cell_width
        term = remainder_floor(box, j, ratio, tree.kvar_per_kw, weight, generation, generation)
        for count in range(first.shape[1]):
            if first[table, count] <= cell < last[table, count]:
                # With no unit below, there is nothing to round.
                values[table, count, cell] += term - rounding_charge if count > 0 else term


@compiled
def _strike_out(
    tables: Tables, j: int, allowed: Flags, fewest_units: int, cell_width: float, on_grid: bool, ceiling: float
) -> tuple[float, float]:
    """Drop the states that cannot beat the ceiling. Return the range of sizes left for `fewest_units` or more."""
    values, first, last = tables
    inside = KINDS * j + INSIDE
    outside = KINDS * j + OUTSIDE
    least = np.inf
    most = 0.0
    for count in range(len(allowed)):
        start = max(first[inside, count], first[outside, count])
        stop = min(last[inside, count], last[outside, count])
        while start < stop and values[inside, count, start] + values[outside, count, start] >= ceiling:
            start += 1
        while start < stop and values[inside, count, stop - 1] + values[outside, count, stop - 1] >= ceiling:
            stop -= 1
        first[outside, count] = start
        last[outside, count] = stop
        if start >= stop:
            allowed[count] = False
        elif count >= fewest_units:
            # A true size may lie up to one cell from the one that it was rounded to.
            margin = 0 if on_grid or count == 0 else 1
            least = min(least, (start - margin) * cell_width)
            most = max(most, (stop - 1 + margin) * cell_width)
    return min(least, most), most


@compiled
def _trace_back(tree: Tree, tables: Tables, units: int, root_cell: int) -> Indices:
    """The sites of the best state at the root."""
    values, first, last = tables
    bus_count = len(tree.parent)
    root = bus_count
    # Each position's state. Its subtrees take their parts in turn, which leaves that of the bus itself.
    counts = np.zeros(bus_count + 1, np.int64)
    cells = np.zeros(bus_count + 1, np.int64)
    counts[root] = units
    cells[root] = root_cell
    for j in range(bus_count):
        above = tree.parent[j] if tree.parent[j] >= 0 else root
        inside = KINDS * j + INSIDE
        before = KINDS * j + BEFORE
        best = np.inf
        for count in range(counts[above] + 1):
            other_count = counts[above] - count
            for cell in range(first[inside, count], last[inside, count]):
                other_cell = cells[above] - cell
                if first[before, other_count] <= other_cell < last[before, other_count]:
                    value = values[before, other_count, other_cell] + values[inside, count, cell]
                    if value < best:
                        best = value
                        counts[j] = count
                        cells[j] = cell
        counts[above] -= counts[j]
        cells[above] -= cells[j]

    sites = np.empty(units, np.int64)
    found = 0
    for j in range(bus_count):
        if counts[j] and found < units:
            sites[found] = j
            found += 1
    return sites[:found]
