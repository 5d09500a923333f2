"""Where the relaxation's solution is no AC solution, its box is narrowed or split so as to cut that solution off."""

from dataclasses import replace

import numpy as np

from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.studies.place.proof.nodal.boxes import ANYTHING, Box, Flow, Range
from planner.studies.place.proof.nodal.relaxation import Relaxation, Relaxed
from planner.studies.place.proof.nodal.system import REACTIVE, VOLTAGE, System

# Narrowing a line's flow takes six relaxations, which only a small network can afford.
MOST_NODES_TO_NARROW = 60
DEEPEST = 150
NEGLIGIBLE = 1e-9
# A range is split unless narrowing leaves less than this share of the error that it allows.
PROGRESS = 0.6
# Each end of a range is found to this share of its width.
RANGE_TOLERANCE = 1e-3
# A split lies at least this share of the width from either end.
SPLIT_MARGIN = 0.25
Q_LIMIT_WIDTH = 1e-8


class Splitter:
    def __init__(self, system: System, relaxation: Relaxation) -> None:
        self._system = system
        self._relaxation = relaxation
        self._count = len(system.v_set)

    def parts_of(self, box: Box, relaxed: Relaxed, ceiling: float, clock: Clock) -> list[Box] | None:
        """They hold each of the box's plans that costs less than `ceiling`. None if nothing more can be done."""
        if box.depth > DEEPEST or np.isnan(relaxed.products).any():
            return None
        box = replace(box, depth=box.depth + 1)
        by_generator = self._by_generator(box, relaxed)
        if by_generator is not None:
            return by_generator
        false_power = self._relaxation.lines.false_power(relaxed.products)
        if self._count > MOST_NODES_TO_NARROW or not false_power.max(initial=0) > NEGLIGIBLE:
            return None
        return self._by_line(box, int(false_power.argmax()), relaxed.products, ceiling, clock)

    def _by_generator(self, box: Box, relaxed: Relaxed) -> list[Box] | None:
        """A generator holds its voltage, or else it stands at one of its reactive limits."""
        system = self._system
        values = self._relaxation.row_values(box, relaxed)
        low, high = self._relaxation.ranges_in(box)
        places = np.flatnonzero(system.holds_voltage)
        q_rows = REACTIVE * self._count + places
        v_rows = VOLTAGE * self._count + places
        room = np.minimum(np.minimum(values - low, high - values)[q_rows], 1.0)
        is_undecided = (low[v_rows] < high[v_rows]) & np.array([row not in box.rows for row in q_rows], dtype=bool)
        doubt = np.where(is_undecided, room * np.abs(values[v_rows] - system.v_set[places]), 0.0)
        if not doubt.max(initial=0) > NEGLIGIBLE:
            return None
        worst = doubt.argmax()
        q_row, v_row, v_set = int(q_rows[worst]), int(v_rows[worst]), system.v_set[places[worst]]
        parts = []
        if low[v_row] - NEGLIGIBLE <= v_set <= high[v_row] + NEGLIGIBLE:
            parts.append(box.with_rows({v_row: (v_set, v_set)}))
        if np.isfinite(low[q_row]):
            parts.append(box.with_rows({q_row: (low[q_row], low[q_row] + Q_LIMIT_WIDTH)}))
        if np.isfinite(high[q_row]):
            parts.append(box.with_rows({q_row: (high[q_row] - Q_LIMIT_WIDTH, high[q_row])}))
        return parts

    def _by_line(self, box: Box, line: int, products: Floats, ceiling: float, clock: Clock) -> list[Box]:
        """Narrow the line's flows and its voltage, and split the range that allows the most error if that is slow."""
        relaxation = self._relaxation
        flows = [Flow(line, is_reactive=False), Flow(line, is_reactive=True)]
        error_before = sum(self._errors(box, line))
        for flow in flows:
            allowed = self._narrowed(relaxation.lines.form_of(flow), box.flows.get(flow, ANYTHING), box, ceiling, clock)
            if allowed is None:
                return []
            box = box.with_flow(flow, allowed)
        row, voltages = self._voltage_range(box, line)
        if voltages[0] < voltages[1]:
            allowed = self._narrowed(relaxation.forms[row], voltages, box, ceiling, clock)
            if allowed is None:
                return []
            voltages = allowed
            box = box.with_rows({row: voltages})

        errors = self._errors(box, line)
        if sum(errors) < PROGRESS * error_before or not np.isfinite(errors).all():
            return [box]
        worst = int(np.argmax(errors))
        if worst == len(flows):
            return [box.with_rows({row: half}) for half in _halves(voltages, relaxation.forms[row] @ products)]
        flow = flows[worst]
        return [
            box.with_flow(flow, half) for half in _halves(box.flows[flow], relaxation.lines.form_of(flow) @ products)
        ]

    def _voltage_range(self, box: Box, line: int) -> tuple[int, Range]:
        """The row of the squared voltage at the line's to end, and its range. A source's has no width."""
        place = int(self._relaxation.lines.to_place[line])
        row = VOLTAGE * self._count + place
        if place == self._count:
            return row, (1.0, 1.0)
        low, high = self._relaxation.ranges_in(box)
        return row, (low[row], high[row])

    def _errors(self, box: Box, line: int) -> list[float]:
        """About how much false current the ranges allow: that of P, that of Q and that of the voltage."""
        ranges = [box.flows.get(Flow(line, is_reactive), ANYTHING) for is_reactive in (False, True)]
        if not np.isfinite(ranges).all():
            return [np.inf]
        _, (v_low, v_high) = self._voltage_range(box, line)
        most_current = sum(max(low**2, high**2) for low, high in ranges) / v_low
        least_current = sum(max(low, -high, 0.0) ** 2 for low, high in ranges) / v_high
        return [*((high - low) ** 2 for low, high in ranges), (most_current - least_current) * (v_high - v_low)]

    def _narrowed(self, form: Floats, allowed: Range, box: Box, ceiling: float, clock: Clock) -> Range | None:
        """None if no plan in the box costs less than `ceiling`."""
        low, high = allowed
        tolerance = RANGE_TOLERANCE * min(high - low, 0.01)
        low = max(low, self._relaxation.least_of(form, box, ceiling, high + tolerance, tolerance, clock))
        if low > high:
            return None
        high = min(high, -self._relaxation.least_of(-form, box, ceiling, tolerance - low, tolerance, clock))
        return None if low > high else (low, high)


def _halves(allowed: Range, value: Floats | float) -> list[Range]:
    low, high = allowed
    margin = SPLIT_MARGIN * (high - low)
    middle = float(np.clip(value, low + margin, high - margin))
    return [(low, middle), (middle, high)]
