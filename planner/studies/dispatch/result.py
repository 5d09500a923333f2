"""The result of a dispatch study."""

from dataclasses import dataclass, field, replace

import pandas as pd

from planner.framework.clock import Clock
from planner.framework.results import Optimised, Violation
from planner.optimisation.answers import Answer, Claim, claim_for, claim_for_none, outcome
from planner.optimisation.settings import SolveSettings, study_command
from planner.studies.dispatch.checker import Checked, check_dispatch
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.dispatch.prices import marginal_price
from planner.studies.dispatch.problem import Dispatch, Problem

AT_LIMIT_MW = 1e-4


@dataclass(frozen=True, kw_only=True, eq=False)
class DispatchResult(Optimised):
    """`output_mw` follows the order of `units`. Without a feasible dispatch, it and the figures are None.

    Costs and emission are for one hour. `marginal_price` is the objective's rise for one more MW of demand.
    """

    units: list[str]
    output_mw: list[float] | None = None
    demand_mw: float
    fuel_cost: float | None = None
    emission: float | None = None
    emission_unit: str | None
    loss_mw: float | None = None
    penalty_factor: float | None
    marginal_price: float | None = None
    schedule: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    _has_losses: bool = field(repr=False)
    _emission_column: str = field(repr=False)
    _objective_is_money: bool = field(repr=False)


def dispatch_result(
    problem: Problem, question: DispatchQuestion, settings: SolveSettings, answer: Answer[Dispatch], clock: Clock
) -> DispatchResult:
    fleet = problem.fleet

    def base_result(claim: Claim, objective: float | None, violations: list[Violation]) -> DispatchResult:
        return DispatchResult(
            **outcome(claim, objective, settings, answer.evaluations, clock.elapsed),
            case=fleet.name,
            violations=violations,
            notes=[],
            command=study_command("dispatch", fleet.origin, question, settings),
            units=[unit.name for unit in fleet.units],
            demand_mw=problem.demand_mw,
            emission_unit=fleet.settings.get("emission_unit"),
            penalty_factor=problem.weights.emission if question.objective == "combined" else None,
            convergence=answer.convergence("best", "bound"),
            warnings=fleet.warnings,
            input_files=fleet.files,
            case_source=fleet.source,
            _has_losses=fleet.has_losses,
            _emission_column=fleet.emission_column,
            _objective_is_money=bool(problem.weights.fuel),
        )

    if answer.plan is None:
        claim = claim_for_none(answer.bound, clock, noun="dispatch", miss="")
        return base_result(claim, None, [])

    checked = check_dispatch(fleet, problem.demand_mw, answer.plan)
    if checked.violations:
        miss = f"At the nearest found, for {checked.violations[0].message}."
        claim = claim_for_none(answer.bound, clock, noun="dispatch", miss=miss)
        return base_result(claim, None, checked.violations)

    objective = checked.objective(*problem.weights)
    verb = "costs" if problem.weights.fuel else "emits"
    floor = f"no dispatch {verb} less than {{}} an hour"
    claim = claim_for(objective, answer.bound, answer.no_bound, settings, clock, noun="dispatch", floor=floor)
    return _with_dispatch(base_result(claim, objective, []), problem, checked)


def _with_dispatch(result: DispatchResult, problem: Problem, checked: Checked) -> DispatchResult:
    price = marginal_price(problem, tuple(checked.outputs_mw))
    return replace(
        result,
        output_mw=list(checked.outputs_mw),
        fuel_cost=checked.total_fuel_cost,
        emission=checked.total_emission if checked.emissions else None,
        loss_mw=checked.loss_mw,
        marginal_price=price,
        notes=_notes_on_price(problem, price),
        schedule=_schedule(problem, checked),
    )


def _notes_on_price(problem: Problem, price: float | None) -> list[str]:
    if price is None:
        return ["There is no marginal price: no unit is free to move, or those that are disagree on it."]
    has_valve_points = any(all(unit.valve) for unit in problem.fleet.units)
    if problem.weights.fuel and has_valve_points:
        return [
            "The marginal price is a slope on a valve ripple. It holds only for a small change in demand, "
            "and can be far from the average cost, or negative."
        ]
    return []


def _schedule(problem: Problem, checked: Checked) -> pd.DataFrame:
    units = problem.fleet.units
    columns: dict[str, object] = {
        "unit": [unit.name for unit in units],
        "output_mw": checked.outputs_mw,
        "spare_mw": problem.most_mw - checked.outputs_mw,
        "minimum_mw": [unit.p_min_mw for unit in units],
        "maximum_mw": [unit.p_max_mw for unit in units],
        "fuel_cost_per_h": checked.fuel_costs,
    }
    if checked.emissions is not None:
        columns[problem.fleet.emission_column] = checked.emissions
    columns["held_by"] = [_held_by(problem, index, output_mw) for index, output_mw in enumerate(checked.outputs_mw)]
    return pd.DataFrame(columns)


def _held_by(problem: Problem, index: int, output_mw: float) -> str:
    """The limit or kink at which a unit stands, if any."""
    unit = problem.fleet.units[index]
    kink = "cost point" if unit.cost_points else "valve point"
    points_by_cause = {
        "minimum": [unit.p_min_mw],
        "maximum": [unit.p_max_mw],
        "prohibited zone": [edge for zone in unit.zones for edge in zone],
        "ramp": [problem.least_mw[index], problem.most_mw[index]],
        kink: [stretch.low for stretch in problem.stretches[index]],
    }
    for cause, points_mw in points_by_cause.items():
        if any(abs(output_mw - point_mw) < AT_LIMIT_MW for point_mw in points_mw):
            return cause
    return ""
