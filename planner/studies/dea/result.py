"""The result of a DEA study, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from planner.framework.report_parts import closing, first_units
from planner.framework.results import Reportable
from reports.document import Block, Chart, Page, Paragraph, Table

UNITS_IN_SUMMARY = 20


@dataclass(frozen=True, kw_only=True, eq=False)
class DeaResult(Reportable):
    """`scores` has the columns unit, score, efficiency, status, peers and slacks, in the table's own order.

    `efficiency` is the ordinary score, which is at most 1. `peers` and `slacks` hold dictionaries.
    """

    model: str
    returns: str
    orientation: str
    scores: pd.DataFrame
    _headers: list[str] = field(repr=False)

    def _ranked(self) -> pd.DataFrame:
        peers = ["; ".join(f"{name}: {share:.3g}" for name, share in own.items()) for own in self.scores["peers"]]
        table = self.scores[["unit", "score", "status"]].assign(peers=peers)
        return table.sort_values("score", ascending=False, kind="stable", na_position="first")

    def _opening(self) -> list[Block]:
        return [Paragraph(self.message, strong=True), *map(Paragraph, self.notes)]

    def _summary(self) -> Sequence[Block]:
        return [*self._opening(), *first_units(self._ranked(), UNITS_IN_SUMMARY)]

    def _pages(self) -> Sequence[Page]:
        table, headers = Table(self._ranked()), {f"slack{place}": name for place, name in enumerate(self._headers)}
        slacks = {column: [own[name] for own in self.scores["slacks"]] for column, name in headers.items()}
        meaning = "What each unit could still save of an input, or gain of an output, after scaling by its score."
        chart = Chart("scores", "Scores; 1 or more is efficient", table, "unit", ["score"], "Score", "bar")
        return [
            Page(
                "Scores", [*self._opening(), table, *closing(self)], [chart], f"Efficiency of the units in {self.case}"
            ),
            Page("Slacks", [Paragraph(meaning), Table(self.scores[["unit"]].assign(**slacks), headers=headers)]),
        ]
