"""The methods exact and milp, and the steps that auto shares with them."""

import math
from dataclasses import replace

from networks.arguments import argument
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.methods.combining import is_proven, with_better_plan
from planner.studies.place.methods.relay import Relay
from planner.studies.place.methods.slow import search_to_suit
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.coverage import Prover, feeder_of, no_bound_reason, no_model_reason
from planner.studies.place.proof.exhaustive import best_of_all, can_try_all
from planner.studies.place.proof.nodal.branching import NodalProof
from planner.studies.place.proof.proofs import BranchingProof, ClusterProof, ModelProof, Proof
from planner.studies.place.search.local_search import search

# Where a proof follows, the search only has to hand it a good plan.
QUICK_SEARCH_SHARE = 0.25
QUICK_SEARCH_SECONDS = 2.0
# Branching on a feeder of so few buses takes far less than this time, unless its intervals cannot close the gap.
SMALL_FEEDER_BUSES = 20
BRANCHING_PATIENCE_SECONDS = 1.0
# On a larger feeder than this, the nodal proof is too slow to help the Pyomo model.
MOST_BUSES_AFTER_MODEL = 70


def solve_exactly(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    settled = settled_at_once(problem)
    if settled is not None:
        return settled
    proof = proof_for(problem, settings, clock)
    if proof is None:
        return replace(search(problem, settings, clock), no_bound=no_bound_reason(problem))
    needs_plan = problem.objective.per_size_kw or not isinstance(proof, BranchingProof | ModelProof | Relay)
    first = quick_search(problem, settings, clock) if needs_plan else Answer[Plan]()
    answer = proof.run(clock, first)
    if not isinstance(proof, BranchingProof):
        answer = _with_search(problem, settings, clock, answer)
    return with_better_plan(problem, answer, first)


def solve_by_model(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    require_model(problem)
    answer = ModelProof(problem, settings, clock).run(clock, Answer())
    return _with_search(problem, settings, clock, answer)


def require_model(problem: Problem) -> None:
    """Raises InputError unless the Pyomo model covers the problem."""
    reason = no_model_reason(problem)
    if reason:
        raise InputError(Fault(f"there is no Pyomo model for this case: {reason}. Use auto", argument("method")))


def settled_at_once(problem: Problem) -> Answer[Plan] | None:
    """The proven answer to a problem that needs no search."""
    objective = problem.objective
    only_size_counts = not (objective.per_loss_kw or objective.per_index)
    if only_size_counts and not check_plan(problem, Plan()).violations:
        return Answer(plan=Plan(), bound=objective.constant / problem.layout.base_kva)
    if (objective.per_index or objective.per_size_kw) and can_try_all(problem):
        (best,) = best_of_all(problem, [objective])
        return best
    return None


def proof_for(problem: Problem, settings: SolveSettings, clock: Clock) -> Proof | None:
    bus_count = len(problem.layout.buses)
    if Prover.BRANCHING.covers(problem):
        kind = ClusterProof if ClusterProof.suits(problem) else BranchingProof
        branching = kind(problem, feeder_of(problem), settings.target_gap)
        if problem.is_snapshot and bus_count <= SMALL_FEEDER_BUSES:
            return Relay(problem, settings, branching, BRANCHING_PATIENCE_SECONDS)
        return branching
    if Prover.PYOMO_MODEL.covers(problem):
        model = ModelProof(problem, settings, clock)
        return Relay(problem, settings, model, math.inf) if bus_count <= MOST_BUSES_AFTER_MODEL else model
    if Prover.NODAL.covers(problem):
        return NodalProof(problem, settings.target_gap)
    if Prover.ENCLOSING.covers(problem):
        from planner.studies.place.proof.unbalanced.branching import UnbalancedProof  # it loads the feeder's solvers

        return UnbalancedProof(problem, settings.target_gap)
    return None


def quick_search(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    seconds = min(QUICK_SEARCH_SHARE * clock.remaining, QUICK_SEARCH_SECONDS)
    return search_to_suit(problem, settings, clock.within(seconds), restarts=0)


def _with_search(problem: Problem, settings: SolveSettings, clock: Clock, answer: Answer[Plan]) -> Answer[Plan]:
    """Where a relaxation is not exact, its sites may be poor ones, so a search has a try too."""
    if clock.expired or is_proven(answer, settings):
        return answer
    return with_better_plan(problem, answer, search_to_suit(problem, settings, clock))
