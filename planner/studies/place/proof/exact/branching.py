"""Branch and bound at one operating point."""

import math

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.feeder import Feeder
from planner.framework.clock import Clock
from planner.optimisation.branch_flow.network import sum_below
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.best_first import PROGRESS, BestFirstSearch
from planner.studies.place.proof.exact.bundle import Bundle
from planner.studies.place.proof.exact.cuts import cut_with, limit_count, limit_excesses, narrow_loss_below
from planner.studies.place.proof.exact.enclosure import enclose
from planner.studies.place.proof.exact.nodes import RegionWithCut, Sizing
from planner.studies.place.proof.exact.programme import NO_PLANS, RegionBound
from planner.studies.place.proof.exact.regions import count_sets
from planner.studies.place.proof.exact.sizing import Cut, is_ruled_out, size_sites

# With no more sets than this, sizing each is quicker than bounding the region again.
FEW_SETS = 40
# With more than this, a better cut is worth more than splitting the region.
MANY_SETS = 100_000
MOST_CELLS = 4096
# The grid is made finer where rounding costs the bound this share of its gap.
ROUNDING_SHARE = 0.15
MOST_PROPOSALS = 40
# The search for multipliers ends when it promises less than this share of the gap.
LEAST_PROMISE = 0.03


class BranchAndBound(BestFirstSearch[Cut]):
    def __init__(self, problem: Problem, feeder: Feeder, gap: float, clock: Clock, keep: int = 1) -> None:
        """With `keep` above 1, it finds that many best sets of sites, each to within the gap."""
        super().__init__(problem, feeder, gap, clock, keep=keep, few_sets=FEW_SETS)
        # The demand never changes, so the limits can narrow the enclosure once for the whole search.
        self._may_be_feasible = enclose(self._tree, self._widest, math.inf)
        self._ceiling = self._most_loss()
        self._no_multipliers = np.zeros(limit_count(self._tree))

    def _size_sites(self, sites: Indices, low: Floats, high: Floats, ceiling: float) -> Sizing[Cut]:
        sized = size_sites(self._tree, self._widest, self._flat_start, sites, low, high, ceiling)
        return Sizing(sized.bound, sized.loss, sized.sizes, sized.cut)

    def _is_ruled_out(self, sites: Indices, low: Floats, high: Floats) -> bool:
        return is_ruled_out(self._tree, self._widest, self._flat_start, sites, low, high, self._ceiling)

    def _narrow(self, plans: RegionWithCut[Cut], cut: Cut) -> RegionBound:
        if not enclose(self._tree, plans.region.box, self._ceiling):
            return NO_PLANS
        return self._programme.bound(plans.region, cut, plans.cells, self._ceiling)

    def _bound_stalled(self, plans: RegionWithCut[Cut], bound: float) -> float:
        """On a large region: narrower intervals, better multipliers and a finer grid, for as long as they help."""
        if count_sets(self._tree.parent, plans.region) <= MANY_SETS:
            return super()._bound_stalled(plans, bound)
        while not self._clock.expired:
            earlier_gap = self._ceiling - bound
            state = (self._cut_of_best_plan() or plans.cut).state
            narrowed = self._bound_by_loss_alone(plans, state)
            if narrowed.bound < self._ceiling:
                narrowed = self._search_multipliers(plans, state)
            bound = max(bound, narrowed.bound)
            if bound >= self._ceiling:
                break
            self._explore(narrowed.sites)
            gap = self._ceiling - bound
            if self._rounding_charge(narrowed) > ROUNDING_SHARE * gap and plans.cells < MOST_CELLS:
                plans.cells *= 2
            elif gap <= 0 or gap > PROGRESS * earlier_gap:
                break
        return bound

    def _bound_by_loss_alone(self, plans: RegionWithCut[Cut], state: Floats) -> RegionBound:
        """This also limits the loss in each subtree, which narrows the intervals of weak branches most."""
        of_loss = cut_with(self._tree, state, self._no_multipliers)
        narrowed = self._narrow(plans, of_loss.cut)
        if narrowed.bound < self._ceiling:
            narrow_loss_below(self._tree, plans.region.box, of_loss, narrowed.least_outside, self._ceiling)
        return narrowed

    def _search_multipliers(self, plans: RegionWithCut[Cut], state: Floats) -> RegionBound:
        """The multipliers of one plan are at the few buses that bind for it, and other plans slip past those."""
        multipliers = self._no_multipliers if plans.multipliers is None else plans.multipliers
        bundle = Bundle(multipliers)
        best = None
        for _ in range(MOST_PROPOSALS):
            cut = cut_with(self._tree, state, multipliers).cut
            narrowed = self._narrow(plans, cut)
            if narrowed.bound >= self._ceiling:
                return narrowed
            if best is None:
                first_gap = self._ceiling - narrowed.bound
            if best is None or narrowed.bound > best.bound:
                best = narrowed
            excesses = limit_excesses(self._tree, plans.region.box, cut, narrowed.sites, narrowed.sizes)
            if self._clock.expired or not np.isfinite(excesses).all():
                break
            bundle.add(multipliers, narrowed.bound / first_gap, excesses / first_gap)
            multipliers = bundle.propose()
            if bundle.promised * first_gap - best.bound < LEAST_PROMISE * (self._ceiling - best.bound):
                break
        plans.multipliers = bundle.best_multipliers
        assert best is not None
        return best

    def _rounding_charge(self, narrowed: RegionBound) -> float:
        """About what the links above the units are charged."""
        tree = self._tree
        has_unit_below = sum_below(tree.parent, np.bincount(narrowed.sites, minlength=len(tree.parent))) > 0
        return float(tree.r @ has_unit_below) * (1 + tree.kvar_per_kw**2) * narrowed.rounding_width**2 / 4
