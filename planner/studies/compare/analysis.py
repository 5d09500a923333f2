"""From finished runs to the tables of a comparison, and its verdict in words."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np
import pandas as pd

from networks.errors import listed
from planner.studies.compare.reference import Reference
from planner.studies.compare.result import CompareDetails
from planner.studies.compare.runs import Run, checkpoints
from planner.studies.compare.statistics import SIGNIFICANCE, Standings, standings, summarise

MOST_NAMES_LISTED = 30
# With several problems, the tables hold errors, whose optimum is zero.
ZERO_ERROR = Reference(objective=0.0, bound=0.0, tolerance=0.0)


def analyse(
    runs: Sequence[Run], references: Mapping[str, Reference], evaluations: int, *, fronts: bool = False
) -> dict[str, Any]:
    """The fields of a CompareResult that follow from the runs."""
    frame = pd.DataFrame([asdict(run) for run in runs], columns=[field.name for field in fields(Run)])
    frame = frame.astype({"objective": float})
    indicators = pd.DataFrame([run.indicators or {} for run in runs])
    reference = next(iter(references.values())) if len(references) == 1 else ZERO_ERROR
    # An interrupted comparison may have no run of some problems.
    begun = {problem: references[problem] for problem in references if problem in set(frame["problem"])}
    tables = {problem: summarise(frame[frame["problem"] == problem], begun[problem]) for problem in begun}
    ranked = standings(frame, begun, tables) if runs else Standings(pd.DataFrame(), None)
    if frame["objective"].notna().any():
        status = "feasible"
        message = _verdict(ranked.table, reference, len(begun), evaluations, fronts=fronts)
    else:
        status = "no_solution"
        message = "No run found a feasible answer."
    steps = checkpoints(evaluations)
    return {
        "status": status,
        "message": message,
        "reference": {"objective": reference.objective, "bound": reference.bound},
        "algorithms": ranked.table,
        "problems": _stacked(tables),
        "friedman_p_value": ranked.friedman_p_value,
        "indicators": _mean_indicators(frame, indicators) if fronts else pd.DataFrame(),
        "runs": frame.drop(columns=["curve", "indicators"]).join(indicators),
        "best_known": {problem: begun[problem].objective for problem in begun},
        "_details": CompareDetails(references=begun, checkpoints=steps, curves=_curves(frame, len(steps))),
    }


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The problems' tables as one, whose first column names the problem."""
    if not tables:
        return pd.DataFrame()
    return pd.concat(tables, names=["problem"]).reset_index("problem").reset_index(drop=True)


def _mean_indicators(runs: pd.DataFrame, indicators: pd.DataFrame) -> pd.DataFrame:
    labelled = runs[["problem", "algorithm"]].join(indicators)
    return labelled.groupby(["problem", "algorithm"], sort=False).mean().reset_index()


def _curves(runs: pd.DataFrame, checkpoint_count: int) -> dict[str, dict[str, np.ndarray]]:
    curves: dict[str, dict[str, np.ndarray]] = {}
    of_failed_run = [None] * checkpoint_count
    for (problem, algorithm), group in runs.groupby(["problem", "algorithm"]):
        rows = [curve or of_failed_run for curve in group["curve"]]
        curves.setdefault(problem, {})[algorithm] = np.array(rows, dtype=float)
    return curves


def _verdict(table: pd.DataFrame, reference: Reference, problem_count: int, evaluations: int, *, fronts: bool) -> str:
    best = table.iloc[0]
    opening = f"With {evaluations:,} evaluations in a run, {best['name']} ranks first"
    if problem_count > 1:
        sentences = [f"{opening} over the {problem_count} problems."]
    else:
        sentences = [f"{opening}, with a mean of {best['mean']:,.8g}."]
        if reference.objective is not None and not fronts:
            sentences.append(_success_sentence(reference, best["success_rate"]))
    if fronts:
        sentences.append("A run's figure is the share of the reference front's hypervolume that it misses.")
    return " ".join([*sentences, *_significance(table), *_weaknesses(table)])


def _success_sentence(reference: Reference, success_rate: float) -> str:
    what = "optimum" if reference.is_proven else "best answer of the method auto, which is not proven,"
    return f"The {what} is {reference.objective:,.8g}; {100 * success_rate:.0f} % of its runs reach it."


def _significance(table: pd.DataFrame) -> list[str]:
    others = table.iloc[1:]
    if others.empty:
        return []
    tied = others.loc[others["p_value"] >= SIGNIFICANCE, "name"]
    if tied.empty:
        return ["It is significantly better than every other."]
    return [f"These runs do not show it to be better than {listed(tied, MOST_NAMES_LISTED)}."]


def _weaknesses(table: pd.DataFrame) -> list[str]:
    sentences = []
    names = list(table["name"])
    below_random = names[names.index("random") + 1 :] if "random" in names else []
    if below_random:
        sentences.append(f"Ranked below random points: {listed(below_random, MOST_NAMES_LISTED)}.")
    unreliable = table.loc[table["feasible_share"] < 1, "name"]
    if not unreliable.empty:
        sentences.append(f"Some runs found no feasible answer: {listed(unreliable, MOST_NAMES_LISTED)}.")
    return sentences
