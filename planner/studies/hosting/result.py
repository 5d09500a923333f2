"""The result of a hosting study, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from networks.arrays import Flags
from planner.framework.results import Reportable, Violation
from planner.studies.hosting.unrated import over_in_words
from reports.document import Block, Chart, Diagram, Heading, Page, Paragraph, Table

BUSES_IN_SUMMARY = 12
IN_WORDS = {
    "v_max": "upper voltage limit",
    "v_min": "lower voltage limit",
    "voltage_rise": "voltage rise",
    "reverse_flow": "reverse flow",
    "convergence": "voltage collapse",
    "max_size_kw": "largest size tried",
    "already_broken": "already broken",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class HostingResult(Reportable):
    """`capacity` has the columns bus, p_kw, limited_by, where and period. Each size is for that unit alone.

    If a limit is broken with no new unit, `violations` says which, and no bus has a size.
    """

    capacity: pd.DataFrame
    violations: list[Violation]
    _diagram: Diagram = field(repr=False)
    # For each row, whether its size is shown only as over `_credible_kw`.
    _is_over: Flags = field(repr=False)
    _credible_kw: float = field(repr=False)

    def _table(self) -> pd.DataFrame:
        table = self.capacity.replace({"limited_by": IN_WORDS}).rename(columns={"p_kw": "capacity_kw"})
        if self._is_over.any():
            table = table.astype(object)
            table.loc[self._is_over, "capacity_kw"] = over_in_words(self._credible_kw)
            table.loc[self._is_over, ["limited_by", "where", "period"]] = None
        return table.dropna(axis=1, how="all")

    def _opening(self) -> list[Block]:
        broken = [Paragraph(f"Not met: {violation.message}.") for violation in self.violations[:5]]
        return [Paragraph(self.message, strong=True), *broken]

    def _weakest(self) -> list[Block]:
        if "capacity_kw" not in (table := self._table()):
            return []
        heading = Heading("The weakest buses" if len(table) > BUSES_IN_SUMMARY else "Capacity")
        weakest_first = self.capacity["p_kw"].sort_values(kind="stable").index
        return [heading, Table(table.loc[weakest_first].head(BUSES_IN_SUMMARY))]

    def _summary(self) -> Sequence[Block]:
        return [*self._opening(), *self._weakest(), *map(Paragraph, self.notes)]

    def _pages(self) -> Sequence[Page]:
        table, pictures = Table(self._table()), list[Chart | Diagram]()
        if "capacity_kw" in table.frame:
            pictures = [self._diagram]
        return [
            Page("Summary", [*self._summary(), *self._closing()], pictures, f"Hosting capacity of {self.case}"),
            Page("Capacity", [table]),
        ]
