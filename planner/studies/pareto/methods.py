"""Each way of finding a front, behind one call."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from metaheuristics import search
from metaheuristics.catalogue import make_algorithm
from metaheuristics.fronts.archive import DEFAULT_POINTS, FrontEvaluator, FrontProblem
from metaheuristics.fronts.ranking import thinned
from networks.arguments import argument
from networks.errors import Fault, InputError
from planner.framework.checks import InputChecks, column_names
from planner.framework.clock import Clock
from planner.framework.common_options import Outputs
from planner.framework.options import OneOf
from planner.optimisation.fronts import Front, TradeOff
from planner.optimisation.searching import DEFAULT_EVALUATIONS
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.dispatch.api import DispatchTradeOff
from planner.studies.place.trade_off import PlacementTradeOff

TRADE_OFFS: dict[str, Any] = {"place": PlacementTradeOff, "dispatch": DispatchTradeOff}
EXACT_POINTS, AUTO_SECONDS = 30, 120.0
BEST_SEARCH, FILL_SECONDS = "nsga2", 10.0


def trade_off_for(
    study: str,
    case: object,
    objectives: Iterable[str] | str | None,
    checks: InputChecks,
    outputs: Outputs,
    **question: Any,
) -> TradeOff:
    """Raises InputError with every fault, those already in `options` among them."""
    checks.require("study", study, OneOf(*TRADE_OFFS))
    if study not in TRADE_OFFS:
        checks.raise_faults()
    return TRADE_OFFS[study](case, column_names(objectives), checks, outputs, **question)


def find_front(
    trade_off: TradeOff, points: int | None, settings: SolveSettings, jobs: int | None, clock: Clock
) -> Front:
    if settings.method not in EXACT_METHODS:
        return _searched(trade_off, points or DEFAULT_POINTS, settings, clock)
    if trade_off.no_exact and settings.method == "milp":
        raise InputError(
            Fault(f"there is no Pyomo model for this front: {trade_off.no_exact}. Use auto", argument("method"))
        )
    exact = Front() if trade_off.no_exact else trade_off.exact(points or EXACT_POINTS, settings, jobs, clock)
    if exact.is_exact and (settings.method != "auto" or exact.is_infeasible or not exact.unsolved or clock.interrupted):
        return exact
    # Where the time ran out before the exact front was whole, a search fills it in.
    count = points or (EXACT_POINTS if exact.is_exact else DEFAULT_POINTS)
    found = _searched(
        trade_off, count, replace(settings, method=BEST_SEARCH), clock.afresh(FILL_SECONDS) if exact.is_exact else clock
    )
    front = Front([*exact.points, *found.points, *filter(None, map(trade_off.checked, trade_off.optima()))])
    kept = [front.points[row] for row in thinned(front.values, count)]
    return replace(exact, points=kept, evaluations=exact.evaluations + found.evaluations)


def front_problem(trade_off: TradeOff, points: int = DEFAULT_POINTS) -> FrontProblem:
    problem = trade_off.search_problem()
    return FrontProblem(problem.objective, problem.lower, problem.upper, points)


def checked_front(trade_off: TradeOff, run: search.Evaluator) -> Front:
    assert isinstance(run, FrontEvaluator)
    plans = dict.fromkeys(map(trade_off.decoded, run.front_points))
    return Front(list(filter(None, map(trade_off.checked, plans))), evaluations=run.spent)


def _searched(trade_off: TradeOff, points: int, settings: SolveSettings, clock: Clock) -> Front:
    def stop(run: search.Evaluator) -> bool:
        clock.show(f"Searching with {settings.method_name}", run.progress)
        return clock.expired

    algorithm = make_algorithm(settings.method, fronts=True) if isinstance(settings.method, str) else settings.method
    budget = settings.evaluations or DEFAULT_EVALUATIONS
    return checked_front(
        trade_off, search.minimise(front_problem(trade_off, points), algorithm, budget, settings.seed, stop)
    )
