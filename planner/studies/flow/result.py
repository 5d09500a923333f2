"""The result of a power flow, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from planner.framework.results import Reportable, Violation
from planner.operation import tables
from reports.document import Block, Chart, Diagram, Facts, Heading, Page, Paragraph, Table

VIOLATIONS_IN_SUMMARY = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class FlowResult(Reportable):
    """A converged flow. `loss_kw` is the loss in the branches."""

    method: str
    iterations: int | None
    load_kw: float
    loss_kw: float
    source_kw: float
    v_min_pu: float
    v_min_bus: str
    v_max_pu: float
    v_max_bus: str
    violations: list[Violation]
    buses: pd.DataFrame = field(repr=False)
    branches: pd.DataFrame = field(repr=False)
    _facts: Facts = field(repr=False)
    _diagram: Diagram = field(repr=False)

    def _summary(self) -> Sequence[Block]:
        return [
            Paragraph(self.message),
            self._facts,
            *limit_paragraphs(self.violations, self.notes, VIOLATIONS_IN_SUMMARY),
        ]

    def _pages(self) -> Sequence[Page]:
        buses, (periods, charts) = Table(self.buses), self._over_time()
        limits: list[Block] = [Heading("Limits"), *limit_paragraphs(self.violations, self.notes)]
        blocks = [Paragraph(self.message), self._facts, *limits, *self._closing(method=self.method)]
        return [
            Page(
                "Summary", blocks, [self._diagram, *charts, tables.voltage_chart(buses)], f"Power flow of {self.case}"
            ),
            *periods,
            Page("Buses", [buses]),
            Page("Branches", [Table(self.branches)]),
        ]

    def _over_time(self) -> tuple[list[Page], list[Chart]]:
        return [], []


def limit_paragraphs(violations: Sequence[Violation], notes: Sequence[str], most: int = 15) -> list[Block]:
    lines = [f"Not met: {violation.message}." for violation in violations[:most]]
    if len(violations) > most:
        lines.append(f"{len(violations) - most} more limits are not met.")
    return [Paragraph(line) for line in (*(lines or ["Every limit that was checked is met."]), *notes)]
