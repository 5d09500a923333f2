"""Xie 2018: Peaks, tracking the two changing Schwefel problems, and the DG study."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metaheuristics.benchmarking import Benchmarking
from metaheuristics.search import Evaluator
from planner.studies.reproduce import xie_dg
from planner.studies.reproduce.experiment import Experiment, Figure, RunSettings

RUNS = 100
# 15 members for 100 generations, at about two moves each. A run succeeds within 0.01 of the extreme.
PEAKS = Experiment("functions", RUNS, 3000, {"gap": 0.01})
# 100 members for 1,000 generations.
TRACKING = Experiment("functions", RUNS, 100_000)
ENCODINGS = ("binary", "float")
RIVALS = ["jso", "lshade-cnepsin", "lshade-spacma", "des"]


@dataclass(frozen=True)
class FromCorner:
    """SBA with every member starting at (3, 3)."""

    rules: Benchmarking

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        members = self.rules.niches * self.rules.niche_size
        start = np.full((members, evaluate.dimension), 3.0)
        self.rules.run_from(start, evaluate, rng)


def figures(settings: RunSettings) -> Iterator[Figure]:
    yield from _peaks(settings)
    yield from _tracking(settings, "dynamic-space", encoding="float")
    yield from _tracking(settings, "dynamic-gene-0.1,dynamic-gene-0.5,dynamic-gene-0.9", encoding="binary")
    yield from xie_dg.figures(settings, RIVALS)


def _peaks(settings: RunSettings) -> Iterator[Figure]:
    experiment = "Section 4.2: SBA finds the extreme; share of runs within 0.01"
    versions: dict[str, object] = {}
    for encoding in ENCODINGS:
        versions[f"sba, {encoding}"] = Benchmarking(encoding=encoding)
    for encoding in ENCODINGS:
        versions[f"sba, {encoding}, from (3, 3)"] = FromCorner(Benchmarking(encoding=encoding))
    result = settings.compare(PEAKS, "peaks", versions)
    for problem, algorithm, rate in result.problems[["problem", "name", "success_rate"]].itertuples(index=False):
        verdict = settings.verdict(rate >= 0.9) if algorithm in versions else ""
        yield Figure(experiment, problem, algorithm, None, rate, verdict)


def _tracking(settings: RunSettings, problems: str, encoding: str) -> Iterator[Figure]:
    experiment = "Figs. 2-5: SBA tracks best; mean error in a cycle"
    sba = f"sba:niches=10:niche_size=10:bits=20:encoding={encoding}"
    algorithms = {"sba": f"{sba}:reevaluate=yes", "sba, not re-evaluating": sba}
    for rival in RIVALS:
        algorithms[rival] = f"{rival}:population=100"
    result = settings.compare(TRACKING, problems, algorithms)
    for problem, table in result.problems.groupby("problem"):
        means = table.set_index("name")["mean"]
        for algorithm, mean in means.items():
            verdict = settings.verdict(mean < means[RIVALS].min()) if algorithm == "sba" else ""
            yield Figure(experiment, str(problem), str(algorithm), None, mean, verdict)
