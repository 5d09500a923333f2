import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from tests.helpers import IEEE33_LOSS_KW, faults_of
from tests.random_feeders import random_study

METHODS = ["sweep", "newton", "fast-decoupled"]


def test_cut_off_buses_are_named_with_their_load(ieee33):
    ieee33.edges["6", "7", 0]["in_service"] = False
    (fault,) = faults_of(ieee33)
    assert "12 buses" in fault and "1.075 MW" in fault
    assert ", ".join(map(str, range(7, 19))) in fault


def test_a_spare_bus_without_load_is_left_out_with_a_warning(ieee33):
    ieee33.add_node("spare", base_kv=12.66)
    result = planner.flow(ieee33)
    assert result.loss_kw == pytest.approx(IEEE33_LOSS_KW)
    assert "spare" in result.warnings[0]


@pytest.mark.parametrize("method", METHODS)
def test_a_parallel_line_written_backwards(ieee33, method):
    ieee33.add_edge("3", "2", r_ohm=0.493, x_ohm=0.2511)
    assert planner.flow(ieee33, method=method).loss_kw == pytest.approx(173.985, abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_switch_is_the_same_as_one_bus(ieee33, method):
    merged = ieee33.copy()
    for key in ("load_kw", "load_kvar"):
        merged.nodes["6"][key] += merged.nodes["7"][key]
    merged.add_edge("6", "8", **merged.edges["7", "8", 0])
    merged.remove_node("7")
    ieee33.edges["6", "7", 0].update(r_ohm=0, x_ohm=0)
    result = planner.flow(ieee33, method=method)
    assert result.loss_kw == pytest.approx(planner.flow(merged).loss_kw, rel=1e-8)
    flows = result.branches.set_index(["from_bus", "to_bus"])["p_kw"]
    assert flows["6", "7"] == pytest.approx(flows["7", "8"] + 200)


@pytest.mark.parametrize("method", ["exact", "milp", "auto"])
def test_a_rated_switch_limits_the_plan(ieee33, method):
    ieee33.edges["6", "7", 0].update(r_ohm=0, x_ohm=0, rating_kva=560)
    result = planner.place(ieee33, method=method, candidates=[6, 8, 12, 30])
    assert result.status == "optimal"
    assert result.branches["loading_after_pct"].max() == pytest.approx(100, abs=1e-3)
    assert "The rating binds on branch 6-7." in result.notes


def test_units_at_one_bus_add_up(ieee33):
    one = planner.flow("ieee33", dg=[("18", 1000)]).loss_kw
    assert planner.flow("ieee33", dg=[("18", 500), ("18", 500)]).loss_kw == pytest.approx(one)
    ieee33.nodes["18"]["generators"] = [{"p_kw": 500}, {"p_mw": 0.5}, {"p_kw": 70, "in_service": False}]
    assert planner.flow(ieee33).loss_kw == pytest.approx(one)


def holding_voltage(graph):
    graph.nodes["18"].update(type="pv", v_set_pu=1.0, generators=[{"p_mw": 0, "q_min_mvar": -0.1, "q_max_mvar": 0.1}])
    return graph


def test_a_generator_at_its_reactive_limit_misses_its_set_point(ieee33):
    limited = planner.flow(holding_voltage(ieee33), q_limits=True)
    assert limited.buses.set_index("bus").loc["18", "generation_kvar"] == pytest.approx(100)
    assert "bus 18" in limited.warnings[0] and "misses its set-point" in limited.warnings[0]
    free = planner.flow(ieee33)
    assert free.buses.set_index("bus").loc["18", "v_pu"] == pytest.approx(1)
    assert "outside its reactive limits" in free.warnings[0]


@pytest.mark.parametrize("q_limits", [False, True])
def test_a_feeder_that_holds_a_voltage_falls_back_on_the_model(ieee33, q_limits):
    arguments = {"candidates": [6, 14, 30], "q_limits": q_limits}
    result = planner.place(holding_voltage(ieee33), method="exact", **arguments)
    searched = planner.place(ieee33, method="eo", evaluations=900, polish=True, **arguments)
    assert result.status == "optimal"
    assert result.bound <= searched.loss_kw + 1e-6
    assert result.loss_kw == pytest.approx(searched.loss_kw, rel=1e-4)


def test_two_feeders_with_their_own_sources(ieee33):
    both = nx.union(ieee33, ieee33, rename=("a", "b"))
    assert planner.flow(both).loss_kw == pytest.approx(2 * IEEE33_LOSS_KW)
    result = planner.place(both, units=2)
    assert (result.status, list(result.plan["bus"])) == ("optimal", ["a6", "b6"])
    assert result.loss_kw == pytest.approx(2 * 103.9659, abs=1e-3)


@pytest.mark.parametrize("second_source", [False, True])
def test_a_loop_gets_a_proven_plan(ieee33, second_source):
    if second_source:
        ieee33.nodes["18"]["type"] = "slack"
    else:
        ieee33.edges["18", "33", 0]["in_service"] = True
    result = planner.place(ieee33)
    assert result.status == "optimal"
    assert result.bound <= result.loss_kw < result.base_loss_kw
    assert result.loss_kw == pytest.approx(planner.place(ieee33, method="greedy").loss_kw, rel=1e-4)


def test_a_transformer_in_ohms_needs_its_side():
    graph = nx.DiGraph()
    graph.add_node("hv", type="slack", base_kv=20)
    graph.add_node("lv", base_kv=0.4, load_kw=300, load_kvar=100)
    graph.add_edge("hv", "lv", r_ohm=10, x_ohm=40)
    assert "could refer to either side" in faults_of(graph)[0]
    losses = []
    for branch in (
        {"r_ohm": 10, "x_ohm": 40, "base_kv": 20},
        {"r_ohm": 0.004, "x_ohm": 0.016, "base_kv": 0.4},
        {"r (%)": 1, "x (%)": 4, "base_kva": 400},
    ):
        graph.edges["hv", "lv"].clear()
        graph.edges["hv", "lv"].update(branch)
        losses.append(planner.flow(graph).loss_kw)
    assert losses == pytest.approx([2.5936] * 3, abs=1e-4)


def test_a_plain_graph_built_by_hand():
    graph = nx.Graph()
    graph.add_node(1, type="slack", base_kv=10)
    graph.add_node(2, base_kv=10, load_mw=np.float64(1), colour="red")
    graph.add_edge(2, 1, r_ohm=1, x_ohm=0)
    result = planner.flow(graph)
    # V (1 - V) = 0.01 pu, and the loss is (1 - V)^2 / 0.01.
    assert result.loss_kw == pytest.approx(1000 * (0.5 - 0.24**0.5) ** 2 / 0.01)
    assert "colour" in result.warnings[0]
    graph.edges[1, 2]["tap"] = 1.02
    assert "needs a side" in faults_of(graph)[0]


def test_faults_in_a_graph_name_the_bus_or_branch(ieee33):
    ieee33.nodes["5"]["load_kw"] = float("nan")
    ieee33.nodes["6"]["load_mw"] = 7
    del ieee33.edges["2", "3", 0]["x_ohm"]
    assert sorted(fault.split(":")[0] for fault in faults_of(ieee33)) == [
        "graph, branch 2-3, column x_ohm",
        "graph, bus 5, column load_kw",
        "graph, bus 6, column load_mw",
    ]


@given(st.integers(0, 10**6), st.randoms(use_true_random=False))
def test_names_and_order_change_no_result(seed, random):
    graph, options = random_study(seed)
    names = dict(zip(graph, random.sample([f"n{number}" for number in range(99)], len(graph)), strict=True))
    other = nx.MultiDiGraph(**graph.graph)
    other.add_nodes_from((names[bus], graph.nodes[bus]) for bus in random.sample(list(graph), len(graph)))
    for start, end, branch in random.sample(list(graph.edges(data=True)), graph.number_of_edges()):
        ends = [names[start], names[end]]
        other.add_edge(*(ends if "tap" in branch else random.sample(ends, 2)), **branch)
    assert planner.flow(other).loss_kw == pytest.approx(planner.flow(graph).loss_kw, abs=1e-7)
    ranked = [dict(planner.rank(case).ranking.to_numpy()) for case in (graph, other)]
    assert {names[bus]: value for bus, value in ranked[0].items()} == pytest.approx(ranked[1], abs=1e-9)
    first, second = (planner.place(case, method="exact", gap=1e-6, **options) for case in (graph, other))
    assert first.status == second.status
    assert (first.loss_kw or 0) == pytest.approx(second.loss_kw or 0, rel=2e-6, abs=1e-7)


def behind_twin_transformers():
    """Two busbars on each side, coupled by switches, and a feeder from each of the lower ones."""
    graph = nx.MultiDiGraph(base_mva=10.0)
    graph.add_node("high 1", type="slack", base_kv=110.0)
    graph.add_node("high 2", base_kv=110.0)
    for bus, load_kw in (("low 1", 0.0), ("low 2", 300.0), ("a", 2500.0), ("b", 3100.0), ("c", 1200.0)):
        graph.add_node(bus, base_kv=20.0, load_kw=load_kw, load_kvar=load_kw / 3)
    graph.add_edge("high 1", "high 2", r_pu=0.0, x_pu=0.0)
    graph.add_edge("low 1", "low 2", r_pu=0.0, x_pu=0.0)
    graph.add_edge("high 1", "low 1", r_pu=0.002, x_pu=0.05, tap=0.98, g_pu=0.001)
    graph.add_edge("high 2", "low 2", r_pu=0.003, x_pu=0.04, tap=0.98, g_pu=0.001)
    for start, end in (("low 1", "a"), ("a", "b"), ("low 2", "c")):
        graph.add_edge(start, end, r_pu=0.01, x_pu=0.01)
    return graph


@pytest.mark.parametrize("method", ["exact", "milp"])
@pytest.mark.parametrize("rating_a", [None, 8.0])
def test_a_feeder_behind_twin_transformers_is_radial(method, rating_a):
    graph = behind_twin_transformers()
    if rating_a:
        graph.edges["high 2", "low 2", 0]["rating_a"] = rating_a
    by_sweep, by_newton = (planner.flow(graph, method=flow_method) for flow_method in ("sweep", "newton"))
    assert by_sweep.loss_kw == pytest.approx(by_newton.loss_kw, rel=1e-8)
    result = planner.place(graph, method=method)
    assert result.status == "optimal"
    assert result.loss_kw == pytest.approx(planner.place(graph, method="greedy").loss_kw, rel=1e-4)
    assert any("rating binds" in note for note in result.notes) == bool(rating_a)


def test_a_rated_switch_in_a_loop_makes_the_network_meshed():
    graph = behind_twin_transformers()
    graph.edges["low 1", "low 2", 0]["rating_kva"] = 5000.0
    with pytest.raises(planner.InputError, match="rated switch low 1-low 2 is in a loop"):
        planner.flow(graph, method="sweep")
