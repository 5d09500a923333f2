"""A region is a family of sets of sites, described by how many units each subtree may hold."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats, Indices, compiled
from planner.optimisation.branch_flow.network import sum_below
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOW


class Region(NamedTuple):
    """Arrays are by position. Every set in a region has exactly as many sites as there are units."""

    counts_below: Flags  # [j, c]: the subtree at j may hold c units
    counts_at_bus: Flags  # [j, c]: the bus j itself may hold c units, which is 0 or 1
    sizes: Floats  # [LOW or HIGH, j]: the range of a unit at j
    box: Floats

    def copy(self) -> "Region":
        return Region(self.counts_below.copy(), self.counts_at_bus.copy(), self.sizes.copy(), self.box.copy())


def whole_region(box: Floats, candidates: Indices, units: int, max_size: float) -> Region:
    bus_count = box.shape[2]
    counts_below = np.ones((bus_count, units + 1), dtype=bool)
    counts_at_bus = np.zeros((bus_count, 2), dtype=bool)
    counts_at_bus[:, 0] = True
    counts_at_bus[candidates, 1] = True
    sizes = np.zeros((2, bus_count))
    sizes[HIGH] = max_size
    return Region(counts_below, counts_at_bus, sizes, box.copy())


@compiled
def count_sets(parent: Indices, region: Region) -> float:
    bus_count, width = region.counts_below.shape
    root = bus_count  # stands above all the sources
    # [j, c]: the ways to place c units at j and in those of its subtrees that have been merged so far.
    ways = np.zeros((bus_count + 1, width))
    ways[root, 0] = 1.0
    for j in range(bus_count):
        for count in range(2):
            if region.counts_at_bus[j, count]:
                ways[j, count] = 1.0
    for j in range(bus_count - 1, -1, -1):
        above = parent[j] if parent[j] >= 0 else root
        for total in range(width - 1, -1, -1):
            merged = 0.0
            for count in range(total + 1):
                if region.counts_below[j, count]:
                    merged += ways[above, total - count] * ways[j, count]
            ways[above, total] = merged
    return ways[root, width - 1]


def list_sets(parent: Indices, region: Region) -> Iterator[tuple[int, ...]]:
    units = region.counts_below.shape[1] - 1
    root = len(parent)
    # For each position, the sets of sites there and in those of its subtrees that have been merged so far.
    partial: list[list[tuple[int, ...]]] = []
    for j, (may_be_empty, may_have_unit) in enumerate(region.counts_at_bus.tolist()):
        at_bus: list[tuple[int, ...]] = []
        if may_be_empty:
            at_bus.append(())
        if may_have_unit:
            at_bus.append((j,))
        partial.append(at_bus)
    partial.append([()])
    counts_below = region.counts_below.tolist()
    for j in reversed(range(len(parent))):
        below = [sites for sites in partial[j] if counts_below[j][len(sites)]]
        if below != [()]:
            above = parent[j] if parent[j] >= 0 else root
            partial[above] = [
                earlier + added for earlier in partial[above] for added in below if len(earlier) + len(added) <= units
            ]
    return (tuple(sorted(sites)) for sites in partial[root] if len(sites) == units)


def split(parent: Indices, resistance: Floats, region: Region, sites: Indices) -> tuple[Region, Region]:
    """Split by the number of units below the link that best halves the doubt about the flows."""
    is_undecided = region.counts_below.sum(axis=1) > 1
    width = region.box[GENERATION, HIGH] - region.box[GENERATION, LOW]
    doubt = sum_below(parent, np.where(is_undecided, resistance * width**2 + 1e-30, 0.0))
    half = doubt[parent < 0].sum() / 2
    link = int(np.where(is_undecided, np.abs(doubt - half), np.inf).argmin())

    units_at_bus = np.bincount(sites, minlength=len(parent))
    units_below = int(sum_below(parent, units_at_bus)[link])
    allowed = np.flatnonzero(region.counts_below[link])
    most_in_first = min(max(units_below, allowed[0]), allowed[-1] - 1)
    fewer = region.copy()
    fewer.counts_below[link, most_in_first + 1 :] = False
    more = region.copy()
    more.counts_below[link, : most_in_first + 1] = False
    return fewer, more
