"""Each way of solving a placement problem, behind one call."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from metaheuristics.search import Finished
from networks.errors import Fault, InputError
from networks.flow.feeder import Feeder
from planner.answers import Answer, Milestone
from planner.effort import SMALLEST_GAP, Effort
from planner.placement.checker import check_plan
from planner.placement.encoding import Encoding
from planner.placement.exact.branching import BranchAndBound
from planner.placement.exact.profile_branching import ProfileBranchAndBound
from planner.placement.exhaustive import best_of_all, can_try_all
from planner.placement.greedy import place_greedily
from planner.placement.local_search import SIZED_PER_SCREEN, LocalSearch
from planner.placement.polish import polish
from planner.placement.problem import Plan, Problem
from planner.placement.tree import no_bound_reason, size_offset
from planner.placement.trials import Trials
from planner.results import relative_gap
from planner.searching import UNLIMITED, by_algorithm, only_searches
from planner.watch import Watch

# Where a proof follows, the search only has to hand it a good plan.
QUICK_SEARCH_SHARE, QUICK_SEARCH_SECONDS = 0.25, 2.0
RESTARTS, RESIZINGS = 15, 4


def solve(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    answer = _by_method(problem, effort, watch)
    return _within_all_periods(problem, answer, watch) if problem.is_reduced and answer.bound is None else answer


def _within_all_periods(problem: Problem, answer: Answer[Plan], watch: Watch) -> Answer[Plan]:
    """A search sees a few periods. Where its plan breaks a limit in another, that one joins them and it is resized."""
    for _ in range(RESIZINGS):
        course = check_plan(problem, answer.plan).course if answer.plan and answer.plan.sites else None
        if course is None or not course.violations or problem.profile is None:
            break
        rows = np.concatenate(list(course.when.values()))
        worst = problem.profile.periods.only(np.unique(rows[course.by_period["outside_limits"].to_numpy()[rows]]))
        problem = replace(problem, profile=replace(problem.profile, searched=problem.profile.searched.watching(worst)))
        answer = _polished(problem, answer, watch.afresh(None))
    return answer


def _by_method(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    if effort.method == "milp":
        return _second_opinion(problem, effort, watch, _by_model(problem, radial_feeder(problem), effort, watch))
    if effort.method in ("auto", "exact"):
        return _prove(problem, effort, watch)
    if effort.method == "greedy":
        answer = _greedy(problem, effort, watch)
    else:
        answer = by_algorithm(Encoding(problem), effort, watch)
    answer.no_bound = no_bound_reason(problem) or only_searches(effort)
    return _polished(problem, answer, watch) if effort.polish else answer


def radial_feeder(problem: Problem) -> Feeder:
    """The feeder, for the Pyomo model, which nothing else can stand in for."""
    if reason := "it covers one operating point, not a profile" if problem.profile else no_bound_reason(problem):
        raise InputError(Fault(f"there is no Pyomo model for this case: {reason}. Use auto", "--method"))
    assert problem.power_flow.feeder is not None
    return problem.power_flow.feeder


def search(
    problem: Problem, effort: Effort, watch: Watch, restarts: int = RESTARTS, breadth: int = SIZED_PER_SCREEN
) -> Answer[Plan]:
    trials = Trials(problem, effort.evaluations or UNLIMITED, watch, "Searching")
    return LocalSearch(trials, effort.seed, breadth).run(restarts)


def _prove(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    goal = problem.goal
    if not (goal.per_loss_kw or goal.per_index) and not check_plan(problem, Plan()).violations:
        return Answer(plan=Plan(), bound=goal.constant / problem.grid.base_kva)  # building nothing costs least
    if (goal.per_index or goal.per_size_kw) and can_try_all(problem):
        return best_of_all(problem, [goal])[0]
    if reason := no_bound_reason(problem):
        return replace(search(problem, effort, watch), no_bound=reason)
    feeder, first = problem.power_flow.feeder, Answer[Plan]()
    assert feeder is not None
    if effort.method == "auto" or goal.per_size_kw:
        quick = watch.within(min(QUICK_SEARCH_SHARE * watch.remaining, QUICK_SEARCH_SECONDS))
        first = search(problem, effort, quick, restarts=0)
    if feeder.holds_voltage or not goal.per_loss_kw:
        proof = _second_opinion(problem, effort, watch, _by_model(problem, feeder, effort, watch))
    else:
        proof = _by_branching(problem, feeder, effort.target_gap, watch, first)
    merged = _merged(problem, proof, first)
    return replace(merged, evaluations=first.evaluations) if effort.method == "auto" else merged


def _by_branching(problem: Problem, feeder: Feeder, gap: float, watch: Watch, first: Answer[Plan]) -> Answer[Plan]:
    """Branch and bound works in units of loss, and a cost is `factor` times that plus `shift`."""
    factor, found = problem.goal.per_loss_kw, first.history[-1].objective if first.history else None
    if problem.is_reduced:  # the search's figures are for its own few periods
        objective = None if first.plan is None else check_plan(problem, first.plan).objective
        found, first = None if objective is None else objective / problem.grid.base_kva, replace(first, history=[])
    shift = problem.goal.constant / problem.grid.base_kva - factor * size_offset(problem)
    if shift:
        # Half, since the best cost may yet move nearer to zero.
        gap = SMALLEST_GAP if found is None else max(gap * min(abs(found) / max(found - shift, 1e-300), 1) / 2, 1e-10)
    branching = (ProfileBranchAndBound if problem.profile else BranchAndBound)(problem, feeder, gap, watch)
    if first.plan is not None and found is not None:
        branching.offer(first.plan, (found - shift) / factor)
    proof = branching.run()

    def cost(loss: float | None) -> float | None:
        return None if loss is None else factor * loss + shift

    history = [Milestone(step.work, cost(step.objective), cost(step.bound)) for step in proof.history]
    others = {plan: factor * loss + shift for plan, loss in proof.others.items()}
    return replace(proof, bound=cost(proof.bound), history=first.history + _after(first, history), others=others)


def _by_model(problem: Problem, feeder: Feeder, effort: Effort, watch: Watch) -> Answer[Plan]:
    from planner.placement.milp import PlacementRefinement  # Pyomo is slow to import
    from planner.placement.model import BranchFlowModel

    return PlacementRefinement(BranchFlowModel(problem, feeder), effort, watch).run()


def _second_opinion(problem: Problem, effort: Effort, watch: Watch, answer: Answer[Plan]) -> Answer[Plan]:
    """Where the model's relaxation is not exact, its sites may be poor ones, so a search has a try too."""
    gap = relative_gap(min(answer.others.values(), default=None), answer.bound)
    if watch.expired or answer.bound == math.inf or (gap is not None and gap <= effort.target_gap):
        return answer
    return _merged(problem, answer, search(problem, effort, watch))


