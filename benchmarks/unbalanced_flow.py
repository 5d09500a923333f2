"""The batched multi-phase flow against the OpenDSS engine solving warm, one thread each and at equal tolerance.

PLANNER_OPENDSS_FEEDERS names a folder with the public feeders `ieee123`, `ckt5` and `ieee8500`. Without it, the
bundled `ieee13` and a generated feeder are timed.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path

import numpy as np
from dss import DSS

from benchmarks.common import Row, best_seconds
from networks.opendss.reading import read_opendss
from networks.opendss.records import BASE_CASE_OPTIONS, OpenDssCase
from networks.sources import bundled_cases
from networks.unbalanced.flow import UnbalancedSolver

FOLDER_VARIABLE = "PLANNER_OPENDSS_FEEDERS"
# Each with its master, and how many times as fast as the engine we aim to be.
PUBLIC_FEEDERS = {"ieee123": ("IEEE123Master.dss", 15), "ckt5": ("Master_ckt5.dss", 15), "ieee8500": ("Master.dss", 10)}
OTHER_TARGET = 10
PLANS = 96


def run() -> Iterator[Row]:
    for name, case, target in _cases():
        ours_s, engine_s = _seconds_for_each_flow(case)
        measured = f"{engine_s / ours_s:.1f} times as fast ({1e6 * ours_s:,.1f} and {1e6 * engine_s:,.1f} µs a flow)"
        work = f"Batched multi-phase flow, {name}, against the OpenDSS engine"
        yield Row(work, measured, f"{target} times", engine_s >= target * ours_s)


def _cases() -> Iterator[tuple[str, OpenDssCase, int]]:
    folder = os.environ.get(FOLDER_VARIABLE)
    if folder:
        for name, (file, target) in PUBLIC_FEEDERS.items():
            master = next((Path(folder) / name).rglob(file), None)
            if master is None:
                raise FileNotFoundError(f"{FOLDER_VARIABLE} has no {file} under {name}")
            yield f"`{name}`", read_opendss(master), target
        return
    yield "`ieee13`", read_opendss(bundled_cases()["ieee13"]), OTHER_TARGET
    with tempfile.TemporaryDirectory() as scratch:
        master = Path(scratch) / "generated.dss"
        master.write_text(_generated_script(1000))
        case = read_opendss(master)
    yield "1,000 generated buses", case, OTHER_TARGET


def _generated_script(size: int) -> str:
    """5 MW of single-phase loads at 12.47 kV, on a random tree."""
    rng = np.random.default_rng(0)
    lines = ["New Circuit.generated Bus1=0 BasekV=12.47 pu=1.04"]
    for bus in range(1, size):
        parent = bus - 1 if rng.random() < 0.8 else int(rng.integers(bus))
        load_kw = rng.uniform(0.2, 1.8) * 5000 / size
        lines.append(f"New Line.{bus} Bus1={parent} Bus2={bus} Length={rng.uniform(0.1, 0.5)}")
        lines.append(f"New Load.{bus} Bus1={bus}.{rng.integers(1, 4)} Phases=1 kV=7.2 kW={load_kw} PF=0.9")
    return "\n".join([*lines, "Set VoltageBases=[12.47]", "CalcVoltageBases"])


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
    """In this process, so that no time goes into passing results."""
    engine, bus = DSS.NewContext(), case.feeder.buses[site]
    engine.AllowChangeDir = False
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        engine.DataPath = scratch
        for name, data in case.script.data_files.items():
            Path(name).write_bytes(data)
        engine.Text.Commands(case.script.commands)
    unit = f"New Generator.timed Bus1={bus.name} kV={bus.base_kv} kW=1 PF=1 VMinpu=0.01 VMaxpu=100"
    engine.Text.Commands([f"Set {BASE_CASE_OPTIONS}", "Solve", "Set ControlMode=Off", unit, "Solve"])
    engine.ActiveCircuit.Generators.Name = "timed"
    return engine
