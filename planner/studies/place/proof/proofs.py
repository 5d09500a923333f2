"""The two ways of proving a placement. Each can be stopped by the clock, and go on later from a better plan."""

from dataclasses import replace
from typing import Protocol

from networks.flow.feeder import Feeder
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer, Milestone
from planner.optimisation.settings import SMALLEST_GAP, SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.branching import BranchAndBound
from planner.studies.place.proof.exact.profile_branching import ProfileBranchAndBound
from planner.studies.place.proof.tree import size_offset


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


class ModelProof:
    """The Pyomo model, which keeps its tangents from one call to the next."""

    def __init__(self, problem: Problem, feeder: Feeder, settings: SolveSettings) -> None:
        from planner.studies.place.proof.model import BranchFlowModel  # Pyomo is slow to import

        self._model = BranchFlowModel(problem, feeder)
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
