"""The result of a Pareto study, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from metaheuristics.fronts.indicators import Yardstick
from planner.answers import BOUND_TOLERANCE
from planner.effort import EXACT_METHODS, Effort
from planner.fronts.points import Front, Point, TradeOff
from planner.provenance import closing_blocks
from planner.results import Claim, Optimised, outcome, relative_gap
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
        facts = {"status": self.status, "method": self.method, "evaluations": self.evaluations, "time_s": self.seconds}
        closing = closing_blocks(
            self._trade_off.case.settings | {"name": self.case}, self.command, facts, self.warnings
        )
        title, opening = f"Trade-offs of {self.case}", Paragraph(self.message, strong=True)
        if self.compromise is None:
            return [Page("Summary", [opening, *closing], title=title)]
        table, columns = self._table(), self._trade_off.columns
        values = Facts(table.loc[self.compromise, columns].to_dict())
        basis = "the exact front's" if self._reference.points else "this front's"
        scale = Paragraph(f"Each objective is scaled from 0 at {basis} best to 1 at its worst.")
        drawn, charts = self._charts(table)
        blocks = [opening, *self._compromise(), values, Heading("Indicators"), scale, self._indicators(), *closing]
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


def pareto_result(
    trade_off: TradeOff, front: Front, reference: Front, effort: Effort, command: str, seconds: float, stopped: str
) -> ParetoResult:
    rows = [_row(trade_off, point) for point in front.points]
    claim, indicators, compromise = _claim(trade_off, front, rows, effort, stopped), dict[str, Any](), None
    reference, ideal, nadir = Front() if reference.unsolved else reference, list[float](), list[float]()
    if rows:
        yardstick = Yardstick((reference if reference.points else front).values)
        indicators = yardstick.indicators(front.values) | ({} if reference.points or front.is_exact else {"igd": None})
        compromise, ideal, nadir = (
            yardstick.compromise(front.values),
            yardstick.ideal.tolist(),
            yardstick.nadir.tolist(),
        )
        claim = claim._replace(bound=rows[compromise]["bound"])
    objective = None if compromise is None else front.points[compromise].values[trade_off.leading]
    plans = [{"point": n, **row} for n, point in enumerate(front.points, 1) for row in trade_off.rows(point.plan)]
    return ParetoResult(
        **outcome(claim, objective, effort, front.evaluations, seconds),
        case=trade_off.case.name,
        violations=[],
        notes=[],
        command=command,
        objectives=trade_off.objectives,
        leading=trade_off.objectives[trade_off.leading],
        front=pd.DataFrame(rows),
        compromise=compromise,
        hypervolume=indicators.get("hypervolume"),
        indicators=indicators,
        ideal=ideal,
        nadir=nadir,
        plans=pd.DataFrame(plans) if plans else pd.DataFrame(columns=["point"]),
        convergence=pd.DataFrame(),
        warnings=trade_off.case.warnings,
        _trade_off=trade_off,
        _reference=reference,
        _inputs=trade_off.case.files,
    )


def _row(trade_off: TradeOff, point: Point) -> dict[str, Any]:
    value, bound = point.values[trade_off.leading], point.bound
    is_sound = bound is not None and -np.inf < bound <= value + BOUND_TOLERANCE * (abs(value) + 1)
    bound = min(bound, value) if is_sound and bound is not None else None
    proof = {"caps": dict(point.caps), "bound": bound, "gap": relative_gap(value, bound)}
    return {"objectives": list(point.values), **trade_off.record(point.plan), **proof}


def _claim(trade_off: TradeOff, front: Front, rows: list[dict[str, Any]], effort: Effort, stopped: str) -> Claim:
    stopped = f" {stopped}." if stopped else ""
    if front.is_infeasible:
        return Claim("infeasible", "Proven: no plan can meet the limits.")
    if not rows:
        return Claim("no_solution", f"No plan that meets the limits was found, though one may exist.{stopped}")
    count = f"{len(rows)} plans" if len(rows) > 1 else "One plan"
    opening = f"{count} on the front of {', '.join(trade_off.objectives[:-1])} and {trade_off.objectives[-1]}."
    if not front.is_exact:
        cause = trade_off.no_exact if effort.method in EXACT_METHODS else f"{effort.method_name} only searches"
        return Claim("feasible", f"{opening} There is no bound on better ones: {cause}.{stopped}")
    gaps = [row["gap"] for row in rows]
    if None in gaps or front.unsolved:
        bounded = len(gaps) - gaps.count(None)
        return Claim("feasible", f"{opening} The exact front is not whole; points with a bound: {bounded}.{stopped}")
    leading, widest = trade_off.objectives[trade_off.leading], round(100 * max(gaps), 7)
    capped = " and ".join({name: None for row in rows for name in row["caps"]}).replace("total_kw", "the total size")
    proof = f"Within each point's cap on {capped}, no plan beats its {leading} by more than {widest:.2g} %."
    proof = (
        proof if capped else f"No plan that is as good otherwise beats a point's {leading} by more than {widest:.2g} %."
    )
    if max(gaps) <= effort.target_gap:
        return Claim("optimal", f"{opening} Proven: {proof[0].lower()}{proof[1:]}")
    return Claim("feasible", f"{opening} {proof}{stopped}")
