"""The EPPS chapter: its 20 functions, scaling, the two power studies, and the synthesiser."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from metaheuristics.algorithm import Algorithm
from metaheuristics.catalogue import make_algorithm
from metaheuristics.functions.function import Function
from metaheuristics.functions.suites import find_functions
from metaheuristics.predator_prey import PredatorPrey
from metaheuristics.search import Evaluator, Floats
from planner.studies.reproduce.figures import Figure, judge_by_factor
from planner.studies.reproduce.function_runs import Series, run_series
from planner.studies.reproduce.published import function_means, printed_table, study_means, verdict_on
from planner.studies.reproduce.settings import Comparison, Experiment, RunSettings

RUNS = 30
CLASSIC = Series(name="chapter", runs=RUNS, evaluations=150_000)
ROTATED = Series(name="chapter", runs=RUNS, evaluations=300_000)
LONG = Series(name="chapter", runs=RUNS, evaluations=2_000_000)
SYNTHESISER = Series(name="chapter", runs=RUNS, evaluations=30_000)
# The chapter gives no budget for its power studies, so they have that of its classic functions.
COMMITMENT = Comparison(
    name="kazarlis10", study="commit", case="kazarlis10", question={}, runs=RUNS, evaluations=150_000
)
DISPATCH = Comparison(
    name="valve40",
    study="dispatch",
    case="valve40",
    question={"objective": "combined", "penalty_factor": 0.35198},
    runs=RUNS,
    evaluations=150_000,
)

SCALING_STUDY = "Fig. 3.5: median evaluations to reach 0.001"
DIMENSIONS = (15, 30, 50, 100, 150, 200, 250, 300)
ACCURACY = 1e-3
MOST_EVALUATIONS = 3_000_000
# The chapter's fit to Fig. 3.5 is this many evaluations times exp(n / 80).
SCALING = {"epps": 10_000, "de": 55_000, "gso": 55_000}
# A run of the scaling study is given up at this multiple of the fit.
PATIENCE = 10

# The problems on which EPPS misses its published mean from a uniform start, with their tables and runs.
MISSES = [
    ("dixon-price,noisy-quartic,rosenbrock,schwefel,rastrigin", "Tables 3.3 and 3.4", CLASSIC),
    ("rotated-rosenbrock,rotated-katsuura", "Table 3.5", ROTATED),
    ("fm", "Table 3.12", SYNTHESISER),
]
DIAGONAL_START = "A start on the diagonal, where EPPS misses"
ON_DIAGONAL = "epps, diagonal start"


@dataclass(frozen=True)
class FromDiagonal:
    """EPPS with every member starting on the line from the box's lowest corner to its highest."""

    rules: PredatorPrey

    def run(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        along = rng.random((self.rules.population, 1))
        self.rules.run_from(evaluate.lower + along * (evaluate.upper - evaluate.lower), evaluate, rng)


def _scaling(settings: RunSettings, algorithms: tuple[str, ...]) -> Iterator[Figure]:
    """The median stands for the chapter's mean, since a run that is given up has no count."""
    # The larger sizes take minutes.
    dimensions = DIMENSIONS if settings.full else DIMENSIONS[:1]
    for dimension in dimensions:
        (function,) = find_functions("penalised-2", dimension)
        function = replace(function, name=f"penalised-2, {dimension} variables")
        for algorithm in algorithms:
            published = round(SCALING[algorithm] * math.exp(dimension / 80))
            counts = _evaluations_needed(settings, function, algorithm, min(PATIENCE * published, MOST_EVALUATIONS))
            ours = float(np.median(counts))
            verdict = judge_by_factor(published, ours)
            yield Figure(SCALING_STUDY, function.name, algorithm, published, ours, verdict, len(counts))


def _evaluations_needed(settings: RunSettings, function: Function, algorithm: str, budget: int) -> Floats:
    """For each run. It is infinite for one that is given up."""
    # The count is what is measured, so even the quick setting has the whole budget.
    whole_budget = replace(settings, full=True, runs=settings.run_count(RUNS))
    series = Series(name=f"scaling-{algorithm}", runs=RUNS, evaluations=budget, accuracy=ACCURACY)
    runs = run_series(whole_budget, series, [function], {algorithm: make_algorithm(algorithm)})
    return np.where(runs["objective"] <= ACCURACY, runs["evaluations"], math.inf)


def _diagonal_start(settings: RunSettings) -> Iterator[Figure]:
    """Not in the chapter. Moving the optimum off the diagonal tells a better search from a lucky start."""
    diagonal: dict[str, Algorithm] = {ON_DIAGONAL: FromDiagonal(PredatorPrey())}
    for problems, table, series in MISSES:
        published = printed_table(table).set_index(["algorithm", "problem"])["mean"]["epps"]
        for function in find_functions(problems):
            trials = [(function, {"epps": PredatorPrey(), **diagonal})]
            # The other problems have their optimum off the diagonal already.
            if series is CLASSIC:
                (shifted,) = find_functions(function.name, shifted=True)
                trials.append((replace(shifted, name=f"{function.name}, shifted"), diagonal))
            for version, algorithms in trials:
                yield from _means_against(settings, series, version, algorithms, published[function.name])


def _means_against(
    settings: RunSettings, series: Series, function: Function, algorithms: dict[str, Algorithm], printed_mean: str
) -> Iterator[Figure]:
    runs = run_series(settings, series, [function], algorithms)
    for algorithm, objectives in runs.groupby("algorithm", sort=False)["objective"]:
        ours = float(objectives.mean())
        verdict = verdict_on(settings, printed_mean, ours, function.optimum)
        yield Figure(DIAGONAL_START, function.name, str(algorithm), float(printed_mean), ours, verdict, len(objectives))


EXPERIMENTS: dict[str, Experiment] = {
    "tables-3.3-3.4": partial(function_means, table="Tables 3.3 and 3.4", series=CLASSIC),
    "table-3.5": partial(function_means, table="Table 3.5", series=ROTATED),
    # The chapter did not run the rivals of these two tables either, but quotes them from other papers.
    "table-3.6": partial(function_means, table="Table 3.6", series=LONG, only="epps"),
    "table-3.7": partial(function_means, table="Table 3.7", series=ROTATED, only="epps"),
    "scaling": partial(_scaling, algorithms=("epps",)),
    "scaling-rivals": partial(_scaling, algorithms=("de", "gso")),
    "table-3.8": partial(study_means, table="Table 3.8", comparison=COMMITMENT),
    "table-3.11": partial(study_means, table="Table 3.11", comparison=DISPATCH),
    "table-3.12": partial(function_means, table="Table 3.12", series=SYNTHESISER),
    "diagonal": _diagonal_start,
}
