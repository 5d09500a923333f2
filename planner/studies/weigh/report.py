"""A weighing result as a summary and as the pages of its report. Both add to a placement's."""

from dataclasses import replace

import pandas as pd

from networks.errors import listed
from planner.framework import documents
from planner.studies.place import api as placement
from planner.studies.place.api import WEIGHED
from planner.studies.weigh.candidates import COST_COLUMNS, OUTPUTS
from planner.studies.weigh.result import WeighResult
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table


@documents.summary.register
def summary(result: WeighResult) -> list[Block]:
    return [*_choice(result), *placement.summary(result)]


@documents.pages.register
def pages(result: WeighResult) -> list[Page]:
    first, *rest = placement.pages(result)
    if result.candidates.empty:
        return [first, *rest]
    blocks = [Heading("The weights"), *_choice(result), Heading("The plan"), *first.blocks]
    candidates = result.candidates
    return [replace(first, blocks=blocks), _candidates_page(candidates), _weight_sets_page(candidates), *rest]


def _choice(result: WeighResult) -> list[Block]:
    blocks: list[Block] = []
    if result.reason:
        blocks.append(Paragraph(result.reason))
    equal = result.equal_weights
    if result.candidates.empty or equal is None:
        return blocks
    chosen = result.candidates.iloc[0]
    if chosen["plan"] == equal["plan"]:
        return [*blocks, Paragraph("Equal weights give the same plan.")]

    facts: dict[str, object] = {}
    for name in ("score", *COST_COLUMNS, _output_column(result.candidates)):
        if pd.notna(chosen[name]) or pd.notna(equal[name]):
            facts[name] = (_or_none(chosen[name]), _or_none(equal[name]))
    instead = Paragraph(f"Equal weights give this plan instead: {equal['plan']}.")
    return [*blocks, instead, Facts(facts, ("Chosen", "Equal weights"))]


def _output_column(candidates: pd.DataFrame) -> str:
    return next(name for name in OUTPUTS if name in candidates)


def _or_none(figure: float | None) -> float | str | None:
    return "none" if pd.isna(figure) else figure


def _candidates_page(candidates: pd.DataFrame) -> Page:
    readable = candidates.assign(
        weights=candidates["weights"].map(_as_text),
        weight_sets=candidates["weight_sets"].map(len),
        peers=candidates["peers"].map(listed),
    )
    table = Table(readable)
    chart = Chart("scores", "Super-efficiency of each candidate", table, "candidate", ["score"], "Score", "bar")
    basis = (
        f"Weights are for {', '.join(WEIGHED)}. Sets that lead to one plan are one candidate. "
        f"The three costs are DEA's inputs, and the {OUTPUTS[_output_column(candidates)]} is its output."
    )
    return Page("Candidates", [Paragraph(basis), table], [chart])


def _weight_sets_page(candidates: pd.DataFrame) -> Page:
    by_set = candidates.explode("weight_sets")
    columns = [f"{name.replace('-', '_')}_weight" for name in WEIGHED]
    weights = pd.DataFrame(by_set["weight_sets"].tolist(), columns=columns, index=by_set.index)
    table = pd.concat([weights, by_set[["candidate", "score", "plan"]]], axis=1)
    return Page("Weight sets", [Table(table)])


def _as_text(weights: list[float]) -> str:
    return ", ".join(f"{weight:g}" for weight in weights)
