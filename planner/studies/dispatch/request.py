"""A user's question about dispatch, checked and turned into a problem."""

from networks.arguments import argument, mention
from networks.errors import listed
from networks.fleet.model import Fleet
from networks.fleet_reading import load_fleet
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.framework.outputs import check_outputs
from planner.studies.dispatch.curves import Weights
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.dispatch.prices import price_penalty_factor
from planner.studies.dispatch.problem import Problem


def prepare(case: object, question: DispatchQuestion, checks: InputChecks, outputs: Outputs) -> Problem:
    """Raises InputError with every fault, those already in `checks` among them."""
    if question.penalty_factor is not None and question.objective != "combined":
        checks.fault(f"applies only with {mention('objective', 'combined')}", argument("penalty_factor"))
    fleet = checks.load(load_fleet, case)
    check_outputs(outputs, checks, fleet.files)
    demand_mw = _demand_mw(fleet, question, checks)
    if fleet.renewables:
        checks.fault("dispatch takes thermal units only, and this fleet has renewables; use commit", fleet.name)
    if question.objective in ("emission", "combined"):
        require_emission_data(fleet, argument("objective"), checks)
    checks.raise_faults()
    assert demand_mw is not None

    weights = _weights(fleet, question, demand_mw, checks)
    if question.lossless:
        fleet = fleet.without_losses()
    problem = Problem(fleet=fleet, demand_mw=float(demand_mw), weights=weights)
    for unit, allowed in zip(fleet.units, problem.ranges, strict=True):
        if not allowed:
            checks.fault(f"unit {unit.name} can reach no allowed output from its {unit.p_initial_mw:g} MW", fleet.name)
    checks.raise_faults()
    return problem


def require_emission_data(fleet: Fleet, place: str, checks: InputChecks) -> None:
    lacking = [unit.name for unit in fleet.units if not unit.emission]
    if lacking:
        checks.fault(f"there is no emission data for unit {listed(lacking, 5)}", place)


def _demand_mw(fleet: Fleet, question: DispatchQuestion, checks: InputChecks) -> float | None:
    if question.demand_mw is not None:
        return question.demand_mw
    demand_mw: float | None = fleet.settings.get("demand_mw")
    if demand_mw is None:
        cause = "the case gives no single demand; give it here, or as the setting demand_mw"
        checks.fault(cause, argument("demand_mw"))
    return demand_mw


def _weights(fleet: Fleet, question: DispatchQuestion, demand_mw: float, checks: InputChecks) -> Weights:
    if question.objective == "emission":
        return Weights(emission=1.0)
    if question.objective == "combined":
        penalty_factor = question.penalty_factor
        if penalty_factor is None:
            penalty_factor = price_penalty_factor(fleet, demand_mw, checks)
        return Weights(fuel=1.0, emission=float(penalty_factor))
    return Weights(fuel=1.0)
