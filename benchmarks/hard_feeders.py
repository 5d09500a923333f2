"""Proving placements where limits bind or the profile is long. PLANNER_CASES names the folder with the cases."""

import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import MATPOWER_DATA, Row, run_planner

FOLDER_VARIABLE = "PLANNER_CASES"
# Each case's options, the gap to prove, and the time limit in seconds.
CASES = (
    ("weak_ring", "--v-min 0.97", 0.001, 20),
    ("voltage_ceiling", "--units 3 --max-size-kw 252.1 --objective purchase --v-min 0.8 --v-max 0.98361", 0.001, 20),
    (
        "held_voltage",
        "--units 2 --power-factor 0.7338 --max-size-kw 1880 --objective purchase --q-limits "
        "--v-min 0.98 --v-max 1.04647",
        0.001,
        20,
    ),
    (
        "least_investment",
        "--units 2 --power-factor 0.8948 --max-penetration 0.9907 --objective investment --v-min 0.97954 --v-max 1.2",
        0.001,
        20,
    ),
    ("feeder1000", "--units 10 --v-min 0.997", 0.01, 60),
    ("feeder1000", "--units 5 --objective purchase --v-max 1.02 --max-size-kw 20000", 0.01, 60),
)


def run() -> Iterator[Row]:
    if FOLDER_VARIABLE not in os.environ:
        raise FileNotFoundError(f"{FOLDER_VARIABLE} must name the folder that holds the cases")
    folder = Path(os.environ[FOLDER_VARIABLE])
    for name, options, target, seconds in CASES:
        yield proof_row(folder / name, options, target, seconds)
    yield proof_row(MATPOWER_DATA / "case1197.m", "--units 5 --v-min 0.9", 0.01, 60)
    yield proof_row(folder / "feeder2000", "--units 3", 0.001, 20, profile=folder / "year.csv")


def proof_row(case: Path | str, options: str, target: float | None, seconds: int, profile: Path | None = None) -> Row:
    """With no target, any bound will do."""
    words = ["place", case, *options.split(), "--time-limit", seconds]
    if profile is not None:
        words += ["--profile", profile]
        options += f" --profile {profile.name}"
    answer, _ = run_planner(*words, memory_gb=2)
    work = f"`{Path(case).stem} {options}`, within {seconds} s and 2 GB"
    wanted = "a bound" if target is None else f"{100 * target:g} %"
    gap = answer["gap"]
    if gap is None:
        return Row(work, f"no bound ({answer['status']})", wanted, False)
    measured = f"{100 * gap:.3f} % in {answer['seconds']:.1f} s (objective {answer['objective']:,.3f})"
    return Row(work, measured, wanted, target is None or gap <= target)
