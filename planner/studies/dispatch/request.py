"""A user's question about dispatch, checked and turned into a problem."""

from networks.arguments import argument
from networks.errors import listed
from networks.fleet.model import Fleet
from networks.fleet_reading import load_fleet
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.framework.outputs import check_outputs
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.dispatch.prices import price_penalty_factor
from planner.studies.dispatch.problem import Problem


def prepare(case: object, question: DispatchQuestion, checks: InputChecks, outputs: Outputs) -> Problem:
    """Raises InputError with every fault, those already in `options` among them."""
    if question.penalty_factor is not None and question.objective != "combined":
        checks.fault("applies only with --objective combined", argument("penalty_factor"))
    fleet = checks.load(load_fleet, case)
    check_outputs(outputs, checks, fleet.files)
    demand_mw = fleet.settings.get("demand_mw") if question.demand_mw is None else question.demand_mw
    if demand_mw is None:
        checks.fault(
            "the case gives no single demand; give it here, or as the setting demand_mw", argument("demand_mw")
        )
    if fleet.renewables:
        checks.fault("dispatch takes thermal units only, and this fleet has renewables; use commit", fleet.name)
    if question.objective in ("emission", "combined"):
        require_emission_data(fleet, argument("objective"), checks)
    checks.raise_faults()
    assert demand_mw is not None
    emission_weight = float(question.objective == "emission")
    if question.objective == "combined":
        given = question.penalty_factor
        emission_weight = price_penalty_factor(fleet, demand_mw, checks) if given is None else given
    problem = Problem(
        fleet=fleet.without_losses() if question.lossless else fleet,
        demand_mw=float(demand_mw),
        fuel_weight=float(question.objective != "emission"),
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
