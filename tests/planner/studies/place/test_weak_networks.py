"""The default method on networks where most sizes make the power flow diverge."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import planner
from planner.framework.common_options import DEFAULT_GAP
from planner.studies.place.proof.nodal import cuts
from tests.helpers import matpower_case


def weak_ring():
    """A large load beside the source, and two small ones on a ring of long lines."""
    graph = nx.MultiDiGraph(base_mva=10.0)
    graph.add_node("1", type="slack")
    for bus, load_kw in (("2", 40_000.0), ("3", 200.0), ("4", 200.0)):
        graph.add_node(bus, load_kw=load_kw, load_kvar=load_kw / 4)
    for start, end, r_pu, x_pu in (("1", "2", 1e-5, 1e-3), ("2", "3", 1, 3), ("3", "4", 0.5, 0.5), ("2", "4", 1, 3)):
        graph.add_edge(start, end, r_pu=r_pu, x_pu=x_pu)
    return graph


def random_network(rng):
    """Radial or meshed. Loads differ up to a thousandfold, and each line is about as weak as its load allows."""
    size = int(rng.integers(4, 8))
    loads_mw = 10 ** rng.uniform(-3 * rng.random(), 0, size)
    parents = [int(rng.integers(bus)) if bus else -1 for bus in range(size)]
    carried_mw = loads_mw.copy()
    for bus in range(size - 1, 0, -1):
        carried_mw[parents[bus]] += carried_mw[bus]
    graph = nx.MultiDiGraph(base_mva=1.0)
    graph.add_node("0", type="slack")
    ends = [(parents[bus], bus) for bus in range(1, size)]
    ends += [tuple(rng.choice(size, 2, replace=False)) for _ in range(rng.integers(3))]
    for bus in range(1, size):
        graph.add_node(str(bus), load_kw=1000 * loads_mw[bus], load_kvar=1000 * loads_mw[bus] * rng.uniform(0, 0.5))
    for start, end in ends:
        r_pu = 10 ** rng.uniform(-4, -1.5) / carried_mw[[start, end]].min()
        graph.add_edge(str(start), str(end), r_pu=r_pu, x_pu=r_pu * rng.uniform(0.5, 4))
    return graph


@pytest.mark.parametrize("v_min", [None, 0.97])
def test_sizing_does_not_start_where_the_flow_diverges(v_min):
    result = planner.place(weak_ring(), v_min=v_min)
    assert result.loss_kw == pytest.approx(3.737, abs=1e-3)


def test_five_units_cut_the_loss_of_case300(monkeypatch):
    monkeypatch.setattr(cuts, "MOST_NODES_TO_RELAX", 0)  # the relaxation takes seconds here, and is not under test
    result = planner.place(matpower_case("case300"), units=5, v_min=0.8, v_max=1.2, evaluations=8000)
    assert len(result.plan) == 5
    assert result.loss_kw < 0.92 * result.base_loss_kw


@settings(max_examples=settings.default.max_examples // 2)
@given(st.integers(0, 10**6))
def test_auto_is_never_worse_than_greedy_or_than_itself_with_fewer_units(seed):
    rng = np.random.default_rng(seed)
    graph = random_network(rng)
    options = {"v_min": rng.choice([0.8, 0.97]), "v_max": rng.choice([1.01, 1.2]), "power_factor": rng.choice([1, 0.9])}
    try:
        planner.flow(graph)
    except planner.ConvergenceError:
        assume(False)

    with_fewer_kw = np.inf
    for units in (1, 2, 3):
        auto = planner.place(graph, units=units, **options)
        greedy = planner.place(graph, units=units, method="greedy", **options)
        to_beat_kw = min(with_fewer_kw, greedy.loss_kw or np.inf)
        allowance = DEFAULT_GAP if auto.status == "optimal" else 1e-12
        with_fewer_kw = auto.loss_kw or np.inf
        assert with_fewer_kw <= to_beat_kw * (1 + allowance)
