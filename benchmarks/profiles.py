"""A year's flow against power-grid-model, a year's placement against a day's, and hosting against pandapower."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import planner
from benchmarks.common import Row, best_seconds, run_planner
from benchmarks.radial_flow import TOLERANCE_PU, peer_model
from benchmarks.weighing import pandapower_seconds
from networks.errors import Findings
from networks.flow.feeder import build_feeder
from networks.flow.sweep import Sweep
from networks.profiles.applying import apply_profile
from networks.profiles.reading import load_profile
from networks.reading import load_network

HOURS = 8760


def synthetic_year() -> pd.DataFrame:
    """The sample day with seasons, noise and clouds, so that no two hours are alike."""
    day, rng, winter = (
        load_profile("day", None).factors,
        np.random.default_rng(0),
        np.cos(np.linspace(0, 2 * np.pi, HOURS)),
    )
    load = np.tile(day["load"], 365) * (0.85 + 0.1 * winter + rng.uniform(-0.05, 0.05, HOURS))
    solar = np.tile(day["solar"], 365) * (0.8 - 0.2 * winter) * rng.uniform(0.4, 1, HOURS)
    return pd.DataFrame(
        {"timestamp": pd.date_range("2025-01-01", periods=HOURS, freq="h"), "load": load, "solar": solar}
    )


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        synthetic_year().to_csv(path := Path(folder) / "year.csv", index=False)
        yield from _flow(path)
        question = ("place", "ieee69", "--units", 3, "--profile")
        run_planner(*question, "day", memory_gb=4)  # to compile
        (day, day_s), (year, year_s) = (run_planner(*question, own, memory_gb=1) for own in ("day", path))
    measured = (
        f"{year_s / day_s:.1f} times as long ({year_s:.1f} and {day_s:.1f} s); "
        f"the solves alone {year['seconds']:.1f} and "
        f"{day['seconds']:.1f} s; gaps {100 * year['gap']:.3f} and {100 * day['gap']:.3f} %"
    )
    yield Row(
        "Three solar units over a year against a day, under a 1 GB cap", measured, "10 times", year_s <= 10 * day_s
    )
    flow_s, hosting_s = pandapower_seconds("ieee69"), best_seconds(lambda: planner.hosting("ieee69", v_max=1.05))
    measured = (
        f"as long as {hosting_s / flow_s:.1f} flows ({1000 * hosting_s:.0f} ms, and {1000 * flow_s:.1f} ms a flow)"
    )
    yield Row("`hosting ieee69`, all buses, against pandapower", measured, "10 flows", hosting_s < 10 * flow_s)


def _flow(path: Path) -> Iterator[Row]:
    network = load_network("ieee69")
    grid, periods = network.grid, apply_profile(load_profile(path, None), network, None, Findings())
    sweep, model, size = Sweep(build_feeder(grid), TOLERANCE_PU), peer_model(grid), len(grid.buses)
    loaded = np.flatnonzero(grid.load)
    watts = (periods.factors @ periods.loads)[:, loaded] * grid.base_kva * 1000
    ids = np.tile((2 * size + loaded).astype(np.int32), (HOURS, 1))
    update = {"sym_load": {"id": ids, "p_specified": watts.real.copy(), "q_specified": watts.imag.copy()}}

    def ours() -> np.ndarray:
        nowhere = np.zeros((HOURS, 0), dtype=np.int64)
        return sweep.solve(nowhere, nowhere + 0j, periods.change(slice(None))).voltage

    def peer(method: str) -> np.ndarray:
        settings = {"error_tolerance": TOLERANCE_PU, "threading": -1, "output_component_types": {"node": ["u_pu"]}}
        return model.calculate_power_flow(update_data=update, calculation_method=method, **settings)["node"]["u_pu"]

    def whole() -> Any:
        return planner.flow("ieee69", profile=path)

    peer_pu, result = peer("iterative_current"), whole()
    assert np.abs(np.abs(ours()) - peer_pu).max() < 1e-6
    assert np.abs(result.periods["lowest_voltage_pu"] - peer_pu.min(axis=1)).max() < 1e-6
    assert np.abs(result.buses["v_lowest_pu"] - peer_pu.min(axis=0)).max() < 1e-6
    peer_s = min(best_seconds(lambda m=method: peer(m), 3) for method in ("iterative_current", "newton_raphson"))
    for work, seconds, target in (
        ("A year's flows of `ieee69`", best_seconds(ours), 10),
        ("All of `flow` over that year, with reading, checking and tables", best_seconds(whole, 10), 5),
    ):
        measured = f"{peer_s / seconds:.1f} times as fast ({1000 * seconds:.0f} and {1000 * peer_s:.0f} ms)"
        yield Row(f"{work}, against power-grid-model", measured, f"{target} times", peer_s >= target * seconds)
