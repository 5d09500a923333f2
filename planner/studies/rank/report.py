"""A ranking as a summary and as the pages of its report."""

from dataclasses import replace

from planner.framework import documents
from planner.framework.report_parts import closing
from planner.operation.diagrams import bus_figures
from planner.operation.ranking import ranking_chart, ranking_table
from planner.studies.rank.result import RankResult
from reports.document import Block, Page, Paragraph, Picture

BUSES_IN_SUMMARY = 10


@documents.summary.register
def summary(result: RankResult) -> list[Block]:
    best = ranking_table(result.ranking.head(BUSES_IN_SUMMARY))
    return [Paragraph(result.message), best, *map(Paragraph, result.notes)]


@documents.pages.register
def pages(result: RankResult) -> list[Page]:
    table = ranking_table(result.ranking)
    places = {bus: place for place, bus in enumerate(result._diagram.nodes)}
    figures = bus_figures(table.frame, [places[bus] for bus in result.ranking["bus"]])
    pictures: list[Picture] = [
        replace(result._diagram, node_figures=figures, is_drawn_as_image=False),
        ranking_chart(table),
    ]
    return [
        Page("Summary", [*summary(result), *closing(result)], pictures, f"Ranking of {result.case}"),
        Page("Ranking", [table]),
    ]
