"""Which method solves which problem."""

import math
from dataclasses import replace

from networks.arguments import argument, mention
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.invest.problem.definition import Plan, Problem
from planner.studies.invest.proof import coverage
from planner.studies.invest.proof.branching import Branching
from planner.studies.invest.search.long_profiles import is_long, plan_long_profile
from planner.studies.invest.search.siting import SiteSearch

AUTO_SECONDS = 60.0
# The share of the time that the search may take before a proof starts.
SEARCH_SHARE = 0.7


def solve(problem: Problem, settings: SolveSettings, clock: Clock) -> Answer[Plan]:
    """The plan is the nearest miss if none meets the limits."""
    if settings.method in ("exact", "milp"):
        require_model(problem)
    elif is_long(problem):
        sized, evaluations = plan_long_profile(problem, clock, settings.evaluations)
        reason = coverage.obstacle(problem, coverage.PYOMO_MODEL) or (
            "the plan was chosen on typical and extreme days, and a bound for those would not hold for all periods"
        )
        return Answer(plan=sized.plan, no_bound=reason, evaluations=evaluations)

    search = SiteSearch(problem, settings.evaluations)
    no_bound = coverage.obstacle(problem, coverage.PYOMO_MODEL)
    if settings.method == "greedy":
        no_bound = no_bound or f"{mention('method', 'greedy')} only searches"
    if no_bound:
        search.run(clock)
        return Answer(plan=search.best.plan, no_bound=no_bound, evaluations=search.evaluations)
    if not problem.sites:
        return Answer(plan=search.best.plan, bound=search.best_cost)

    wants_model = settings.method == "milp" or settings.solver != SolveSettings.solver
    is_spread = _is_spread(problem)
    search.run(clock.within(SEARCH_SHARE * clock.remaining), most_added=1 if is_spread else math.inf)
    if wants_model or is_spread or coverage.obstacle(problem, coverage.BRANCHING):
        answer = _by_pyomo_model(search, settings, clock)
    else:
        branching = Branching(search, settings.target_gap)
        answer = Answer(bound=branching.run(clock), history=branching.history, work_name="regions")
    if not clock.expired and search.best_cost - (answer.bound or 0) > settings.target_gap * abs(search.best.cost):
        search.run(clock)
    return replace(answer, plan=search.best.plan, evaluations=search.evaluations)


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
    from planner.studies.invest.proof.cone import ConeModel, ConeRefinement  # Pyomo is slow to import

    if clock.expired:
        return Answer(bound=-math.inf)
    built = ConeModel(search.problem, has_site_choice=not _is_spread(search.problem))
    refinement = ConeRefinement(built, settings, clock)
    refinement.consider(search.best)
    answer = refinement.run()
    for sized in refinement.found:
        search.offer(sized)
    return answer
