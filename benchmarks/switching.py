"""Reconfiguration: against SCIP on the cone model, and on larger feeders within a time and memory limit."""

import time
from collections import defaultdict
from collections.abc import Iterator

import pyscipopt

import planner
from benchmarks.common import MATPOWER_DATA, Row, best_seconds, run_planner
from networks.grid import compile_grid

GAP = 1e-3
SCIP_SECONDS = 45
LIMITS = ("--method", "exact", "--time-limit", 60)


def run() -> Iterator[Row]:
    ours = planner.reconfigure("ieee33", method="exact", gap=GAP)
    ours_s = best_seconds(lambda: planner.reconfigure("ieee33", method="exact", gap=GAP))
    peer_s, peer_kw = min(_scip("ieee33", base_kva) for base_kva in (1000, 100))
    assert ours.status == "optimal" and abs(peer_kw / ours.loss_kw - 1) < 2 * GAP, peer_kw
    measured = f"{peer_s / ours_s:.0f} times as fast ({ours_s:.3f} and {peer_s:.1f} s)"
    yield Row("`exact` on `ieee33` to 0.1 %, against SCIP", measured, "10 times", peer_s / ours_s >= 10)

    by_model = planner.reconfigure("ieee33", method="milp", gap=GAP, time_limit=45)
    measured = f"{100 * by_model.gap:.3f} % in {by_model.seconds:.0f} s"
    yield Row("`milp` on `ieee33`", measured, "0.1 %", by_model.status == "optimal")

    for name, words, known_kw in (
        ("`ieee33` with 3 units", ("ieee33", "--units", 3), 50.718),
        ("`case118zh`", (MATPOWER_DATA / "case118zh.m",), 869.730),
        ("`case136ma`", (MATPOWER_DATA / "case136ma.m",), 280.193),
    ):
        answer, _ = run_planner("reconfigure", *words, *LIMITS, memory_gb=2)
        is_met = answer["gap"] <= 0.01 and round(answer["loss_kw"], 3) <= known_kw
        yield Row(f"`exact` on {name}, within 60 s and 2 GB", _reached(answer), f"1 %, and {known_kw:.3f} kW", is_met)

    answer, _ = run_planner("reconfigure", MATPOWER_DATA / "case533mt_hi.m", *LIMITS, memory_gb=2)
    target = f"below {answer['base_loss_kw']:.3f} kW"
    is_met = answer["loss_kw"] < answer["base_loss_kw"]
    yield Row("`exact` on `case533mt_hi`, within 60 s and 2 GB", _reached(answer), target, is_met)


def _reached(answer: dict) -> str:
    return f"{100 * answer['gap']:.4f} % in {answer['seconds']:.1f} s ({answer['loss_kw']:.3f} kW)"


def _scip(case: str, base_kva: float) -> tuple[float, float]:
    """Solver time and loss for the usual mixed-integer cone model, on one thread.

    Each branch has a flow in each direction and each bus one parent. That is the tight form for a network of loads,
    whose flows all leave the source and whose voltages stay below the source's.
    """
    graph = planner.read_network(case)
    for _, _, branch in graph.edges(data=True):
        branch["in_service"] = True
    grid = compile_grid(graph)
    scale = grid.base_kva / base_kva
    demand = grid.load * scale
    most_p, most_q = 1.2 * demand.real.sum(), 1.2 * demand.imag.sum()
    model = pyscipopt.Model()
    v = [model.addVar(lb=1 if is_source else 0.81, ub=1) for is_source in grid.is_source]
    net_p, net_q, parents = defaultdict(list), defaultdict(list), defaultdict(list)
    losses = []
    for start, end, z in zip(grid.start, grid.end, grid.impedance / scale, strict=True):
        directions = []
        for near, far in ((start, end), (end, start)):
            if grid.is_source[far]:
                continue
            feeds = model.addVar(vtype="B")
            p, q, current = model.addVar(ub=most_p), model.addVar(ub=most_q), model.addVar()
            model.addCons(p <= most_p * feeds)
            model.addCons(q <= most_q * feeds)
            model.addCons(current <= (most_p**2 + most_q**2) / 0.81 * feeds)
            model.addCons(p * p + q * q <= current * v[far])
            mismatch = v[near] - v[far] - 2 * (z.real * p + z.imag * q) - abs(z) ** 2 * current
            model.addCons(mismatch <= 0.19 * (1 - feeds))
            model.addCons(mismatch >= -0.19 * (1 - feeds))
            net_p[far].append(p)
            net_q[far].append(q)
            net_p[near].append(-p - z.real * current)
            net_q[near].append(-q - z.imag * current)
            parents[far].append(feeds)
            directions.append(feeds)
            losses.append(base_kva * z.real * current)
        model.addCons(sum(directions) <= 1)
    for bus, feeds in parents.items():
        model.addCons(sum(feeds) == 1)
        model.addCons(sum(net_p[bus]) == demand[bus].real)
        model.addCons(sum(net_q[bus]) == demand[bus].imag)
    model.setObjective(sum(losses))
    model.hideOutput()
    model.setParams({"limits/gap": GAP, "limits/time": SCIP_SECONDS, "lp/threads": 1})
    started = time.perf_counter()
    model.optimize()
    return time.perf_counter() - started, model.getObjVal()
