"""The proof by branching. Each pass shows that no tree costs less than its cutoff, and the cutoffs rise to the best.

A low cutoff strikes out more and sooner, so the bound climbs steadily, and whatever it has reached when the time runs
out is valid.
"""

import math
from typing import Any

import numpy as np

from networks.arrays import Flags, Floats
from planner.framework.clock import Clock
from planner.framework.common_options import DEFAULT_GAP
from planner.operation.plans import Plan
from planner.optimisation.answers import JUST_INSIDE, Answer, Milestone
from planner.studies.reconfigure.checker import check_configuration
from planner.studies.reconfigure.problem.definition import Configuration, Problem
from planner.studies.reconfigure.proof.branching import Walk
from planner.studies.reconfigure.proof.relaxation import relax
from planner.studies.reconfigure.search.evaluation import TreeEvaluator
from planner.studies.reconfigure.search.sizing import prove_units

# The cutoff while no plan is known: a loss of about a million times the load.
NO_CUTOFF = 1e6
# The first pass rises by this share of the best plan's loss, and later ones aim at so many times the last one's work.
FIRST_STEP = 0.25
GROWTH = 3.0
# A pass of fewer nodes than this says nothing of how the work grows.
FEW_NODES = 300
SECONDS_BETWEEN_LOOKS = 0.02
MOST_NODES_AT_ONCE = 1024
# A tree whose sweeps break a limit by less than this is left to the checker, which has its own tolerance.
NEAR_MISS = 1e-6
LEAVES_AT_ONCE = 64


