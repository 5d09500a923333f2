"""A profile as data: named factors, prices and a length for each period."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from networks.arrays import Floats
from networks.chronology import Chronology
from networks.errors import Fault
from networks.profiles.quantities import Quantity


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """`hours` is the time that each period stands for. `origin` is what to type to read it again."""

    name: str
    labels: list[str]
    hours: Floats
    chronology: Chronology
    factors: dict[str, Floats]
    warnings: tuple[str, ...] = ()
    origin: str = "PROFILE"
    files: tuple[Path, ...] = ()
    # Under the keys import_price_per_kwh and export_price_per_kwh.
    prices: dict[str, Floats] = field(default_factory=dict)
    # Where a load's reactive power has a shape of its own, under the name of its active power's.
    reactive_factors: dict[str, Floats] = field(default_factory=dict)
    # What each column's header says, under the column's name.
    quantities: dict[str, Quantity] = field(default_factory=dict)
    # Why a column gives no factors. That matters only to a study that needs the column.
    unusable: dict[str, Fault] = field(default_factory=dict)
    # The columns that were scaled by their own peak, which says nothing of a unit's rating.
    scaled_by_peak: set[str] = field(default_factory=set)
    # How a column was scaled or corrected, to be said if the column is used.
    remarks: dict[str, list[str]] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.origin

    def __repr__(self) -> str:
        columns = [self.hours, *self.factors.values(), *self.reactive_factors.values(), *self.prices.values()]
        digest = hashlib.sha256(np.concatenate(columns).tobytes()).hexdigest()
        return f"Profile({list(self.factors)}, {digest})"
