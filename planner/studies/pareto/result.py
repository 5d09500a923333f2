"""The result of a Pareto study, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from planner.framework.report_parts import closing
from planner.framework.results import Optimised
from planner.optimisation.fronts import Front, TradeOff
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table
from reports.labels import header

POINTS_IN_SUMMARY = 9


@dataclass(frozen=True, kw_only=True, eq=False)
class ParetoResult(Optimised):
    """`front` has a row for each point: its `objectives`, its plan and, if it is exact, its `caps`, `bound` and `gap`.

    `compromise` is a row of `front`. `objective`, `bound` and `gap` are that point's, for the objective `leading`.
    """

    objectives: list[str]
    leading: str
    front: pd.DataFrame
    compromise: int | None
    hypervolume: float | None
    indicators: dict[str, float | None]
    ideal: list[float]
    nadir: list[float]
    plans: pd.DataFrame = field(repr=False)
    _trade_off: TradeOff = field(repr=False)
    _reference: Front = field(repr=False)

    def _table(self) -> pd.DataFrame:
        table = pd.DataFrame(self.front["objectives"].tolist(), columns=self._trade_off.columns)
        table.insert(0, "point", table.index + 1)
        table["gap_pct"] = 100 * self.front["gap"].astype(float)
        return table.dropna(axis=1, how="all").assign(note=np.where(table.index == self.compromise, "compromise", ""))

    def _compromise(self) -> list[Block]:
        assert self.compromise is not None
        own = self.plans[self.plans["point"] == self.compromise + 1].drop(columns="point")
        opening = f"The compromise, point {self.compromise + 1}, is the nearest to the best of every objective."
        return [Paragraph(opening), Table(own) if len(own) else Paragraph("It builds nothing.")]

    def _indicators(self) -> Facts:
        return Facts({name: value for name, value in self.indicators.items() if value is not None})

    def _summary(self) -> Sequence[Block]:
        if self.compromise is None:
            return [Paragraph(f"{self.case}: {self.message}")]
        shown = {*np.linspace(0, len(self.front) - 1, POINTS_IN_SUMMARY).round().astype(int), self.compromise}
        rest = [Paragraph("The other points are in the report (-o) and the JSON.")] * (len(shown) < len(self.front))
        table = Table(self._table().iloc[sorted(shown)])
        return [Paragraph(f"{self.case}: {self.message}"), table, *rest, *self._compromise(), self._indicators()]

    def _pages(self) -> Sequence[Page]:
        ending = closing(self, status=self.status, method=self.method, seed=self.seed, evaluations=self.evaluations)
        title, opening = f"Trade-offs of {self.case}", Paragraph(self.message, strong=True)
        if self.compromise is None:
            return [Page("Summary", [opening, *ending], title=title)]
        table, columns = self._table(), self._trade_off.columns
        values = Facts(table.loc[self.compromise, columns].to_dict())
        basis = "the exact front's" if self._reference.points else "this front's"
        scale = Paragraph(f"Each objective is scaled from 0 at {basis} best to 1 at its worst.")
        drawn, charts = self._charts(table)
        blocks = [opening, *self._compromise(), values, Heading("Indicators"), scale, self._indicators(), *ending]
        return [
            Page("Summary", blocks, charts, title),
            Page("Front", [Table(table)]),
            Page("Plans", [Table(self.plans)]),
            Page("Chart data", [drawn]),
        ]

    def _charts(self, table: pd.DataFrame) -> tuple[Table, list[Chart]]:
        """Each other objective against the first. A chart's series share one column for that."""
        first, *others = columns = self._trade_off.columns
        parts = {"front": table[columns], "compromise": table.loc[[self.compromise], columns]}
        if self._reference.points:
            parts = {"other": pd.DataFrame(self._reference.values, columns=columns), **parts}
        names = {"front": "Front", "compromise": "Compromise", "other": "Exact front"}
        frames = [part.rename(columns={c: f"{kind}_{c}" for c in others}) for kind, part in parts.items()]
        headers = {f"{kind}_{column}": names[kind] for kind in parts for column in others}
        drawn = Table(pd.concat(frames, ignore_index=True), headers=headers)
        return drawn, [
            Chart(
                f"front-{place}",
                "The trade-off",
                drawn,
                first,
                [f"{kind}_{column}" for kind in parts],
                header(column),
                "points",
            )
            for place, column in enumerate(others, 1)
        ]
