"""Running the dynamic programme on a region: its grid, its memory, and what it finds."""

import math
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from planner.studies.place.proof.exact.dynamic import Findings, pass_up_and_down
from planner.studies.place.proof.exact.grid import grid_for
from planner.studies.place.proof.exact.regions import Region
from planner.studies.place.proof.exact.sizing import Cut
from planner.studies.place.proof.exact.tables import TableMemory
from planner.studies.place.proof.tree import Tree


class RegionBound(NamedTuple):
    """`sites` and `sizes` attain the bound. They and `least_outside` mean something only below the ceiling."""

    bound: float
    sites: Indices
    sizes: Floats
    least_outside: Floats  # see `Findings`
    rounding_width: float  # zero where sizes come in whole cells


NO_PLANS = RegionBound(math.inf, np.zeros(0, dtype=np.int64), np.zeros(0), np.zeros(0), 0.0)


class DynamicProgramme:
    def __init__(self, tree: Tree, units: int, max_size: float, step: float) -> None:
        self._tree = tree
        self._units = units
        self._max_size = max_size
        self._step = step
        self._memory = TableMemory(tree.parent, units)

    def bound(self, region: Region, cut: Cut, cells: int, ceiling: float) -> RegionBound:
        """The least of the cut over the region, which is narrowed in place to the plans below the ceiling."""
        bus_count = len(self._tree.parent)
        grid = grid_for(self._tree, region.box, self._units, self._max_size, self._step, cells)
        tables = self._memory.tables_for(grid.cell_counts)
        counts, sizes_in_cells = np.zeros((2, bus_count + 1), dtype=np.int64)
        found = Findings(counts, sizes_in_cells, np.zeros(bus_count))
        bound = pass_up_and_down(self._tree, region, cut, tables, grid, ceiling, found)
        sites = np.flatnonzero(counts[:bus_count])
        sizes = grid.cell_width * sizes_in_cells[sites].astype(float)
        return RegionBound(bound, sites, sizes, found.least_outside, 0.0 if grid.is_step else grid.cell_width)
