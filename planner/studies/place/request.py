"""A user's question about placement, checked and turned into a problem."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from networks.any_network import AnyNetwork
from networks.arguments import argument, mention
from networks.arrays import Floats
from networks.errors import Fault, InputError, listed, warnings_noted
from networks.model import Layout
from networks.periods import Periods, snapshot
from networks.schema import PRICES
from planner.framework.checks import InputChecks, bus_names
from planner.framework.clock import Clock
from planner.framework.common_options import Outputs, WritesScript
from planner.framework.options import Number
from planner.framework.outputs import check_outputs
from planner.operation.candidates import eligible_buses
from planner.operation.conditions import PreparedCase, prepare_case
from planner.operation.plans import Technology
from planner.operation.ranking import ranked_buses
from planner.operation.scripts import check_script_destination
from planner.operation.time_series import TimeSeries, solve_base_case
from planner.studies.place.methods.mixing import Scales
from planner.studies.place.options import PlaceQuestion
from planner.studies.place.problem.definition import Horizon, Problem
from planner.studies.place.problem.objectives import WEIGHED, Objective, read_weights, weights_as_text
from planner.studies.place.problem.prices import Prices

HOURS_IN_A_YEAR = 8760.0
HOURS_IN_A_LEAP_YEAR = 8784.0


@dataclass(frozen=True, eq=False)
class Request:
    """A question that has passed its checks, as plain data. `sites` is empty unless the user named them."""

    case: PreparedCase
    question: PlaceQuestion
    sites: list[int]
    allowed: list[int]
    units: int
    weights: Floats | None


@dataclass(frozen=True, eq=False)
class Study:
    """`free` is the problem with every allowed bus as a candidate. It is `problem` itself under joint siting."""

    request: Request
    problem: Problem
    free: Problem
    ranking: pd.DataFrame
    prices: Prices
    weights: Floats | None = None
    scales: Scales | None = None

    @property
    def network(self) -> AnyNetwork:
        return self.request.case.network

    @property
    def question(self) -> PlaceQuestion:
        return self.request.question

    @property
    def objectives(self) -> dict[str, Objective]:
        return self.prices.objectives(self.problem.layout, self.problem.horizon.periods)

    def require_stability_index(self, option: str) -> None:
        """Raises InputError if the network has none. `option` is the name of the argument that asks for it."""
        reason = self.problem.model.no_stability_index
        if reason:
            raise InputError(Fault(f"{reason}, so leave stability out", argument(option)))

    def aiming_at(self, objective: Objective) -> Self:
        free = replace(self.free, objective=objective)
        problem = free if self.problem is self.free else replace(self.problem, objective=objective)
        return replace(self, free=free, problem=problem)

    def weighted(self, weights: Floats, scales: Scales | None) -> Self:
        """A single objective needs no scales."""
        if scales is None or np.count_nonzero(weights) == 1:
            return replace(self, weights=weights).aiming_at(self.objectives[WEIGHED[weights.argmax()]])
        return replace(self, weights=weights, scales=scales).aiming_at(scales.mix(weights, self.question.normalise))

    def as_asked(self, clock: Clock) -> Self:
        """Aiming at the question's objective or weights. Finding the scales of a mix takes some of the clock's time."""
        weights = self.request.weights
        if self.question.objective == "stability":
            self.require_stability_index("objective")
        if weights is None:
            return self.aiming_at(self.objectives[self.question.objective])
        if weights[WEIGHED.index("stability")]:
            self.require_stability_index("weights")
        is_mix = np.count_nonzero(weights) > 1
        return self.weighted(weights, Scales.of(self.problem, self.objectives, clock) if is_mix else None)


def prepare(case: object, question: PlaceQuestion, checks: InputChecks, outputs: Outputs) -> Study:
    """`checks` has seen the options' own checks. Raises InputError with every fault, its earlier ones among them."""
    return study_as_asked(checked_request(case, question, checks, outputs))


def study_as_asked(request: Request) -> Study:
    """With no time limit, so that the same request always gives the same study."""
    return build_study(request).as_asked(Clock())


def build_study(request: Request, base: TimeSeries | None = None) -> Study:
    """With the solvers, and aiming at the mean loss. `base` saves solving a profile's periods again."""
    case, question = request.case, request.question
    model = case.build_model()
    layout = model.layout
    with warnings_noted(case.network.warnings):
        base = base or solve_base_case(model, case.periods, with_stability=True)
        nominal = base
        if not case.periods.is_snapshot:
            nominal = solve_base_case(model, snapshot(len(layout.buses), case.technology), with_stability=True)
    ranking = ranked_buses(nominal, formula=question.formula)
    best_first = ranking.index.to_numpy()
    load = layout.load_kw / layout.base_kva
    free = Problem(
        model=model,
        horizon=Horizon.of(base),
        nominal=nominal,
        technology=Technology.at_power_factor(case.technology, question.power_factor),
        candidates=best_first[np.isin(best_first, request.allowed)],
        units=request.units,
        size_limit=question.max_size_kw / layout.base_kva if question.max_size_kw else load,
        step=(question.step_kw or 0.0) / layout.base_kva,
        total_limit=question.max_penetration * load if question.max_penetration else math.inf,
    )
    problem = free
    if request.sites:
        sites = best_first[np.isin(best_first, request.sites)]
        problem = replace(free, candidates=sites, has_fixed_sites=request.units >= len(sites))
    if question.siting == "sensitivity":
        problem = problem.at_top_ranked_sites()
    prices = Prices.chosen(case.network.settings, _length_of_year(case.periods), vars(question))
    return Study(request, problem, free, ranking.reset_index(drop=True), prices)


