"""A plan is a list of devices. Sizes are per unit, and buses are places in the network's layout."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Floats, Indices
from networks.grid import kvar_per_kw
from networks.model import Batch, Layout
from networks.periods import Periods

# A size below this share of the per-unit base is a rounding residue, not a device.
NEGLIGIBLE_SIZE = 1e-8


class Technology(NamedTuple):
    """`name` is that of its output in the periods, such as solar. It absorbs if `kvar_per_kw` is negative."""

    name: str
    kvar_per_kw: float = 0.0

    @classmethod
    def at_power_factor(cls, name: str, power_factor: float, *, absorbs: bool = False) -> "Technology":
        ratio = kvar_per_kw(power_factor)
        return cls(name, -ratio if absorbs else ratio)

    def rated_power(self, sizes: Floats | float) -> Complexes:
        return np.multiply(sizes, complex(1, self.kvar_per_kw))

    def injection(self, sizes: Floats | float, periods: Periods, rows: Indices) -> Complexes:
        """What devices of these sizes inject. The result and `sizes` have a row for each of the periods `rows`."""
        return self.rated_power(sizes) * periods.outputs[self.name][rows, None]


class Device(NamedTuple):
    technology: Technology
    bus: int
    size: float


class Plan(NamedTuple):
    devices: tuple[Device, ...] = ()

    @classmethod
    def of(cls, technology: Technology, sites: Iterable[float], sizes: Iterable[float]) -> "Plan":
        """Devices of one technology, in the order of their buses, without those of no size."""
        devices = (Device(technology, int(site), float(size)) for site, size in zip(sites, sizes, strict=True))
        return cls(tuple(sorted(device for device in devices if device.size > NEGLIGIBLE_SIZE)))

    @property
    def sites(self) -> tuple[int, ...]:
        return tuple(device.bus for device in self.devices)

    @property
    def sizes(self) -> tuple[float, ...]:
        return tuple(device.size for device in self.devices)

    def size_by_bus(self, layout: Layout) -> Floats:
        sizes = np.zeros(len(layout.buses))
        np.add.at(sizes, list(self.sites), self.sizes)
        return sizes

    def injections(self, periods: Periods) -> Batch:
        """The flows to solve: one for each period, with what each device then injects."""
        rows = np.arange(len(periods))
        power = np.zeros((len(periods), len(self.devices)), dtype=complex)
        for column, device in enumerate(self.devices):
            power[:, [column]] = device.technology.injection(device.size, periods, rows)
        sites = np.tile(np.array(self.sites, dtype=np.int64), (len(periods), 1))
        return Batch(periods, rows, sites, power)

    def records(self, layout: Layout) -> list[dict[str, str | float]]:
        """Each device's bus and its rated powers, as a user reads them."""
        records: list[dict[str, str | float]] = []
        for device in self.devices:
            p_kw = round(device.size * layout.base_kva, 9)
            q_kvar = p_kw * device.technology.kvar_per_kw
            records.append({"bus": layout.buses[device.bus], "p_kw": p_kw, "q_kvar": q_kvar})
        return records

    def in_words(self, layout: Layout) -> str:
        parts = [f"{layout.buses[device.bus]}: {device.size * layout.base_kva:,.1f} kW" for device in self.devices]
        return "; ".join(parts) or "none"
