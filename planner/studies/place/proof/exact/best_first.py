"""Best-first branch and bound: over regions of sites, and then over the sizes at one set of sites.

Throughout this package, a loss includes the price of the sizes. See `Tree.size_price`.
"""

import heapq
import math
from abc import ABC, abstractmethod
from dataclasses import replace
from itertools import count
from typing import Generic, NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.feeder import Feeder
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import JUST_INSIDE, Answer, Milestone, add_milestone, show_gap
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.enclosure import CURRENT, HIGH, VOLTAGE, widest_enclosure
from planner.studies.place.proof.exact.nodes import CutType, Node, RegionWithCut, SizeRanges, Sizing
from planner.studies.place.proof.exact.programme import DynamicProgramme, RegionBound
from planner.studies.place.proof.exact.regions import count_sets, list_sets, split, whole_region
from planner.studies.place.proof.tree import V
from planner.studies.place.proof.tree_building import build_tree
from planner.studies.place.search.encoding import round_to_steps

# A region is bounded again for as long as each pass leaves less than this share of its sets or of its gap.
PROGRESS = 0.7
# A region is hard if its gap is still this wide after so many sets have been sized.
WIDE_GAP = 0.1
HARD_AFTER_SETS = 40
# Open regions are kept within this memory by going depth first.
QUEUE_BYTES = 600_000_000
NARROWEST_RANGE = 1e-9


class Incumbent(NamedTuple):
    loss: float
    plan: Plan


