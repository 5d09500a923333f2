"""The tables of the dynamic programme, and the min-plus operations on them.

A table holds a least cost for each number of units and each total size, which is a cell of a grid.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices, nested

# Position j has the tables KINDS * j + kind. They are for its subtree; for its parent's subtree before this one was
# merged in; and for all the rest of the tree. Then come those of a root above all the sources.
KINDS = 3
INSIDE, BEFORE, OUTSIDE = range(KINDS)


class Tables(NamedTuple):
    """The tables lie side by side, since a small subtree needs few cells.

    `values[units, origin[table] + cell]` means something only from `first[table, units]` up to but not including
    `last[table, units]`.
    """

    values: Floats
    origin: Indices
    first: Indices
    last: Indices


def table_widths(parent: Indices, cell_counts: Indices) -> Indices:
    """`cell_counts` are for each position and then the root. The root has no BEFORE, so that is for scratch work."""
    widths = np.repeat(cell_counts, KINDS)
    widths[BEFORE::KINDS] = np.append(cell_counts[parent], cell_counts.max())
    return widths


class TableMemory:
    """One block for every pass, since fresh memory is slow to touch."""

    def __init__(self, parent: Indices, units: int) -> None:
        self._parent = parent
        self._values = np.empty((units + 1, 0))
        self._first, self._last = np.zeros((2, KINDS * (len(parent) + 1), units + 1), dtype=np.int64)

    def tables_for(self, cell_counts: Indices) -> Tables:
        origin = np.append(0, table_widths(self._parent, cell_counts).cumsum())
        if origin[-1] > self._values.shape[1]:
            self._values = np.empty((len(self._values), origin[-1]))
        return Tables(self._values, origin, self._first, self._last)


@nested
def copy_table(tables: Tables, source: int, target: int) -> None:
    values, origin, first, last = tables
    for count in range(first.shape[1]):
        first[target, count] = first[source, count]
        last[target, count] = last[source, count]
        for cell in range(first[source, count], last[source, count]):
            values[count, origin[target] + cell] = values[count, origin[source] + cell]


@nested
def merge(tables: Tables, left: int, right: int, target: int) -> None:
    """target[m + n, s + t] = the least left[m, s] + right[n, t]."""
    values, origin, first, last = tables
    cell_count = origin[target + 1] - origin[target]
    for total in range(first.shape[1]):
        start = cell_count
        stop = 0
        for in_left in range(total + 1):
            in_right = total - in_left
            if first[left, in_left] < last[left, in_left] and first[right, in_right] < last[right, in_right]:
                start = min(start, first[left, in_left] + first[right, in_right])
                stop = max(stop, min(last[left, in_left] + last[right, in_right] - 1, cell_count))
        first[target, total] = start
        last[target, total] = stop
        for cell in range(start, stop):
            values[total, origin[target] + cell] = np.inf

        for in_left in range(total + 1):
            in_right = total - in_left
            # The inner loop is the quick one, so it runs along the longer row.
            if last[left, in_left] - first[left, in_left] > last[right, in_right] - first[right, in_right]:
                short = right
                long = left
                in_short = in_right
            else:
                short = left
                long = right
                in_short = in_left
            in_long = total - in_short
            for shift in range(first[short, in_short], last[short, in_short]):
                low = first[long, in_long]
                high = min(last[long, in_long], cell_count - shift)
                _lower_to(
                    values[total, origin[target] + shift + low :],
                    values[in_long, origin[long] + low :],
                    high - low,
                    values[in_short, origin[short] + shift],
                )


@nested
def unmerge(tables: Tables, outside: int, other: int, like: int, target: int) -> None:
    """target[m, s] = the least outside[m + n, s + t] + other[n, t], over the states that `like` has."""
    values, origin, first, last = tables
    for count in range(first.shape[1]):
        start = first[like, count]
        stop = last[like, count]
        first[target, count] = start
        last[target, count] = stop
        if start >= stop:
            continue
        for cell in range(start, stop):
            values[count, origin[target] + cell] = np.inf
        for in_other in range(first.shape[1] - count):
            total = count + in_other
            for shift in range(first[other, in_other], last[other, in_other]):
                low = max(start, first[outside, total] - shift)
                high = min(stop, last[outside, total] - shift)
                _lower_to(
                    values[count, origin[target] + low :],
                    values[total, origin[outside] + low + shift :],
                    high - low,
                    values[in_other, origin[other] + shift],
                )


@nested
def _lower_to(target: Floats, source: Floats, length: int, offset: float) -> None:
    for cell in range(length):
        target[cell] = min(target[cell], source[cell] + offset)
