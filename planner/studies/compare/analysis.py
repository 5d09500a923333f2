"""From finished runs to the tables of a comparison, and its verdict in words."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from networks.errors import listed
from planner.studies.compare.runs import Run, checkpoints
from planner.studies.compare.statistics import SIGNIFICANCE, Reference, overall, summarise


def analyse(
    runs: Sequence[Run], references: Mapping[str, Reference], evaluations: int, *, fronts: bool = False
) -> dict[str, Any]:
    """The fields of a CompareResult that follow from the runs."""
    frame = pd.DataFrame([asdict(run) for run in runs], columns=list(Run.__annotations__)).astype({"objective": float})
    known = {name: reference for name, reference in references.items() if name in set(frame["problem"])}
    tables = {name: summarise(frame[frame["problem"] == name], reference) for name, reference in known.items()}
    algorithms, p_value = overall(frame, known, tables) if runs else (pd.DataFrame(), None)
    curves: dict[str, dict[str, np.ndarray]] = {name: {} for name in known}
    for (problem, name), own in frame.groupby(["problem", "algorithm"]):
        curves[problem][name] = np.array(
            [curve or [None] * len(checkpoints(evaluations)) for curve in own["curve"]], dtype=float
        )
    reference = next(iter(references.values())) if len(references) == 1 else Reference(0.0, 0.0, 0.0)
    measured = frame[["problem", "algorithm"]].join(pd.DataFrame([run.indicators or {} for run in runs]))
    is_feasible = frame["objective"].notna().any()
    return {
        "status": "feasible" if is_feasible else "no_solution",
        "message": _verdict(algorithms, reference, len(known), evaluations, fronts)
        if is_feasible
        else "No run found a feasible answer.",
        "reference": {"objective": reference.objective, "bound": reference.bound},
        "algorithms": algorithms,
        "problems": pd.concat(tables, names=["problem"]).reset_index("problem").reset_index(drop=True)
        if runs
        else pd.DataFrame(),
        "friedman_p_value": p_value,
        "indicators": measured.groupby(["problem", "algorithm"], sort=False).mean().reset_index()
        if fronts
        else pd.DataFrame(),
        "runs": frame.drop(columns=["curve", "indicators"]).join(measured.iloc[:, 2:]),
        "_curves": curves,
        "_references": known,
    }


def _verdict(table: pd.DataFrame, reference: Reference, problem_count: int, evaluations: int, fronts: bool) -> str:
    best, others = table.iloc[0], table.iloc[1:]
    sentences = [f"With {evaluations:,} evaluations in a run, {best['name']} ranks first"]
    if problem_count > 1:
        sentences[0] += f" over the {problem_count} problems."
    else:
        sentences[0] += f", with a mean of {best['mean']:,.8g}."
        if reference.objective is not None and not fronts:
            proven = reference.bound is not None and reference.objective - reference.bound <= reference.tolerance
            what = "optimum" if proven else "best answer of the method auto, which is not proven,"
            sentences.append(
                f"The {what} is {reference.objective:,.8g}; {100 * best['success_rate']:.0f} % of its runs reach it."
            )
    sentences += ["A run's figure is the share of the reference front's hypervolume that it misses."] * fronts
    tied = others.loc[others["p_value"] >= SIGNIFICANCE, "name"]
    if len(tied):
        sentences.append(f"These runs do not show it to be better than {listed(tied, 30)}.")
    elif len(others):
        sentences.append("It is significantly better than every other.")
    names = list(table["name"])
    if "random" in names and (beaten := names[names.index("random") + 1 :]):
        sentences.append(f"Ranked below random points: {listed(beaten, 30)}.")
    if len(unreliable := table.loc[table["feasible_share"] < 1, "name"]):
        sentences.append(f"Some runs found no feasible answer: {listed(unreliable, 30)}.")
    return " ".join(sentences)
