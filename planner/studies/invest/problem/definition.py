"""An investment problem and its plans, as data. Powers are in kW, and a capacitor's size is in kvar."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from networks.arrays import Floats, Indices
from networks.chronology import Chronology
from networks.model import NetworkModel
from networks.periods import Periods

HOURS_PER_YEAR = 8760.0
MOST_PERIODS_IN_A_DAY = 288


def annuity_factor(interest: float, years: float) -> float:
    """What a payment of 1 in each year is worth today. Its inverse is the capital recovery factor."""
    if not interest:
        return years
    return -math.expm1(-years * math.log1p(interest)) / interest


@dataclass(frozen=True, kw_only=True)
class Technology:
    """`capital_per_kw` includes storage's energy. A unit's reactive power is at most `kvar_per_kw` times its active."""

    name: str
    kind: str
    capital_per_kw: float
    capital_per_site: float
    upkeep_per_kw: float
    fuel_per_kwh: float
    lifetime_years: float
    max_units: int | None
    min_size_kw: float
    max_size_kw: float
    step_kw: float
    storage_hours: float
    round_trip_efficiency: float
    kvar_per_kw: float

    @property
    def is_storage(self) -> bool:
        return self.kind == "storage"

    @property
    def is_capacitor(self) -> bool:
        return self.kind == "capacitor"

    @property
    def is_generator(self) -> bool:
        return not (self.is_storage or self.is_capacitor)


class Site(NamedTuple):
    """One technology at one bus. `is_open_ended` says that the user gave no greatest size."""

    technology: Technology
    bus: int
    max_size_kw: float
    fixed_capital: float
    is_open_ended: bool = False

    def capital(self, size_kw: float) -> float:
        return self.fixed_capital + self.technology.capital_per_kw * size_kw


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """The devices, and how they run. The other arrays have a row for each period and a column for each device.

    `output_kw` is negative while storage charges, and `stored_kwh` is at the end of the period.
    """

    sites: tuple[Site, ...]
    sizes_kw: Floats
    output_kw: Floats
    reactive_kvar: Floats
    stored_kwh: Floats

    @classmethod
    def idle(cls, sites: tuple[Site, ...], period_count: int) -> Self:
        output, reactive, stored = np.zeros((3, period_count, len(sites)))
        return cls(
            sites=sites, sizes_kw=np.zeros(len(sites)), output_kw=output, reactive_kvar=reactive, stored_kwh=stored
        )

    @property
    def buses(self) -> Indices:
        return np.array([site.bus for site in self.sites], dtype=np.int64)

    def only(self, devices: Indices) -> Self:
        return replace(
            self,
            sites=tuple(self.sites[device] for device in devices),
            sizes_kw=self.sizes_kw[devices],
            output_kw=self.output_kw[:, devices],
            reactive_kvar=self.reactive_kvar[:, devices],
            stored_kwh=self.stored_kwh[:, devices],
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The periods' hours add up to a year, and their outputs are under the kinds of technology."""

    model: NetworkModel
    periods: Periods
    sites: tuple[Site, ...]
    import_price: Floats
    export_price: Floats
    interest: float
    budget: float | None
    demand_charge_per_kw: float
    export_limit_kw: float | None

    @property
    def base_kva(self) -> float:
        return self.model.layout.base_kva

    @property
    def chronology(self) -> Chronology:
        assert self.periods.chronology is not None
        return self.periods.chronology

    @cached_property
    def days(self) -> list[range]:
        """The blocks, cut into days. The last day of a block may be short."""
        step_h = max(float(np.median(self.chronology.durations_h)), 24 / MOST_PERIODS_IN_A_DAY)
        length = max(round(24 / step_h), 1)
        return [
            block[start : start + length] for block in self.chronology.blocks for start in range(0, len(block), length)
        ]

    @cached_property
    def technologies(self) -> list[Technology]:
        """Those that have a site."""
        return list(dict.fromkeys(site.technology for site in self.sites))

    def sites_of(self, technology: Technology) -> list[Site]:
        """Neighbouring buses are next to each other."""
        order = self.model.bus_order
        return sorted((site for site in self.sites if site.technology is technology), key=lambda site: order[site.bus])

    @cached_property
    def net_load_kw(self) -> Floats:
        """In each period, the load less existing generation, without losses."""
        layout = self.model.layout
        extra = self.periods.extra_load - self.periods.extra_generation - layout.generation.real.sum()
        return layout.load_kw + extra * layout.base_kva

    @cached_property
    def peak_load_kw(self) -> float:
        """A network with no load gets a stand-in, since sizes and tolerances are scaled by this."""
        load_kw = self.model.layout.load_kw + self.periods.extra_load * self.base_kva
        return float(np.abs(load_kw).max()) or self.base_kva

    @cached_property
    def cost_scale(self) -> float:
        """About what a year's energy costs."""
        price = np.maximum(np.abs(self.import_price), np.abs(self.export_price))
        return max(self.peak_load_kw * (float(self.periods.hours @ price) + self.demand_charge_per_kw), 1.0)

    def recovery_factor(self, technology: Technology) -> float:
        return 1 / annuity_factor(self.interest, technology.lifetime_years)

    def availability(self, technology: Technology) -> Floats:
        """In each period, the most that a unit can give, as a share of its size."""
        if technology.is_capacitor:
            return np.zeros(len(self.periods))
        return self.periods.outputs.get(technology.kind, np.ones(len(self.periods)))

    def exchange_cost(self, source_kw: Floats, least_peak_kw: float = 0.0) -> float:
        """Imports and the demand charge, less exports."""
        price = np.where(source_kw > 0, self.import_price, self.export_price)
        peak_kw = max(float(source_kw.max()), least_peak_kw)
        return float(self.periods.hours @ (price * source_kw)) + self.demand_charge_per_kw * peak_kw

    def device_cost(self, plan: Plan) -> float:
        """Capital, upkeep and fuel, for a year."""
        cost = 0.0
        produced_kwh = self.periods.hours @ np.maximum(plan.output_kw, 0)
        for site, size_kw, energy_kwh in zip(plan.sites, plan.sizes_kw, produced_kwh, strict=True):
            technology = site.technology
            cost += site.capital(size_kw) * self.recovery_factor(technology)
            cost += technology.upkeep_per_kw * size_kw + technology.fuel_per_kwh * energy_kwh
        return float(cost)

    def yearly_cost(self, plan: Plan, source_kw: Floats, least_peak_kw: float = 0.0) -> float:
        """Infinite if some period has no power flow."""
        if np.isnan(source_kw).any():
            return math.inf
        return self.device_cost(plan) + self.exchange_cost(source_kw, least_peak_kw)

    def over(self, blocks: list[Indices], hours: Floats | None = None) -> Self:
        """The same problem over some of its periods, in these blocks. `hours` replaces what they stand for."""
        rows = np.concatenate(blocks)
        starts = np.concatenate([np.arange(len(block)) == 0 for block in blocks])
        chronology = Chronology.split_at(starts, self.chronology.durations_h[rows])
        periods = replace(self.periods.only(rows), chronology=chronology)
        if hours is not None:
            periods = replace(periods, hours=hours)
        return replace(
            self, periods=periods, import_price=self.import_price[rows], export_price=self.export_price[rows]
        )
