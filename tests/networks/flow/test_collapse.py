"""A poor start never leads to a collapsed solution."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from networks.flow.nodal import NodalModel
from tests.seven_buses import RING_LOSS_KW, matpower_feeder

STARTS = st.tuples(st.floats(0.01, 1.9), st.sampled_from([0, 0, 30, -90, 150, 180]))


@pytest.fixture
def mistyped(tmp_path):
    (tmp_path / "ring.m").write_text(matpower_feeder(ring=True, starts={5: (0.1, 0)}))
    return tmp_path / "ring.m"


@pytest.mark.parametrize("method", ["auto", "newton", "fast-decoupled"])
def test_a_mistyped_start_voltage_does_no_harm(mistyped, method):
    result = planner.flow(mistyped, method=method)
    assert (result.loss_kw, result.v_min_pu) == pytest.approx((RING_LOSS_KW, 0.97375), abs=1e-3)


def test_nor_does_it_in_a_batch(mistyped):
    hours = pd.DataFrame({"hour": [0, 1], "load": [1.0, 1.0]})
    assert planner.flow(mistyped, profile=hours).loss_kwh == pytest.approx(2 * RING_LOSS_KW, abs=1e-2)


@given(st.sampled_from(["ieee30", "xu30"]), st.dictionaries(st.integers(2, 30), STARTS, min_size=1, max_size=3))
def test_no_start_changes_the_answer(case, starts):
    graph = planner.read_network(case)
    expected_kw = planner.flow(graph).loss_kw
    for bus, (v_pu, angle_deg) in starts.items():
        graph.add_node(str(bus), v_start_pu=v_pu, angle_deg=angle_deg)
    assert planner.flow(graph).loss_kw == pytest.approx(expected_kw)


def line_near_its_limit(v_start_pu):
    """With x = 1 pu and a load of 0.48 pu, the voltage is 0.8 pu or, collapsed, 0.6 pu."""
    graph = nx.DiGraph(base_mva=1)
    graph.add_node("1", type="slack")
    graph.add_node("2", load_kw=480, v_start_pu=v_start_pu, angle_deg=-53)
    graph.add_edge("1", "2", r_pu=0, x_pu=1)
    return graph


def test_the_upper_solution_is_found_near_the_nose():
    assert planner.flow(line_near_its_limit(0.6), method="newton").v_min_pu == pytest.approx(0.8)


def test_a_collapsed_solution_is_not_reported_even_if_every_start_leads_to_it(monkeypatch):
    monkeypatch.setattr(NodalModel, "flat_start", lambda _: np.array([1, 0.05 * np.exp(-1.52j)]))
    with pytest.raises(planner.ConvergenceError):
        planner.flow(line_near_its_limit(0.6), method="newton")