def _length_of_year(periods: Periods) -> dict[str, float]:
    """A profile of any other length stands for a common year."""
    if periods.is_snapshot:
        return {}
    is_leap_year = round(periods.hours.sum()) == HOURS_IN_A_LEAP_YEAR
    return {"hours_per_year": HOURS_IN_A_LEAP_YEAR if is_leap_year else HOURS_IN_A_YEAR}


def checked_request(source: object, question: PlaceQuestion, checks: InputChecks, outputs: Outputs) -> Request:
    _check_combinations(question, checks)
    weights_text = weights_as_text(question.weights)
    weights = None if weights_text is None else read_weights(weights_text, checks)
    are_options_sound = not checks.faults
    case = prepare_case(source, question, checks)
    question = replace(
        question,
        sites=bus_names(question.sites),
        candidates=bus_names(question.candidates),
        exclude=bus_names(question.exclude),
        weights=weights_text,
        profile=case.profile,
    )
    check_outputs(outputs, checks, case.network.files, case.network)
    if isinstance(outputs, WritesScript):
        check_script_destination(outputs, case, checks)
    sites, allowed = _sites_and_allowed(question, case.network, checks)
    units = question.units or len(sites) or 1
    if are_options_sound:
        _check_sizes(question, case.network.layout, checks)
        if len(allowed) < units and not checks.faults and not sites:
            checks.fault(f"{units} units need as many buses, but only {len(allowed)} may take one", argument("units"))
    checks.raise_faults()
    return Request(case, question, sites, allowed, int(units), weights)


def _check_combinations(question: PlaceQuestion, checks: InputChecks) -> None:
    if question.formula and question.siting != "sensitivity":
        checks.fault(f"applies only with {mention('siting', 'sensitivity')}", argument("formula"))
    if question.weights is not None and question.objective != PlaceQuestion.objective:
        checks.fault(f"mixes the objectives, so leave out {mention('objective')}", argument("weights"))
    for price in PRICES:
        checks.require(price.key, getattr(question, price.key), Number(0, price.high, above=price.positive))


def _sites_and_allowed(
    question: PlaceQuestion, network: AnyNetwork, checks: InputChecks
) -> tuple[list[int], list[int]]:
    layout = network.layout
    sites = checks.buses("sites", question.sites, network)
    candidates = checks.buses("candidates", question.candidates, network)
    excluded = set(checks.buses("exclude", question.exclude, network))

    def refuse(buses: Iterable[int], option: str, cause: str) -> None:
        names = listed(dict.fromkeys(layout.buses[bus] for bus in buses))
        if names:
            checks.fault(f"bus {names} {cause}", argument(option))

    for option, buses in (("sites", sites), ("candidates", candidates)):
        if getattr(question, option) == []:
            checks.fault("names no bus", argument(option))
        sources = [bus for bus in buses if layout.is_source[bus]]
        refuse(sources, option, "is a source, where a unit changes no loss")
    repeated = [bus for bus in sites if sites.count(bus) > 1]
    refuse(repeated, "sites", "is repeated; a bus takes one new unit, of any size")

    is_eligible = eligible_buses(layout, checks, three_phase=question.three_phase, level_kv=question.level_kv)
    offered = candidates or range(len(layout.buses))
    allowed = [bus for bus in dict.fromkeys(offered) if is_eligible[bus] and bus not in excluded]
    forbidden = [bus for bus in sites if bus not in allowed and not layout.is_source[bus]]
    refuse(forbidden, "sites", "is excluded or not a candidate")
    return sites, allowed


def _check_sizes(question: PlaceQuestion, layout: Layout, checks: InputChecks) -> None:
    if layout.load_kw <= 0 and (not question.max_size_kw or question.max_penetration):
        remedy = f"give {mention('max_size_kw')} and no {mention('max_penetration')}"
        checks.fault(f"the case has no load to measure sizes by; {remedy}")
        return
    largest_kw = question.max_size_kw or layout.load_kw
    if question.max_penetration:
        largest_kw = min(largest_kw, question.max_penetration * layout.load_kw)
    if question.step_kw and question.step_kw > largest_kw * (1 + 1e-9):
        cause = f"{question.step_kw:g} kW is more than the largest unit allowed, {largest_kw:g} kW"
        checks.fault(cause, argument("step_kw"))
