"""The result of a power flow over a profile."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from planner.operation import course_tables, tables
from planner.operation.course import Course
from planner.operation.flow_result import VIOLATIONS_IN_SUMMARY, FlowResult, limit_paragraphs
from reports.document import Block, Heading, Page, Paragraph, Table


@dataclass(frozen=True, kw_only=True, eq=False)
class ProfileFlowResult(FlowResult):
    """`load_kw`, `loss_kw` and `source_kw` are means over the profile, and the voltages are its extremes."""

    profile: str
    hours: float
    load_kwh: float
    loss_kwh: float
    v_min_period: str
    v_max_period: str
    highest_loading: dict[str, object] | None
    hours_outside_limits: float
    reverse_flow: dict[str, float]
    periods: pd.DataFrame = field(repr=False)
    _course: Course = field(repr=False)

    def _opening(self) -> Paragraph:
        return Paragraph(
            f"Power flow of {self.case} over {self.profile}: {len(self.periods):,} periods, {self.hours:,.6g} hours."
        )

    def _summary(self) -> Sequence[Block]:
        return [self._opening(), self._facts, *limit_paragraphs(self.violations, self.notes, VIOLATIONS_IN_SUMMARY)]

    def _pages(self) -> Sequence[Page]:
        buses, (periods, power) = Table(self.buses), course_tables.period_pages(self._course)
        blocks = [
            self._opening(),
            self._facts,
            Heading("Limits"),
            *limit_paragraphs(self.violations, self.notes),
            *self._closing,
        ]
        return [
            Page("Summary", blocks, [self._diagram, power, tables.voltage_chart(buses)], f"Power flow of {self.case}"),
            *periods,
            Page("Buses", [buses]),
            Page("Branches", [Table(self.branches)]),
        ]
