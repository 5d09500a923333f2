"""Run the named benchmarks, or all of them, and rewrite their rows in the docs."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.results_page import replace_suite
from benchmarks.suite import run_suite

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
    "time_limits",
    "web_pages",
)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(SUITES):
        sys.exit(f"unknown benchmark {', '.join(unknown)}; choose from {', '.join(SUITES)}")
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ[variable] = "1"
    for name in names or SUITES:
        # In one process, a suite would pay for collecting garbage among the libraries that earlier ones imported.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            lines = pool.submit(run_suite, name).result()
        replace_suite(lines, name, SUITES)


if __name__ == "__main__":
    main(sys.argv[1:])
