"""A MATPOWER case's generators and their costs as a fleet to dispatch. The network is left out."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import pairwise

import numpy as np

from networks.arguments import mention
from networks.errors import Fault, Findings, InputError
from networks.fleet.model import Fleet, Unit
from networks.matpower import columns
from networks.matpower.case import ISOLATED, Case, Row
from networks.tables.cells import as_text

PIECEWISE, POLYNOMIAL = 1, 2
# Fields that add constraints, variables or costs to MATPOWER's optimal power flow.
USER_TERMS = ("A", "N", "Cw", "H", "user_constraints")
NO_COSTS = "this case has no mpc.gencost, so it is only a network, but this study needs thermal units with costs"


class _CostError(ValueError):
    """A row of mpc.gencost cannot be used. The text says why."""


def matpower_fleet(case: Case, name: str, findings: Findings) -> Fleet:
    """A dispatchable load is a unit with a negative output, and a negative cost that is the worth of serving it."""
    if not case.has_table("gencost"):
        raise InputError(Fault(NO_COSTS, case.label))
    buses = case.rows("bus", columns.BUS, "VMIN", findings)
    generators = case.rows("gen", columns.GEN, "PMIN", findings)
    findings.raise_faults()
    for field in USER_TERMS:
        if case.has_table(field) or isinstance(case.fields.get(field), dict):
            findings.fault(f"mpc.{field} adds constraints or costs that are not modelled", case.label)
    live_buses = [row for row in buses if row.values["BUS_TYPE"] != ISOLATED]
    demand_mw = _demand_mw(live_buses, case.label, findings)
    units = _running_units(case, generators, buses, findings)
    findings.raise_faults()
    if not units:
        raise InputError(Fault("no generator is in service", case.label))
    for note in _notes(case, units, len(generators), live_buses, demand_mw):
        findings.warn(note, case.label)
    return Fleet(
        settings={"name": name, "demand_mw": demand_mw},
        units=tuple(units),
        loss_b=np.zeros((len(units), len(units))),
        loss_b0=np.zeros(len(units)),
        hourly_demand_mw=np.zeros(0),
        hourly_reserve_mw=np.zeros(0),
        renewables=(),
        rows={"units": [asdict(unit) for unit in units]},
    )


def _demand_mw(buses: list[Row], label: str, findings: Findings) -> float:
    for line, bus in buses:
        if not math.isfinite(bus["PD"]):
            findings.fault(f"PD is {bus['PD']:g}, which is not a usable number", label, line)
            return math.nan
    return math.fsum(bus["PD"] for _, bus in buses)


def _running_units(case: Case, generators: list[Row], buses: list[Row], findings: Findings) -> list[Unit]:
    costs = case.numbers("gencost")
    if len(costs) not in (len(generators), 2 * len(generators)):
        findings.fault(f"mpc.gencost has {len(costs)} rows for {len(generators)} generators", case.label)
        return []
    bus_types = {bus["BUS_I"]: bus["BUS_TYPE"] for _, bus in buses}
    names = _unit_names(case, generators)
    units = []
    for name, (line, generator), (cost_line, cost) in zip(names, generators, costs, strict=False):
        if generator["GEN_BUS"] not in bus_types:
            findings.fault(f"unknown bus '{as_text(generator['GEN_BUS'])}'", case.label, line)
            continue
        if generator["GEN_STATUS"] <= 0 or bus_types[generator["GEN_BUS"]] == ISOLATED:
            continue
        p_min_mw, p_max_mw = generator["PMIN"], generator["PMAX"]
        if not -math.inf < p_min_mw <= p_max_mw < math.inf:
            cause = f"{name} needs finite limits with PMIN at most PMAX, not {p_min_mw:g} and {p_max_mw:g} MW"
            findings.fault(cause, case.label, line)
            continue
        try:
            units.append(_with_cost(Unit(name=name, p_min_mw=p_min_mw, p_max_mw=p_max_mw), cost))
        except _CostError as error:
            findings.fault(f"the cost of {name} {error}", case.label, cost_line)
    return units


def _unit_names(case: Case, generators: list[Row]) -> list[str]:
    """The case's own names if they tell the generators apart. Otherwise each is named by its row and its bus."""
    given = [name for name in case.texts("gen_name", len(generators)) if name]
    if len(set(given)) == len(generators):
        return given
    names = []
    for number, (_, generator) in enumerate(generators, 1):
        is_load = generator["PMIN"] < 0 and generator["PMAX"] == 0
        kind = "load" if is_load else "gen"
        names.append(f"{kind} {number} at bus {as_text(generator['GEN_BUS'])}")
    return names


