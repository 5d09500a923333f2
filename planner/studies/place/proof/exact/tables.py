"""The tables of the dynamic programme, and the min-plus operations on them.

A table holds a least cost for each number of units and each total size, which is a cell of a grid.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices, compiled

# Position j has the tables KINDS * j + kind. They are for its subtree; for its parent's subtree before this one was
# merged in; and for all the rest of the tree.
KINDS = 3
INSIDE, BEFORE, OUTSIDE = range(KINDS)


class Tables(NamedTuple):
    """`values[table, units, cell]` means something only from `first` up to but not including `last`."""

    values: Floats
    first: Indices
    last: Indices


def new_tables(bus_count: int, units: int, cells: int) -> Tables:
    """Tables for each position and for a root above all the sources, and one more for scratch work."""
    shape = (KINDS * (bus_count + 1) + 1, units + 1)
    return Tables(np.empty((*shape, cells)), np.zeros(shape, dtype=np.int64), np.zeros(shape, dtype=np.int64))


@compiled
def copy_table(tables: Tables, source: int, target: int) -> None:
    values, first, last = tables
    for count in range(first.shape[1]):
        first[target, count] = first[source, count]
        last[target, count] = last[source, count]
        for cell in range(first[source, count], last[source, count]):
            values[target, count, cell] = values[source, count, cell]


@compiled
def merge(tables: Tables, left: int, right: int, target: int, cell_count: int) -> None:
    """target[m + n, s + t] = the least left[m, s] + right[n, t]."""
    values, first, last = tables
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
            values[target, total, cell] = np.inf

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
                if low < high:
                    _lower_to(
                        values[target, total, shift + low : shift + high],
                        values[long, in_long, low:high],
                        values[short, in_short, shift],
                    )


@compiled
def unmerge(tables: Tables, outside: int, other: int, like: int, target: int) -> None:
    """target[m, s] = the least outside[m + n, s + t] + other[n, t], over the states that `like` has."""
    values, first, last = tables
    for count in range(first.shape[1]):
        start = first[like, count]
        stop = last[like, count]
        first[target, count] = start
        last[target, count] = stop
        if start >= stop:
            continue
        for cell in range(start, stop):
            values[target, count, cell] = np.inf
        for in_other in range(first.shape[1] - count):
            total = count + in_other
            for shift in range(first[other, in_other], last[other, in_other]):
                low = max(start, first[outside, total] - shift)
                high = min(stop, last[outside, total] - shift)
                if low < high:
                    _lower_to(
                        values[target, count, low:high],
                        values[outside, total, low + shift : high + shift],
                        values[other, in_other, shift],
                    )


@compiled
def _lower_to(target: Floats, source: Floats, offset: float) -> None:
    for cell in range(len(target)):
        target[cell] = min(target[cell], source[cell] + offset)
