"""The Pyomo model: the portfolio on the branch-flow block, with tangents for its cones."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from planner.framework.clock import Clock
from planner.optimisation.branch_flow.equations import BranchFlow, Injection
from planner.optimisation.branch_flow.network import State, demand_by_period
from planner.optimisation.branch_flow.tangents import Tangents
from planner.optimisation.coverage import feeder_of, power_flow_of
from planner.optimisation.matrix import ABSENT, Solution
from planner.optimisation.refinement import Refinement
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import held
from planner.optimisation.solvers.conversion import add_to_pyomo
from planner.studies.invest.problem.definition import Plan, Problem
from planner.studies.invest.problem.portfolio import Portfolio
from planner.studies.invest.proof.cuts import CutMaker
from planner.studies.invest.search.sizing import Sized, Sizing, evaluate

# A plan with more units is sized again only if the model's own dispatch fails, since that is slow.
MOST_SITES_SIZED = 8
SIZING_SECONDS = 10.0


class ConeModel:
    """Sites are indexed by the technology's name and the bus's, and periods by their number from 0."""

    def __init__(self, problem: Problem, *, has_site_choice: bool = True) -> None:
        """Without `has_site_choice`, every site may be built at no cost, and `build` need not be a whole number."""
        self.problem = problem
        self._has_site_choice = has_site_choice
        self._feeder = feeder_of(problem)
        self._maker = CutMaker(problem)
        self.portfolio = self._portfolio()
        self.model: Any = pyo.ConcreteModel("investment")
        labels = [(site.technology.name, problem.model.layout.buses[site.bus]) for site in problem.sites]
        self.model.sites = pyo.Set(initialize=labels, dimen=2)
        self._variables = add_to_pyomo(self.portfolio.programme, self.model, self._axes(labels))
        self._devices_at: dict[str, list[int]] = {}
        for device, (_, bus) in enumerate(labels):
            self._devices_at.setdefault(bus, []).append(device)

        demand = demand_by_period(self._feeder, problem.periods)
        self._flow = BranchFlow(
            self.model, self._feeder, demand, self._injection, q_limits=power_flow_of(problem).q_limits
        )
        self.model.source_balance = pyo.Constraint(
            self._flow.periods, rule=lambda model, period: model.metered_kw[period] == self._flow.source_kw(period)
        )
        self.tangents = Tangents(self._flow)
        self.add_tangents_at(Plan.idle((), len(problem.periods)))

    def add_tangents_at(self, plan: Plan) -> None:
        """Make the model exact at this plan's power flows."""
        states, _ = self._maker.states_at(self._maker.by_bus(plan.buses, plan.output_kw + 1j * plan.reactive_kvar))
        for period, (power, v_squared) in enumerate(zip(states.power.T, states.v_squared.T, strict=True)):
            self.tangents.add_at(period, State(power.real, power.imag, np.abs(power) ** 2 / v_squared, v_squared))

    def chosen(self) -> Plan:
        """The plan of the solution that is loaded, without the sites of no size.

        The model lets storage charge as it discharges. It gets the one power that changes its energy by as much.
        """
        portfolio = self.portfolio
        solution = Solution(np.array([variable.value or 0.0 for variable in self._variables]), math.nan, math.nan)
        plan = portfolio.plan(solution)
        one_way = portfolio.by_site(lambda site: math.sqrt(site.technology.round_trip_efficiency))
        drawn_kw = solution.of(portfolio.output) / one_way - solution.of(portfolio.charge) * one_way
        output_kw = np.where(drawn_kw > 0, drawn_kw * one_way, drawn_kw / one_way)
        most_kvar = np.abs(output_kw) * portfolio.by_site(lambda site: site.technology.kvar_per_kw)
        plan = replace(plan, output_kw=output_kw, reactive_kvar=np.clip(plan.reactive_kvar, -most_kvar, most_kvar))
        is_built = plan.sizes_kw > 0
        if self._has_site_choice:  # a solver's tolerance leaves traces at the other sites
            is_built &= solution.of(portfolio.build) > 0.5
        return plan.only(np.flatnonzero(is_built))

    def values_of(self, plan: Plan) -> list[tuple[Any, float]]:
        """The variables of the sizes and of the active dispatch, each with its value in the plan."""
        portfolio = self.portfolio
        devices = [portfolio.sites.index(site) for site in plan.sites]
        sizes_kw, output_kw = np.zeros(portfolio.size.shape), np.zeros(portfolio.output.shape)
        sizes_kw[devices] = plan.sizes_kw
        output_kw[:, devices] = plan.output_kw
        columns = np.concatenate([portfolio.size, portfolio.output.ravel(), portfolio.charge.ravel()])
        values = np.concatenate([sizes_kw, np.maximum(output_kw, 0).ravel(), np.maximum(-output_kw, 0).ravel()])
        exists = columns != ABSENT
        return list(zip((self._variables[column] for column in columns[exists]), values[exists].tolist(), strict=True))

    def _portfolio(self) -> Portfolio:
        problem, sites = self.problem, self.problem.sites
        portfolio = self._maker.ceilings.relaxed_portfolio(sites)
        for technology in problem.technologies:
            if technology.max_units is not None:
                members = np.flatnonzero([site.technology is technology for site in sites])
                portfolio.limit_units(members, technology.max_units)
        portfolio.programme.set_whole(portfolio.build, self._has_site_choice)
        portfolio.programme.set_whole(portfolio.steps)
        portfolio.programme.set_whole(portfolio.separate(portfolio.is_exchange))
        return portfolio

    def _axes(self, labels: list[tuple[str, str]]) -> dict[str, list[Any]]:
        axes: dict[str, list[Any]] = {}
        for name, columns in self.portfolio.programme.columns.items():
            periods = range(len(columns))
            axes[name] = [periods] if columns.ndim == 1 else [periods, labels]
        return axes | {"build": [labels], "size_kw": [labels], "steps": [labels]}

    def _injection(self, period: int, bus: str) -> Injection:
        def total(columns: np.ndarray) -> Any:
            at_bus = columns[period, self._devices_at.get(bus, [])]
            return sum(self._variables[column] for column in at_bus if column != ABSENT)

        portfolio = self.portfolio
        return Injection(p_kw=total(portfolio.output) - total(portfolio.charge), q_kvar=total(portfolio.reactive))


