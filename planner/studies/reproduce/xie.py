"""Xie 2018: Peaks, tracking the two changing Schwefel problems, and the DG study."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metaheuristics.algorithm import Algorithm
from metaheuristics.benchmarking import Benchmarking
from metaheuristics.catalogue import make_algorithm
from metaheuristics.functions.suites import find_functions
from metaheuristics.search import Evaluator
from planner.studies.reproduce import xie_dg
from planner.studies.reproduce.figures import Figure
from planner.studies.reproduce.function_runs import Series, run_series
from planner.studies.reproduce.settings import Experiment, RunSettings
from planner.studies.reproduce.xie_dg import RIVALS

RUNS = 100
PEAKS_ACCURACY = 0.01
# SBA "finds the extreme" if this share of its runs do.
RELIABLE_SHARE = 0.9
# 15 members for 100 generations, at about two moves each.
PEAKS = Series(name="peaks", runs=RUNS, evaluations=3000, accuracy=PEAKS_ACCURACY)
# 100 members for 1,000 generations. The optimum moves, so no run ends early.
TRACKING = Series(name="tracking", runs=RUNS, evaluations=100_000, accuracy=None)
# The changing problems, by the encoding that SBA has on them.
CHANGING = {"float": "dynamic-space", "binary": "dynamic-gene-0.1,dynamic-gene-0.5,dynamic-gene-0.9"}


@dataclass(frozen=True)
class FromCorner:
    """SBA with every member starting at (3, 3)."""

    rules: Benchmarking

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        members = self.rules.niches * self.rules.niche_size
        start = np.full((members, evaluate.dimension), 3.0)
        self.rules.run_from(start, evaluate, rng)


def _peaks(settings: RunSettings) -> Iterator[Figure]:
    experiment = "Section 4.2: SBA finds the extreme; share of runs within 0.01"
    versions: dict[str, Algorithm] = {}
    for encoding in ("binary", "float"):
        versions[f"sba, {encoding}"] = Benchmarking(encoding=encoding)
        versions[f"sba, {encoding}, from (3, 3)"] = FromCorner(Benchmarking(encoding=encoding))
    for function in find_functions("peaks"):
        runs = run_series(settings, PEAKS, [function], {**versions, "random": make_algorithm("random")})
        for algorithm, objectives in runs.groupby("algorithm", sort=False)["objective"]:
            share = float((objectives - function.optimum <= PEAKS_ACCURACY).mean())
            verdict = settings.verdict(share >= RELIABLE_SHARE) if algorithm in versions else ""
            yield Figure(experiment, function.name, str(algorithm), None, share, verdict, len(objectives))


def _tracking(settings: RunSettings) -> Iterator[Figure]:
    experiment = "Figs. 2-5: SBA tracks best; mean error in a cycle"
    for encoding, problems in CHANGING.items():
        for function in find_functions(problems):
            runs = run_series(settings, TRACKING, [function], _trackers(encoding))
            means = runs.groupby("algorithm", sort=False)["objective"].mean()
            for algorithm, mean in means.items():
                verdict = settings.verdict(mean < means[RIVALS].min()) if algorithm == "sba" else ""
                yield Figure(experiment, function.name, str(algorithm), None, mean, verdict, settings.run_count(RUNS))


def _trackers(encoding: str) -> dict[str, Algorithm]:
    sba = f"sba:niches=10:niche_size=10:bits=20:encoding={encoding}"
    typed = {"sba": f"{sba}:reevaluate=yes", "sba, not re-evaluating": sba}
    for rival in RIVALS:
        typed[rival] = f"{rival}:population=100"
    typed["random"] = "random"
    return {label: make_algorithm(text) for label, text in typed.items()}


EXPERIMENTS: dict[str, Experiment] = {
    "peaks": _peaks,
    "tracking": _tracking,
    "table-3": xie_dg.dea_scores,
    "weights": xie_dg.chosen_weights,
    "table-4": xie_dg.plans,
}
