"""A user's question about dispatch, checked and turned into a problem."""

from dataclasses import dataclass

from networks.errors import listed
from networks.fleet.model import Fleet
from networks.fleet.reading import load_fleet
from planner.framework.checks import InputChecks
from planner.framework.outputs import Outputs
from planner.studies.dispatch.prices import price_penalty_factor
from planner.studies.dispatch.problem import Problem

OBJECTIVES = ("cost", "emission", "combined")


@dataclass(frozen=True, kw_only=True)
class Request:
    objective: str = "cost"
    demand_mw: float | None = None
    penalty_factor: float | None = None
    lossless: bool = False


def prepare(case: object, request: Request, checks: InputChecks, outputs: Outputs) -> Problem:
    """Raises InputError with every fault, those already in `options` among them."""
    checks.choice("objective", request.objective, OBJECTIVES)
    checks.number("demand_mw", request.demand_mw, 0)
    checks.number("penalty_factor", request.penalty_factor, 0)
    if request.penalty_factor is not None and request.objective != "combined":
        checks.fault("applies only with --objective combined", "--penalty-factor")
    fleet = checks.load(load_fleet, case)
    outputs.check(checks, fleet.files)
    demand_mw = fleet.settings.get("demand_mw") if request.demand_mw is None else request.demand_mw
    if demand_mw is None:
        checks.fault("the case gives no single demand; give it here, or as the setting demand_mw", "--demand-mw")
    if fleet.renewables:
        checks.fault("dispatch takes thermal units only, and this fleet has renewables; use commit", fleet.name)
    if request.objective in OBJECTIVES[1:]:
        require_emission_data(fleet, "--objective", checks)
    checks.raise_faults()
    assert demand_mw is not None
    emission_weight = float(request.objective == "emission")
    if request.objective == "combined":
        given = request.penalty_factor
        emission_weight = price_penalty_factor(fleet, demand_mw, checks) if given is None else given
    problem = Problem(
        fleet=fleet.without_losses() if request.lossless else fleet,
        demand_mw=float(demand_mw),
        fuel_weight=float(request.objective != "emission"),
        emission_weight=float(emission_weight),
    )
    for unit, ranges in zip(fleet.units, problem.ranges, strict=True):
        if not ranges:
            checks.fault(f"unit {unit.name} can reach no allowed output from its {unit.p_initial_mw:g} MW", fleet.name)
    checks.raise_faults()
    return problem


def require_emission_data(fleet: Fleet, option: str, checks: InputChecks) -> None:
    if lacking := [unit.name for unit in fleet.units if not unit.emission]:
        checks.fault(f"there is no emission data for unit {listed(lacking, 5)}", option)
