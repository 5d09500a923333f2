"""Every case in the matpower package is solved, or refused with its cause."""

from collections.abc import Iterator

import planner
from benchmarks.common import MATPOWER_DATA, Row


def run() -> Iterator[Row]:
    paths, refused = sorted(MATPOWER_DATA.glob("case*.m")), []
    for path in paths:
        try:
            planner.flow(path)
        except planner.InputError as error:
            refused.append(f"`{path.stem}` refused: {error.faults[0].message}")
    measured = "; ".join([f"{len(paths) - len(refused)} solved", *refused])
    yield Row(f"The {len(paths)} cases of MATPOWER 8.1", measured, "solved, or refused with the cause", len(paths) > 0)
