"""The result of weighing: the chosen plan, every candidate, and why the winner won."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from networks.arrays import Floats
from networks.errors import listed
from planner.framework import documents
from planner.studies.place import report as place_report
from planner.studies.place.problem.objectives import COLUMNS, WEIGHED
from planner.studies.place.request import Study
from planner.studies.place.result import PlaceResult
from planner.studies.weigh.candidates import Candidate
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table

NEAR_TIE = 0.01
FIGURES = [*(COLUMNS[name] for name in WEIGHED[:3]), "stability_margin"]


@dataclass(frozen=True, kw_only=True, eq=False)
class WeighResult(PlaceResult):
    """A placement under the chosen `weights`. `candidates` has a row for each distinct plan, best first."""

    score: float | None
    near_tie: bool
    reason: str
    candidates: pd.DataFrame
    equal_weights: dict[str, Any] | None

    def _choice(self) -> list[Block]:
        if self.candidates.empty or self.equal_weights is None:
            return [Paragraph(self.reason)] * bool(self.reason)
        pair = (self.candidates.iloc[0], self.equal_weights)
        names = [name for name in ("score", *FIGURES) if not all(pd.isna(own[name]) for own in pair)]
        facts = {name: tuple("none" if pd.isna(own[name]) else own[name] for own in pair) for name in names}
        same = pair[0]["plan"] == pair[1]["plan"]
        equal = "Equal weights give " + ("the same plan." if same else f"this plan instead: {pair[1]['plan']}.")
        return [Paragraph(self.reason), Paragraph(equal), *[Facts(facts, ("Chosen", "Equal weights"))] * (not same)]

    def _summary(self) -> Sequence[Block]:
        return [*self._choice(), *place_report.summary(self)]

    def _pages(self) -> Sequence[Page]:
        summary, *rest = place_report.pages(self)
        if self.candidates.empty:
            return [summary, *rest]
        frame = self.candidates.assign(
            weights=self.candidates["weights"].map(_as_text),
            weight_sets=self.candidates["weight_sets"].map(len),
            peers=self.candidates["peers"].map(listed),
        )
        table = Table(frame)
        chart = Chart("scores", "Super-efficiency of each candidate", table, "candidate", ["score"], "Score", "bar")
        sets = self.candidates[["weight_sets", "candidate", "score", "plan"]].explode("weight_sets")
        columns = {f"{name.replace('-', '_')}_weight": sets["weight_sets"].str[at] for at, name in enumerate(WEIGHED)}
        basis = (
            f"Weights are for {', '.join(WEIGHED)}. Sets that lead to one plan are one candidate. "
            "The three costs are DEA's inputs, and the stability margin is its output."
        )
        return [
            replace(summary, blocks=[Heading("The weights"), *self._choice(), Heading("The plan"), *summary.blocks]),
            Page("Candidates", [Paragraph(basis), table], [chart]),
            Page("Weight sets", [Table(pd.concat([pd.DataFrame(columns), sets.iloc[:, 1:]], axis=1))]),
            *rest,
        ]


documents.summary.register(WeighResult, WeighResult._summary)
documents.pages.register(WeighResult, WeighResult._pages)


def choice(study: Study, candidates: list[Candidate], equal: Candidate | None, weights: Floats) -> dict[str, Any]:
    """The fields that a WeighResult adds to a placement's."""
    ranked = sorted(candidates, key=lambda candidate: np.inf if candidate.score is None else -candidate.score)

    def figures(candidate: Candidate) -> dict[str, Any]:
        values = dict(zip(FIGURES, [*candidate.values[:3], 1 - candidate.values[3]], strict=True))
        return {"score": candidate.score, **values, "plan": candidate.checked.plan.in_words(study.problem.layout)}

    rows = [
        {
            "candidate": place,
            "weights": candidate.weights.tolist(),
            **figures(candidate),
            "peers": sorted(ranked.index(candidates[peer]) + 1 for peer in candidate.peers),
            "weight_sets": [own.tolist() for own in candidate.sets],
        }
        for place, candidate in enumerate(ranked, 1)
    ]
    scores = [candidate.score for candidate in ranked if candidate.score is not None]
    near_tie = len(scores) > 1 and scores[0] - scores[1] <= NEAR_TIE * scores[0]
    return {
        "weights": weights.tolist() if ranked else None,
        "score": scores[0] if scores else None,
        "near_tie": near_tie,
        "reason": _reason(rows, scores, near_tie) if ranked else "",
        "candidates": pd.DataFrame(rows).astype({"score": float}) if rows else pd.DataFrame(),
        "equal_weights": equal and figures(equal),
    }


def _reason(rows: list[dict[str, Any]], scores: list[float], near_tie: bool) -> str:
    winner, count = rows[0], sum(len(row["weight_sets"]) for row in rows)
    named = ", ".join(f"{name} {weight:g}" for name, weight in zip(WEIGHED, winner["weights"], strict=True))
    if len(rows) == 1:
        return f"All {count} sets of weights lead to one plan, so there is nothing for DEA to choose."
    if not scores:
        return f"No plan has a super-efficiency score, so these weights are merely the first: {named}."
    sentences = [
        f"The chosen weights are {named}. The {count} sets of weights lead to {len(rows)} distinct plans.",
        f"This one has the highest super-efficiency, {scores[0]:.4f}: any mix of the others needs "
        "that many times as much of some cost to reach its stability margin."
        if scores[0] > 1
        else f"This one has the highest score, {scores[0]:.4f}.",
    ]
    ends = [name for name in FIGURES[:3] if winner[name] == min(row[name] for row in rows if row["score"] is not None)]
    if ends:
        lowest = " and ".join(name.removesuffix("_per_year").replace("_", " ") for name in ends)
        sentences.append(f"It has the least {lowest} of those scored, and super-efficiency favours such extremes.")
    if COLUMNS["investment"] in ends:
        sentences.append("The network has most of this margin without new units, so see the larger plans too.")
    if near_tie:
        sentences.append(f"The choice is a near tie: the next scores {scores[1]:.4f}, with {rows[1]['plan']}.")
    if unscored := [row["plan"] for row in rows if row["score"] is None]:
        unscored = ["building nothing" if plan == "none" else plan for plan in unscored]
        sentences.append(f"The programme has no solution for {listed(unscored, 3)}, which therefore has no score.")
    return " ".join(sentences)


def _as_text(weights: list[float]) -> str:
    return ", ".join(f"{weight:g}" for weight in weights)
