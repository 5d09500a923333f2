"""What a set of runs shows. A run that is infeasible, or that failed, ranks below every feasible one."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from networks.arrays import Floats
from planner.studies.compare.reference import Reference

SIGNIFICANCE = 0.05


class FriedmanTest(NamedTuple):
    """`p_value` is for the claim that all the algorithms are alike. It is None where there is too little to test."""

    mean_ranks: pd.Series
    p_value: float | None


class Standings(NamedTuple):
    """`table` has a row for each algorithm, best first."""

    table: pd.DataFrame
    friedman_p_value: float | None


def holm(p_values: Floats) -> Floats:
    """Holm's correction for making several tests at once."""
    order = np.argsort(p_values)
    tests_left = np.arange(len(order), 0, -1)
    rising = np.maximum.accumulate(p_values[order] * tests_left)
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.minimum(rising, 1)
    return adjusted


def rank_sum_p(first: Floats, second: Floats) -> float:
    """Wilcoxon's rank-sum test, two-sided. Runs have independent seeds, so they are not paired."""
    together = [*first, *second]
    if len(np.unique(together)) == 1:
        return 1.0
    ranks = stats.rankdata(together)
    return float(stats.mannwhitneyu(ranks[: len(first)], ranks[len(first) :]).pvalue)


def signed_rank_p(first: Floats, second: Floats) -> float:
    """Wilcoxon's signed-rank test, two-sided, for values that are paired by problem."""
    if (first == second).all():
        return 1.0
    return float(stats.wilcoxon(first, second).pvalue)


def friedman(blocks: pd.DataFrame) -> FriedmanTest:
    """`blocks` has a column for each algorithm. They are ranked within each row."""
    ranks = blocks.dropna().rank(axis=1)
    block_count, algorithm_count = ranks.shape
    is_testable = algorithm_count >= 3 and block_count >= 2 and ranks.to_numpy().std() > 0
    if not is_testable:
        return FriedmanTest(ranks.mean(), None)
    return FriedmanTest(ranks.mean(), float(stats.friedmanchisquare(*ranks.to_numpy().T).pvalue))


def comparable(runs: pd.DataFrame, reference: Reference) -> pd.Series:
    """Objectives for ranking. Those within rounding of the reference tie, so that rounding wins no test."""
    values = runs["objective"].fillna(np.inf)
    if reference.objective is None:
        return values
    rounding = min(reference.tolerance, 1e-9 * abs(reference.objective) + 1e-8)
    is_tied = (values - reference.objective).abs() <= rounding
    return values.mask(is_tied, reference.objective)


def summarise(runs: pd.DataFrame, reference: Reference) -> pd.DataFrame:
    """For one problem: a row for each algorithm, best first, tested against the best."""
    scored = runs.assign(score=comparable(runs, reference))
    scored["rank"] = scored["score"].rank()
    rows = [
        {"name": name, **_figures(group, reference), "rank": group["rank"].mean()}
        for name, group in scored.groupby("algorithm", sort=False)
    ]
    table = pd.DataFrame(rows).sort_values(["rank", "mean"], kind="stable", ignore_index=True)
    samples = [scored.loc[scored["algorithm"] == name, "score"].to_numpy() for name in table["name"]]
    table["p_value"] = _against_the_first(samples, rank_sum_p)
    return table.drop(columns="rank")


def _figures(runs: pd.DataFrame, reference: Reference) -> dict[str, float]:
    """Of one algorithm's runs."""
    feasible = runs["objective"].dropna()
    mean = feasible.mean()
    gap = np.nan
    if reference.bound is not None and abs(mean) > 0:
        gap = (mean - reference.bound) / abs(mean)
    success_rate = np.nan
    if reference.objective is not None:
        success_rate = (feasible <= reference.objective + reference.tolerance).sum() / len(runs)
    return {
        "best": feasible.min(),
        "mean": mean,
        "worst": feasible.max(),
        "std": 0.0 if len(feasible) == 1 else feasible.std(),
        "feasible_share": len(feasible) / len(runs),
        "gap": gap,
        "success_rate": success_rate,
        "seconds": runs["seconds"].mean(),
        "runs": len(runs),
    }


def _against_the_first(samples: Sequence[Floats], test: Callable[[Floats, Floats], float]) -> list[float]:
    """A corrected p-value for each sample. The first has none."""
    first, *others = samples
    p_values = np.array([test(first, other) for other in others])
    return [np.nan, *holm(p_values)]


def standings(runs: pd.DataFrame, references: Mapping[str, Reference], tables: Mapping[str, pd.DataFrame]) -> Standings:
    """Over all the problems, whose own `tables` come from `summarise`.

    With one problem, Friedman's blocks are the run numbers. With several they are the problems, and values are errors.
    """
    scored = pd.concat(
        group.assign(score=comparable(group, references[problem])) for problem, group in runs.groupby("problem")
    )
    if len(tables) == 1:
        (table,) = tables.values()
        test = friedman(scored.pivot(index="run", columns="algorithm", values="score"))
        return Standings(table.assign(friedman_rank=table["name"].map(test.mean_ranks)), test.p_value)

    scored["rank"] = scored.groupby("problem")["score"].rank()
    blocks = scored.pivot_table(index="problem", columns="algorithm", values="rank").dropna()
    test = friedman(blocks)
    table = _summarise_errors(runs, references)
    table["friedman_rank"] = table["name"].map(test.mean_ranks)
    table = table.sort_values("friedman_rank", kind="stable", ignore_index=True)
    samples = [blocks[name].to_numpy() for name in table["name"]]
    table["p_value"] = _against_the_first(samples, signed_rank_p)
    return Standings(table, test.p_value)


def _summarise_errors(runs: pd.DataFrame, references: Mapping[str, Reference]) -> pd.DataFrame:
    """Several problems as one, by each run's error above its problem's optimum."""
    optima = {problem: reference.objective or 0.0 for problem, reference in references.items()}
    errors = runs["objective"] - runs["problem"].map(optima)
    tolerance = max(reference.tolerance for reference in references.values())
    return summarise(runs.assign(objective=errors), Reference(objective=0.0, bound=None, tolerance=tolerance))
