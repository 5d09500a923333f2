"""What a set of runs shows. A run that is infeasible, or that failed, ranks below every feasible one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from networks.arrays import Floats

SIGNIFICANCE = 0.05


class Reference(NamedTuple):
    """The best answer known, a value that none can beat, and how near to the first a run must come to succeed.

    For fronts, `front` is the one that runs are measured against, and `caveat` says why it is not exact.
    """

    objective: float | None
    bound: float | None
    tolerance: float
    front: list[list[float]] | None = None
    caveat: str = ""


def holm(p_values: Floats) -> Floats:
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    adjusted[order] = np.minimum(np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1)), 1)
    return adjusted


def comparable(runs: pd.DataFrame, reference: Reference) -> pd.Series:
    """Objectives for ranking. Those within rounding of the reference tie, so that rounding wins no test."""
    values = runs["objective"].fillna(np.inf)
    if reference.objective is None:
        return values
    noise = min(reference.tolerance, 1e-9 * abs(reference.objective) + 1e-8)
    return values.mask((values - reference.objective).abs() <= noise, reference.objective)


def summarise(runs: pd.DataFrame, reference: Reference) -> pd.DataFrame:
    """For one problem: a row for each algorithm, best first, tested against the best."""
    scores = runs.assign(score=comparable(runs, reference))
    scores["place"] = scores["score"].rank()
    rows = []
    for name, own in scores.groupby("algorithm", sort=False):
        feasible = own["objective"].dropna()
        succeeded = feasible <= (np.nan if reference.objective is None else reference.objective + reference.tolerance)
        has_gap = reference.bound is not None and abs(feasible.mean()) > 0
        rows.append(
            {
                "name": name,
                "best": feasible.min(),
                "mean": feasible.mean(),
                "worst": feasible.max(),
                "std": feasible.std() if len(feasible) != 1 else 0.0,
                "feasible_share": len(feasible) / len(own),
                "gap": (feasible.mean() - reference.bound) / abs(feasible.mean()) if has_gap else np.nan,
                "success_rate": np.nan if reference.objective is None else succeeded.sum() / len(own),
                "seconds": own["seconds"].mean(),
                "runs": len(own),
                "place": own["place"].mean(),
            }
        )
    table = pd.DataFrame(rows).sort_values(["place", "mean"], kind="stable", ignore_index=True).drop(columns="place")
    samples = [scores.loc[scores["algorithm"] == name, "score"].to_numpy() for name in table["name"]]
    table["p_value"] = [np.nan, *holm(np.array([rank_sum_p(samples[0], other) for other in samples[1:]]))]
    return table


def rank_sum_p(first: Floats, second: Floats) -> float:
    """Wilcoxon's rank-sum test, two-sided. Runs have independent seeds, so they are not paired."""
    if len(np.unique([*first, *second])) == 1:
        return 1.0
    ranks = stats.rankdata([*first, *second])
    return float(stats.mannwhitneyu(ranks[: len(first)], ranks[len(first) :]).pvalue)


def signed_rank_p(first: Floats, second: Floats) -> float:
    """Wilcoxon's signed-rank test, two-sided, for values that are paired by problem."""
    return 1.0 if (first == second).all() else float(stats.wilcoxon(first, second).pvalue)


def friedman(blocks: pd.DataFrame) -> tuple[pd.Series, float | None]:
    """Each column's mean rank within the rows, and the p-value that all columns are alike."""
    ranks = blocks.dropna().rank(axis=1)
    testable = ranks.shape[1] >= 3 and len(ranks) >= 2 and ranks.to_numpy().std() > 0
    return ranks.mean(), float(stats.friedmanchisquare(*ranks.to_numpy().T).pvalue) if testable else None


def overall(
    runs: pd.DataFrame, references: Mapping[str, Reference], tables: Mapping[str, pd.DataFrame]
) -> tuple[pd.DataFrame, float | None]:
    """The table of algorithms with their Friedman ranks, and that test's p-value.

    With one problem, the blocks are the run numbers. With several they are the problems, and the values are errors.
    """
    scores = pd.concat(own.assign(score=comparable(own, references[name])) for name, own in runs.groupby("problem"))
    if len(tables) == 1:
        ranks, p_value = friedman(scores.pivot(index="run", columns="algorithm", values="score"))
        (table,) = tables.values()
        return table.assign(friedman_rank=table["name"].map(ranks)), p_value
    scores["place"] = scores.groupby("problem")["score"].rank()
    blocks = scores.pivot_table(index="problem", columns="algorithm", values="place").dropna()
    ranks, p_value = friedman(blocks)
    errors = runs.assign(
        objective=runs["objective"] - runs["problem"].map({name: r.objective or 0.0 for name, r in references.items()})
    )
    table = summarise(errors, Reference(0.0, None, max(r.tolerance for r in references.values())))
    table = table.assign(friedman_rank=table["name"].map(ranks)).sort_values(
        "friedman_rank", kind="stable", ignore_index=True
    )
    columns: Sequence[Floats] = [blocks[name].to_numpy() for name in table["name"]]
    table["p_value"] = [np.nan, *holm(np.array([signed_rank_p(columns[0], other) for other in columns[1:]]))]
    return table, p_value
