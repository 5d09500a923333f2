"""The result of a ranking, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from planner.framework.results import Reportable
from planner.operation.ranking import ranking_chart, ranking_table
from reports.document import Block, Page, Paragraph

BUSES_IN_SUMMARY = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class RankResult(Reportable):
    """`ranking` has the columns bus and sensitivity, in kW of loss for each kW injected, best first."""

    formula: bool
    ranking: pd.DataFrame

    def _summary(self) -> Sequence[Block]:
        return [
            Paragraph(self.message),
            ranking_table(self.ranking.head(BUSES_IN_SUMMARY)),
            *map(Paragraph, self.notes),
        ]

    def _pages(self) -> Sequence[Page]:
        table = ranking_table(self.ranking)
        summary = Page(
            "Summary", [*self._summary(), *self._closing()], [ranking_chart(table)], f"Ranking of {self.case}"
        )
        return [summary, Page("Ranking", [table])]
