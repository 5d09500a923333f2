"""A user's question about dispatch, checked and turned into a problem."""

from dataclasses import dataclass

from networks.errors import listed
from networks.fleet.model import Fleet
from networks.fleet.reading import load_fleet
from planner.dispatch.prices import price_penalty_factor
from planner.dispatch.problem import Problem
from planner.options import Options
from planner.outputs import Outputs

OBJECTIVES = ("cost", "emission", "combined")


@dataclass(frozen=True, kw_only=True)
class Request:
    objective: str = "cost"
    demand_mw: float | None = None
    penalty_factor: float | None = None
    lossless: bool = False


def prepare(case: object, request: Request, options: Options, outputs: Outputs) -> Problem:
    """Raises InputError with every fault, those already in `options` among them."""
    options.choice("objective", request.objective, OBJECTIVES)
    options.number("demand_mw", request.demand_mw, 0)
    options.number("penalty_factor", request.penalty_factor, 0)
    if request.penalty_factor is not None and request.objective != "combined":
        options.fault("applies only with --objective combined", "--penalty-factor")
    fleet = options.load(load_fleet, case)
    outputs.check(options, fleet.files)
    demand_mw = fleet.settings.get("demand_mw") if request.demand_mw is None else request.demand_mw
    if demand_mw is None:
        options.fault("the case gives no single demand; give it here, or as the setting demand_mw", "--demand-mw")
    if fleet.renewables:
        options.fault("dispatch takes thermal units only, and this fleet has renewables; use commit", fleet.name)
    if request.objective in OBJECTIVES[1:]:
        require_emission_data(fleet, "--objective", options)
    options.raise_faults()
    assert demand_mw is not None
    emission_weight = float(request.objective == "emission")
    if request.objective == "combined":
        given = request.penalty_factor
        emission_weight = price_penalty_factor(fleet, demand_mw, options) if given is None else given
    problem = Problem(
        fleet=fleet.without_losses() if request.lossless else fleet,
        demand_mw=float(demand_mw),
        fuel_weight=float(request.objective != "emission"),
        emission_weight=float(emission_weight),
    )
    for unit, ranges in zip(fleet.units, problem.ranges, strict=True):
        if not ranges:
            options.fault(f"unit {unit.name} can reach no allowed output from its {unit.p_initial_mw:g} MW", fleet.name)
    options.raise_faults()
    return problem


def require_emission_data(fleet: Fleet, option: str, options: Options) -> None:
    if lacking := [unit.name for unit in fleet.units if not unit.emission]:
        options.fault(f"there is no emission data for unit {listed(lacking, 5)}", option)
