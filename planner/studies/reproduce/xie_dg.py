"""Xie 2018, section 5: DG on the 69-bus feeder, with weights chosen by super-efficiency DEA."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from planner.studies.dea.envelopment import Envelopment
from planner.studies.flow.study import flow
from planner.studies.place.problem.objectives import WEIGHED
from planner.studies.reproduce.experiment import Figure, Setting
from planner.studies.weigh.study import weigh

QUESTION: dict[str, Any] = {"units": 2, "power_factor": 0.9, "step_kw": 10, "max_penetration": 0.25}
# The paper gives no budget or number of runs for this study.
RUNS, EVALUATIONS = 30, 3000
WEIGHTS = (0.2, 0.2, 0.2, 0.4)
# Table 3: a unit's three inputs, its output and its DEA value.
TABLE_3 = {
    8: (0.228, 0.056, 0.71, 1.58, 0.86),
    12: (0.204, 0.054, 0.70, 1.44, 1.21),
    13: (0.215, 0.060, 0.62, 1.49, 0.95),
    28: (0.220, 0.058, 0.66, 1.60, 1.12),
    43: (0.219, 0.054, 0.67, 1.53, 1.18),
    59: (0.238, 0.059, 0.70, 1.65, 0.97),
}


def figures(setting: Setting, rivals: list[str]) -> Iterator[Figure]:
    def figure(experiment: str, problem: str, algorithm: str, published: float, ours: float) -> Figure:
        return Figure(
            experiment, problem, algorithm, published, ours, "yes" if abs(ours / published - 1) <= 0.01 else "no"
        )

    inputs, outputs, printed = np.hsplit(np.array(list(TABLE_3.values())), [3, 4])
    programme = Envelopment(inputs, outputs, variable_returns=False, by_input=True)
    for place, unit in enumerate(TABLE_3):
        score = programme.assess(place, excluded=True).score or np.nan
        yield figure(
            "Table 3: DEA values from the printed rows, to 1 %", f"unit {unit}", "dea", float(printed[place, 0]), score
        )

    experiment = "Table 4: loss and lowest voltage, to 1 %"
    for name, sizes_kw, loss_kw, v_min_pu in (
        ("no DG", {}, 336.75, 0.9201),
        ("SBA's printed plan", {"16": 160, "42": 220}, 183.22, 0.9832),
    ):
        solved = flow("ieee69", dg=sizes_kw, power_factor=QUESTION["power_factor"])
        yield figure(experiment, name, "loss_kw", loss_kw, solved.loss_kw)
        yield figure(experiment, name, "v_min_pu", v_min_pu, solved.v_min_pu)

    budget = setting.budget(EVALUATIONS)
    chosen = weigh(
        "ieee69",
        **QUESTION,
        method="sba",
        evaluations=budget,
        seed=setting.seed,
        jobs=setting.jobs,
        progress=setting.progress,
    )
    for name, published, ours in zip(WEIGHED, WEIGHTS, chosen.weights or (), strict=False):
        yield Figure(
            "Section 5.2: the weights that DEA chooses",
            name,
            "sba",
            published,
            ours,
            setting.verdict(ours == published),
        )

    result = setting.compare("place", "ieee69", ["sba", *rivals], RUNS, EVALUATIONS, **QUESTION, weights=WEIGHTS)
    means = result.algorithms.set_index("name")["mean"]
    for name, mean in means.items():
        verdict = setting.verdict(mean < means[rivals].min()) if name == "sba" else ""
        yield Figure("Table 4: SBA's plan is the best; mean objective", "ieee69", str(name), None, mean, verdict)
