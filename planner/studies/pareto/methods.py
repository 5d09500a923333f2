"""Each way of finding a front, behind one call."""

from dataclasses import replace

from metaheuristics import running, search
from metaheuristics.catalogue import make_algorithm
from metaheuristics.fronts.archive import DEFAULT_POINTS
from metaheuristics.fronts.ranking import thinned
from networks.arguments import argument
from networks.errors import Fault, InputError
from planner.framework.clock import Clock
from planner.optimisation.fronts import Front, TradeOff, checked_front, checked_points, front_problem
from planner.optimisation.searching import DEFAULT_EVALUATIONS
from planner.optimisation.settings import EXACT_METHODS, SolveSettings

EXACT_POINTS = 30
AUTO_SECONDS = 120.0
BEST_SEARCH = "nsga2"
# Kept back for a search to fill the holes in an exact front: this share of the time, and at most so many seconds.
FILL_SHARE = 0.15
FILL_SECONDS = 10.0
# The share of a search's time for the optima of the single objectives.
OPTIMA_SHARE = 0.4


def find_front(
    trade_off: TradeOff, points: int | None, settings: SolveSettings, jobs: int | None, clock: Clock
) -> Front:
    if settings.method not in EXACT_METHODS:
        return _searched(trade_off, points or DEFAULT_POINTS, settings, clock)
    if trade_off.no_exact:
        if settings.method == "milp":
            cause = f"there is no Pyomo model for this front: {trade_off.no_exact}. Use auto"
            raise InputError(Fault(cause, argument("method")))
        return _filled_in(Front(), trade_off, points or DEFAULT_POINTS, settings, clock)

    count = points or EXACT_POINTS
    if settings.method != "auto":
        return trade_off.exact(count, settings, jobs, clock)
    exact_clock = clock.keeping_back(FILL_SECONDS, at_most_share=FILL_SHARE)
    front = trade_off.exact(count, settings, jobs, exact_clock)
    was_cut_short = exact_clock.expired
    has_holes = front.unsolved > 0 and not front.is_infeasible
    if has_holes and not clock.interrupted:
        front = _filled_in(front, trade_off, count, settings, clock.within(FILL_SECONDS))
    if was_cut_short:
        clock.expire()
    return front


def _filled_in(known: Front, trade_off: TradeOff, points: int, settings: SolveSettings, clock: Clock) -> Front:
    """The known points, with those of a search and the optima of the single objectives."""
    optima_clock = clock.share(OPTIMA_SHARE)
    optima = trade_off.optima(optima_clock)
    was_cut_short = optima_clock.expired
    searched = _searched(trade_off, points, replace(settings, method=BEST_SEARCH), clock)
    if was_cut_short:
        clock.expire()
    ends = checked_points(trade_off, optima)
    together = Front([*known.points, *searched.points, *ends])
    kept = [together.points[row] for row in thinned(together.values, points)]
    return replace(known, points=kept, evaluations=known.evaluations + searched.evaluations)


def _searched(trade_off: TradeOff, points: int, settings: SolveSettings, clock: Clock) -> Front:
    def stop(run: search.Evaluator) -> bool:
        clock.show(f"Searching with {settings.method_name}", run.progress)
        return clock.expired

    algorithm = settings.method
    if isinstance(algorithm, str):
        algorithm = make_algorithm(algorithm, fronts=True)
    budget = settings.evaluations or DEFAULT_EVALUATIONS
    run = running.minimise(front_problem(trade_off, points), algorithm, budget, settings.seed, stop)
    return checked_front(trade_off, run)
