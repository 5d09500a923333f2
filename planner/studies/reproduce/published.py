"""The papers' printed tables, and ours beside them."""

from collections.abc import Iterator
from decimal import Decimal
from importlib import resources

import pandas as pd

from metaheuristics.catalogue import make_algorithm
from metaheuristics.functions.suites import find_functions
from planner.studies.reproduce.figures import NOT_JUDGED, Figure, judge
from planner.studies.reproduce.function_runs import Series, run_series
from planner.studies.reproduce.settings import Comparison, RunSettings


def printed_table(table: str) -> pd.DataFrame:
    """The columns problem, algorithm and mean. A mean stays text, since its digits say how exact it is."""
    with (resources.files(__package__) / "published.csv").open() as file:
        every_table = pd.read_csv(file, dtype=str)
    return every_table.loc[every_table["table"] == table, ["problem", "algorithm", "mean"]]


def verdict_on(settings: RunSettings, printed: str, ours: float, optimum: float | None) -> str:
    if not settings.full:
        return NOT_JUDGED
    return judge(Decimal(printed), ours, optimum or 0.0)


def function_means(settings: RunSettings, table: str, series: Series, *, only: str | None = None) -> Iterator[Figure]:
    """Run a table's algorithms on its functions. With `only`, one algorithm is run and the others are quoted."""
    printed = printed_table(table)
    functions = find_functions(",".join(printed["problem"].unique()))
    names = [only] if only else list(printed["algorithm"].unique())
    runs = run_series(settings, series, functions, {name: make_algorithm(name) for name in names})
    means = runs.groupby(["problem", "algorithm"])["objective"].mean()
    optima = {function.name: function.optimum for function in functions}
    for problem, algorithm, printed_mean in printed.itertuples(index=False):
        if algorithm not in names:
            yield Figure(table, problem, algorithm, float(printed_mean), None, "", runs=0)
            continue
        ours = float(means[problem, algorithm])
        verdict = verdict_on(settings, printed_mean, ours, optima[problem])
        yield Figure(table, problem, algorithm, float(printed_mean), ours, verdict, settings.run_count(series.runs))


def study_means(settings: RunSettings, table: str, comparison: Comparison) -> Iterator[Figure]:
    """Run a table's algorithms on its power study. Random points follow them, to show what the repair alone gives."""
    printed = printed_table(table)
    result = settings.compare(comparison, list(printed["algorithm"]))
    means = result.algorithms.set_index("name")["mean"]
    runs = settings.run_count(comparison.runs)
    # The reference is found within a time limit, so on a busy machine a run may beat it.
    best_known = result.algorithms["best"].min()
    reference = result.best_known[comparison.case]
    if reference is not None:
        best_known = min(reference, best_known)
    for problem, algorithm, printed_mean in printed.itertuples(index=False):
        ours = float(means[algorithm])
        verdict = verdict_on(settings, printed_mean, ours, best_known)
        yield Figure(table, problem, algorithm, float(printed_mean), ours, verdict, runs)
    yield Figure(table, comparison.case, "random", None, float(means["random"]), "", runs)
