"""Run the named benchmarks, or all of them, and rewrite their rows in the docs."""

import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.suite import table_rows

SUITES = (
    "radial_flow",
    "meshed_flow",
    "unbalanced_flow",
    "feeder_studies",
    "searching",
    "scaling",
    "start_up",
    "reading",
    "matpower_cases",
    "proof",
    "hard_feeders",
    "meshed_proof",
    "switching",
    "thermal_optima",
    "epps",
    "pglib",
    "rivals",
    "jobs",
    "cores",
    "fronts",
    "weighing",
    "profiles",
    "investment",
    "web_pages",
)
PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"
TABLE = re.compile(r"(?<=\|---\|---\|---\|---\|---\|\n)(\|.*\n)*")


def main(names: list[str]) -> None:
    if unknown := set(names) - set(SUITES):
        sys.exit(f"unknown benchmark {', '.join(unknown)}; choose from {', '.join(SUITES)}")
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ[variable] = "1"
    for name in names or SUITES:
        # In one process, a suite would pay for collecting garbage among the libraries that earlier ones imported.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            fresh = pool.submit(table_rows, name).result()
        page = PAGE.read_text()
        table = TABLE.search(page)
        assert table, "the page has lost its table"
        kept = [line for line in table[0].splitlines(keepends=True) if not line.startswith(f"| {name} |")]
        rows = sorted(kept + fresh, key=lambda line: SUITES.index(line.split()[1]))
        PAGE.write_text(page[: table.start()] + "".join(rows) + page[table.end() :])


if __name__ == "__main__":
    main(sys.argv[1:])
