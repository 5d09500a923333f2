"""Each way of finding a front, behind one call."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from metaheuristics import search
from metaheuristics.catalogue import make_algorithm
from metaheuristics.fronts.archive import DEFAULT_POINTS, FrontEvaluator, FrontProblem
from metaheuristics.fronts.ranking import thinned
from networks.errors import Fault, InputError
from planner.effort import EXACT_METHODS, Effort
from planner.fronts.dispatch import DispatchTradeOff
from planner.fronts.placement import PlacementTradeOff
from planner.fronts.points import Front, TradeOff
from planner.options import Options, column_names
from planner.outputs import Outputs
from planner.searching import DEFAULT_EVALUATIONS
from planner.watch import Watch

TRADE_OFFS: dict[str, Any] = {"place": PlacementTradeOff, "dispatch": DispatchTradeOff}
EXACT_POINTS, AUTO_SECONDS = 30, 120.0
BEST_SEARCH, FILL_SECONDS = "nsga2", 10.0


def trade_off_for(
    study: str,
    case: object,
    objectives: Iterable[str] | str | None,
    options: Options,
    outputs: Outputs,
    **question: Any,
) -> TradeOff:
    """Raises InputError with every fault, those already in `options` among them."""
    options.choice("study", study, TRADE_OFFS)
    if study not in TRADE_OFFS:
        options.raise_faults()
    return TRADE_OFFS[study](case, column_names(objectives), options, outputs, **question)


def find_front(trade_off: TradeOff, points: int | None, effort: Effort, jobs: int | None, watch: Watch) -> Front:
    if effort.method not in EXACT_METHODS:
        return _searched(trade_off, points or DEFAULT_POINTS, effort, watch)
    if trade_off.no_exact and effort.method == "milp":
        raise InputError(Fault(f"there is no Pyomo model for this front: {trade_off.no_exact}. Use auto", "--method"))
    exact = Front() if trade_off.no_exact else trade_off.exact(points or EXACT_POINTS, effort, jobs, watch)
    if exact.is_exact and (effort.method != "auto" or exact.is_infeasible or not exact.unsolved or watch.interrupted):
        return exact
    # Where the time ran out before the exact front was whole, a search fills it in.
    count = points or (EXACT_POINTS if exact.is_exact else DEFAULT_POINTS)
    found = _searched(
        trade_off, count, replace(effort, method=BEST_SEARCH), watch.afresh(FILL_SECONDS) if exact.is_exact else watch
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


def _searched(trade_off: TradeOff, points: int, effort: Effort, watch: Watch) -> Front:
    def stop(run: search.Evaluator) -> bool:
        watch.show(f"Searching with {effort.method_name}", run.progress)
        return watch.expired

    algorithm = make_algorithm(effort.method, fronts=True) if isinstance(effort.method, str) else effort.method
    budget = effort.evaluations or DEFAULT_EVALUATIONS
    return checked_front(
        trade_off, search.minimise(front_problem(trade_off, points), algorithm, budget, effort.seed, stop)
    )