class BranchingProof:
    """Costs here are in units of loss: the objective, less its constant, over its price of loss."""

    def __init__(self, problem: Problem, gap: float) -> None:
        self._problem = problem
        self._gap = gap
        self._relaxation = relax(problem)
        horizon = problem.placement.horizon
        self._evaluate = TreeEvaluator(problem, horizon.distinct)
        self._evaluate_extremes = None
        if horizon.is_reduced:
            self._evaluate_extremes = TreeEvaluator(problem, horizon.distinct.only(horizon.distinct.extremes()))
        most_leaves = 1 if problem.has_units or horizon.is_reduced else LEAVES_AT_ONCE
        self._walk = Walk(problem, self._relaxation, most_leaves)
        self._best: Configuration | None = None
        self._best_cost = math.inf
        self._proven = min(self._relaxation.size_cost, 0.0) * self._relaxation.max_total
        # For each tree whose units were placed, a floor on its cost.
        self._placed: dict[bytes, float] = {}
        self._history: list[Milestone] = []
        self._nodes_at_once = 1
        # Whether every tree has been seen, and some could not be settled.
        self._is_stuck = False

    @property
    def is_finished(self) -> bool:
        return self._is_stuck or self._proven >= self._goal()

    def offer(self, configuration: Configuration | None) -> None:
        """It becomes the best if the checker agrees."""
        if configuration is None or configuration == self._best:
            return
        objective = check_configuration(self._problem, configuration).objective
        if objective is not None and self._as_loss(objective / self._problem.base_kva) < self._best_cost:
            self._best = configuration
            self._best_cost = self._as_loss(objective / self._problem.base_kva)

    def run(self, clock: Clock, most_nodes: float = math.inf) -> Answer[Configuration]:
        """It may be called again, and then goes on from the last pass that it finished."""
        step = FIRST_STEP * (self._best_cost - self._proven)
        nodes_before = 0
        last_node = self._walk.nodes + most_nodes
        while not self.is_finished and not clock.expired and self._walk.nodes < last_node:
            target = self._proven + step
            if target + step / 2 >= self._goal():
                target = math.inf
            started = self._walk.nodes
            give_up_after = min(self._patience(nodes_before, step), last_node - started)
            floor = self._pass(target, clock, give_up_after)
            nodes = self._walk.nodes - started
            if floor is None:
                step = min(step, self._goal() - self._proven) / 4
                continue
            self._proven = max(self._proven, floor)
            self._history.append(self._milestone())
            self._is_stuck = floor < min(target, self._goal()) and target == math.inf and not clock.expired
            if floor < min(target, self._goal()):
                step = math.inf  # the bound can rise no more, but a better configuration may lie above it
            if nodes > FEW_NODES:
                step *= min(math.log(GROWTH) / math.log(max(nodes / max(nodes_before, FEW_NODES), 1.1)), 3.0)
            nodes_before = nodes
        is_infeasible = self._proven >= NO_CUTOFF
        bound = math.inf if is_infeasible else self._as_cost(self._proven)
        return Answer(plan=self._best, bound=bound, history=list(self._history), work_name="nodes")

    def _patience(self, nodes_before: int, step: float) -> float:
        """A pass that grows far beyond the last is dropped for a smaller step."""
        if self._best is None or step == math.inf or step < 1e-3 * abs(self._best_cost):
            return math.inf
        return 4 * GROWTH * max(nodes_before, 2 * FEW_NODES)

    def _goal(self) -> float:
        """The cutoff that proves the best plan within the gap."""
        if self._best is None:
            return NO_CUTOFF
        gap = JUST_INSIDE * self._gap
        if self._gap <= DEFAULT_GAP and not self._problem.has_units:
            gap /= 100  # it costs next to nothing to tell such close trees apart
        allowance = gap * abs(self._as_cost(self._best_cost))
        return self._best_cost - allowance / self._problem.placement.objective.per_loss_kw

    def _pass(self, target: float, clock: Clock, give_up_after: float) -> float | None:
        """A cost that no configuration is below, or None if the pass was not finished."""
        walk = self._walk
        walk.restart()
        last_node = walk.nodes + give_up_after
        floor = math.inf
        while not walk.is_finished:
            if clock.expired or walk.nodes > last_node:
                return None
            started = clock.elapsed
            leaves, bounds = walk.advance(min(target, self._goal()), self._nodes_at_once)
            seconds = clock.elapsed - started
            if seconds > 2 * SECONDS_BETWEEN_LOOKS:
                self._nodes_at_once = max(self._nodes_at_once // 2, 1)
            elif seconds < SECONDS_BETWEEN_LOOKS and not len(leaves):
                self._nodes_at_once = min(2 * self._nodes_at_once, MOST_NODES_AT_ONCE)
            if len(leaves):
                bounds = np.fmax(bounds, self._proven)
                if self._problem.has_units:
                    floor = min(floor, self._settle_with_units(leaves[0], bounds[0], clock))
                else:
                    floor = min(floor, self._settle(leaves, bounds, clock))
            if self._best is not None and clock.is_due:
                gap = 1 - self._as_cost(self._proven) / self._as_cost(self._best_cost)
                clock.show(f"Proving: gap {100 * abs(gap):.3g} %")
        return min(floor, target, self._goal())

    def _settle(self, leaves: Flags, bounds: Floats, clock: Clock) -> float:
        """Solve each tree in every period, and return a floor on their costs. An unsolved one keeps its bound."""
        is_allowed = (leaves & ~self._problem.links.graph.is_closed).sum(axis=1) <= self._problem.most_closings
        if self._evaluate_extremes is not None:
            extremes = self._evaluate_extremes.with_plan(leaves, Plan())
            is_allowed &= np.isnan(extremes.cost) | (extremes.violation <= NEAR_MISS)
        leaves, bounds = leaves[is_allowed], bounds[is_allowed]
        scores = self._evaluate.with_plan(leaves, Plan(), clock)
        costs = self._as_loss(scores.cost)
        for row in np.argsort(costs):
            if scores.violation[row] <= NEAR_MISS and costs[row] < self._best_cost * (1 - 1e-9):
                self.offer(Configuration.of(leaves[row], Plan()))
        # A tree that passes here counts even if the checker has failed it.
        floors = np.where(scores.violation == 0, costs, np.inf)
        return float(np.where(np.isnan(costs), bounds, floors).min(initial=np.inf))

    def _settle_with_units(self, closed: Flags, bound: float, clock: Clock) -> float:
        """Place the units on a tree. Returns a floor on its cost."""
        if (closed & ~self._problem.links.graph.is_closed).sum() > self._problem.most_closings:
            return math.inf
        key = np.packbits(closed).tobytes()
        floor = self._placed.get(key)
        if floor is None:
            answer = prove_units(self._problem, closed, self._gap / 2, clock)
            floor = -math.inf if answer.bound is None else self._as_loss(answer.bound)
            if answer.plan is not None and not floor >= self._best_cost:
                self.offer(Configuration.of(closed, answer.plan))
            if not clock.expired:
                self._placed[key] = floor
        return float(np.fmax(floor, bound))

    def _milestone(self) -> Milestone:
        objective = None if self._best is None else self._as_cost(self._best_cost)
        return Milestone(self._walk.nodes, objective, self._as_cost(self._proven) if self._proven < NO_CUTOFF else None)

    def _as_loss(self, cost: Any) -> Any:
        objective = self._problem.placement.objective
        return (cost - objective.constant / self._problem.base_kva) / objective.per_loss_kw

    def _as_cost(self, loss: float) -> float:
        objective = self._problem.placement.objective
        return loss * objective.per_loss_kw + objective.constant / self._problem.base_kva
