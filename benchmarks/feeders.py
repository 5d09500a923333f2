"""The OpenDSS feeders that benchmarks use, and the engine as their peer.

PLANNER_OPENDSS_FEEDERS names a folder with the public feeders `ieee123`, `ckt5` and `ieee8500`. Without it, a generated
feeder stands in for them.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from dss import DSS

from networks.opendss.records import BASE_CASE_OPTIONS, OpenDssCase

FOLDER_VARIABLE = "PLANNER_OPENDSS_FEEDERS"
MASTERS = {"ieee123": "IEEE123Master.dss", "ckt5": "Master_ckt5.dss", "ieee8500": "Master.dss"}
GENERATED_BUSES = 1000


def has_public_feeders() -> bool:
    return bool(os.environ.get(FOLDER_VARIABLE))


@contextmanager
def feeder_or_stand_in(name: str) -> Iterator[tuple[str, Path]]:
    """What a row calls the feeder, and its master."""
    if has_public_feeders():
        master = next((Path(os.environ[FOLDER_VARIABLE]) / name).rglob(MASTERS[name]), None)
        if master is None:
            raise FileNotFoundError(f"{FOLDER_VARIABLE} has no {MASTERS[name]} under {name}")
        yield f"`{name}`", master
        return
    with tempfile.TemporaryDirectory() as scratch:
        master = Path(scratch) / "generated.dss"
        master.write_text(_generated_script(GENERATED_BUSES))
        yield f"{GENERATED_BUSES:,} generated buses", master


@contextmanager
def engine_with(case: OpenDssCase) -> Iterator[Any]:
    """At the frozen base case. It is in this process, so that no time goes into passing results."""
    engine = DSS.NewContext()
    engine.AllowChangeDir = False
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        engine.DataPath = scratch
        for name, data in case.script.data_files.items():
            Path(name).write_bytes(data)
        engine.Text.Commands(case.script.commands)
        engine.Text.Commands([f"Set {BASE_CASE_OPTIONS}", "Solve", "Set ControlMode=Off"])
        yield engine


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
