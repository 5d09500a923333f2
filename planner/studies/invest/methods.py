"""Which method solves which problem."""

import math
from dataclasses import replace

from networks.arguments import argument, mention
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.operation.time_series import TimeSeries
from planner.optimisation.answers import NO_TIME_FOR_MODEL, Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.invest.problem.definition import Plan, Problem
from planner.studies.invest.proof import coverage
from planner.studies.invest.proof.branching import Branching, set_up_seconds
from planner.studies.invest.search.long_profiles import is_long, plan_long_profile
from planner.studies.invest.search.siting import SiteSearch

AUTO_SECONDS = 60.0
# The share of the time that the search may take before a proof starts.
SEARCH_SHARE = 0.7
# Building the Pyomo model cannot be stopped. It takes about this long for each bus in each period.
MODEL_SECONDS_FOR_EACH_BUS = 3e-3
ON_TYPICAL_DAYS = (
    "the plan was chosen on typical and extreme days, and a bound for those would not hold for all periods"
)


def solve(problem: Problem, base: TimeSeries, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    """`base` is the network as it stands. The plan is the nearest miss if none meets the limits."""
    no_bound = coverage.obstacle(problem, coverage.PYOMO_MODEL)
    if settings.method in ("exact", "milp"):
        require_model(problem)
    if is_on_typical_days(problem, settings):
        answer = plan_long_profile(problem, base, clock, settings.evaluations)
        return replace(answer, no_bound=no_bound or ON_TYPICAL_DAYS)

    search = SiteSearch(problem, settings.evaluations)
    if settings.method == "greedy":
        no_bound = no_bound or f"{mention('method', 'greedy')} only searches"
    if no_bound:
        search.run(clock)
        return Answer(plan=search.best.plan, no_bound=no_bound, evaluations=search.evaluations)
    if not problem.sites:
        return Answer(plan=search.best.plan, bound=search.best_cost)

    search.run(clock.share(SEARCH_SHARE), most_added=1 if _is_spread(problem) else math.inf)
    # A proof ends its own clock early if its next step does not fit. The search then has the rest of the time.
    proof_clock = clock.share(1.0)
    answer = _prove(search, settings, proof_clock)
    was_cut_short = proof_clock.expired
    bound = -math.inf if answer.bound is None else answer.bound
    if search.best_cost - bound > settings.target_gap * abs(search.best.cost):
        search.run(clock)
    if was_cut_short:
        clock.expire()
    return replace(answer, plan=search.best.plan, evaluations=search.evaluations)


def is_on_typical_days(problem: Problem, settings: SolveSettings) -> bool:
    return is_long(problem) and settings.method not in ("exact", "milp")


def _prove(search: SiteSearch, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    problem = search.problem
    wants_model = settings.method == "milp" or settings.solver != SolveSettings.solver
    if wants_model or _is_spread(problem) or coverage.obstacle(problem, coverage.BRANCHING):
        return _by_pyomo_model(search, settings, clock)
    if not clock.allows(set_up_seconds(problem)):
        return Answer(no_bound="there was too little time left to set up a proof")
    branching = Branching(search, settings.target_gap)
    return Answer(bound=branching.run(clock), history=branching.history, work_name="regions")


def require_model(problem: Problem) -> None:
    obstacle = coverage.obstacle(problem, coverage.PYOMO_MODEL)
    if obstacle:
        raise InputError(Fault(f"there is no exact model of this problem: {obstacle}", argument("method")))
    if not problem.sites:
        raise InputError(Fault("there is no model of this problem, since no site is allowed", argument("method")))


def _is_spread(problem: Problem) -> bool:
    """Whether nothing discourages many small units. There is then nothing to branch on, and cuts close in slowly."""
    is_free = all(
        not (site.fixed_capital or site.technology.min_size_kw or site.technology.step_kw) for site in problem.sites
    )
    counts = [(technology.max_units, len(problem.sites_of(technology))) for technology in problem.technologies]
    is_unlimited = all(most is None or most >= sites for most, sites in counts)
    return is_free and is_unlimited and len({site.bus for site in problem.sites}) > 6


def _by_pyomo_model(search: SiteSearch, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    problem = search.problem
    if not clock.allows(MODEL_SECONDS_FOR_EACH_BUS * len(problem.model.layout.buses) * len(problem.periods)):
        return Answer(no_bound=NO_TIME_FOR_MODEL)
    with clock.paused():
        from planner.studies.invest.proof.cone import ConeModel, ConeRefinement  # Pyomo is slow to import

    built = ConeModel(problem, has_site_choice=not _is_spread(problem))
    refinement = ConeRefinement(built, settings, clock)
    refinement.consider(search.best)
    answer = refinement.run()
    for sized in refinement.found:
        search.offer(sized)
    return answer
