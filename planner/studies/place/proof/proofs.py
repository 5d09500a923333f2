"""The ways of proving a placement. Each can be stopped by the clock, and go on later from a better plan."""

import math
from dataclasses import replace
from typing import Protocol

import numpy as np

from networks.flow.feeder import Feeder
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer, Milestone, relative_gap
from planner.optimisation.settings import SMALLEST_GAP, SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.branching import BranchAndBound
from planner.studies.place.proof.exact.clusters import ClusterBranchAndBound
from planner.studies.place.proof.exact.periods import Summed
from planner.studies.place.proof.exact.profile_branching import ProfileBranchAndBound
from planner.studies.place.proof.tree_building import size_offset

# With more periods times buses than this, one pass over a profile takes a good part of a second.
MOST_UNCLUSTERED_VOLTAGES = 3_000_000
FIRST_CLUSTERS = 24
# Each stage has so many times the clusters of the one before, and is planned to take this share of the time.
LEAST_REFINEMENT = 1.3
MOST_REFINEMENT = 24
STAGE_SHARE = 0.8
# A stage is solved to this gap over its number of clusters, which is well below the error of their means.
STAGE_GAP = 0.04
# That error is seldom less than this over the number of clusters. Until then, a plan is not worth its slow check.
LEAST_CLUSTER_ERROR = 0.1


class Proof(Protocol):
    def run(self, clock: Clock, known: Answer[Plan]) -> Answer[Plan]:
        """`known` is the best that has been found so far. A later call goes on from where this one stopped."""


class BranchingProof:
    """Branch and bound works in units of loss. A cost is `_cost_per_loss` times that, plus `_shift`."""

    def __init__(self, problem: Problem, feeder: Feeder, gap: float) -> None:
        self._problem = problem
        self._feeder = feeder
        self._gap = gap
        self._cost_per_loss = problem.objective.per_loss_kw
        constant_cost = problem.objective.constant / problem.layout.base_kva
        self._shift = constant_cost - self._cost_per_loss * size_offset(problem)
        self._branching: BranchAndBound | ProfileBranchAndBound | None = None
        self._history: list[Milestone] = []
        self._work_before = 0

    def run(self, clock: Clock, known: Answer[Plan]) -> Answer[Plan]:
        is_first_call = self._branching is None
        known_cost = self._cost_of(known, is_fresh=is_first_call)
        if self._branching is None:
            kind = BranchAndBound if self._problem.is_snapshot else ProfileBranchAndBound
            self._branching = kind(self._problem, self._feeder, self._gap_in_loss(known_cost), clock)
            # On a reduced profile, the search's figures are for only a few periods.
            self._history = [] if self._problem.horizon.is_reduced else known.history
            self._work_before = known.evaluations
        if known.plan is not None and known_cost is not None:
            self._branching.offer(known.plan, (known_cost - self._shift) / self._cost_per_loss)
        proof = self._branching.run() if is_first_call else self._branching.resume(clock)
        return self._in_costs(proof)

    def _cost_of(self, known: Answer[Plan], *, is_fresh: bool) -> float | None:
        """None unless the plan meets the limits. A search that has just ended knows that already."""
        if is_fresh and not self._problem.horizon.is_reduced:
            return known.history[-1].objective if known.history else None
        if known.plan is None:
            return None
        objective = check_plan(self._problem, known.plan).objective
        return None if objective is None else objective / self._problem.layout.base_kva

    def _gap_in_loss(self, known_cost: float | None) -> float:
        if not self._shift:
            return self._gap
        if known_cost is None:
            return SMALLEST_GAP
        cost_over_loss = abs(known_cost) / max(known_cost - self._shift, 1e-300)
        # Half, since the best cost may yet move nearer to zero.
        return max(self._gap * min(cost_over_loss, 1) / 2, 1e-10)

    def _in_costs(self, proof: Answer[Plan]) -> Answer[Plan]:
        def cost(loss: float | None) -> float | None:
            return None if loss is None else self._cost_per_loss * loss + self._shift

        history = [
            Milestone(self._work_before + step.work, cost(step.objective), cost(step.bound)) for step in proof.history
        ]
        others = {plan: self._cost_per_loss * loss + self._shift for plan, loss in proof.others.items()}
        return replace(proof, bound=cost(proof.bound), history=self._history + history, others=others)


