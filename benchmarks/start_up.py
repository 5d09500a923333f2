"""Whole commands, from starting Python to its exit."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.common import Row, best_seconds

ONE_FLOW = "import pandapower, pandapower.networks; pandapower.runpp(pandapower.networks.case33bw(), numba=False)"


def run() -> Iterator[Row]:
    for command, peer, described, factor in (
        ("--help", "import pandas", "importing pandas", 1),
        ("place ieee69 --units 3 -o plan.xlsx", ONE_FLOW, "importing pandapower and solving one flow", 3),
    ):
        ours_s, peer_s = _seconds("-m", "planner", *command.split()), _seconds("-c", peer)
        measured = f"{ours_s / peer_s:.2f} times as long ({ours_s:.2f} and {peer_s:.2f} s)"
        yield Row(
            f"`planner {command}`, against {described}",
            measured,
            f"{factor} times" if factor > 1 else "no longer",
            ours_s <= factor * peer_s,
        )


def _seconds(*words: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return best_seconds(
            lambda: subprocess.run([sys.executable, *words], cwd=folder, check=True, capture_output=True), 2
        )
