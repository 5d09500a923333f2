"""Xie 2018: Peaks, tracking the two changing Schwefel problems, and the DG study."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from metaheuristics.benchmarking import Benchmarking
from metaheuristics.search import Evaluator
from planner.studies.reproduce import xie_dg
from planner.studies.reproduce.experiment import Figure, Setting

RUNS = 100
# 15 members for 100 generations, at about two moves each; and 100 members for 1,000 generations.
PEAKS_EVALUATIONS, DYNAMIC_EVALUATIONS = 3000, 100_000
PEAKS_TOLERANCE = 0.01
RIVALS = ["jso", "lshade-cnepsin", "lshade-spacma", "des"]


@dataclass(frozen=True)
class FromCorner:
    """SBA with every member starting at (3, 3)."""

    rules: Benchmarking

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        self.rules.run_from(
            np.full((self.rules.niches * self.rules.niche_size, evaluate.dimension), 3.0), evaluate, rng
        )


def figures(setting: Setting) -> Iterator[Figure]:
    versions: dict[str, object] = {f"sba, {code}": Benchmarking(encoding=code) for code in ("binary", "float")}
    versions |= {f"sba, {code}, from (3, 3)": FromCorner(Benchmarking(encoding=code)) for code in ("binary", "float")}
    result = setting.compare("functions", "peaks", versions, RUNS, PEAKS_EVALUATIONS, gap=PEAKS_TOLERANCE)
    for problem, name, rate in result.problems[["problem", "name", "success_rate"]].itertuples(index=False):
        verdict = setting.verdict(rate >= 0.9) if name in versions else ""
        yield Figure(
            "Section 4.2: SBA finds the extreme; share of runs within 0.01", problem, name, None, rate, verdict
        )
    for case, code in (("dynamic-space", "float"), ("dynamic-gene-0.1,dynamic-gene-0.5,dynamic-gene-0.9", "binary")):
        sba = f"sba:niches=10:niche_size=10:bits=20:encoding={code}"
        entrants = {"sba": f"{sba}:reevaluate=yes", "sba, not re-evaluating": sba} | {
            name: f"{name}:population=100" for name in RIVALS
        }
        result = setting.compare("functions", case, entrants, RUNS, DYNAMIC_EVALUATIONS)
        for problem, own in result.problems.groupby("problem"):
            means = own.set_index("name")["mean"]
            for name, mean in means.items():
                verdict = setting.verdict(mean < means[RIVALS].min()) if name == "sba" else ""
                yield Figure(
                    "Figs. 2-5: SBA tracks best; mean error in a cycle", str(problem), str(name), None, mean, verdict
                )
    yield from xie_dg.figures(setting, RIVALS)
