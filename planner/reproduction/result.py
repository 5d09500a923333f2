"""The result of a reproduction, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from planner.provenance import closing_blocks
from planner.reproduction.experiment import ALIKE
from planner.results import Reportable
from reports.document import Block, Page, Paragraph, Table


@dataclass(frozen=True, kw_only=True, eq=False)
class ReproduceResult(Reportable):
    """`figures` has the columns experiment, problem, algorithm, published, ours and reproduces."""

    paper: str
    full: bool
    command: str
    figures: pd.DataFrame

    def _summary(self) -> Sequence[Block]:
        judged = self.figures[self.figures["reproduces"] != ""]
        counts = pd.crosstab(judged["experiment"], judged["reproduces"]).reindex(judged["experiment"].unique())
        rule = (
            f"A mean reproduces if its error above the optimum is within a factor of {ALIKE:g} of the published one's."
        )
        quick = "The quick setting has smaller budgets than the paper's, so its means are not judged; use --full."
        return [
            Paragraph(rule if self.full else quick),
            Table(counts.reset_index()),
            Paragraph("Every figure is in the report (-o) and the JSON."),
        ]

    def _pages(self) -> Sequence[Page]:
        closing = closing_blocks({"name": self.paper}, self.command, {}, self.warnings)
        return [
            Page("Summary", [*self._summary()[:2], *closing], title=f"Reproduction of {self.paper}"),
            Page("Figures", [Table(self.figures)]),
        ]
