"""From the ranked candidates to their table, and to why the winner won."""

from typing import Any

import pandas as pd

from networks.errors import listed
from networks.model import Layout
from planner.studies.place.api import COLUMNS, WEIGHED
from planner.studies.weigh.candidates import COSTS, OUTPUTS, Candidate, Ranking

NEAR_TIE = 0.01


def choice(ranking: Ranking, layout: Layout) -> dict[str, Any]:
    """The fields that a WeighResult adds to a placement's."""
    ranked = ranking.candidates
    equal_weights = None
    if ranking.of_equal_weights:
        equal_weights = _figures(ranking.of_equal_weights, layout)
    return {
        "weights": ranked[0].weights.tolist() if ranked else None,
        "score": ranked[0].score if ranked else None,
        "near_tie": _is_near_tie(ranked),
        "reason": _reason(ranked, layout) if ranked else "",
        "candidates": _table(ranked, layout),
        "equal_weights": equal_weights,
    }


def _figures(candidate: Candidate, layout: Layout) -> dict[str, Any]:
    return {
        "score": candidate.score,
        **{COLUMNS[name]: cost for name, cost in candidate.costs.items()},
        candidate.output_name: candidate.output,
        "plan": candidate.checked.plan.in_words(layout),
    }


def _table(ranked: list[Candidate], layout: Layout) -> pd.DataFrame:
    if not ranked:
        return pd.DataFrame()
    rows = [
        {
            "candidate": number,
            "weights": candidate.weights.tolist(),
            **_figures(candidate, layout),
            "peers": sorted(ranked.index(peer) + 1 for peer in candidate.peers),
            "weight_sets": [weights.tolist() for weights in candidate.weight_sets],
        }
        for number, candidate in enumerate(ranked, start=1)
    ]
    return pd.DataFrame(rows).astype({"score": float})


def _is_near_tie(ranked: list[Candidate]) -> bool:
    scores = [candidate.score for candidate in ranked if candidate.score is not None]
    if len(scores) < 2:
        return False
    best, second = scores[:2]
    return best - second <= NEAR_TIE * best


def _reason(ranked: list[Candidate], layout: Layout) -> str:
    winner = ranked[0]
    set_count = sum(len(candidate.weight_sets) for candidate in ranked)
    weights = ", ".join(f"{name} {weight:g}" for name, weight in zip(WEIGHED, winner.weights, strict=True))
    if len(ranked) == 1:
        return f"All {set_count} sets of weights lead to one plan, so there is nothing for DEA to choose."
    if winner.score is None:
        return f"No plan has a super-efficiency score, so these weights are merely the first: {weights}."

    sentences = [
        f"The chosen weights are {weights}.",
        f"The {set_count} sets of weights lead to {len(ranked)} distinct plans.",
        _score_sentence(winner.score, OUTPUTS[winner.output_name]),
        *_extremes(ranked),
    ]
    if _is_near_tie(ranked):
        runner_up = ranked[1]
        plan = runner_up.checked.plan.in_words(layout)
        sentences.append(f"The choice is a near tie: the next scores {runner_up.score:.4f}, with {plan}.")
    return " ".join([*sentences, *_unscored(ranked, layout)])


def _score_sentence(score: float, output: str) -> str:
    if score > 1:
        return (
            f"This one has the highest super-efficiency, {score:.4f}: any mix of the others needs "
            f"that many times as much of some cost to reach its {output}."
        )
    return f"This one has the highest score, {score:.4f}."


def _extremes(ranked: list[Candidate]) -> list[str]:
    """Cautions for a winner that has the least of some cost."""
    winner = ranked[0]
    scored = [candidate for candidate in ranked if candidate.score is not None]
    least_of = [name for name in COSTS if winner.costs[name] == min(candidate.costs[name] for candidate in scored)]
    sentences = []
    if least_of:
        costs = " and ".join(name.replace("-", " ") for name in least_of)
        sentences.append(f"It has the least {costs} of those scored, and super-efficiency favours such extremes.")
    if "investment" in least_of:
        sentences.append("The network has most of this margin without new units, so see the larger plans too.")
    return sentences


def _unscored(ranked: list[Candidate], layout: Layout) -> list[str]:
    plans = [candidate.checked.plan.in_words(layout) for candidate in ranked if candidate.score is None]
    if not plans:
        return []
    named = ["building nothing" if plan == "none" else plan for plan in plans]
    return [f"The programme has no solution for {listed(named, 3)}, which therefore has no score."]
