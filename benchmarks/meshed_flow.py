"""Batched Newton-Raphson against lightsim2grid's time series with KLU, one thread each."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandapower
import pandapower.networks
from lightsim2grid.algorithm import AlgorithmType
from lightsim2grid.network import init_from_pandapower
from lightsim2grid.timeSerie import TimeSeriesCPP

from benchmarks.common import Row, best_seconds
from networks.flow.newton import TOLERANCE_PU
from networks.flow.solve import PowerFlow
from networks.reading import load_network

PLANS, UNITS = 1000, 3


def run() -> Iterator[Row]:
    cases = (
        ("ieee30", pandapower.networks.case_ieee30(), 3),
        ("case118", pandapower.networks.case118(), 8),
        ("case1354pegase", pandapower.networks.case1354pegase(), 4),
    )
    for name, net, target in cases:
        ours_s, peer_s = _seconds_for_each_flow(net)
        measured = f"{peer_s / ours_s:.1f} times as fast ({1e6 * ours_s:.1f} and {1e6 * peer_s:.1f} µs a flow)"
        work = f"Batched Newton-Raphson, `{name}`, against lightsim2grid"
        yield Row(work, measured, f"{target} times", peer_s >= target * ours_s)


def _seconds_for_each_flow(net: pandapower.pandapowerNet) -> tuple[float, float]:
    net.trafo["i0_percent"] = 0.0  # lightsim2grid converts the magnetising branch otherwise than pandapower does
    grid, rng = load_network(net).grid, np.random.default_rng(0)
    loads = np.array([rng.choice(len(net.load), UNITS, replace=False) for _ in range(PLANS)])
    sizes_mw, load_mw = rng.uniform(0, 20, loads.shape), np.tile(net.load["p_mw"], (PLANS, 1))
    load_mw[np.arange(PLANS)[:, None], loads] -= sizes_mw
    sites = np.array([grid.index[str(bus)] for bus in net.load["bus"]])[loads]
    power_flow, power = PowerFlow(grid), sizes_mw * 1000 / grid.base_kva + 0j
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = init_from_pandapower(net)
    series, start = TimeSeriesCPP(model), power_flow.solve().voltage
    series.change_algorithm(AlgorithmType.NRSing_KLU)
    generation_mw = np.tile([unit.target_p_mw for unit in model.get_generators()], (PLANS, 1))
    static_generation_mw = np.tile(net.sgen["p_mw"].to_numpy(dtype=float), (PLANS, 1))
    inputs = (generation_mw, static_generation_mw, load_mw, np.tile(net.load["q_mvar"], (PLANS, 1)))

    def peer() -> np.ndarray:
        assert series.compute_Vs(*inputs, start, 20, TOLERANCE_PU * grid.base_kva / 1000) == 1
        return series.get_voltages()

    assert np.abs(power_flow.batch.solve(sites, power).voltage - peer()).max() < 1e-6
    return best_seconds(lambda: power_flow.batch.solve(sites, power)) / PLANS, best_seconds(peer, 3) / PLANS
