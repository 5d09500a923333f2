"""Xie 2018, section 5: DG on the 69-bus feeder, with weights chosen by super-efficiency DEA."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from planner.studies.dea.api import Envelopment
from planner.studies.flow.api import flow
from planner.studies.place.api import WEIGHED
from planner.studies.reproduce.figures import Figure, yes_or_no
from planner.studies.reproduce.settings import Comparison, RunSettings
from planner.studies.weigh.api import weigh

QUESTION: dict[str, Any] = {"units": 2, "power_factor": 0.9, "step_kw": 10, "max_penetration": 0.25}
WEIGHTS = (0.2, 0.2, 0.2, 0.4)
# The paper gives no budget or number of runs for this study.
PLACEMENT = Comparison(
    name="ieee69", study="place", case="ieee69", question={**QUESTION, "weights": WEIGHTS}, runs=30, evaluations=3000
)
RIVALS = ["jso", "lshade-cnepsin", "lshade-spacma", "des"]
# Means that differ by less than this share are a tie.
TIE = 1e-9


class PrintedUnit(NamedTuple):
    number: int
    inputs: tuple[float, float, float]
    output: float
    score: float


class PrintedPlan(NamedTuple):
    name: str
    sizes_kw: dict[str, float]
    loss_kw: float
    v_min_pu: float


TABLE_3 = [
    PrintedUnit(8, (0.228, 0.056, 0.71), 1.58, 0.86),
    PrintedUnit(12, (0.204, 0.054, 0.70), 1.44, 1.21),
    PrintedUnit(13, (0.215, 0.060, 0.62), 1.49, 0.95),
    PrintedUnit(28, (0.220, 0.058, 0.66), 1.60, 1.12),
    PrintedUnit(43, (0.219, 0.054, 0.67), 1.53, 1.18),
    PrintedUnit(59, (0.238, 0.059, 0.70), 1.65, 0.97),
]
TABLE_4 = [
    PrintedPlan("no DG", {}, 336.75, 0.9201),
    PrintedPlan("SBA's printed plan", {"16": 160, "42": 220}, 183.22, 0.9832),
]


def plans(settings: RunSettings) -> Iterator[Figure]:
    yield from _power_flows()
    yield from _sba_against_rivals(settings)


def _to_one_percent(experiment: str, problem: str, algorithm: str, published: float, ours: float) -> Figure:
    agrees = abs(ours / published - 1) <= 0.01
    return Figure(experiment, problem, algorithm, published, ours, yes_or_no(agrees))


def dea_scores(settings: RunSettings) -> Iterator[Figure]:
    experiment = "Table 3: DEA values from the printed rows, to 1 %"
    inputs = np.array([unit.inputs for unit in TABLE_3])
    outputs = np.array([[unit.output] for unit in TABLE_3])
    programme = Envelopment(inputs, outputs, variable_returns=False, by_input=True)
    for position, unit in enumerate(TABLE_3):
        score = programme.assess(position, excluded=True).score or np.nan
        yield _to_one_percent(experiment, f"unit {unit.number}", "dea", unit.score, score)


def _power_flows() -> Iterator[Figure]:
    experiment = "Table 4: loss and lowest voltage, to 1 %"
    for plan in TABLE_4:
        solved = flow("ieee69", dg=plan.sizes_kw, power_factor=QUESTION["power_factor"])
        yield _to_one_percent(experiment, plan.name, "loss_kw", plan.loss_kw, solved.loss_kw)
        yield _to_one_percent(experiment, plan.name, "v_min_pu", plan.v_min_pu, solved.v_min_pu)


def chosen_weights(settings: RunSettings) -> Iterator[Figure]:
    experiment = "Section 5.2: the weights that DEA chooses"
    chosen = weigh(
        "ieee69",
        **QUESTION,
        method="sba",
        evaluations=settings.budget(PLACEMENT.evaluations),
        seed=settings.seed,
        jobs=settings.jobs,
        progress=settings.progress,
    )
    for objective, published, ours in zip(WEIGHED, WEIGHTS, chosen.weights or (), strict=False):
        yield Figure(experiment, objective, "sba", published, ours, settings.verdict(ours == published))


def _sba_against_rivals(settings: RunSettings) -> Iterator[Figure]:
    experiment = "Table 4: SBA's plan is the best; mean objective"
    result = settings.compare(PLACEMENT, ["sba", *RIVALS])
    means = result.algorithms.set_index("name")["mean"]
    runs = settings.run_count(PLACEMENT.runs)
    to_beat = (1 - TIE) * means[RIVALS].min()
    for algorithm, mean in means.items():
        verdict = settings.verdict(mean < to_beat) if algorithm == "sba" else ""
        yield Figure(experiment, "ieee69", str(algorithm), None, mean, verdict, runs)
