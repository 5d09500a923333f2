"""The result of a ranking, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from planner.operation.ranking import ranking_chart, ranking_table
from planner.results import Reportable
from reports.document import Block, Page, Paragraph

BUSES_IN_SUMMARY = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class RankResult(Reportable):
    """`ranking` has the columns bus and sensitivity, in kW of loss for each kW injected, best first."""

    case: str
    formula: bool
    ranking: pd.DataFrame
    _closing: list[Block] = field(repr=False)

    def _summary(self) -> Sequence[Block]:
        basis = "Xu's Eq. 15" if self.formula else "the AC derivative"
        return [
            Paragraph(f"The buses of {self.case} where the first kilowatt cuts the loss most, by {basis}:"),
            ranking_table(self.ranking.head(BUSES_IN_SUMMARY)),
            Paragraph("Neighbours rank alike, so the top buses are seldom the best set of sites; see `place`."),
        ]

    def _pages(self) -> Sequence[Page]:
        table = ranking_table(self.ranking)
        summary = Page("Summary", [*self._summary(), *self._closing], [ranking_chart(table)], f"Ranking of {self.case}")
        return [summary, Page("Ranking", [table])]
