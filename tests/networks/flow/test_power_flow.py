import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from networks.flow.lanes import LANES, empty_rows
from networks.flow.solve import PowerFlow
from networks.reading import load_network
from tests.helpers import IEEE33_LOSS_KW
from tests.random_feeders import DenseFlow, random_study

# MATPOWER 8.1, Newton's method, tolerance 1e-9: load and loss in MW, lowest voltage and its bus, highest voltage.
REFERENCE = {
    ("ieee33", False): (3.715, 0.20267713, 0.9130905, "18", 1.0),
    ("ieee69", False): (3.8021, 0.22499169, 0.9091877, "65", 1.0),
    ("ieee30", False): (283.4, 17.55694791, 0.9922348, "30", 1.082),
    ("ieee30", True): (283.4, 17.55189457, 0.9919357, "30", 1.082),
    ("xu30", False): (289.2, 44.23398735, 0.9889218, "30", 1.082),
    ("xu30", True): (289.2, 32.09615858, 0.8977019, "30", 1.04),
}
SOLVES = [
    (case, q_limits, method)
    for case, q_limits in REFERENCE
    for method in ("auto", "newton", "fast-decoupled", "sweep")
    if method != "sweep" or "30" not in case
]


@pytest.mark.parametrize(("case", "q_limits", "method"), SOLVES)
def test_bundled_flows_match_matpower(case, q_limits, method):
    load_mw, loss_mw, v_min, bus, v_max = REFERENCE[case, q_limits]
    result = planner.flow(case, q_limits=q_limits, method=method)
    assert (result.load_kw, result.loss_kw) == pytest.approx((1000 * load_mw, 1000 * loss_mw), rel=1e-6)
    assert (result.v_min_pu, result.v_max_pu) == pytest.approx((v_min, v_max), abs=1e-6)
    assert result.v_min_bus == bus


def test_the_solver_follows_the_topology():
    assert (planner.flow("ieee33").method, planner.flow("ieee30").method) == ("sweep", "newton")
    with pytest.raises(planner.InputError, match="closes a loop"):
        planner.flow("ieee30", method="sweep")


def test_xies_plan():
    result = planner.flow("ieee69", dg={"16": 160, 42: 220}, power_factor=0.9)
    assert result.loss_kw == pytest.approx(211.510, abs=1e-3)
    assert result.v_min_pu == pytest.approx(0.91054, abs=1e-5)


@given(st.integers(0, 10**6), st.sampled_from(["sweep", "newton"]))
def test_random_feeders_match_a_dense_solver(seed, method):
    graph, _ = random_study(seed)
    voltage, loss_kw, *_ = DenseFlow(graph).solve(np.zeros((1, len(graph))))
    result = planner.flow(graph, method=method)
    assert result.buses["v_pu"].to_numpy() == pytest.approx(voltage[0], abs=1e-8)
    assert result.loss_kw == pytest.approx(loss_kw[0], abs=1e-5)


@pytest.mark.parametrize(("case", "q_limits"), [("ieee69", False), ("xu30", False), ("xu30", True)])
def test_a_batch_equals_its_single_runs_and_a_failure_spoils_no_other(case, q_limits):
    flow, rng = PowerFlow(load_network(case).grid, q_limits=q_limits), np.random.default_rng(0)
    sites, power = (
        rng.integers(1, 30, (150, 3)),
        rng.uniform(0, flow.grid.load.real.sum() / (6 if case == "xu30" else 1.5), (150, 3)) * (1 + 0.3j),
    )
    power[70] = -500
    batch = flow.batch.solve(sites, power)
    assert np.isnan(batch.loss[70]) and np.isnan(batch.voltage[70]).all()
    assert len(set(batch.iterations)) > 1
    for plan in (0, 63, 64, 71, 149):
        single = flow.batch.solve(sites[plan : plan + 1], power[plan : plan + 1])
        # A large meshed batch starts from shared steps, so it agrees only to the tolerance.
        assert single.loss[0] == pytest.approx(batch.loss[plan], rel=0, abs=0 if flow.can_sweep else 1e-9)
        added = np.zeros(len(flow.grid.buses), dtype=complex)
        np.add.at(added, sites[plan], power[plan])
        newton = flow.solve(added, "newton")
        assert batch.voltage[plan] == pytest.approx(newton.voltage, abs=1e-9)
        assert batch.loss[plan] * flow.grid.base_kva == pytest.approx(newton.loss_kw, rel=1e-8)


def test_working_rows_start_on_a_cache_line():
    arrays = [empty_rows(count) for count in range(1, 50)]
    assert [rows.shape for rows in arrays] == [(count, LANES) for count in range(1, 50)]
    assert {rows.ctypes.data % 64 for rows in arrays} == {0}


def test_too_much_load_says_how_much_can_be_served(ieee33):
    def scaled(factor):
        graph = ieee33.copy()
        for bus in graph.nodes.values():
            bus |= {"load_kw": bus["load_kw"] * factor, "load_kvar": bus["load_kvar"] * factor}
        return graph

    with pytest.raises(planner.ConvergenceError, match=r"load is too high. About 18 %") as error:
        planner.flow(scaled(20))
    limit = 20 * error.value.load_fraction
    assert planner.flow(scaled(limit)).loss_kw > 10 * IEEE33_LOSS_KW
    with pytest.raises(planner.ConvergenceError):
        planner.flow(scaled(1.02 * limit))


def test_too_much_generation_is_named_as_such():
    with pytest.raises(planner.ConvergenceError, match="generation is too high"):
        planner.flow("ieee33", dg={"18": 1e6})


@pytest.mark.parametrize(
    ("case", "formula", "buses", "values"),
    [
        ("ieee69", False, "65 64 63 62 61", [-0.17013, -0.16899, -0.16524, -0.16447, -0.16390]),
        ("ieee30", False, "30 26 29 5 24", [-0.1871, -0.1673, -0.1652, -0.1565, -0.1525]),
        ("xu30", False, "30 5 29 26 7", [-0.4847, -0.4642, -0.4576, -0.4517, -0.4331]),
        ("xu30", True, "30 29 26 5 7", [-0.0634, -0.0448, -0.0436, -0.0406, -0.0313]),
    ],
)
def test_rankings(case, formula, buses, values):
    top = planner.rank(case, formula=formula).ranking.head(5)
    assert list(top["bus"]) == buses.split()
    assert list(top["sensitivity"]) == pytest.approx(values, abs=6e-5)


@pytest.mark.parametrize("case", [random_study(3)[0], random_study(11)[0], "xu30"])
def test_sensitivities_are_the_derivative_of_the_loss(case):
    base_kw = planner.flow(case, q_limits=True).loss_kw
    for bus, sensitivity in planner.rank(case, q_limits=True).ranking.head(4).itertuples(index=False):
        slope = (planner.flow(case, dg={bus: 0.05}, q_limits=True).loss_kw - base_kw) / 0.05
        assert slope == pytest.approx(sensitivity, abs=2e-5)
