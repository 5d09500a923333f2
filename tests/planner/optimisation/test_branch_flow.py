"""The Pyomo block of a feeder, over several periods, against an AC flow that shares no code with it."""

import numpy as np
import pyomo.environ as pyo
import pytest

import planner
from networks.flow.feeder import build_feeder
from networks.grid import compile_grid
from planner.framework.clock import Clock
from planner.optimisation.branch_flow.equations import BranchFlow, Injection
from planner.optimisation.branch_flow.tangents import Tangents
from planner.optimisation.solvers import Solver
from tests.random_feeders import DenseFlow, random_feeder

LOAD_FACTORS = np.array([1.0, 0.4, 0.7])
OUTPUTS_KW = np.array([0.0, 2500.0, 300.0])
SITE = 4
KVAR_PER_KW = 0.2


def feeder_graph(seed):
    graph = random_feeder(np.random.default_rng(seed), 7)
    graph.nodes["0"]["load_kw"] = 40.0
    for _, bus in graph.nodes(data=True):
        bus.update(v_min_pu=0.5, v_max_pu=1.5)
    return graph


def build(graph):
    """A unit at one bus, with an output for each period. The block is a part of the model."""
    feeder = build_feeder(compile_grid(planner.read_network(graph)))
    demand = feeder.demand + np.outer(LOAD_FACTORS - 1, feeder.grid.load[feeder.bus])
    model = pyo.ConcreteModel()
    model.output_kw = pyo.Var(range(len(demand)), bounds=(0, 5000))
    model.network = pyo.Block()

    def injection(period, bus):
        if bus != str(SITE):
            return Injection()
        return Injection(model.output_kw[period], KVAR_PER_KW * model.output_kw[period])

    flow = BranchFlow(model.network, feeder, demand, injection)
    return model, flow, Tangents(flow)


def build_with_fixed_outputs(graph):
    model, flow, tangents = build(graph)
    for period, output_kw in enumerate(OUTPUTS_KW):
        model.output_kw[period].bounds = (output_kw, output_kw)
    currents = [flow.current_squared(period, link) for period in flow.periods for link in flow.links]
    model.objective = pyo.Objective(expr=sum(currents))
    return model, flow, tangents


def refine(model, tangents):
    solver = Solver("highs", model, Clock())
    for _ in range(60):
        assert solver.solve(0.0).has_solution
        if not tangents.cut_off_solution(1e-4):
            return
    pytest.fail("the tangents did not settle")


def ac_flow(graph, outputs_kw):
    """The voltages, the loss, each branch's kVA and amperes, and the source power, for each period."""
    dense = DenseFlow(graph)
    load = np.array([complex(bus["load_kw"], bus["load_kvar"]) for _, bus in graph.nodes(data=True)]) / 1000
    added = np.outer(1 - LOAD_FACTORS, load)
    added[:, SITE] += outputs_kw / 1000 * complex(1, KVAR_PER_KW)
    voltage, loss_kw, kva, amperes = dense.solve(added)
    drawn = voltage**2 @ dense.shunt.real - (dense.injection + added).real.sum(axis=1)
    return {"voltage": voltage, "loss": loss_kw, "kva": kva, "a": amperes, "source": 1000 * drawn + loss_kw}


@pytest.mark.parametrize("seed", range(4))
def test_each_period_settles_on_the_ac_flow(seed):
    graph = feeder_graph(seed)
    model, flow, tangents = build_with_fixed_outputs(graph)
    refine(model, tangents)
    expected = ac_flow(graph, OUTPUTS_KW)
    for period in flow.periods:
        assert pyo.value(flow.loss_kw(period)) == pytest.approx(expected["loss"][period], abs=0.01)
        assert pyo.value(flow.source_kw(period)) == pytest.approx(expected["source"][period], abs=0.01)
        voltage = np.sqrt(flow.solved_state(period).v_squared) * np.abs(flow.feeder.turns)
        assert voltage == pytest.approx(expected["voltage"][period, flow.feeder.bus], abs=1e-5)


def test_tangents_at_a_solution_make_the_model_exact_in_one_solve():
    graph = feeder_graph(0)
    settled_model, settled, tangents = build_with_fixed_outputs(graph)
    refine(settled_model, tangents)
    model, flow, tangents = build_with_fixed_outputs(graph)
    for period in flow.periods:
        tangents.add_at(period, settled.solved_state(period))
    Solver("highs", model, Clock()).solve(0.0)
    losses_kw = [pyo.value(flow.loss_kw(period)) for period in flow.periods]
    assert losses_kw == pytest.approx(ac_flow(graph, OUTPUTS_KW)["loss"], abs=0.01)


@pytest.mark.parametrize(("measure", "rating"), [("kva", 2000.0), ("a", 120.0)])
def test_a_rating_limits_the_output_in_every_period(measure, rating):
    graph = feeder_graph(0)
    for *_, branch in graph.edges(data=True):
        branch[f"rating_{measure}"] = rating
    model, flow, tangents = build(graph)
    # The high price on loss keeps the model from burning power to make room.
    model.objective = pyo.Objective(expr=sum(3 * flow.loss_kw(t) - model.output_kw[t] for t in flow.periods))
    refine(model, tangents)
    outputs_kw = np.array([output.value for output in model.output_kw.values()])
    assert ac_flow(graph, outputs_kw)[measure].max(axis=1) == pytest.approx(rating, rel=1e-4)
