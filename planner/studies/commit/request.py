"""A user's question about commitment, checked and turned into a problem."""

from dataclasses import replace
from itertools import pairwise

from networks.errors import listed
from networks.fleet.model import Fleet, Renewable, Unit
from networks.fleet_reading import load_fleet
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.framework.outputs import check_outputs
from planner.optimisation.thermal_checks import TOLERANCE_MW
from planner.studies.commit.options import CommitQuestion
from planner.studies.commit.problem import Problem
from planner.studies.commit.units import CostCurve

MOST_UNIT_HOURS = 2_000_000
# Published cost points are rounded, so a marginal cost may dip by this share without meaning to.
CONVEXITY_TOLERANCE = 1e-9


def prepare(case: object, question: CommitQuestion, checks: InputChecks, outputs: Outputs) -> Problem:
    """Raises InputError with every fault, those already in `checks` among them."""
    # After a fault in the options, `copies` may not be a number.
    copies = 1 if checks.faults else question.copies
    fleet = checks.load(load_fleet, case)
    check_outputs(outputs, checks, fleet.files)
    _refuse_unmodelled(fleet, checks)
    if copies * len(fleet.units) * len(fleet.hourly_demand_mw) > MOST_UNIT_HOURS:
        checks.fault(f"units times hours is more than {MOST_UNIT_HOURS:,}, which is the limit", fleet.name)
    checks.raise_faults()

    demand_mw = copies * fleet.hourly_demand_mw
    reserve_mw = copies * fleet.hourly_reserve_mw
    if question.reserve is not None:
        reserve_mw = question.reserve * demand_mw
    return Problem(
        fleet=fleet,
        units=_copied_units(fleet, copies),
        renewables=tuple(Renewable(unit.name, copies * unit.min_mw, copies * unit.max_mw) for unit in fleet.renewables),
        demand_mw=demand_mw,
        reserve_mw=reserve_mw,
    )


def _copied_units(fleet: Fleet, copies: int) -> tuple[Unit, ...]:
    if copies == 1:
        return fleet.units
    units = []
    for number in range(1, copies + 1):
        units += [replace(unit, name=f"{unit.name}#{number}") for unit in fleet.units]
    return tuple(units)


def _refuse_unmodelled(fleet: Fleet, checks: InputChecks) -> None:
    if not len(fleet.hourly_demand_mw):
        cause = "commit needs the sheet 'demand', with a row for each hour; for one hour, use dispatch"
        checks.fault(cause, fleet.name)
        return
    if fleet.has_losses:
        checks.fault("commit does not model losses; add them to the demand, and remove their coefficients", fleet.name)
    causes = {
        "has valve points, which only dispatch models": _has_valve_points,
        "has prohibited zones, which only dispatch models": _has_prohibited_zones,
        "has a marginal cost that falls as its output rises, and commit needs convex costs": _is_concave_somewhere,
        "must run, but its minimum down time keeps it off in hour 1": _must_run_but_is_held_off,
        "is on before hour 1 at less than its minimum": _begins_below_minimum,
    }
    for cause, applies in causes.items():
        names = [unit.name for unit in fleet.units if applies(unit)]
        if names:
            checks.fault(f"unit {listed(names, 5)} {cause}", fleet.name)


def _has_valve_points(unit: Unit) -> bool:
    return all(unit.valve)


def _has_prohibited_zones(unit: Unit) -> bool:
    return bool(unit.zones)


def _is_concave_somewhere(unit: Unit) -> bool:
    marginals = []
    for segment in CostCurve.of(unit).segments:
        marginals += [segment.first_marginal, segment.last_marginal]
    return any(after < before - CONVEXITY_TOLERANCE * abs(before) for before, after in pairwise(marginals))


def _must_run_but_is_held_off(unit: Unit) -> bool:
    off_h = -unit.initial_status_h
    return unit.must_run and 0 < off_h < unit.min_down_h


def _begins_below_minimum(unit: Unit) -> bool:
    if unit.initial_status_h <= 0 or unit.p_initial_mw is None:
        return False
    return unit.p_initial_mw < unit.p_min_mw - TOLERANCE_MW