class ConeRefinement(Refinement[Plan]):
    first_gap = 0.02

    def __init__(self, built: ConeModel, settings: SolveSettings, clock: Clock, *, extended: bool = False) -> None:
        super().__init__(built.model, settings, clock, extended=extended)
        self._built = built
        self._problem = built.problem
        self.found: list[Sized] = []

    def consider(self, sized: Sized | None) -> None:
        if sized is None:
            return
        if not self.clock.expired:
            self._built.add_tangents_at(sized.plan)
        if not sized.excess and (not self.extended or self._allows(sized.plan)):
            self.plans[sized.plan] = sized.cost
            self.found.append(sized)

    def use_solution(self) -> bool:
        problem = self._problem
        tolerance_kw = self.gap / 10 * problem.peak_load_kw * abs(self.bound) / problem.cost_scale
        was_cut = False
        if not self.clock.expired:
            was_cut = self._built.tangents.cut_off_solution(min(tolerance_kw, 1e-3 * problem.peak_load_kw))
        plan = self._built.chosen()
        own, _ = evaluate(problem, plan)
        self.consider(own)
        if own.excess or len(plan.sites) <= MOST_SITES_SIZED:
            sizing = Sizing(problem, plan.sites)
            if self.extended:
                sizing.hold_sizes(plan.sizes_kw)
            self.consider(sizing.run(self.clock.within(SIZING_SECONDS), plan))
        return was_cut

    def _allows(self, plan: Plan) -> bool:
        """Whether the user's constraints do."""
        with held(self._built.values_of(plan)) as possible:
            return possible and self.solver.solve(1.0).has_solution