class ClusterProof(BranchingProof):
    """For a long profile on a large feeder: ever more clusters stand for the periods, as far as the time allows."""

    def __init__(self, problem: Problem, feeder: Feeder, gap: float) -> None:
        super().__init__(problem, feeder, gap)
        self._best = Answer[Plan](bound=-math.inf)
        self._idle: Summed | None = None
        self._cluster_count = 0
        self._seconds_a_cluster = 0.0

    @staticmethod
    def suits(problem: Problem) -> bool:
        distinct = problem.horizon.distinct
        is_large = len(distinct) * len(problem.layout.buses) > MOST_UNCLUSTERED_VOLTAGES
        return is_large and int(np.count_nonzero(distinct.output)) > 2 * FIRST_CLUSTERS

    def run(self, clock: Clock, known: Answer[Plan]) -> Answer[Plan]:
        period_count = np.count_nonzero(self._problem.horizon.distinct.output)
        while not clock.expired and self._best.bound != math.inf:
            count = self._next_count(clock)
            if count >= period_count or self._branching is not None:
                exact = super().run(clock, known if self._best.plan is None else self._best)
                assert exact.bound is not None and self._best.bound is not None
                plan = self._best.plan if exact.plan is None else exact.plan
                return replace(exact, plan=plan, bound=max(exact.bound, self._best.bound))
            if count < LEAST_REFINEMENT * self._cluster_count:
                break
            self._run_stage(count, clock)
            if self._is_gap_closed():
                break
        return self._best

    def _is_gap_closed(self) -> bool:
        if self._gap * self._cluster_count < LEAST_CLUSTER_ERROR:
            return False
        gap = relative_gap(self._cost_of(self._best, is_fresh=False), self._best.bound)
        return gap is not None and gap <= self._gap

    def _next_count(self, clock: Clock) -> int:
        if not self._cluster_count:
            return FIRST_CLUSTERS
        affordable = STAGE_SHARE * clock.remaining / self._seconds_a_cluster
        return int(min(affordable, MOST_REFINEMENT * self._cluster_count))

    def _run_stage(self, count: int, clock: Clock) -> None:
        # Half of the gap is left for the error of the means.
        gap = max(self._gap_in_loss(None) / 2, STAGE_GAP / count)
        stage = ClusterBranchAndBound(self._problem, self._feeder, gap, clock, self._idle, count)
        self._idle = stage.idle
        started = clock.elapsed
        stage.start_from(self._best.plan or Plan())
        found = self._in_costs(stage.run())
        self._cluster_count = count
        self._seconds_a_cluster = (clock.elapsed - started + 1e-9) / (count + FIRST_CLUSTERS)
        assert found.bound is not None and self._best.bound is not None
        bound = max(found.bound, self._best.bound)
        evaluations = self._best.evaluations + found.evaluations
        self._best = Answer(
            plan=self._best.plan if found.plan is None else found.plan,
            bound=bound,
            evaluations=evaluations,
            history=[*self._best.history, Milestone(evaluations, None, bound)],
        )


class ModelProof:
    """The Pyomo model, which keeps its tangents from one call to the next."""

    def __init__(self, problem: Problem, settings: SolveSettings, clock: Clock) -> None:
        from planner.studies.place.proof.milp import formulation_of  # Pyomo is slow to import

        self._model = formulation_of(problem, clock)
        self._settings = settings
        self._earlier = Answer[Plan]()

    def run(self, clock: Clock, known: Answer[Plan]) -> Answer[Plan]:
        from planner.studies.place.proof.milp import PlacementRefinement

        refinement = PlacementRefinement(self._model, self._settings, clock)
        earlier = self._earlier
        if earlier.bound is not None:
            refinement.bound = earlier.bound * refinement.scale
            refinement.plans = {plan: cost * refinement.scale for plan, cost in earlier.others.items()}
        answer = refinement.run()
        rounds = [step._replace(work=len(earlier.history) + step.work) for step in answer.history]
        self._earlier = replace(answer, history=earlier.history + rounds)
        return self._earlier
