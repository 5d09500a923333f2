"""Each way of solving a reconfiguration, behind one call."""

import math
from collections.abc import Callable
from dataclasses import replace

from networks.arguments import argument
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.optimisation.answers import NO_TIME_FOR_MODEL, Answer
from planner.optimisation.searching import UNLIMITED, by_algorithm, only_searches
from planner.optimisation.settings import SolveSettings
from planner.studies.reconfigure.checker import check_configuration
from planner.studies.reconfigure.problem.definition import Configuration, Problem
from planner.studies.reconfigure.proof.coverage import Prover
from planner.studies.reconfigure.proof.passes import BranchingProof
from planner.studies.reconfigure.search.encoding import Encoding
from planner.studies.reconfigure.search.exchange import BranchExchange
from planner.studies.reconfigure.search.sizing import polish_units, prove_units

Found = Answer[Configuration]
Method = Callable[[Problem, SolveSettings, Clock], Found]

# Most cases are proven within this much work, a few seconds' worth, where a node costs its links times its loops.
# Any other first gets a longer search, with a share of the time.
QUICK_PROOF_WORK = 1e8
SEARCH_SHARE = 0.25
KICKS_FOR_EACH_CHOICE = 8
MOST_PERIODS_ADDED = 4
# The share of the time that a search leaves for refining its answer.
POLISH_SHARE = 0.2
# Building the Pyomo model cannot be stopped. It takes about this long for each link in each period.
MODEL_SECONDS_FOR_EACH_LINK = 8e-3


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Found:
    if not problem.links.tie_count and not problem.has_units:
        return _as_it_is(problem)
    methods: dict[str, Method] = {"auto": _by_branching, "exact": _by_branching, "milp": _by_model, "greedy": _greedily}
    method = methods.get(settings.method, _by_algorithm) if isinstance(settings.method, str) else _by_algorithm
    return method(problem, settings, clock)


def require_model(problem: Problem) -> None:
    """Raises InputError unless the Pyomo model covers the problem."""
    reason = Prover.PYOMO_MODEL.obstacle(problem)
    if reason:
        raise InputError(Fault(f"there is no Pyomo model for this case: {reason}. Use auto", argument("method")))


def _as_it_is(problem: Problem) -> Found:
    """There is only one configuration, so checking it is a proof."""
    only = Configuration(())
    checked = check_configuration(problem, only)
    if checked.objective is not None:
        return Answer(plan=only, bound=checked.objective / problem.base_kva)
    return Answer(plan=only, bound=None if checked.series is None else math.inf)


def _by_branching(problem: Problem, settings: SolveSettings, clock: Clock) -> Found:
    if not problem.links.tie_count:
        placed = prove_units(problem, problem.links.nearest_tree(), settings.target_gap, clock)
        plan = None if placed.plan is None else Configuration((), placed.plan)
        return Answer(plan=plan, bound=placed.bound, no_bound=placed.no_bound, evaluations=placed.evaluations)
    kicks = KICKS_FOR_EACH_CHOICE * (problem.links.tie_count + 4 * problem.unit_count)
    obstacle = Prover.BRANCHING.obstacle(problem)
    if obstacle:
        return replace(_exchange(problem, settings, clock, kicks=kicks), no_bound=obstacle)

    found = _exchange(problem, settings, clock, share=SEARCH_SHARE)
    if clock.expired:
        return replace(found, bound=-math.inf)
    proof = BranchingProof(problem, settings.target_gap)
    proof.offer(found.plan)
    evaluations = found.evaluations
    if not problem.has_units:
        work_of_node = len(problem.links) * problem.links.tie_count * len(problem.placement.horizon.searched)
        answer = proof.run(clock.share(SEARCH_SHARE), QUICK_PROOF_WORK / work_of_node)
        found.plan = answer.plan or found.plan
        if proof.is_finished:
            return replace(answer, plan=found.plan, evaluations=evaluations)
    evaluations_left = (settings.evaluations or UNLIMITED) - evaluations
    if evaluations_left > 0 and not clock.expired:
        rest = replace(settings, evaluations=evaluations_left if settings.evaluations else None)
        found = _exchange(problem, rest, clock, kicks=kicks, start=found.plan, share=SEARCH_SHARE)
        evaluations += found.evaluations
        proof.offer(found.plan)
    answer = proof.run(clock)
    return replace(answer, plan=answer.plan or found.plan, evaluations=evaluations)


def _by_model(problem: Problem, settings: SolveSettings, clock: Clock) -> Found:
    require_model(problem)
    found = _exchange(problem, settings, clock, share=SEARCH_SHARE)
    if not clock.allows(MODEL_SECONDS_FOR_EACH_LINK * len(problem.links) * len(problem.placement.horizon.searched)):
        return replace(found, no_bound=NO_TIME_FOR_MODEL)
    with clock.paused():
        from planner.studies.reconfigure.proof.milp import SwitchingRefinement  # Pyomo is slow to import
        from planner.studies.reconfigure.proof.model import SwitchingModel

    refinement = SwitchingRefinement(SwitchingModel(problem), settings, clock)
    if found.plan is not None:
        refinement.start_from(found.plan)
    answer = refinement.run()
    return replace(answer, plan=answer.plan or found.plan, evaluations=found.evaluations)


def _greedily(problem: Problem, settings: SolveSettings, clock: Clock) -> Found:
    return replace(_exchange(problem, settings, clock), no_bound=only_searches(settings))


def _by_algorithm(problem: Problem, settings: SolveSettings, clock: Clock) -> Found:
    if not settings.polish:
        return by_algorithm(Encoding(problem), settings, clock)
    search_clock = clock.share(1 - POLISH_SHARE)
    answer = by_algorithm(Encoding(problem), settings, search_clock)
    was_cut_short = search_clock.expired
    if answer.plan is not None:
        polished = _exchange(problem, replace(settings, evaluations=None), clock, start=answer.plan)
        answer = replace(answer, plan=polished.plan, evaluations=answer.evaluations + polished.evaluations)
    if was_cut_short:
        clock.expire()
    return answer


def _exchange(
    problem: Problem,
    settings: SolveSettings,
    clock: Clock,
    *,
    kicks: int = 0,
    start: Configuration | None = None,
    share: float = 1.0,
) -> Found:
    """Branch exchange in this share of the time, and then the sizes of any units.

    A search sees a few periods. Where its answer breaks a limit in another, that one joins them.
    """
    budget = settings.evaluations or UNLIMITED
    horizon = problem.placement.horizon
    periods = horizon.searched
    is_last_search = share == 1
    if problem.has_units or horizon.is_reduced:
        share = min(share, 1 - POLISH_SHARE)
    search_clock = clock.share(share)
    answer = BranchExchange(problem, budget, settings.seed, search_clock).run(kicks, start)
    was_cut_short = search_clock.expired
    for _ in range(MOST_PERIODS_ADDED if horizon.is_reduced else 0):
        if answer.plan is None or answer.evaluations >= budget or clock.expired:
            break
        series = check_configuration(problem, answer.plan).series
        if series is None or not series.violations or clock.expired:
            break
        periods = periods.watching(horizon.periods.only(series.worst_periods()))
        search = BranchExchange(problem, budget - answer.evaluations, settings.seed, clock.share(share), periods)
        again = search.run(0, answer.plan)
        answer = replace(answer, plan=again.plan, evaluations=answer.evaluations + again.evaluations)
    if answer.plan is not None:
        answer.plan = polish_units(problem, answer.plan, clock if is_last_search else clock.share(share))
    if was_cut_short and is_last_search:
        clock.expire()
    return answer
