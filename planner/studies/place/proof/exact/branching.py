"""Best-first branch and bound: over regions of sites, and then over the sizes at one set of sites.

Throughout this package, a loss includes the price of the sizes. See `Tree.size_price`.
"""

import heapq
import math
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.feeder import Feeder
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer, Milestone, relative_gap
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.dynamic import bound_region, new_tables
from planner.studies.place.proof.exact.enclosure import CURRENT, GENERATION, HIGH, VOLTAGE, enclose, widest_enclosure
from planner.studies.place.proof.exact.regions import Region, count_sets, list_sets, split, whole_region
from planner.studies.place.proof.exact.sizing import Cut, Sized, is_ruled_out, size_sites
from planner.studies.place.proof.tree import V, build_tree
from planner.studies.place.search.encoding import round_to_steps

# With no more sets than this, sizing each is quicker than bounding the region again.
FEW_SETS = 40
# A region is bounded again for as long as each pass leaves less than this share of its sets or of its gap.
PROGRESS = 0.7
MOST_CELLS, FEWEST_CELLS, TABLE_ENTRIES = 256, 24, 30_000_000
# Open regions are kept within this memory by going depth first.
QUEUE_BYTES = 600_000_000
NARROWEST_RANGE = 1e-9


@dataclass(order=True)
class Node:
    """A region and the cut to bound it with, or else one set of sites and a range for each size."""

    bound: float
    serial: int
    region: Region | None = field(default=None, compare=False)
    cut: Cut | None = field(default=None, compare=False)
    ranges: tuple[Indices, Floats, Floats] | None = field(default=None, compare=False)


