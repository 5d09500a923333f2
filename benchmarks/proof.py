"""Proving placements: against SCIP on the cone model, and on larger feeders within a time and memory limit."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pyscipopt

import planner
from benchmarks.common import MATPOWER_DATA, Row, best_seconds, generated_feeder, run_planner
from networks.flow.feeder import build_feeder
from networks.reading import load_network

GAP = 1e-3


def run() -> Iterator[Row]:
    ours = planner.place("ieee69", units=3, method="exact", gap=GAP)
    ours_s = best_seconds(lambda: planner.place("ieee69", units=3, method="exact", gap=GAP))
    peer_s, peer_kw = min(_scip("ieee69", 3, base_kva) for base_kva in (1000, 100))
    assert ours.status == "optimal" and abs(peer_kw / ours.loss_kw - 1) < 2 * GAP, peer_kw
    measured = f"{peer_s / ours_s:.0f} times as fast ({ours_s:.3f} and {peer_s:.1f} s)"
    yield Row("`exact`, 3 units on `ieee69` to 0.1 %, against SCIP", measured, "10 times", peer_s / ours_s >= 10)

    by_model = planner.place("ieee69", units=3, method="milp", gap=GAP)
    measured = f"{100 * by_model.gap:.3f} % in {by_model.seconds:.0f} s"
    yield Row("`milp`, 3 units on `ieee69`", measured, "0.1 %", by_model.status == "optimal")

    with tempfile.TemporaryDirectory() as folder:
        (large,) = planner.export(generated_feeder(2000), Path(folder) / "feeder.xlsx").files
        for name, case, units, target in (
            ("`case141`", MATPOWER_DATA / "case141.m", 3, 0.001),
            ("`ieee69`", "ieee69", 8, 0.02),
            ("`case533mt_hi`", MATPOWER_DATA / "case533mt_hi.m", 5, 0.02),
            ("a generated 2,000-bus feeder", large, 1, 0.001),
            ("a generated 2,000-bus feeder", large, 5, 0.001),
        ):
            words = ("place", case, "--units", units, "--method", "exact", "--time-limit", 60)
            answer, _ = run_planner(*words, memory_gb=2)
            measured = f"{100 * answer['gap']:.3f} % in {answer['seconds']:.2f} s ({answer['loss_kw']:.3f} kW)"
            work = f"`exact`, {units} unit{'s' * (units > 1)} on {name}, within 60 s and 2 GB"
            yield Row(work, measured, f"{100 * target:g} %", answer["gap"] <= target)


def _scip(case: str, units: int, base_kva: float) -> tuple[float, float]:
    """Solver time and loss for the usual mixed-integer cone model, with the same limits, on one thread."""
    feeder = build_feeder(load_network(case).grid)
    scale = feeder.grid.base_kva / base_kva
    z, demand, parent = feeder.impedance / scale, feeder.demand * scale, feeder.parent
    links, model, largest = range(1, len(parent)), pyscipopt.Model(), demand.real.sum()
    p, q, current = ({j: model.addVar(lb=low) for j in links} for low in (None, None, 0))
    v = {0: model.addVar(lb=1, ub=1)} | {j: model.addVar(lb=0.81, ub=1.21) for j in links}
    size, build = {j: model.addVar(ub=largest) for j in links}, {j: model.addVar(vtype="B") for j in links}
    for j in links:
        below = [c for c in links if parent[c] == j]
        model.addCons(p[j] == demand[j].real - size[j] + sum(p[c] + z[c].real * current[c] for c in below))
        model.addCons(q[j] == demand[j].imag + sum(q[c] + z[c].imag * current[c] for c in below))
        drop = 2 * (z[j].real * p[j] + z[j].imag * q[j]) + abs(z[j]) ** 2 * current[j]
        model.addCons(v[j] == v[parent[j]] - drop)
        model.addCons(p[j] * p[j] + q[j] * q[j] <= current[j] * v[j])
        model.addCons(size[j] <= largest * build[j])
    model.addCons(sum(build.values()) <= units)
    model.setObjective(sum(base_kva * z[j].real * current[j] for j in links))
    model.hideOutput()
    model.setParams({"limits/gap": GAP, "limits/time": 120, "lp/threads": 1})
    started = time.perf_counter()
    model.optimize()
    return time.perf_counter() - started, model.getObjVal()
