"""A ranking as a summary and as the pages of its report."""

from planner.framework import documents
from planner.framework.report_parts import closing
from planner.operation.ranking import ranking_chart, ranking_table
from planner.studies.rank.result import RankResult
from reports.document import Block, Page, Paragraph

BUSES_IN_SUMMARY = 10


@documents.summary.register
def summary(result: RankResult) -> list[Block]:
    best = ranking_table(result.ranking.head(BUSES_IN_SUMMARY))
    return [Paragraph(result.message), best, *map(Paragraph, result.notes)]


@documents.pages.register
def pages(result: RankResult) -> list[Page]:
    table = ranking_table(result.ranking)
    return [
        Page("Summary", [*summary(result), *closing(result)], [ranking_chart(table)], f"Ranking of {result.case}"),
        Page("Ranking", [table]),
    ]
