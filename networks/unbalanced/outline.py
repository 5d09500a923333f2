"""An unbalanced feeder as buses and branches, which is how studies lay out any network."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.model import Limits
from networks.schema import DEFAULT_V_MAX_PU, DEFAULT_V_MIN_PU
from networks.unbalanced.feeder import Device, Element, Feeder


class GroupColumns(NamedTuple):
    """For each group of devices, the column of the periods' factors that its kW follow, and that of its kvar."""

    active: Indices
    reactive: Indices


@dataclass(frozen=True, eq=False, repr=False)
class Outline:
    """The branches are the series elements. Powers are nominal, and `load_scale` leaves out loads that are fixed."""

    feeder: Feeder
    load_scale: float = 1.0

    @property
    def base_kva(self) -> float:
        return self.feeder.base_kva

    @cached_property
    def buses(self) -> tuple[str, ...]:
        return tuple(bus.name for bus in self.feeder.buses)

    @property
    def index(self) -> dict[str, int]:
        return self.feeder.index

    @cached_property
    def base_kv(self) -> Floats:
        return np.array([bus.base_kv for bus in self.feeder.buses])

    @cached_property
    def is_source(self) -> Flags:
        return np.isin(self.buses, [source.bus for source in self.feeder.sources])

    @cached_property
    def is_three_phase(self) -> Flags:
        return np.isin(np.arange(len(self.buses)), self.feeder.three_phase_buses)

    @cached_property
    def takes_units(self) -> Flags:
        is_live = np.array([bool(bus.nodes) for bus in self.feeder.buses])
        return is_live & ~self.is_source

    @cached_property
    def load(self) -> Complexes:
        return self.drawn_by([device for device in self.feeder.devices if device.kind == "load"])

    @cached_property
    def generation(self) -> Complexes:
        return -self.drawn_by([device for device in self.feeder.devices if device.kind != "load"])

    @property
    def load_kw(self) -> float:
        return float(self.load.real.sum() * self.base_kva)

    @cached_property
    def group_scale(self) -> Floats:
        """The factor on each group of devices, before any profile."""
        return np.array([self.load_scale if group.kind == "load" else 1.0 for group in self.feeder.groups])

    def drawn_by(self, devices: list[Device]) -> Complexes:
        """By bus."""
        drawn_kva = np.zeros(len(self.buses), dtype=complex)
        for device in devices:
            if device.is_live:
                scale = 1.0 if device.group is None else self.group_scale[device.group]
                drawn_kva[self.index[device.bus]] += scale * device.drawn_kva
        return drawn_kva / self.base_kva

    @cached_property
    def branch_elements(self) -> Indices:
        """Each branch's place among the feeder's elements."""
        return np.flatnonzero([not element.is_shunt for element in self.feeder.elements])

    @cached_property
    def branches(self) -> tuple[str, ...]:
        return tuple(element.name for element in self.feeder.series_elements)

    @cached_property
    def start(self) -> Indices:
        return np.array([self.index[element.buses[0]] for element in self.feeder.series_elements], dtype=np.int64)

    @cached_property
    def end(self) -> Indices:
        return np.array([self.index[element.buses[1]] for element in self.feeder.series_elements], dtype=np.int64)

    @cached_property
    def length_km(self) -> Floats:
        return np.array([element.length_km for element in self.feeder.series_elements])

    @cached_property
    def closed_edges(self) -> list[tuple[int, int]]:
        """Each pair of joined buses once, however many single-phase elements join them."""
        return self._edges([element for element in self.feeder.series_elements if _is_closed(element)])

    @cached_property
    def open_edges(self) -> list[tuple[int, int]]:
        closed = set(self.closed_edges)
        return [edge for edge in self._edges(list(self.feeder.series_elements)) if edge not in closed]

    def _edges(self, elements: list[Element]) -> list[tuple[int, int]]:
        edges: dict[tuple[int, int], None] = {}
        for element in elements:
            first, *others = (self.index[bus] for bus in element.buses)
            for other in others:
                if other != first:
                    edges[min(first, other), max(first, other)] = None
        return list(edges)

    def usual_limits(self) -> Limits:
        """A script states ratings, but no limits on voltage."""
        feeder = self.feeder
        point_count = len(feeder.points)
        return Limits(
            points=tuple(point.name for point in feeder.points),
            bus_of_point=np.array([point.bus for point in feeder.points], dtype=np.int64),
            phases=tuple(point.phase for point in feeder.points),
            v_min=np.full(point_count, DEFAULT_V_MIN_PU),
            v_max=np.full(point_count, DEFAULT_V_MAX_PU),
            has_set_point=np.zeros(point_count, dtype=bool),
            is_held=np.zeros(point_count, dtype=bool),
            branches=self.branches,
            is_rated=np.isin(self.branch_elements, feeder.rated_elements),
            max_loading=np.ones(len(self.branches)),
            unbalance_buses=tuple(self.buses[bus] for bus in feeder.three_phase_buses),
            max_unbalance_pct=np.full(len(feeder.three_phase_buses), np.inf),
            sources=(feeder.sources[0].bus,),
        )


def _is_closed(element: Element) -> bool:
    """Whether anything couples its first terminal to the others."""
    conductors = element.nodes.shape[1]
    return bool(element.admittance_s[:conductors, conductors:].any())
