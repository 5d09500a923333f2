"""The result of a dispatch study."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from planner.framework.clock import Clock
from planner.framework.results import Optimised
from planner.optimisation.answers import Answer, claim_for, claim_for_none, outcome
from planner.optimisation.settings import SolveSettings, study_command
from planner.studies.dispatch import report
from planner.studies.dispatch.checker import Checked, check_dispatch
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.dispatch.prices import marginal_price
from planner.studies.dispatch.problem import Outputs, Problem
from reports.document import Block, Page

AT_LIMIT_MW = 1e-4


@dataclass(frozen=True, kw_only=True, eq=False)
class DispatchResult(Optimised):
    """`output_mw` follows the order of `units`. Without a feasible dispatch, it and the figures are None.

    Costs and emission are for one hour. `marginal_price` is the objective's rise for one more MW of demand.
    """

    units: list[str]
    output_mw: list[float] | None
    demand_mw: float
    fuel_cost: float | None
    emission: float | None
    emission_unit: str | None
    loss_mw: float | None
    penalty_factor: float | None
    marginal_price: float | None
    schedule: pd.DataFrame = field(repr=False)
    _problem: Problem = field(repr=False)

    def _summary(self) -> Sequence[Block]:
        return report.summary(self)

    def _pages(self) -> Sequence[Page]:
        return report.pages(self)


def dispatch_result(
    problem: Problem, question: DispatchQuestion, settings: SolveSettings, answer: Answer[Outputs], clock: Clock
) -> DispatchResult:
    fleet, plan = problem.fleet, answer.plan
    checked = None if plan is None else check_dispatch(fleet, problem.demand_mw, plan)
    violations = checked.violations if checked else []
    passed, objective, price, notes = None if violations else checked, None, None, []
    if passed and plan:
        objective, price = passed.objective(*problem.weights), marginal_price(problem, plan)
        floor = f"no dispatch {'costs' if problem.fuel_weight else 'emits'} less than {{}} an hour"
        claim = claim_for(objective, answer.bound, answer.no_bound, settings, clock, noun="dispatch", floor=floor)
        if price is None:
            notes.append("There is no marginal price: no unit is free to move, or those that are disagree on it.")
        elif problem.fuel_weight and any(all(unit.valve) for unit in fleet.units):
            notes.append(
                "The marginal price is a slope on a valve ripple. It holds only for a small change in demand, "
                "and can be far from the average cost, or negative."
            )
    else:
        miss = f"At the nearest found, for {violations[0].message}." if violations else ""
        claim = claim_for_none(answer.bound, clock, noun="dispatch", miss=miss)
    return DispatchResult(
        **outcome(claim, objective, settings, answer.evaluations, clock.elapsed),
        case=fleet.name,
        violations=violations,
        notes=notes,
        command=study_command("dispatch", fleet.origin, question, settings),
        units=[unit.name for unit in fleet.units],
        output_mw=list(passed.outputs_mw) if passed else None,
        demand_mw=problem.demand_mw,
        fuel_cost=passed.objective(1, 0) if passed else None,
        emission=passed.objective(0, 1) if passed and passed.emissions else None,
        emission_unit=fleet.settings.get("emission_unit"),
        loss_mw=passed.loss_mw if passed else None,
        penalty_factor=problem.emission_weight if question.objective == "combined" else None,
        marginal_price=price,
        schedule=_schedule(problem, passed) if passed else pd.DataFrame(),
        convergence=answer.convergence("best", "bound"),
        warnings=fleet.warnings,
        _problem=problem,
        input_files=fleet.files,
        case_source=fleet.source,
    )


def _schedule(problem: Problem, checked: Checked) -> pd.DataFrame:
    units, outputs = problem.fleet.units, checked.outputs_mw
    columns = {
        "unit": [unit.name for unit in units],
        "output_mw": outputs,
        "spare_mw": problem.limits[1] - outputs,
        "minimum_mw": [unit.p_min_mw for unit in units],
        "maximum_mw": [unit.p_max_mw for unit in units],
        "fuel_cost_per_h": checked.fuel_costs,
        problem.fleet.emission_column: checked.emissions,
        "held_by": [_held_by(problem, index, output) for index, output in enumerate(outputs)],
    }
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def _held_by(problem: Problem, index: int, output: float) -> str:
    unit = problem.fleet.units[index]
    ends = {
        "minimum": [unit.p_min_mw],
        "maximum": [unit.p_max_mw],
        "prohibited zone": [edge for zone in unit.zones for edge in zone],
        "ramp": problem.limits[:, index].tolist(),
        "cost point" if unit.cost_points else "valve point": [low for low, _ in problem.stretches[index]],
    }
    return next((name for name, points in ends.items() if any(abs(output - p) < AT_LIMIT_MW for p in points)), "")
