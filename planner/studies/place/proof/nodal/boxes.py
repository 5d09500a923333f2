"""The nodes of the search at one set of sites, and the rows that a range on a line's flow gives."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from planner.studies.place.proof.exact.nodes import SizeRanges
from planner.studies.place.proof.nodal.forms import Forms

Range = tuple[float, float]
ANYTHING = (-np.inf, np.inf)


class Flow(NamedTuple):
    """The active or the reactive power that arrives through a line's series impedance."""

    line: int
    is_reactive: bool


@dataclass(frozen=True, eq=False)
class Box:
    """Ranges for the sizes, and narrower ones than the problem's for some of the system's rows and some flows."""

    sizes: SizeRanges
    rows: dict[int, Range] = field(default_factory=dict)
    flows: dict[Flow, Range] = field(default_factory=dict)
    depth: int = 0

    def with_rows(self, rows: dict[int, Range]) -> "Box":
        return replace(self, rows=self.rows | rows)

    def with_flow(self, flow: Flow, allowed: Range) -> "Box":
        return replace(self, flows=self.flows | {flow: allowed})


class Limit(NamedTuple):
    low: float
    form: Floats
    high: float


class Lines:
    """On an AC solution, each line's squared current times the squared voltage at its to end is P^2 + Q^2."""

    def __init__(self, forms: Forms) -> None:
        grid = forms.nodal.grid
        lines = np.flatnonzero(~grid.is_switch)
        series = forms.nodal.series[lines]
        through = (forms.end[lines], forms.start[lines], -series, series / grid.ratio[lines])
        power = forms.power(*through).toarray()
        self._active = power.real
        self._reactive = power.imag
        self._current = forms.squared_current(*through).toarray()
        self._voltage = forms.squared_voltage(forms.end[lines]).toarray()
        self._impedance = np.abs(grid.impedance[lines])
        self.apparent_loss = self._impedance @ self._current
        self.to_place = forms.place[forms.end[lines]]
        self._v_of_source = forms.nodal.v_set[forms.end[lines]] ** 2

    def form_of(self, flow: Flow) -> Floats:
        return self._reactive[flow.line] if flow.is_reactive else self._active[flow.line]

    def false_power(self, products: Floats) -> Floats:
        """What each line takes up through a current that is larger than its flow would drive."""
        squared_power = (self._active @ products) ** 2 + (self._reactive @ products) ** 2
        return self._impedance * (self._current @ products - squared_power / (self._voltage @ products))

    def limits_in(self, box: Box, v_low: Floats, v_high: Floats) -> list[Limit]:
        """A square lies below its chord, and a product above McCormick's planes. So the currents have ceilings."""
        limits = [Limit(low, self.form_of(flow), high) for flow, (low, high) in box.flows.items()]
        for line in sorted({flow.line for flow in box.flows}):
            ranges = np.array([box.flows.get(Flow(line, is_reactive), ANYTHING) for is_reactive in (False, True)])
            if not np.isfinite(ranges).all():
                continue
            low, high = ranges.T
            chord = (low + high) @ [self._active[line], self._reactive[line]]
            least_squared = (np.clip(0, low, high) ** 2).sum()
            most_squared = np.maximum(low**2, high**2).sum()
            place = self.to_place[line]
            if place < len(v_low):
                corners = [(v_low[place], least_squared / v_high[place]), (v_high[place], most_squared / v_low[place])]
            else:
                corners = [(self._v_of_source[line], 0.0)]
            for voltage, current in corners:
                plane = voltage * self._current[line] + current * self._voltage[line]
                limits.append(Limit(-np.inf, plane - chord, voltage * current - low @ high))
        return limits