def _merged(problem: Problem, proof: Answer[Plan], found: Answer[Plan]) -> Answer[Plan]:
    """The proof's bound, with the better plan of the two."""
    if found.plan is None:
        return proof

    def objective(plan: Plan) -> float:
        value = check_plan(problem, plan).objective
        return math.inf if value is None else value

    plans = [plan for plan in (proof.plan, found.plan) if plan is not None]
    best = min(plans, key=objective) if len(set(plans)) > 1 else plans[0]
    return replace(proof, plan=best, others=found.others | proof.others)


def _greedy(problem: Problem, effort: Effort, watch: Watch) -> Answer[Plan]:
    trials = Trials(problem, effort.evaluations or UNLIMITED, watch, "Placing one unit at a time")
    with suppress(Finished):
        place_greedily(trials)
    return trials.answer()


def _polished(problem: Problem, answer: Answer[Plan], watch: Watch) -> Answer[Plan]:
    if not answer.plan or not answer.plan.sites:
        return answer
    trials = Trials(problem, UNLIMITED, watch, "Polishing")
    with suppress(Finished):
        polish(trials, *answer.plan)
    polished = trials.answer()
    history = answer.history + _after(answer, polished.history[-1:])
    answer = replace(answer, evaluations=answer.evaluations + polished.evaluations, history=history)
    return _merged(problem, answer, polished)


def _after(earlier: Answer[Plan], history: list[Milestone]) -> list[Milestone]:
    return [step._replace(work=earlier.evaluations + step.work) for step in history]