def _with_cost(unit: Unit, row: Sequence[float]) -> Unit:
    if len(row) < columns.COST["COST"]:
        raise _CostError(f"needs at least {columns.COST['COST']} columns")
    model, _start_cost, _stop_cost, count, *numbers = row
    if model not in (PIECEWISE, POLYNOMIAL):
        raise _CostError(f"has the model {model:g}, which is neither 1 (piecewise linear) nor 2 (polynomial)")
    needed = 2 * count if model == PIECEWISE else count
    if not (count.is_integer() and 0 <= needed <= len(numbers)):
        raise _CostError(f"has NCOST = {count:g}, which does not fit the {len(numbers)} numbers after it")
    used = numbers[: int(needed)]
    if not all(map(math.isfinite, used)):
        raise _CostError("holds a value that is not a usable number")
    if model == POLYNOMIAL:
        return replace(unit, cost=_quadratic(used))
    return replace(unit, cost_points=_points_within_limits(unit, used[0::2], used[1::2]))


def _quadratic(highest_first: Sequence[float]) -> tuple[float, float, float]:
    constant, linear, quadratic, *higher = [*reversed(highest_first), 0.0, 0.0, 0.0]
    if any(higher):
        raise _CostError("is a polynomial of more than the second degree; give it as a piecewise-linear cost")
    return constant, linear, quadratic


def _points_within_limits(
    unit: Unit, outputs_mw: Sequence[float], costs: Sequence[float]
) -> tuple[tuple[float, float], ...]:
    """As in MATPOWER, the first and last segments go on beyond their points."""
    if len(outputs_mw) < 2 or any(after <= before for before, after in pairwise(outputs_mw)):
        raise _CostError("needs at least two points, in rising order of output")
    slopes = np.diff(costs) / np.diff(outputs_mw)

    def cost_at(output_mw: float) -> float:
        segment = int(np.searchsorted(outputs_mw[1:-1], output_mw, side="right"))
        return float(costs[segment] + slopes[segment] * (output_mw - outputs_mw[segment]))

    kinks_mw = [output_mw for output_mw in outputs_mw[1:-1] if unit.p_min_mw < output_mw < unit.p_max_mw]
    return tuple((output_mw, cost_at(output_mw)) for output_mw in sorted({unit.p_min_mw, *kinks_mw, unit.p_max_mw}))


def _notes(case: Case, units: list[Unit], generator_count: int, buses: list[Row], demand_mw: float) -> list[str]:
    notes = [
        "the network is left out, so there are no losses, branch limits or voltage limits; "
        f"its buses' loads add up to {demand_mw:,.10g} MW"
    ]
    shunt_mw = sum(bus["GS"] for _, bus in buses)
    if shunt_mw:
        advice = f"{mention('demand_mw')} sets another"
        notes.append(f"the {shunt_mw:,.6g} MW that bus shunts draw is not in the demand; {advice}")
    if len(units) < generator_count:
        notes.append(f"generators out of service are left out: {generator_count - len(units)} of {generator_count}")
    if any(unit.p_min_mw < 0 for unit in units):
        notes.append("a negative output is power that a dispatchable load or a pump takes, on top of the demand")
    if len(case.numbers("gencost")) > generator_count:
        notes.append("the costs of reactive power are left out")
    if "reserves" in case.fields:
        notes.append("mpc.reserves is left out, so no reserve is held")
    return notes
