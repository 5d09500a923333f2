"""The size of a large feeder's HTML report, and how long it takes to load, against that of ieee69.

PLANNER_OPENDSS_FEEDERS names a folder with the public feeder `ieee8500`. Without it, a generated feeder stands in.
"""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import planner
from benchmarks import browser
from benchmarks.common import Row, generated_feeder

FOLDER_VARIABLE = "PLANNER_OPENDSS_FEEDERS"
GENERATED_BUSES = 4876
LARGEST_MB = 15
TIMES_AS_LONG = 3
LOADS = 7
# From the start of the navigation until the network and the charts on the screen are drawn, and a frame shows them.
MILLISECONDS_TO_LOAD = """
const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
return frame().then(() => Promise.all(report.charts.map((chart) => chart.drawn))).then(frame)
  .then(() => performance.now());
"""


def run() -> Iterator[Row]:
    if not browser.is_installed():
        raise SystemExit(browser.MISSING)
    name, large_case = _large_case()
    with tempfile.TemporaryDirectory() as folder:
        for study in (planner.flow, planner.hosting):
            small = study("ieee69").save(Path(folder) / "small.html")
            large = study(large_case).save(Path(folder) / "large.html")
            yield from page_rows(f"`{study.__name__}` on {name}", large, small)


def page_rows(work: str, large: Path, small: Path) -> Iterator[Row]:
    size_mb = large.stat().st_size / 1e6
    yield Row(f"Size of the HTML report of {work}", f"{size_mb:.1f} MB", f"{LARGEST_MB} MB", size_mb < LARGEST_MB)
    with browser.chromium() as chromium:
        # They take turns, so that both meet the same load on the machine.
        pairs = [(_seconds_to_load(chromium, large), _seconds_to_load(chromium, small)) for _ in range(LOADS)]
    large_s, small_s = map(median, zip(*pairs, strict=True))
    measured = f"{large_s / small_s:.1f} times as long ({large_s:.2f} and {small_s:.2f} s)"
    is_met = large_s <= TIMES_AS_LONG * small_s
    yield Row(f"Loading the HTML report of {work}, against ieee69's", measured, f"{TIMES_AS_LONG} times", is_met)


def _large_case() -> tuple[str, object]:
    folder = os.environ.get(FOLDER_VARIABLE)
    if not folder:
        return f"a generated feeder of {GENERATED_BUSES:,} buses", generated_feeder(GENERATED_BUSES)
    master = next((Path(folder) / "ieee8500").rglob("Master.dss"), None)
    if master is None:
        raise SystemExit(f"{FOLDER_VARIABLE} names {folder}, which has no ieee8500/Master.dss")
    return "ieee8500", master


def _seconds_to_load(chromium: Any, page: Path) -> float:
    chromium.get("about:blank")
    chromium.get(page.as_uri())
    return chromium.execute_script(MILLISECONDS_TO_LOAD) / 1000
