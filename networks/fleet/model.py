"""A fleet as immutable data. Money is in the case's own currency, and emission in its own unit of mass."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from networks.arrays import Floats

# Stands for "as long as makes no difference", in hours.
LONG_AGO_H = 100_000


@dataclass(frozen=True, kw_only=True)
class Unit:
    """Two units that differ only in name are equal.

    Fuel cost is a + b p + c p^2 + |e sin(f (p_min - p))|, or else follows `cost_points`.
    Emission is alpha + beta p + gamma p^2 + xi exp(lambda p).
    """

    name: str = field(compare=False)
    p_min_mw: float
    p_max_mw: float
    cost: tuple[float, float, float] = (0.0, 0.0, 0.0)
    valve: tuple[float, float] = (0.0, 0.0)
    cost_points: tuple[tuple[float, float], ...] = ()
    emission: tuple[float, ...] | None = None
    zones: tuple[tuple[float, float], ...] = ()
    p_initial_mw: float | None = None
    ramp_up_mw_per_h: float = math.inf
    ramp_down_mw_per_h: float = math.inf
    startup_limit_mw: float = math.inf
    shutdown_limit_mw: float = math.inf
    min_up_h: int = 1
    min_down_h: int = 1
    # From how many hours off each cost applies, in rising order. The first also covers shorter stops.
    start_costs: tuple[tuple[int, float], ...] = ((1, 0.0),)
    initial_status_h: int = -LONG_AGO_H
    must_run: bool = False


@dataclass(frozen=True, eq=False)
class Renewable:
    name: str
    min_mw: Floats
    max_mw: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Fleet:
    """The loss is p'Bp + B0.p + B00. `rows` holds the tables as they were read, for export."""

    settings: dict[str, Any]
    units: tuple[Unit, ...]
    loss_b: Floats
    loss_b0: Floats
    hourly_demand_mw: Floats
    hourly_reserve_mw: Floats
    renewables: tuple[Renewable, ...]
    rows: dict[str, list[dict[str, Any]]]
    warnings: tuple[str, ...] = ()
    origin: str | None = None
    files: tuple[Path, ...] = ()

    @property
    def name(self) -> str:
        return str(self.settings["name"])

    @property
    def source(self) -> str | None:
        return self.settings.get("source")

    @property
    def emission_column(self) -> str:
        """What tables call an hour's emission."""
        mass = self.settings.get("emission_unit")
        return f"emission_{mass}_per_h" if mass else "emission_per_h"

    @property
    def loss_b00_mw(self) -> float:
        return float(self.settings.get("loss_b00_mw", 0.0))

    @property
    def has_losses(self) -> bool:
        return bool(self.loss_b.any() or self.loss_b0.any() or self.loss_b00_mw)

    def identity(self) -> tuple[object, ...]:
        """Whatever a study's answer may depend on, as plain data."""
        return self.rows, self.settings, self.has_losses

    def without_losses(self) -> "Fleet":
        settings = {**self.settings, "loss_b00_mw": 0.0}
        return replace(self, settings=settings, loss_b=0 * self.loss_b, loss_b0=0 * self.loss_b0)
