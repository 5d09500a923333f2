"""The result of an investment study: the checked plan, what may be claimed for it, and its figures."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from networks.arguments import mention
from networks.arrays import Floats
from networks.errors import ConvergenceError, listed
from planner.framework.clock import Clock
from planner.framework.results import Optimised
from planner.operation.diagrams import size_in_words
from planner.operation.plans import Plan as FixedPlan
from planner.operation.tables import NetworkTables, network_tables
from planner.optimisation.answers import (
    Answer,
    Claim,
    as_percent,
    claim_for,
    claim_for_none,
    notes_on_stopping,
    outcome,
)
from planner.optimisation.settings import SolveSettings, study_command
from planner.studies.invest.checker import Checked, Costs, check_plan
from planner.studies.invest.finance import appraise, sensitivity
from planner.studies.invest.methods import is_on_typical_days
from planner.studies.invest.problem.definition import Plan, Problem
from planner.studies.invest.request import Study
from reports.document import Symbol

PLAN_COLUMNS = ["bus", "technology", "p_kw", "q_kvar", "e_kwh", "capital", "output_kwh", "curtailed_kwh"]
# As a share of the limit, or of the peak load: a limit that is this near binds.
BINDING = 1e-5


@dataclass(frozen=True, kw_only=True, eq=False)
class InvestResult(Optimised):
    """`objective` is the plan's yearly cost, and `base_cost` is that of building nothing.

    `saving_gap` is how much more could at most be saved, as a share of `saving`. `irr` is a fraction. In `plan`,
    energies are for a year, and `q_kvar` is a capacitor's size or the most reactive power that a unit exchanges.
    `operation` has a row for each period. Without a plan that meets the limits, the tables are empty.
    """

    currency: str | None
    interest: float
    base_cost: float
    saving: float | None = None
    saving_gap: float | None = None
    capital: float | None = None
    npv: float | None = None
    irr: float | None = None
    payback_years: float | None = None
    curtailed_kwh: float | None = None
    plan: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=PLAN_COLUMNS))
    costs: pd.DataFrame = field(default_factory=pd.DataFrame)
    cash_flow: pd.DataFrame = field(default_factory=pd.DataFrame)
    sensitivity: pd.DataFrame = field(default_factory=pd.DataFrame)
    binding: list[str] = field(default_factory=list)
    operation: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    dispatch: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    _tables: NetworkTables | None = field(default=None, repr=False)
    # The rows of `operation` that the report charts.
    _charted_day: range = field(default=range(0), repr=False)


def invest_result(
    study: Study, settings: SolveSettings, answer: Answer[Plan], base: Checked, clock: Clock
) -> InvestResult:
    """`base` is the check of building nothing."""
    problem, network = study.problem, study.network
    checked = _checked(problem, answer, base, may_build_nothing=is_on_typical_days(problem, settings))
    currency = network.settings.get("currency")
    is_met = answer.plan is not None and not checked.violations
    if is_met:
        claim = _claim(checked, base, answer, settings, clock, currency)
    else:
        miss = f"In the nearest miss, {checked.violations[0].message}." if checked.violations else ""
        claim = claim_for_none(answer.bound, clock, noun="plan", miss=miss)
    notes = notes_on_stopping(claim, clock)
    if is_met and checked is not base:
        notes += answer.notes
    notes += study.assumptions
    if base.violations:
        notes.insert(0, f"Building nothing breaks a limit: {base.violations[0].message}.")
    if is_met and problem.model.confirmed_by:
        notes.append(f"The power flow was confirmed by {problem.model.confirmed_by} in the most extreme periods.")
    result = InvestResult(
        **outcome(claim, checked.total if is_met else None, settings, answer.evaluations, clock.elapsed),
        case=network.name,
        notes=notes,
        command=study_command("invest", network.origin, study.question, settings),
        warnings=network.warnings,
        case_source=network.source,
        input_files=network.files,
        violations=checked.violations,
        convergence=answer.convergence("yearly_cost", "bound"),
        currency=currency,
        interest=problem.interest,
        base_cost=base.total,
    )
    return _with_plan(result, study, checked, base) if is_met else result


def money(amount: float, currency: str | None) -> str:
    text = f"{amount:z,.0f}" if abs(amount) >= 100 else f"{amount:z,.2f}"
    return f"{text} {currency}" if currency else text


def _checked(problem: Problem, answer: Answer[Plan], base: Checked, *, may_build_nothing: bool) -> Checked:
    """A plan that was chosen on typical days may turn out worse than building nothing, which then takes its place."""
    if answer.plan is None or not answer.plan.sites:
        return base
    try:
        checked = check_plan(problem, _in_order(problem, answer.plan))
    except ConvergenceError:
        if may_build_nothing:
            return base
        raise
    is_worse = bool(checked.violations) or checked.total > base.total
    if may_build_nothing and is_worse and not base.violations:
        return base
    return checked


def _in_order(problem: Problem, plan: Plan) -> Plan:
    places = [(problem.technologies.index(site.technology), site.bus) for site in plan.sites]
    return plan.only(np.array(sorted(range(len(places)), key=places.__getitem__), dtype=np.int64))


def _claim(
    checked: Checked, base: Checked, answer: Answer[Plan], settings: SolveSettings, clock: Clock, currency: str | None
) -> Claim:
    least = ""
    if answer.bound is not None and math.isfinite(answer.bound):
        least = money(min(answer.bound, checked.total), currency).replace("{", "{{").replace("}", "}}")
    floor = f"no plan costs less than {least} a year"
    claim = claim_for(checked.total, answer.bound, answer.no_bound, settings, clock, noun="plan", floor=floor)
    saving_gap = _saving_gap(checked, base, claim.bound)
    if saving_gap is None:
        return claim
    return claim._replace(message=f"{claim.message} The gap is {as_percent(saving_gap, digits=3)} of the saving.")


def _saving_gap(checked: Checked, base: Checked, bound: float | None) -> float | None:
    if bound is None or checked.total >= base.total:
        return None
    return (checked.total - bound) / (base.total - checked.total)


def _with_plan(result: InvestResult, study: Study, checked: Checked, base: Checked) -> InvestResult:
    problem, plan = study.problem, checked.plan
    appraisal = appraise(plan, checked.costs, base.costs, problem.interest)
    curtailed_kw = _curtailed_kw(problem, plan)
    costs = pd.DataFrame(
        {
            "item": [name.replace("_", " ").capitalize() for name in (*Costs._fields, "total")],
            "building_nothing": [*base.costs, base.total],
            "this_plan": [*checked.costs, checked.total],
        }
    )
    costs["saving"] = costs["building_nothing"] - costs["this_plan"]
    operation = _operation(problem, checked, curtailed_kw)
    tables = network_tables(study.network, FixedPlan(), checked.series, base.series)
    return replace(
        result,
        saving=base.total - checked.total,
        saving_gap=_saving_gap(checked, base, result.bound),
        capital=appraisal.capital,
        npv=appraisal.npv,
        irr=appraisal.irr,
        payback_years=appraisal.payback_years,
        curtailed_kwh=float(problem.periods.hours @ curtailed_kw.sum(axis=1)),
        plan=_plan_table(problem, plan, curtailed_kw),
        costs=costs,
        cash_flow=appraisal.cash_flow,
        sensitivity=sensitivity(checked.costs, base.costs),
        binding=_binding_limits(problem, checked, appraisal.capital),
        warnings=(*result.warnings, *checked.series.reactive_warnings(), *_size_warnings(problem, plan)),
        operation=operation,
        dispatch=_dispatch(problem, plan),
        _tables=replace(tables, diagram=replace(tables.diagram, symbols=[*_symbols(plan), *tables.diagram.symbols])),
        _charted_day=_busiest_day(problem, plan),
    )


def _curtailed_kw(problem: Problem, plan: Plan) -> Floats:
    curtailed_kw = np.zeros_like(plan.output_kw)
    for device, site in enumerate(plan.sites):
        if site.technology.kind in problem.periods.outputs:
            available_kw = plan.sizes_kw[device] * problem.availability(site.technology)
            curtailed_kw[:, device] = np.maximum(available_kw - plan.output_kw[:, device], 0).round(6)
    return curtailed_kw


def _plan_table(problem: Problem, plan: Plan, curtailed_kw: Floats) -> pd.DataFrame:
    rows, hours = [], problem.periods.hours
    for device, site in enumerate(plan.sites):
        technology, size = site.technology, round(float(plan.sizes_kw[device]), 6)
        reactive_kvar = float(np.abs(plan.reactive_kvar[:, device]).max())
        rows.append(
            {
                "bus": problem.model.layout.buses[site.bus],
                "technology": technology.name,
                "p_kw": 0.0 if technology.is_capacitor else size,
                "q_kvar": size if technology.is_capacitor else reactive_kvar,
                "e_kwh": size * technology.storage_hours,
                "capital": site.capital(size),
                "output_kwh": float(hours @ np.maximum(plan.output_kw[:, device], 0)),
                "curtailed_kwh": float(hours @ curtailed_kw[:, device]),
            }
        )
    return pd.DataFrame(rows, columns=PLAN_COLUMNS)


def _operation(problem: Problem, checked: Checked, curtailed_kw: Floats) -> pd.DataFrame:
    plan, by_period = checked.plan, checked.series.by_period
    kinds = np.array([site.technology.kind for site in plan.sites])
    columns: dict[str, object] = {
        "period": problem.periods.labels,
        "time_per_year_h": problem.periods.hours,
        "import_price_per_kwh": problem.import_price,
        "export_price_per_kwh": problem.export_price,
        "load_kw": by_period["load_kw"],
        "source_kw": by_period["source_kw"],
    }
    for kind in ("solar", "wind", "firm", "storage"):
        if kind in kinds.tolist():
            columns[f"{kind}_kw"] = plan.output_kw[:, kinds == kind].sum(axis=1)
    if curtailed_kw.any():
        columns["curtailed_kw"] = curtailed_kw.sum(axis=1)
    capacity_kwh = float(plan.sizes_kw @ [site.technology.storage_hours for site in plan.sites])
    if capacity_kwh:
        columns["state_of_charge_pct"] = 100 * plan.stored_kwh.sum(axis=1) / capacity_kwh
    for name in ("loss_kw", "lowest_voltage_pu", "highest_voltage_pu"):
        columns[name] = by_period[name]
    return pd.DataFrame(columns)


def _dispatch(problem: Problem, plan: Plan) -> pd.DataFrame:
    """A row for each device in each period."""
    count = len(problem.periods)
    columns = {
        "period": np.tile(problem.periods.labels, len(plan.sites)),
        "bus": np.repeat([problem.model.layout.buses[site.bus] for site in plan.sites], count),
        "technology": np.repeat([site.technology.name for site in plan.sites], count),
        "p_kw": plan.output_kw.T.ravel(),
        "q_kvar": plan.reactive_kvar.T.ravel(),
        "stored_kwh": plan.stored_kwh.T.ravel(),
    }
    return pd.DataFrame(columns)


def _busiest_day(problem: Problem, plan: Plan) -> range:
    return max(problem.days, key=lambda day: float(np.abs(plan.output_kw[day]).sum()))


def _symbols(plan: Plan) -> list[Symbol]:
    symbols = []
    for site, size in zip(plan.sites, plan.sizes_kw, strict=True):
        technology, at = site.technology, (int(site.bus),)
        if technology.is_capacitor:
            symbols.append(Symbol("capacitor", at, f"{technology.name} {size_in_words(size, 'kvar')}"))
        elif technology.kind == "storage":
            energy = size_in_words(size * technology.storage_hours, "kWh")
            symbols.append(Symbol("battery", at, f"{technology.name} {size_in_words(size)}, {energy}"))
        else:
            symbols.append(Symbol("unit", at, f"{technology.name} {size_in_words(size)}"))
    return symbols


def _at_greatest_size(problem: Problem, plan: Plan, *, is_open_ended: bool) -> list[str]:
    return [
        f"{site.technology.name} at bus {problem.model.layout.buses[site.bus]}"
        for site, size in zip(plan.sites, plan.sizes_kw, strict=True)
        if size >= site.max_size_kw * (1 - BINDING) and site.is_open_ended == is_open_ended
    ]


def _size_warnings(problem: Problem, plan: Plan) -> list[str]:
    names = _at_greatest_size(problem, plan, is_open_ended=True)
    if not names:
        return []
    return [
        f"the size of {listed(names)} stops at ten times the peak load, the most that is tried by default; "
        f"give the technology a max_size_kw, or give {mention('budget')}"
    ]


def _binding_limits(problem: Problem, checked: Checked, capital: float) -> list[str]:
    notes = checked.series.binding_limits()
    if problem.export_limit_kw is not None:
        room_kw = problem.export_limit_kw + checked.series.by_period["source_kw"]
        hours = float(problem.periods.hours @ (room_kw <= BINDING * problem.peak_load_kw))
        if hours:
            notes.append(f"The export limit binds for {hours:,.0f} hours a year.")
    if problem.budget is not None and capital >= problem.budget * (1 - BINDING):
        notes.append("The budget binds.")
    names = _at_greatest_size(problem, checked.plan, is_open_ended=False)
    if names:
        notes.append(f"The greatest size binds for {listed(names)}.")
    return notes
