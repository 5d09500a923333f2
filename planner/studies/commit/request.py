"""A user's question about commitment, checked and turned into a problem."""

from dataclasses import replace
from itertools import pairwise

from networks.errors import listed
from networks.fleet.model import Fleet, Renewable, Unit
from networks.fleet_reading import load_fleet
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.framework.outputs import check_outputs
from planner.studies.commit.options import CommitQuestion
from planner.studies.commit.problem import Problem, cost_segments

MOST_UNIT_HOURS = 2_000_000
# Published cost points are rounded, so a marginal cost may dip by this share without meaning to.
CONVEXITY_TOLERANCE = 1e-9


def prepare(case: object, question: CommitQuestion, checks: InputChecks, outputs: Outputs) -> Problem:
    """Raises InputError with every fault, those already in `options` among them."""
    copies = 1 if checks.faults else question.copies
    fleet = checks.load(load_fleet, case)
    check_outputs(outputs, checks, fleet.files)
    _refuse_unmodelled(fleet, checks)
    if copies * len(fleet.units) * len(fleet.hourly_demand_mw) > MOST_UNIT_HOURS:
        checks.fault(f"units times hours is more than {MOST_UNIT_HOURS:,}, which is the limit", fleet.name)
    checks.raise_faults()
    demand_mw = copies * fleet.hourly_demand_mw
    numbers = range(1, copies + 1)
    return Problem(
        fleet=fleet,
        units=tuple(replace(unit, name=f"{unit.name}#{n}") for n in numbers for unit in fleet.units)
        if copies > 1
        else fleet.units,
        renewables=tuple(Renewable(unit.name, copies * unit.min_mw, copies * unit.max_mw) for unit in fleet.renewables),
        demand_mw=demand_mw,
        reserve_mw=copies * fleet.hourly_reserve_mw if question.reserve is None else question.reserve * demand_mw,
    )


def _refuse_unmodelled(fleet: Fleet, checks: InputChecks) -> None:
    if not len(fleet.hourly_demand_mw):
        checks.fault(
            "commit needs the sheet 'demand', with a row for each hour; for one hour, use dispatch", fleet.name
        )
        return
    if fleet.has_losses:
        checks.fault("commit does not model losses; add them to the demand, and remove their coefficients", fleet.name)
    causes = {
        "has valve points, which only dispatch models": lambda unit: all(unit.valve),
        "has prohibited zones, which only dispatch models": lambda unit: unit.zones,
        "has a marginal cost that falls as its output rises, and commit needs convex costs": _is_concave_somewhere,
        "must run, but its minimum down time keeps it off in hour 1": (
            lambda unit: unit.must_run and 0 < -unit.initial_status_h < unit.min_down_h
        ),
        "is on before hour 1 at less than its minimum": (
            lambda unit: (
                unit.initial_status_h > 0 and unit.p_initial_mw is not None and unit.p_initial_mw < unit.p_min_mw - 1e-6
            )
        ),
    }
    for cause, applies in causes.items():
        if names := [unit.name for unit in fleet.units if applies(unit)]:
            checks.fault(f"unit {listed(names, 5)} {cause}", fleet.name)


def _is_concave_somewhere(unit: Unit) -> bool:
    marginals = [cost for _, *ends in cost_segments(unit)[1] for cost in ends]
    return any(after < before - CONVEXITY_TOLERANCE * abs(before) for before, after in pairwise(marginals))
