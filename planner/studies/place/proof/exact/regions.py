"""A region is a family of sets of sites, described by how many units each subtree may hold."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats, Indices, compiled
from planner.optimisation.branch_flow.network import sum_below
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH, LOW


class Region(NamedTuple):
    """Arrays are by position. Every set in a region has exactly as many sites as there are units."""

    counts: Flags  # [j, c]: the subtree at j may hold c units
    own: Flags  # [j, 0]: j may be without a unit; [j, 1]: it may have one
    sizes: Floats  # [LOW or HIGH, j]: the range of a unit at j
    box: Floats

    def copy(self) -> "Region":
        return Region(self.counts.copy(), self.own.copy(), self.sizes.copy(), self.box.copy())


def whole_region(box: Floats, sites: Indices, units: int, max_size: float) -> Region:
    size = box.shape[2]
    own = np.zeros((size, 2), dtype=bool)
    own[:, 0], own[sites, 1] = True, True
    return Region(np.ones((size, units + 1), dtype=bool), own, np.outer([0, max_size], np.ones(size)), box.copy())


@compiled
def count_sets(parent: Indices, region: Region) -> float:
    size, width = region.counts.shape
    ways = np.zeros((size + 1, width))
    ways[size, 0] = 1.0
    for j in range(size):
        ways[j, 0], ways[j, 1] = region.own[j, 0], region.own[j, 1]
    for j in range(size - 1, -1, -1):
        above = parent[j] if parent[j] >= 0 else size
        for total in range(width - 1, -1, -1):
            merged = 0.0
            for part in range(total + 1):
                merged += ways[above, total - part] * ways[j, part] * region.counts[j, part]
            ways[above, total] = merged
    return ways[size, width - 1]


def list_sets(parent: Indices, region: Region) -> Iterator[tuple[int, ...]]:
    units, root = region.counts.shape[1] - 1, len(parent)
    partial: list[list[tuple[int, ...]]] = [
        [()] * without + [(j,)] * with_unit for j, (without, with_unit) in enumerate(region.own.tolist())
    ]
    partial.append([()])
    for j, counts in reversed(list(enumerate(region.counts.tolist()))):
        below, above = ([sites for sites in partial[j] if counts[len(sites)]], parent[j] if parent[j] >= 0 else root)
        if below != [()]:
            partial[above] = [a + b for a in partial[above] for b in below if len(a) + len(b) <= units]
    return (tuple(sorted(sites)) for sites in partial[root] if len(sites) == units)


def split(parent: Indices, resistance: Floats, region: Region, sites: Indices) -> tuple[Region, Region]:
    """Split by the number of units below the link that best halves the doubt about the flows."""
    undecided = region.counts.sum(axis=1) > 1
    width = region.box[GENERATION, HIGH] - region.box[GENERATION, LOW]
    doubt = sum_below(parent, undecided * (resistance * width**2 + 1e-30))
    half = doubt[parent < 0].sum() / 2
    link = int(np.where(undecided, np.abs(doubt - half), np.inf).argmin())
    held = sum_below(parent, np.bincount(sites, minlength=len(parent)).astype(float))[link]
    allowed = np.flatnonzero(region.counts[link])
    most_in_first = min(max(int(held), allowed[0]), allowed[-1] - 1)
    fewer, more = region.copy(), region.copy()
    fewer.counts[link, most_in_first + 1 :] = more.counts[link, : most_in_first + 1] = False
    return fewer, more
