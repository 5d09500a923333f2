"""Branch and bound at one operating point."""

import math

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.feeder import Feeder
from planner.framework.clock import Clock
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.best_first import BestFirstSearch
from planner.studies.place.proof.exact.dynamic import bound_region
from planner.studies.place.proof.exact.enclosure import enclose
from planner.studies.place.proof.exact.nodes import Sizing
from planner.studies.place.proof.exact.regions import Region
from planner.studies.place.proof.exact.sizing import Cut, is_ruled_out, size_sites

# With no more sets than this, sizing each is quicker than bounding the region again.
FEW_SETS = 40


class BranchAndBound(BestFirstSearch[Cut]):
    def __init__(self, problem: Problem, feeder: Feeder, gap: float, clock: Clock, keep: int = 1) -> None:
        """With `keep` above 1, it finds that many best sets of sites, each to within the gap."""
        super().__init__(problem, feeder, gap, clock, keep=keep, few_sets=FEW_SETS)
        # The demand never changes, so the limits can narrow the enclosure once for the whole search.
        self._may_be_feasible = enclose(self._tree, self._widest, math.inf)
        self._ceiling = self._most_loss()

    def _size_sites(self, sites: Indices, low: Floats, high: Floats, ceiling: float) -> Sizing[Cut]:
        sized = size_sites(self._tree, self._widest, self._flat_start, sites, low, high, ceiling)
        return Sizing(sized.bound, sized.loss, sized.sizes, sized.cut)

    def _is_ruled_out(self, sites: Indices, low: Floats, high: Floats) -> bool:
        return is_ruled_out(self._tree, self._widest, self._flat_start, sites, low, high, self._ceiling)

    def _narrow(self, region: Region, cut: Cut) -> tuple[float, Indices]:
        if not enclose(self._tree, region.box, self._ceiling):
            return math.inf, np.zeros(0, dtype=np.int64)
        cell_width, on_grid = self._grid_for(region)
        return bound_region(self._tree, region, cut, self._tables, cell_width, on_grid, self._ceiling)
