"""The batched sweep against power-grid-model's batch solver, one thread each."""

from collections.abc import Iterator

import numpy as np
import power_grid_model as pgm

from benchmarks.common import Row, best_seconds, generated_feeder, in_new_process
from benchmarks.processor import AVX2_ALONE, has_feature, processor_name, widest_vectors
from networks.arrays import Floats, Indices
from networks.flow.feeder import build_feeder
from networks.flow.sweep import Sweep
from networks.grid import Grid
from networks.reading import load_network

TOLERANCE_PU = 1e-8
UNITS = 3
VOLTS = 12_660.0


def run() -> Iterator[Row]:
    measured = f"{processor_name()}, with {widest_vectors()}"
    has_wider_vectors = has_feature("avx512f")
    if has_feature("avx2") and not has_wider_vectors:
        measured += "; it has nothing wider, so the next rows are also those with AVX2 alone"
    yield Row("The processor and its widest vectors", measured)
    yield from _sweep_rows()
    if has_wider_vectors:
        for row in in_new_process(_sweep_rows, AVX2_ALONE):
            yield row._replace(work=f"{row.work}, with AVX2 alone")


def _sweep_rows() -> list[Row]:
    cases = (
        ("`ieee69`", "ieee69", 10_000),
        ("500 buses", generated_feeder(500), 2000),
        ("5,000 buses", generated_feeder(5000), 256),
    )
    rows = []
    for name, case, plans in cases:
        ours_s, peer_s = seconds_for_each_flow(load_network(case).grid, plans)
        measured = f"{peer_s / ours_s:.1f} times as fast ({1e6 * ours_s:.3g} and {1e6 * peer_s:.4g} µs a flow)"
        rows.append(
            Row(f"Batched sweep, {name}, against power-grid-model", measured, "15 times", peer_s >= 15 * ours_s)
        )
    return rows


def seconds_for_each_flow(grid: Grid, plans: int) -> tuple[float, float]:
    rng = np.random.default_rng(0)
    sites = np.array([rng.choice(np.arange(1, len(grid.buses)), UNITS, replace=False) for _ in range(plans)])
    sizes = rng.uniform(0, grid.load.real.sum() / 2 / UNITS, sites.shape)
    sweep, model, update = Sweep(build_feeder(grid), TOLERANCE_PU), peer_model(grid), _peer_update(grid, sites, sizes)

    def peer(method: str) -> Floats:
        return model.calculate_power_flow(
            update_data=update,
            calculation_method=method,
            error_tolerance=TOLERANCE_PU,
            max_iterations=100,
            threading=-1,
            output_component_types={"node": ["u_pu"]},
        )["node"]["u_pu"]

    assert np.abs(np.abs(sweep.solve(sites, sizes + 0j).voltage) - peer("iterative_current")).max() < 1e-6
    peer_s = min(best_seconds(lambda m=method: peer(m), 3) for method in ("iterative_current", "newton_raphson"))
    return best_seconds(lambda: sweep.solve(sites, sizes + 0j), 10) / plans, peer_s / plans


def peer_model(grid: Grid) -> pgm.PowerGridModel:
    size, watts = len(grid.buses), grid.base_kva * 1000
    ohms, buses = grid.impedance * VOLTS**2 / watts, np.arange(size)
    tables = {
        "node": {"id": buses, "u_rated": VOLTS},
        "line": {
            "id": size + buses[1:],
            "from_node": grid.start,
            "to_node": grid.end,
            "from_status": 1,
            "to_status": 1,
            "r1": ohms.real,
            "x1": ohms.imag,
            "c1": 0,
            "tan1": 0,
        },
        "sym_load": {
            "id": 2 * size + buses,
            "node": buses,
            "status": 1,
            "type": 0,
            "p_specified": grid.load.real * watts,
            "q_specified": grid.load.imag * watts,
        },
        "source": {"id": [3 * size], "node": 0, "status": 1, "u_ref": 1.0, "sk": 1e20},
    }
    data = {name: pgm.initialize_array("input", name, len(columns["id"])) for name, columns in tables.items()}
    for name, columns in tables.items():
        for column, values in columns.items():
            data[name][column] = values
    return pgm.PowerGridModel(data)


def _peer_update(grid: Grid, sites: Indices, sizes: Floats) -> dict[str, dict[str, Floats]]:
    """Each plan changes only the three loads where its units stand."""
    ids = (2 * len(grid.buses) + sites).astype(np.int32)
    return {"sym_load": {"id": ids, "p_specified": (grid.load.real[sites] - sizes) * grid.base_kva * 1000}}
