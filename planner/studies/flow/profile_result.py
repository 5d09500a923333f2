"""The result of a power flow over a profile."""

from dataclasses import dataclass, field

import pandas as pd

from planner.operation import course_tables
from planner.operation.time_series import TimeSeries
from planner.studies.flow.result import FlowResult
from reports.document import Chart, Page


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
    _course: TimeSeries = field(repr=False)

    def _over_time(self) -> tuple[list[Page], list[Chart]]:
        pages, power = course_tables.period_pages(self._course)
        return pages, [power]
