"""Whole commands, from starting Python to its exit."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.common import Row, best_seconds

ONE_FLOW = "import pandapower, pandapower.networks; pandapower.runpp(pandapower.networks.case33bw(), numba=False)"
PLACEMENT = "place ieee69 --units 3 -o plan.xlsx"
MOST_FOR_FIRST_RUN = 4


def run() -> Iterator[Row]:
    yield _against_peer("--help", peer="import pandas", described="importing pandas", factor=1)
    yield _against_peer(PLACEMENT, peer=ONE_FLOW, described="importing pandapower and solving one flow", factor=3)
    yield _first_run()


def _against_peer(command: str, *, peer: str, described: str, factor: int) -> Row:
    ours_s = _seconds("-m", "planner", *command.split())
    peer_s = _seconds("-c", peer)
    measured = f"{ours_s / peer_s:.2f} times as long ({ours_s:.2f} and {peer_s:.2f} s)"
    target = f"{factor} times" if factor > 1 else "no longer"
    return Row(f"`planner {command}`, against {described}", measured, target, ours_s <= factor * peer_s)


def _first_run() -> Row:
    """An empty cache is what a new install has."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        command = [sys.executable, "-m", "planner", *PLACEMENT.split()]
        seconds = []
        for _ in range(2):
            started = time.perf_counter()
            subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
            seconds.append(time.perf_counter() - started)
    first_s, second_s = seconds
    return Row(
        f"The first `planner {PLACEMENT}`, compiling included, against the second",
        f"{first_s / second_s:.1f} times as long ({first_s:.1f} and {second_s:.1f} s)",
        f"{MOST_FOR_FIRST_RUN} times",
        first_s <= MOST_FOR_FIRST_RUN * second_s,
    )


def _seconds(*words: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return best_seconds(
            lambda: subprocess.run([sys.executable, *words], cwd=folder, check=True, capture_output=True), 2
        )
