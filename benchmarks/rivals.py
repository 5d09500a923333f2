"""Our algorithms against mealpy's and minionpy's of the same name: like values at equal budgets, and overhead."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import minionpy
import numpy as np

import planner
from benchmarks.common import Row, best_seconds
from metaheuristics.functions.suites import find_functions

EVALUATIONS, RUNS, DIMENSION = 9000, 7, 10
FUNCTIONS = "sphere,rastrigin,rosenbrock"
# Errors below this count as this, so that two solved runs are alike.
SOLVED = 1e-6
ALIKE = 10
MINION = {
    "spso": ("SPSO2011", {"population_size": 40}),
    "cma-es": ("CMAES", {}),
    "de": (
        "Differential_Evolution",
        {"population_size": 50, "mutation_rate": 0.5, "crossover_rate": 0.9, "mutation_strategy": "rand1bin"},
    ),
}
# Known differences in the peer's own algorithm.
DIFFERENCES = {
    "gwo": "mealpy keeps a move only if it improves",
    "eo": "mealpy's pool is always the four best, and it evaluates their mean",
    "pso": "mealpy keeps a move only if it improves, and has no speed limit",
    "ga": "mealpy swaps genes between parents and redraws one, where ours blends and nudges",
    "spso": "minionpy has other constants, and reflects at the walls",
    "cma-es": "ours restarts with a larger population",
}


def run() -> Iterator[Row]:
    functions = find_functions(FUNCTIONS, DIMENSION, shifted=True)
    mealpy = in_mealpys_environment("benchmarks.mealpy_side", FUNCTIONS, DIMENSION, EVALUATIONS, RUNS)
    peers = {name: ("mealpy", medians) for name, medians in mealpy["medians"].items()}
    peers |= {
        name: ("minionpy", [_minion_median(f, *settings) for f in functions]) for name, settings in MINION.items()
    }
    for name, (library, theirs) in peers.items():
        runs = [
            [planner.minimise(f, method=name, evaluations=EVALUATIONS, seed=s).objective for s in range(RUNS)]
            for f in functions
        ]
        ours = np.median(runs, axis=1)
        ratios = np.maximum(ours, SOLVED) / np.maximum(theirs, SOLVED)
        alike = bool(np.all((ratios < ALIKE) & (ratios > 1 / ALIKE)))
        measured = "; ".join(f"{mine:.2g} and {other:.2g}" for mine, other in zip(ours, theirs, strict=True))
        measured += "" if alike else f" ({DIFFERENCES.get(name, 'unexplained')})"
        yield Row(
            f"`{name}` and {library}'s, median errors",
            measured,
            "within 10 times, or explained",
            alike or name in DIFFERENCES,
        )
    trivial = planner.Function(lambda x: x[:, 0], [-1] * DIMENSION, [1] * DIMENSION, vectorised=True)
    for name, peer_s in mealpy["seconds"].items():
        ours_s = best_seconds(lambda name=name: planner.minimise(trivial, method=name, evaluations=30_000)) / 30_000
        measured = f"{peer_s / ours_s:.0f} times less ({1e6 * ours_s:.1f} and {1e6 * peer_s:.0f} µs)"
        yield Row(
            f"`{name}`'s own time for each evaluation, against mealpy's",
            measured,
            "20 times less",
            peer_s / ours_s >= 20,
        )


def _minion_median(function: planner.Function, class_name: str, options: dict[str, object]) -> float:
    def one(seed: int) -> float:
        bounds = list(zip(function.lower.tolist(), function.upper.tolist(), strict=True))
        start = [np.random.default_rng(seed).uniform(function.lower, function.upper).tolist()]
        optimiser = getattr(minionpy, class_name)(
            lambda points: function.objective(np.array(points)).tolist(),
            bounds,
            start,
            EVALUATIONS,
            seed=seed,
            options=options | {"x_tol": -1.0},
        )
        return optimiser.optimize().fun

    return float(np.median([one(seed) for seed in range(RUNS)]))


def in_mealpys_environment(module: str, *arguments: object) -> dict:
    """mealpy pins an old numpy, so it gets an environment of its own."""
    environment = Path(tempfile.gettempdir()) / "planner-benchmarks-mealpy"
    python = environment / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    subprocess.run(
        [python, "-m", "pip", "install", "--quiet", "mealpy", "numba", "pandapower"], check=True, capture_output=True
    )
    command = [python, "-m", module, *map(str, arguments)]
    return json.loads(
        subprocess.run(command, check=True, stdout=subprocess.PIPE, cwd=Path(__file__).parent.parent).stdout
    )