class BranchAndBound:
    def __init__(self, problem: Problem, feeder: Feeder, gap: float, clock: Clock, keep: int = 1) -> None:
        """With `keep` above 1, it finds that many best sets of sites, each to within the gap."""
        self._problem, self._feeder, self._gap, self._clock, self._keep = problem, feeder, gap, clock, keep
        self._tree = build_tree(problem, feeder)
        self._widest = widest_enclosure(self._tree)
        self._start = np.zeros((4, len(feeder.bus)))
        self._start[V] = np.abs(feeder.source_voltage) ** 2
        self._max_size, self._units = problem.max_size, problem.count
        self._plans: dict[tuple[int, ...], tuple[float, Plan]] = {}
        self._queue: list[Node] = []
        self._stack: list[Node] = []
        self._serials = count(0, -1)
        self._history: list[Milestone] = []
        # No plan that meets the limits loses as much as this, so a bound above it proves that there is none.
        self._possible = enclose(self._tree, self._widest, math.inf)
        self._ceiling, self._few_sets = self._most_loss(), FEW_SETS
        self._unresolved = math.inf
        self._best_loss = math.inf
        self._sized_count = 0

    def _most_loss(self) -> float:
        most_loss = self._tree.r @ self._widest[CURRENT, HIGH] + self._tree.iron @ self._widest[VOLTAGE, HIGH]
        return 1.001 * (float(most_loss) + abs(self._tree.size_price) * self._tree.max_total) + 1e-9

    def _size_sites(self, sites: Indices, low: Floats, high: Floats, ceiling: float) -> Sized:
        return size_sites(self._tree, self._widest, self._start, sites, low, high, ceiling)

    def _is_ruled_out(self, sites: Indices, low: Floats, high: Floats) -> bool:
        return is_ruled_out(self._tree, self._widest, self._start, sites, low, high, self._ceiling)

    def _narrow(self, region: Region, cut: Cut) -> tuple[float, Indices]:
        """Narrow the region in place. Return its bound, and the sites that attain it if that is below the ceiling."""
        if not enclose(self._tree, region.box, self._ceiling):
            return math.inf, np.zeros(0, dtype=np.int64)
        return bound_region(self._tree, region, cut, self._tables, *self._grid_for(region), self._ceiling)

    def offer(self, plan: Plan, loss: float) -> None:
        """Take note of a feasible plan."""
        if loss >= self._plans.get(plan.sites, (math.inf,))[0]:
            return
        self._plans[plan.sites] = (loss, plan)
        self._plans = dict(heapq.nsmallest(self._keep, self._plans.items(), key=lambda item: item[1]))
        self._best_loss = min(self._best_loss, loss)
        if len(self._plans) == self._keep:
            # Just inside the gap, so that rounding cannot carry the reported one past it.
            self._ceiling = min(self._ceiling, max(self._plans.values())[0] * (1 - 0.99 * self._gap))

    def run(self) -> Answer[Plan]:
        if self._possible:
            self._begin()
        return self.resume(self._clock)

    def resume(self, clock: Clock) -> Answer[Plan]:
        """Go on from where the clock stopped the search."""
        self._clock = clock
        stack = self._stack
        while True:
            bound = min([self._ceiling, self._unresolved, *(node.bound for node in (*self._queue[:1], *stack))])
            self._record(bound)
            if not (stack or (self._queue and self._queue[0].bound < self._ceiling)) or self._clock.expired:
                break
            node = stack.pop() if stack else heapq.heappop(self._queue)
            if node.bound >= self._ceiling:
                continue
            children = self._bound_ranges(node) if node.region is None else self._bound_region(node, node.region)
            crowded = len(self._queue) * 1.6 * self._widest.nbytes > QUEUE_BYTES
            for child in children:
                stack.append(child) if crowded else heapq.heappush(self._queue, child)
        if self._plans and not self._problem.step and (sites := min(self._plans.values())[1].sites):
            self._explore(np.sort(self._feeder.position[list(sites)]))  # sizing stopped once it was within the gap
        proven_infeasible = not self._plans and bound >= self._ceiling
        return Answer(
            plan=min(self._plans.values())[1] if self._plans else None,
            bound=math.inf if proven_infeasible else bound,
            evaluations=self._sized_count,
            history=self._history,
            others={plan: loss for loss, plan in self._plans.values()},
        )

    def _record(self, bound: float) -> None:
        work, loss = self._sized_count, self._best_loss if self._plans else None
        if len(self._history) > 1 and self._history[-2].objective == loss and work < 1.05 * self._history[-2].work:
            self._history.pop()
        self._history.append(Milestone(work, loss, bound if bound > 0 else None))
        gap = relative_gap(loss, bound)
        self._clock.show("Proving: no plan yet" if gap is None else f"Proving: gap {100 * gap:.3f} %")

    def _begin(self) -> None:
        problem, size = self._problem, len(self._feeder.bus)
        candidates = self._feeder.position[problem.candidates]
        best_sites = min(self._plans.values())[1].sites if self._plans else ()
        first = list(dict.fromkeys([*self._feeder.position[list(best_sites)].tolist(), *candidates.tolist()]))
        sites = np.sort(first[: self._units])
        if not problem.has_choice_of_sites:
            self._queue.append(self._whole_ranges(0.0, sites))
            return
        self._cells = int(np.clip(TABLE_ENTRIES // (3 * size * (self._units + 1)), FEWEST_CELLS, MOST_CELLS))
        self._tables = new_tables(size, self._units, self._cells + 2)
        region = whole_region(self._widest, candidates, self._units, self._max_size)
        self._queue.append(Node(0.0, next(self._serials), region, self._explore(sites)))

    def _whole_ranges(self, bound: float, sites: Indices) -> Node:
        return Node(
            bound, next(self._serials), ranges=(sites, np.zeros(len(sites)), np.full(len(sites), self._max_size))
        )

    def _size(self, sites: Indices, low: Floats, high: Floats, ceiling: float) -> Sized:
        """Size the sites as if there were no steps, and take note of any plan that comes of it."""
        sized = self._size_sites(sites, low, high, ceiling)
        self._sized_count += 1
        if not self._problem.step:
            self._note(sites, sized)
        elif sized.bound < self._ceiling:
            for lift in (0.0, 0.499):  # to the nearest step, and then up, which helps a low voltage
                rounded = np.minimum(sized.sizes + lift * self._problem.step, self._max_size)
                round_to_steps(rounded, self._problem.step, self._tree.max_total)
                fixed = self._size_sites(sites, rounded, rounded, ceiling)
                self._note(sites, fixed)
        return sized

    def _note(self, sites: Indices, sized: Sized) -> None:
        if sized.loss < math.inf:
            self.offer(self._problem.plan(self._feeder.bus[sites], sized.sizes), sized.loss)

    def _explore(self, sites: Indices) -> Cut:
        """Size a promising set to the end, for a good plan and for a cut that is tight around it."""
        ranges = (np.zeros(len(sites)), np.full(len(sites), self._max_size))
        return self._size(sites, *ranges, self._ceiling + self._problem.loss_scale).cut

    def _bound_region(self, node: Node, region: Region) -> list[Node]:
        assert node.cut is not None
        tree, bound, cut, sets = self._tree, node.bound, node.cut, math.inf
        while not self._clock.expired:
            value, sites = self._narrow(region, cut)
            if value >= self._ceiling:
                return []
            was_sets, was_gap = sets, self._ceiling - bound
            bound, sets, cut = max(bound, value), count_sets(tree.parent, region), self._explore(sites)
            if bound >= self._ceiling:
                return []
            if sets <= self._few_sets:
                return [self._whole_ranges(bound, np.array(sites)) for sites in list_sets(tree.parent, region)]
            if sets > PROGRESS * was_sets and self._ceiling - bound > PROGRESS * was_gap:
                return [
                    Node(bound, next(self._serials), part, cut) for part in split(tree.parent, tree.r, region, sites)
                ]
        return [Node(bound, node.serial, region, cut)]

    def _grid_for(self, region: Region) -> tuple[float, bool]:
        """The finest cell that the tables have room for, and whether it is the step itself."""
        total = min(self._tree.max_total, region.box[GENERATION, HIGH, self._tree.parent < 0].sum())
        cell = max(total / self._cells, 1e-12)
        if self._problem.step >= cell:
            return self._problem.step, True
        # With the size limit on the grid, rounding cannot step past it.
        return (self._max_size / (self._max_size // cell) if self._max_size > cell else cell), False

    def _bound_ranges(self, node: Node) -> list[Node]:
        assert node.ranges is not None
        (sites, low, high), step = node.ranges, self._problem.step
        if low.sum() > self._tree.max_total + NARROWEST_RANGE:
            return []
        sized = self._size(sites, low, high, self._ceiling)
        bound = max(node.bound, sized.bound)
        # Once the best sizes for these sites are known to the gap, they have nothing more to give.
        known = self._plans.get(self._problem.plan(self._feeder.bus[sites], sized.sizes).sites, (math.inf,))[0]
        unit = int((high - low).argmax())
        is_point = high[unit] - low[unit] < (step / 2 or NARROWEST_RANGE)
        if is_point and bound < self._ceiling and sized.loss == math.inf and self._is_ruled_out(sites, low, high):
            return []
        if bound >= min(self._ceiling, known * (1 - 0.99 * self._gap)) or is_point:
            self._unresolved = min(self._unresolved, bound)
            return []
        end_of_first = start_of_second = (low[unit] + high[unit]) / 2
        if step:
            off_step = np.abs(sized.sizes / step - np.rint(sized.sizes / step))
            if off_step.max() > 1e-6:
                unit = int(off_step.argmax())
                end_of_first = sized.sizes[unit]
            end_of_first = math.floor(end_of_first / step + 1e-9) * step
            start_of_second = end_of_first + step
        lower_high, higher_low = high.copy(), low.copy()
        lower_high[unit], higher_low[unit] = end_of_first, min(start_of_second, high[unit])
        return [
            Node(bound, next(self._serials), ranges=(sites, *ranges))
            for ranges in ((low, lower_high), (higher_low, high))
        ]
