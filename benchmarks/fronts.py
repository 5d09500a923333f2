"""Both MGSO variants beside NSGA-II, on known fronts and against the exact fronts of two fleets."""

from collections.abc import Iterator

import numpy as np

import planner
from benchmarks.common import Row
from metaheuristics import running
from metaheuristics.catalogue import make_algorithm
from metaheuristics.fronts.indicators import Yardstick
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.optimisation.fronts import checked_front, front_problem
from planner.studies.pareto.api import trade_off_for

ALGORITHMS = ("mgso-acl", "mgsoacc", "nsga2")
EVALUATIONS, SEEDS = 30_000, range(100, 105)


def run() -> Iterator[Row]:
    known = planner.compare(
        "functions", "fronts", algorithms=ALGORITHMS, runs=len(SEEDS), evaluations=EVALUATIONS, seed=SEEDS[0]
    )
    assert not known.warnings, known.warnings
    for problem, name, *means in known.indicators.query("algorithm != 'random'").itertuples(index=False):
        measured = "hypervolume {:.4f}, IGD {:.4f}, mean distance {:.3f}, spacing {:.4f}, {:.0f} points".format(*means)
        yield Row(f"`{name}` on `{problem}`", measured)
    for case in ("basu10", "abido6"):
        exact = planner.pareto("dispatch", case, method="exact", points=100)
        assert exact.status == "optimal"
        values, trade_off = (
            np.array(exact.front["objectives"].tolist()),
            trade_off_for("dispatch", case, None, {}, InputChecks(), Outputs()),
        )
        caps, bounds = (
            np.array([caps.get("emission", np.inf) for caps in exact.front["caps"]]),
            exact.front["bound"].to_numpy(),
        )
        for name in ALGORITHMS:
            runs = (
                running.minimise(front_problem(trade_off), make_algorithm(name, fronts=True), EVALUATIONS, seed)
                for seed in SEEDS
            )
            fronts = [checked_front(trade_off, run).values for run in runs]
            shares = [100 * Yardstick(values).hypervolume(front) / exact.hypervolume for front in fronts]
            cost, emission = np.vstack(fronts).T[:, :, None]
            beating = int(((emission <= caps) & (cost < bounds * (1 - 1e-9))).any(axis=1).sum())
            measured = f"mean {np.mean(shares):.2f} %, least {min(shares):.2f} %; {beating} points beat it"
            yield Row(
                f"`{name}` on `{case}`: share of the exact front's hypervolume",
                measured,
                "99 %, and none",
                np.mean(shares) >= 99 and not beating,
            )
