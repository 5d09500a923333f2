"""What a commitment study asks, and the shape of an answer to it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from networks.arrays import Flags, Floats
from networks.fleet.model import Fleet, Renewable, Unit


@dataclass(frozen=True, eq=False)
class Schedule:
    """Rows are units and columns are hours. `renewable_mw` is the total taken from the renewables."""

    on: Flags
    output_mw: Floats
    renewable_mw: Floats
    price_per_mwh: Floats | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The fleet as it is studied, with its copies made. `fleet` is the case as it was read."""

    fleet: Fleet
    units: tuple[Unit, ...]
    renewables: tuple[Renewable, ...]
    demand_mw: Floats
    reserve_mw: Floats

    @property
    def hours(self) -> int:
        return len(self.demand_mw)

    @cached_property
    def renewable_range_mw(self) -> Floats:
        """Two rows: the least and the most that all renewables give in each hour."""
        range_mw = np.zeros((2, self.hours))
        for renewable in self.renewables:
            range_mw += [renewable.min_mw, renewable.max_mw]
        return range_mw
