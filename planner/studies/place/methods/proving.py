"""The method milp, and the choice of a proof for the methods auto and exact."""

import math

from networks.arguments import argument
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.coverage import feeder_of
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.methods.combining import is_proven, with_better_plan
from planner.studies.place.methods.relay import Relay
from planner.studies.place.methods.slow import search_to_suit
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.coverage import Prover, no_model_reason
from planner.studies.place.proof.exhaustive import best_of_all, can_try_all
from planner.studies.place.proof.nodal.branching import NodalProof
from planner.studies.place.proof.proofs import BranchingProof, ClusterProof, ModelProof, Proof

# Branching on a feeder of so few buses takes far less than this time, unless its intervals cannot close the gap.
SMALL_FEEDER_BUSES = 20
BRANCHING_PATIENCE_SECONDS = 1.0
# On a larger feeder than this, the nodal proof is too slow to help the Pyomo model.
MOST_BUSES_AFTER_MODEL = 70


def solve_by_model(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    require_model(problem)
    answer = ModelProof(problem, settings, clock).run(clock, Answer())
    if clock.expired or is_proven(answer, settings):
        return answer
    # Where the relaxation is not exact, the model's plans may be poor or break a limit.
    return with_better_plan(problem, answer, search_to_suit(problem, settings, clock))


def require_model(problem: Problem) -> None:
    """Raises InputError unless the Pyomo model covers the problem."""
    reason = no_model_reason(problem)
    if reason:
        raise InputError(Fault(f"there is no Pyomo model for this case: {reason}. Use auto", argument("method")))


def settled_at_once(problem: Problem, clock: Clock) -> Answer[Plan] | None:
    """The proven answer to a problem that needs no search."""
    objective = problem.objective
    only_size_counts = not (objective.per_loss_kw or objective.per_index)
    if only_size_counts and not check_plan(problem, Plan()).violations:
        return Answer(plan=Plan(), bound=objective.constant / problem.layout.base_kva)
    if (objective.per_index or objective.per_size_kw) and can_try_all(problem, clock.remaining):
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
