"""A reproduction as a summary and as the pages of its report."""

import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import closing
from planner.studies.reproduce.result import ReproduceResult
from reports.document import Block, Page, Paragraph, Table


@documents.summary.register
def summary(result: ReproduceResult) -> list[Block]:
    return [Paragraph(result.message), _verdict_counts(result.figures), *map(Paragraph, result.notes)]


@documents.pages.register
def pages(result: ReproduceResult) -> list[Page]:
    blocks = [Paragraph(result.message), _verdict_counts(result.figures), *closing(result)]
    return [Page("Summary", blocks, title=f"Reproduction of {result.case}"), Page("Figures", [Table(result.figures)])]


def _verdict_counts(figures: pd.DataFrame) -> Table:
    judged = figures[figures["reproduces"] != ""]
    counts = pd.crosstab(judged["experiment"], judged["reproduces"])
    in_order_of_paper = counts.reindex(judged["experiment"].unique())
    return Table(in_order_of_paper.reset_index())
