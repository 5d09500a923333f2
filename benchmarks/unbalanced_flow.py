"""The batched multi-phase flow against the OpenDSS engine solving warm, one thread each and at equal tolerance."""

from collections.abc import Iterator

import numpy as np

from benchmarks.common import Row, best_seconds
from benchmarks.feeders import engine_with, feeder_or_stand_in, has_public_feeders
from networks.opendss.reading import read_opendss
from networks.opendss.records import OpenDssCase
from networks.sources import bundled_cases
from networks.unbalanced.flow import UnbalancedSolver

# How many times as fast as the engine we aim to be.
TARGETS = {"ieee123": 15, "ckt5": 15, "ieee8500": 10}
OTHER_TARGET = 10
PLANS = 96


def run() -> Iterator[Row]:
    for name, case, target in _cases():
        ours_s, engine_s = _seconds_for_each_flow(case)
        measured = f"{engine_s / ours_s:.1f} times as fast ({1e6 * ours_s:,.1f} and {1e6 * engine_s:,.1f} µs a flow)"
        work = f"Batched multi-phase flow, {name}, against the OpenDSS engine"
        yield Row(work, measured, f"{target} times", engine_s >= target * ours_s)


def _cases() -> Iterator[tuple[str, OpenDssCase, int]]:
    targets = TARGETS
    if not has_public_feeders():
        yield "`ieee13`", read_opendss(bundled_cases()["ieee13"]), OTHER_TARGET
        targets = {"ckt5": OTHER_TARGET}
    for name, target in targets.items():
        with feeder_or_stand_in(name) as (label, master):
            yield label, read_opendss(master), target


def _seconds_for_each_flow(case: OpenDssCase) -> tuple[float, float]:
    """One unit changes its size, which spares the engine a new factorisation. Only our time includes the loss."""
    feeder = case.feeder
    solver = UnbalancedSolver(feeder)
    primary = [bus for bus in feeder.three_phase_buses if 1 < feeder.buses[bus].base_kv < 40]
    site = primary[len(primary) // 2]
    sizes_kw = np.random.default_rng(0).uniform(0, 0.3 * feeder.load_kw, PLANS)
    sites, power = np.full((PLANS, 1), site), sizes_kw[:, None] / feeder.base_kva + 0j

    def ours() -> np.ndarray:
        return solver.solve(sites, power).loss * feeder.base_kva

    engine = _engine_with_unit(case, site)
    circuit, solution, generators = engine.ActiveCircuit, engine.ActiveCircuit.Solution, engine.ActiveCircuit.Generators

    def peer(with_loss: bool) -> list[float]:
        losses_kw = []
        for size_kw in sizes_kw:
            generators.kW = size_kw
            solution.SolveSnap()
            if with_loss:
                assert solution.Converged
                losses_kw.append(circuit.Losses[0] / 1000)
        return losses_kw

    # Where loads jump at their voltage limits, the two may settle on neighbouring solutions.
    assert np.allclose(ours(), peer(with_loss=True), rtol=3e-3)
    return best_seconds(ours) / PLANS, best_seconds(lambda: peer(with_loss=False), 2) / PLANS


def _engine_with_unit(case: OpenDssCase, site: int) -> object:
    bus = case.feeder.buses[site]
    unit = f"New Generator.timed Bus1={bus.name} kV={bus.base_kv} kW=1 PF=1 VMinpu=0.01 VMaxpu=100"
    with engine_with(case) as engine:
        engine.Text.Commands([unit, "Solve"])
    engine.ActiveCircuit.Generators.Name = "timed"
    return engine
