"""A user's question about placement, checked and turned into a problem."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from networks.arrays import Floats
from networks.errors import listed, warnings_noted
from networks.flow.solve import PowerFlow
from networks.grid import SLACK, Grid, kvar_per_kw
from networks.profiles.periods import Periods
from networks.reading import Network, load_network
from networks.schema import PRICES
from planner.framework.checks import Buses, InputChecks, bus_names
from planner.framework.outputs import Outputs
from planner.operation.conditions import read_periods
from planner.operation.limits import with_voltage_limits
from planner.operation.ranking import ranked_buses
from planner.operation.time_series import follow_without_units
from planner.studies.place.methods.mixing import NORMALISATIONS, Scales
from planner.studies.place.problem.definition import OverTime, Problem
from planner.studies.place.problem.objectives import COLUMNS, WEIGHED, Objective, Prices, read_weights, weights_as_text

SITINGS = ("joint", "sensitivity")


@dataclass(frozen=True, kw_only=True)
class Request:
    units: int | None = None
    siting: str = "joint"
    sites: Buses = None
    candidates: Buses = None
    exclude: Buses = None
    formula: bool = False
    power_factor: float = 1.0
    max_size_kw: float | None = None
    step_kw: float | None = None
    max_penetration: float | None = None
    v_min: float | None = None
    v_max: float | None = None
    q_limits: bool = False
    profile: Any = None
    technology: str | None = None
    objective: str = "loss"
    weights: Any = None
    normalise: str = "range"
    loss_price_per_kwh: float | None = None
    energy_price_per_kwh: float | None = None
    hours_per_year: float | None = None
    capital_per_kw: float | None = None
    upkeep_per_kw: float | None = None
    interest: float | None = None
    lifetime_years: float | None = None

    def check(self, checks: InputChecks) -> None:
        checks.number("units", self.units, 1, whole=True)
        checks.choice("siting", self.siting, SITINGS)
        checks.number("power_factor", self.power_factor, 0.01, 1)
        for name in ("max_size_kw", "step_kw"):
            checks.number(name, getattr(self, name), 0, above=True)
        checks.number("max_penetration", self.max_penetration, 0, 10, above=True)
        for name in ("v_min", "v_max"):
            checks.number(name, getattr(self, name), 0, 2)
        if self.formula and self.siting != "sensitivity":
            checks.fault("applies only with --siting sensitivity", "--formula")
        checks.choice("objective", self.objective, COLUMNS)
        checks.choice("normalise", self.normalise, NORMALISATIONS)
        if self.weights is not None and self.objective != Request.objective:
            checks.fault("mixes the objectives, so leave out --objective", "--weights")
        for price in PRICES:
            checks.number(price.key, getattr(self, price.key), 0, price.high, above=price.positive)

    def tidied(self) -> Self:
        buses: dict[str, Any] = {name: bus_names(getattr(self, name)) for name in ("sites", "candidates", "exclude")}
        return replace(self, **buses, weights=weights_as_text(self.weights))


@dataclass(frozen=True, eq=False)
class Study:
    """`free` is the problem with every allowed bus as a candidate. It is `problem` itself under joint siting."""

    network: Network
    request: Request
    problem: Problem
    free: Problem
    ranking: pd.DataFrame
    prices: Prices
    weights: Floats | None = None
    scales: Scales | None = None

    @property
    def goals(self) -> dict[str, Objective]:
        return self.prices.goals(self.problem.grid, self.problem.profile.periods if self.problem.profile else None)

    def aiming_at(self, goal: Objective) -> Self:
        free = replace(self.free, goal=goal)
        return replace(self, free=free, problem=free if self.problem is self.free else replace(self.problem, goal=goal))

    def weighted(self, weights: Floats, scales: Scales | None = None) -> Self:
        if np.count_nonzero(weights) == 1:
            return replace(self, weights=weights).aiming_at(self.goals[WEIGHED[weights.argmax()]])
        scales = scales or Scales.of(self.problem, self.goals)
        return replace(self, weights=weights, scales=scales).aiming_at(scales.mix(weights, self.request.normalise))


def prepare(case: object, request: Request, checks: InputChecks, outputs: Outputs) -> Study:
    """Raises InputError with every fault, those already in `options` among them."""
    request = request.tidied()
    request.check(checks)
    weights = None if request.weights is None else read_weights(request.weights, checks)
    numbers_are_sound = not checks.faults
    network = checks.load(lambda case: load_network(case, q_limits=request.q_limits), case)
    read, periods = read_periods(request.profile, request.technology, network, checks)
    if read:
        request = replace(request, profile=read)
        network = replace(network, files=(*network.files, *read.files), warnings=(*network.warnings, *checks.warnings))
    outputs.check(checks, network.files)
    sites, allowed = _sites_and_allowed(request, network, checks)
    units = request.units or len(sites) or 1
    grid = (
        with_voltage_limits(network.grid, request.v_min, request.v_max, checks) if numbers_are_sound else network.grid
    )
    if numbers_are_sound:
        _check_sizes(request, grid, checks)
        if len(allowed) < units and not checks.faults and not sites:
            checks.fault(f"{units} units need as many buses, but only {len(allowed)} may take one", "--units")
    checks.raise_faults()

    power_flow = PowerFlow(grid, q_limits=request.q_limits)
    with warnings_noted(network.warnings):
        profile, base = None if periods is None else _over_time(power_flow, periods), power_flow.solve()
    ranking = ranked_buses(base, formula=request.formula)
    order, load = ranking.index.to_numpy(), grid.load_kw / grid.base_kva
    free = Problem(
        power_flow=power_flow,
        base=base,
        candidates=order[np.isin(order, allowed)],
        units=int(units),
        kvar_per_kw=kvar_per_kw(request.power_factor),
        size_limit=request.max_size_kw / grid.base_kva if request.max_size_kw else load,
        step=(request.step_kw or 0.0) / grid.base_kva,
        total_limit=request.max_penetration * load if request.max_penetration else math.inf,
        profile=profile,
    )
    problem = free
    if sites:
        problem = replace(free, candidates=order[np.isin(order, sites)], has_fixed_sites=units >= len(sites))
    if request.siting == "sensitivity":
        problem = at_top_ranked_sites(problem)
    prices = Prices.chosen(
        network.graph.graph, {} if periods is None else {"hours_per_year": _year_hours(periods)}, vars(request)
    )
    study = Study(network, request, problem, free, ranking.reset_index(drop=True), prices)
    return study.aiming_at(study.goals[request.objective]) if weights is None else study.weighted(weights)


def _over_time(power_flow: PowerFlow, periods: Periods) -> OverTime:
    distinct, base = periods.distinct(), follow_without_units(power_flow, periods, with_index=True)
    return OverTime(periods, distinct, distinct.reduced(), base)


def _year_hours(periods: Periods) -> float:
    """A profile of any other length stands for a common year."""
    return 8784.0 if round(periods.hours.sum()) == 8784 else 8760.0


def at_top_ranked_sites(problem: Problem) -> Problem:
    return replace(problem, candidates=problem.candidates[: problem.units], has_fixed_sites=True)


def _sites_and_allowed(request: Request, network: Network, checks: InputChecks) -> tuple[list[int], list[int]]:
    grid = network.grid
    named = {name: checks.buses(name, getattr(request, name), network) for name in ("sites", "candidates", "exclude")}
    sites, excluded = named["sites"], set(named["exclude"])

    def refuse(buses: Iterable[int], option: str, cause: str) -> None:
        if names := listed(dict.fromkeys(grid.buses[bus] for bus in buses)):
            checks.fault(f"bus {names} {cause}", option)

    for name in ("sites", "candidates"):
        if getattr(request, name) == []:
            checks.fault("names no bus", f"--{name}")
        refuse(
            (bus for bus in named[name] if grid.kind[bus] == SLACK),
            f"--{name}",
            "is a source, where a unit changes no loss",
        )
    refuse(
        (bus for bus in sites if sites.count(bus) > 1), "--sites", "is repeated; a bus takes one new unit, of any size"
    )
    offered = named["candidates"] or np.flatnonzero(grid.kind != SLACK).tolist()
    allowed = [bus for bus in dict.fromkeys(offered) if bus not in excluded]
    refuse(
        (bus for bus in sites if bus not in allowed and grid.kind[bus] != SLACK),
        "--sites",
        "is excluded or not a candidate",
    )
    return sites, allowed


def _check_sizes(request: Request, grid: Grid, checks: InputChecks) -> None:
    if grid.load_kw <= 0 and (not request.max_size_kw or request.max_penetration):
        checks.fault("the case has no load to measure sizes by; give --max-size-kw and no --max-penetration")
        return
    largest_kw = request.max_size_kw or grid.load_kw
    if request.max_penetration:
        largest_kw = min(largest_kw, request.max_penetration * grid.load_kw)
    if request.step_kw and request.step_kw > largest_kw * (1 + 1e-9):
        checks.fault(f"{request.step_kw:g} kW is more than the largest unit allowed, {largest_kw:g} kW", "--step-kw")