class BestFirstSearch(ABC, Generic[CutType]):
    """The search itself. Its subclasses supply the bounds, for a snapshot or for a profile.

    With `keep` above 1, it finds that many best sets of sites, each to within the gap. A region of no more than
    `few_sets` sets is sized set by set.
    """

    def __init__(self, problem: Problem, feeder: Feeder, gap: float, clock: Clock, *, keep: int, few_sets: int) -> None:
        self._problem = problem
        self._feeder = feeder
        self._gap = gap
        self._clock = clock
        self._keep = keep
        self._few_sets = few_sets
        self._max_size = problem.max_size
        self._units = problem.count
        self._tree = build_tree(problem, feeder)
        self._widest = widest_enclosure(self._tree)
        self._programme = DynamicProgramme(self._tree, self._units, self._max_size, problem.step)
        self._flat_start = np.zeros((4, len(feeder.bus)))
        self._flat_start[V] = np.abs(feeder.source_voltage) ** 2
        self._may_be_feasible = True
        # Plans are wanted only below the ceiling.
        self._ceiling = self._most_loss()
        # The least bound among the nodes that were closed without reaching the ceiling.
        self._unresolved_bound = math.inf
        self._incumbents: dict[tuple[int, ...], Incumbent] = {}  # by their buses
        self._best_loss = math.inf
        self._best_cut: CutType | None = None
        self._queue: list[Node[CutType]] = []
        self._stack: list[Node[CutType]] = []
        self._serials = count(0, -1)
        self._history: list[Milestone] = []
        self._sized_count = 0

    @abstractmethod
    def _size_sites(self, sites: Indices, low: Floats, high: Floats, ceiling: float) -> Sizing[CutType]:
        """The best sizes in these ranges, and a bound for the plans there whose loss is below the ceiling."""

    @abstractmethod
    def _is_ruled_out(self, sites: Indices, low: Floats, high: Floats) -> bool:
        """Whether it is proven that no plan in these ranges is wanted."""

    @abstractmethod
    def _narrow(self, plans: RegionWithCut[CutType], cut: CutType) -> RegionBound:
        """Bound the region by this cut, and narrow it in place."""

    def offer(self, plan: Plan, loss: float) -> None:
        """Take note of a feasible plan."""
        if loss >= self._known_loss(plan):
            return
        self._incumbents[plan.sites] = Incumbent(loss, plan)
        kept = heapq.nsmallest(self._keep, self._incumbents.values())
        self._incumbents = {incumbent.plan.sites: incumbent for incumbent in kept}
        if loss < self._best_loss:
            self._best_loss = loss
            self._best_cut = None
        if len(kept) == self._keep:
            self._ceiling = min(self._ceiling, self._within_gap(max(kept).loss))

    def run(self) -> Answer[Plan]:
        if self._may_be_feasible:
            self._begin()
        return self.resume(self._clock)

    def resume(self, clock: Clock) -> Answer[Plan]:
        """Go on from where the clock stopped the search."""
        self._clock = clock
        while True:
            open_bounds = [node.bound for node in self._queue[:1] + self._stack]
            bound = min([self._ceiling, self._unresolved_bound, *open_bounds])
            self._record(bound)
            has_work = self._stack or (self._queue and self._queue[0].bound < self._ceiling)
            if not has_work or self._clock.expired:
                break
            self._branch()
        best_sites = self._best_sites()
        if best_sites and not self._problem.step:
            self._explore(np.sort(best_sites))  # sizing stopped once it was within the gap
        if not self._incumbents and bound >= self._ceiling:
            bound = math.inf  # no plan meets the limits
        return Answer(
            plan=min(self._incumbents.values()).plan if self._incumbents else None,
            bound=bound,
            evaluations=self._sized_count,
            history=self._history,
            others={incumbent.plan: incumbent.loss for incumbent in self._incumbents.values()},
        )

    def _most_loss(self) -> float:
        """No plan that meets the limits loses as much as this, so a bound above it proves that there is none."""
        tree = self._tree
        most_loss = tree.r @ self._widest[CURRENT, HIGH] + tree.iron @ self._widest[VOLTAGE, HIGH]
        return 1.001 * (float(most_loss) + abs(tree.size_price) * tree.max_total) + 1e-9

    def _within_gap(self, loss: float) -> float:
        return loss * (1 - JUST_INSIDE * self._gap)

    def _known_loss(self, plan: Plan) -> float:
        """The least that is known at this plan's buses."""
        incumbent = self._incumbents.get(plan.sites)
        return math.inf if incumbent is None else incumbent.loss

    def _best_sites(self) -> list[int]:
        """The positions of the best plan's units."""
        if not self._incumbents:
            return []
        buses = min(self._incumbents.values()).plan.sites
        return self._feeder.position[list(buses)].tolist()

    def _record(self, bound: float) -> None:
        loss = self._best_loss if self._incumbents else None
        add_milestone(self._history, Milestone(self._sized_count, loss, bound if bound > 0 else None))
        show_gap(self._clock, loss, bound)

    def _begin(self) -> None:
        candidates = self._feeder.position[self._problem.candidates]
        preferred = list(dict.fromkeys(self._best_sites() + candidates.tolist()))
        sites = np.sort(preferred[: self._units])
        if not self._problem.has_choice_of_sites:
            self._queue.append(self._node(0.0, self._any_sizes_at(sites)))
            return
        region = whole_region(self._widest, candidates, self._units, self._max_size)
        self._queue.append(self._node(0.0, RegionWithCut(region, self._explore(sites))))

    def _branch(self) -> None:
        """Bound the next node, and queue what is left of it."""
        node = self._stack.pop() if self._stack else heapq.heappop(self._queue)
        if node.bound >= self._ceiling:
            return
        if isinstance(node.plans, SizeRanges):
            children = self._bound_ranges(node.bound, node.plans)
        else:
            children = self._bound_region(node, node.plans)
        region_bytes = 1.6 * self._widest.nbytes
        if len(self._queue) * region_bytes > QUEUE_BYTES:
            self._stack.extend(children)
        else:
            for child in children:
                heapq.heappush(self._queue, child)

    def _node(self, bound: float, plans: RegionWithCut[CutType] | SizeRanges) -> Node[CutType]:
        return Node(bound, next(self._serials), plans)

    def _any_sizes_at(self, sites: Indices) -> SizeRanges:
        return SizeRanges(sites, np.zeros(len(sites)), np.full(len(sites), self._max_size))

    def _size(self, ranges: SizeRanges, ceiling: float) -> Sizing[CutType]:
        """Size the sites as if there were no steps, and take note of any plan that comes of it."""
        sites = ranges.sites
        step = self._problem.step
        sizing = self._size_sites(sites, ranges.low, ranges.high, ceiling)
        self._sized_count += 1
        if not step:
            self._note(sites, sizing)
        elif sizing.bound < self._ceiling:
            for lift in (0.0, 0.499):  # to the nearest step, and then up, which helps a low voltage
                rounded = np.minimum(sizing.sizes + lift * step, self._max_size)
                round_to_steps(rounded, step, self._tree.max_total)
                self._note(sites, self._size_sites(sites, rounded, rounded, ceiling))
        return sizing

    def _note(self, sites: Indices, sizing: Sizing[CutType]) -> None:
        if sizing.loss < math.inf:
            self.offer(self._problem.plan(self._feeder.bus[sites], sizing.sizes), sizing.loss)

    def _explore(self, sites: Indices) -> CutType:
        """Size a promising set to the end, for a good plan and for a cut that is tight around it."""
        return self._size(self._any_sizes_at(sites), self._ceiling + self._problem.loss_scale).cut

    def _bound_region(self, node: Node[CutType], plans: RegionWithCut[CutType]) -> list[Node[CutType]]:
        parent = self._tree.parent
        region = plans.region
        bound = node.bound
        set_count = math.inf
        while not self._clock.expired:
            narrowed = self._narrow(plans, plans.cut)
            if narrowed.bound >= self._ceiling:
                return []
            earlier_set_count = set_count
            earlier_gap = self._ceiling - bound
            bound = max(bound, narrowed.bound)
            set_count = count_sets(parent, region)
            plans.cut = self._explore(narrowed.sites)
            if bound >= self._ceiling:
                return []
            if set_count <= self._few_sets:
                return [self._node(bound, self._any_sizes_at(np.array(listed))) for listed in list_sets(parent, region)]
            has_stalled = set_count > PROGRESS * earlier_set_count and self._ceiling - bound > PROGRESS * earlier_gap
            if has_stalled:
                bound = max(bound, self._bound_stalled(plans, bound))
                if bound >= self._ceiling:
                    return []
                if count_sets(parent, region) <= self._few_sets:
                    continue
                parts = split(parent, self._tree.r, region, narrowed.sites)
                return [self._node(bound, replace(plans, region=part)) for part in parts]
        return [Node(bound, node.serial, plans)]

    def _bound_stalled(self, plans: RegionWithCut[CutType], bound: float) -> float:
        """Where limits bind, the sites that attain a wide gap's bound give a poor cut, and the best plan a good one."""
        is_hard = self._sized_count > HARD_AFTER_SETS and bound < (1 - WIDE_GAP) * self._ceiling
        cut = self._cut_of_best_plan() if is_hard else None
        return bound if cut is None else self._narrow(plans, cut).bound

    def _cut_of_best_plan(self) -> CutType | None:
        if self._best_cut is None and len(self._best_sites()) == self._units:
            self._best_cut = self._explore(np.sort(self._best_sites()))
        return self._best_cut

    def _bound_ranges(self, bound: float, ranges: SizeRanges) -> list[Node[CutType]]:
        if ranges.low.sum() > self._tree.max_total + NARROWEST_RANGE:
            return []
        step = self._problem.step
        sizing = self._size(ranges, self._ceiling)
        bound = max(bound, sizing.bound)
        is_one_plan = ranges.widths.max() < (step / 2 if step else NARROWEST_RANGE)
        seems_infeasible = is_one_plan and bound < self._ceiling and sizing.loss == math.inf
        if seems_infeasible and self._is_ruled_out(ranges.sites, ranges.low, ranges.high):
            return []
        # Once the best sizes for these sites are known to the gap, they have nothing more to give.
        known_loss = self._known_loss(self._problem.plan(self._feeder.bus[ranges.sites], sizing.sizes))
        if is_one_plan or bound >= min(self._ceiling, self._within_gap(known_loss)):
            self._unresolved_bound = min(self._unresolved_bound, bound)
            return []
        return [self._node(bound, part) for part in ranges.split(sizing.sizes, step)]
