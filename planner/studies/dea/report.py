"""A DEA result as a summary and as the pages of its report."""

import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import closing, first_units
from planner.studies.dea.result import DeaResult
from reports.document import Block, Chart, Page, Paragraph, Table

UNITS_IN_SUMMARY = 20


@documents.summary.register
def summary(result: DeaResult) -> list[Block]:
    return [*_opening(result), *first_units(_best_first(result.scores), UNITS_IN_SUMMARY)]


@documents.pages.register
def pages(result: DeaResult) -> list[Page]:
    table = Table(_best_first(result.scores))
    chart = Chart("scores", "Scores; 1 or more is efficient", table, "unit", ["score"], "Score", "bar")
    title = f"Efficiency of the units in {result.case}"
    meaning = "What each unit could still save of an input, or gain of an output, after scaling by its score."
    return [
        Page("Scores", [*_opening(result), table, *closing(result)], [chart], title),
        Page("Slacks", [Paragraph(meaning), _slacks(result)]),
    ]


def _opening(result: DeaResult) -> list[Block]:
    return [Paragraph(result.message, strong=True), *map(Paragraph, result.notes)]


def _best_first(scores: pd.DataFrame) -> pd.DataFrame:
    table = scores[["unit", "score", "status"]].assign(peers=scores["peers"].map(_peers_as_text))
    return table.sort_values("score", ascending=False, kind="stable", na_position="first")


def _peers_as_text(peers: dict[str, float]) -> str:
    return "; ".join(f"{name}: {share:.3g}" for name, share in peers.items())


def _slacks(result: DeaResult) -> Table:
    """The user's headers are shown as they are, so the columns get neutral names."""
    frame = result.scores[["unit"]].copy()
    headers = {}
    for position, header in enumerate(result._headers):
        column = f"slack{position}"
        frame[column] = [slacks[header] for slacks in result.scores["slacks"]]
        headers[column] = header
    return Table(frame, headers=headers)
