"""Proving placements on meshed networks, and on the unbalanced feeders in the folder PLANNER_OPENDSS_FEEDERS."""

import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import MATPOWER_DATA, Row
from benchmarks.hard_feeders import proof_row

FOLDER_VARIABLE = "PLANNER_OPENDSS_FEEDERS"
WIDE = "--v-min 0.8 --v-max 1.2"


def run() -> Iterator[Row]:
    for units in (1, 2, 3):
        yield proof_row("ieee30", f"--units {units} {WIDE}", 0.0001, 20)
    yield proof_row("ieee30", f"--units 2 {WIDE} --method milp --gap 0.001", 0.001, 60)
    yield proof_row(MATPOWER_DATA / "case118.m", f"--units 1 {WIDE}", 0.0001, 20)
    yield proof_row(MATPOWER_DATA / "case118.m", f"--units 3 {WIDE} --gap 0.001", 0.001, 60)
    yield proof_row("xu30", "--units 5 --gap 0.001", 0.001, 60)
    yield proof_row(MATPOWER_DATA / "case300.m", f"--units 5 {WIDE}", None, 60)

    folder = os.environ.get(FOLDER_VARIABLE)
    if not folder:
        yield proof_row("ieee13", f"--units 2 {WIDE} --gap 0.001", 0.001, 60)
        return
    for name, file, units in (("ieee13", "IEEE13Nodeckt.dss", 2), ("ieee123", "IEEE123Master.dss", 1)):
        master = next((Path(folder) / name).rglob(file), None)
        if master is None:
            raise FileNotFoundError(f"{FOLDER_VARIABLE} has no {file} under {name}")
        yield proof_row(master, f"--units {units} {WIDE} --gap 0.001", 0.001, 60)
