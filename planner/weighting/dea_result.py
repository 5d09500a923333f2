"""The result of a DEA study, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from networks.errors import listed
from planner.provenance import closing_blocks
from planner.results import Reportable
from reports.document import Block, Chart, Page, Paragraph, Table

UNITS_IN_SUMMARY = 20
NO_SOLUTION = "no solution"
EFFICIENT = 1 - 1e-7


@dataclass(frozen=True, kw_only=True, eq=False)
class DeaResult(Reportable):
    """`scores` has the columns unit, score, efficiency, status, peers and slacks, in the table's own order.

    `efficiency` is the ordinary score, which is at most 1. `peers` and `slacks` hold dictionaries.
    """

    case: str
    model: str
    returns: str
    orientation: str
    scores: pd.DataFrame
    command: str
    _headers: list[str] = field(repr=False)

    def _ranked(self) -> pd.DataFrame:
        peers = ["; ".join(f"{name}: {share:.3g}" for name, share in own.items()) for own in self.scores["peers"]]
        table = self.scores[["unit", "score", "status"]].assign(peers=peers)
        return table.sort_values("score", ascending=False, kind="stable", na_position="first")

    def _opening(self) -> list[Block]:
        name, scores = "Super-efficiency" if self.model == "super" else "Efficiency", self.scores
        text = (
            f"{name} by {self.orientation}, with {self.returns} returns: "
            f"{(scores['efficiency'] >= EFFICIENT).sum()} of the {len(scores)} units are efficient. Higher is better."
        )
        unscored = scores.loc[scores["status"] == NO_SOLUTION, "unit"]
        cause = f"The programme has no solution for {listed(unscored)}: no mix of the other units can match it."
        return [Paragraph(text, strong=True), *[Paragraph(cause)] * bool(len(unscored))]

    def _summary(self) -> Sequence[Block]:
        rest = len(self.scores) - UNITS_IN_SUMMARY
        more = [Paragraph(f"and {rest} more units; see -o or --json")] * (rest > 0)
        return [*self._opening(), Table(self._ranked().head(UNITS_IN_SUMMARY)), *more]

    def _pages(self) -> Sequence[Page]:
        table, headers = Table(self._ranked()), {f"slack{place}": name for place, name in enumerate(self._headers)}
        slacks = {column: [own[name] for own in self.scores["slacks"]] for column, name in headers.items()}
        meaning = "What each unit could still save of an input, or gain of an output, after scaling by its score."
        closing = closing_blocks({"name": self.case}, self.command, {}, self.warnings)
        chart = Chart("scores", "Scores; 1 or more is efficient", table, "unit", ["score"], "Score", "bar")
        return [
            Page("Scores", [*self._opening(), table, *closing], [chart], f"Efficiency of the units in {self.case}"),
            Page("Slacks", [Paragraph(meaning), Table(self.scores[["unit"]].assign(**slacks), headers=headers)]),
        ]
