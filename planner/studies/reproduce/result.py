"""The result of a reproduction, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from planner.framework.report_parts import closing
from planner.framework.results import Reportable
from reports.document import Block, Page, Paragraph, Table


@dataclass(frozen=True, kw_only=True, eq=False)
class ReproduceResult(Reportable):
    """`case` is the paper. `figures` has the columns experiment, problem, algorithm, published, ours and reproduces."""

    full: bool
    figures: pd.DataFrame

    def _summary(self) -> Sequence[Block]:
        judged = self.figures[self.figures["reproduces"] != ""]
        counts = pd.crosstab(judged["experiment"], judged["reproduces"]).reindex(judged["experiment"].unique())
        return [Paragraph(self.message), Table(counts.reset_index()), *map(Paragraph, self.notes)]

    def _pages(self) -> Sequence[Page]:
        return [
            Page("Summary", [*self._summary()[:2], *closing(self)], title=f"Reproduction of {self.case}"),
            Page("Figures", [Table(self.figures)]),
        ]
