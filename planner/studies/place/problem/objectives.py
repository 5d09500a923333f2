"""What a placement may minimise: the loss, or the four objectives of Xie 2018, alone or mixed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from networks.arrays import Floats
from networks.grid import Grid
from networks.profiles.periods import Periods
from planner.framework.checks import InputChecks

# Each objective, and its column in tables.
COLUMNS = {
    "loss": "loss_kw",
    "loss-cost": "loss_cost_per_year",
    "investment": "investment_per_year",
    "purchase": "purchase_per_year",
    "stability": "stability_index",
}
WEIGHED = ("loss-cost", "investment", "purchase", "stability")
Weights = Sequence[float] | Mapping[str, float] | str | None


class Objective(NamedTuple):
    """Every objective is linear in a plan's three figures: its loss, its total size and its stability index."""

    per_loss_kw: float = 0.0
    per_size_kw: float = 0.0
    per_index: float = 0.0
    constant: float = 0.0

    def of(self, figures: Floats) -> Any:
        """The figures are on the last axis."""
        return figures @ np.array(self[:3]) + self.constant


LOSS = Objective(per_loss_kw=1.0)


@dataclass(frozen=True, kw_only=True)
class Prices:
    """The defaults are those of Xie 2018, section 5.2. It gives no energy price, so that follows the loss price."""

    loss_price_per_kwh: float = 0.5
    energy_price_per_kwh: float = 0.5
    hours_per_year: float = 8700.0
    capital_per_kw: float = 9000.0
    upkeep_per_kw: float = 2000.0
    interest: float = 0.068
    lifetime_years: float = 20.0

    @classmethod
    def chosen(cls, *sources: Mapping[str, Any]) -> "Prices":
        """A later source overrides an earlier one."""
        names = [field.name for field in fields(cls)]
        given = {name: float(source[name]) for source in sources for name in names if source.get(name) is not None}
        return cls(**{"energy_price_per_kwh": given.get("loss_price_per_kwh", cls.loss_price_per_kwh)} | given)

    @property
    def recovery_factor(self) -> float:
        """The share of the capital to repay each year, r (1+r)^n / ((1+r)^n - 1)."""
        repaid = -math.expm1(-self.lifetime_years * math.log1p(self.interest))
        return self.interest / repaid if repaid else 1 / self.lifetime_years

    def goals(self, grid: Grid, periods: Periods | None = None) -> dict[str, Objective]:
        """Over a profile, a plan's loss is its mean, and the goal `loss` turns that into energy."""
        grid = grid if periods is None else periods.grid_at(grid, periods.shares @ periods.factors)
        mean_output = 1.0 if periods is None else float(periods.shares @ periods.output)
        per_kw_bought = self.hours_per_year * self.energy_price_per_kwh
        net_load_kw = grid.load_kw - float(grid.generation.real.sum()) * grid.base_kva
        return {
            "loss": LOSS if periods is None else Objective(per_loss_kw=float(periods.hours.sum())),
            "loss-cost": Objective(per_loss_kw=self.hours_per_year * self.loss_price_per_kwh),
            "investment": Objective(per_size_kw=self.upkeep_per_kw + self.capital_per_kw * self.recovery_factor),
            "purchase": Objective(per_kw_bought, -per_kw_bought * mean_output, constant=per_kw_bought * net_load_kw),
            "stability": Objective(per_index=1.0),
        }

    def payback_years(self, size_kw: float, saved_kw: float) -> float | None:
        """Capital over the yearly saving in purchases, less upkeep. None if nothing is built or saved."""
        saving = saved_kw * self.hours_per_year * self.energy_price_per_kwh
        saving -= size_kw * self.upkeep_per_kw
        return size_kw * self.capital_per_kw / saving if size_kw > 0 and saving > 0 else None


def weights_as_text(weights: Any) -> str | None:
    if weights is None or isinstance(weights, str):
        return weights
    if isinstance(weights, Mapping):
        return ",".join(f"{name}={weight}" for name, weight in weights.items())
    return ",".join(map(str, np.atleast_1d(weights)))


def read_weights(text: str, checks: InputChecks) -> Floats:
    """Four numbers, or any of name=number. They come back in the order of WEIGHED, with a sum of 1."""
    parts = [part.rpartition("=") for part in text.split(",")]
    names = [name.strip() for name, _, _ in parts]
    if not any(names) and len(names) == len(WEIGHED):
        names = list(WEIGHED)
    try:
        given = dict(zip(names, (float(number) for _, _, number in parts), strict=True))
    except ValueError:
        given = {}
    weights = np.array([given.get(name, 0.0) for name in WEIGHED])
    if len(given) != len(parts) or not set(given) <= set(WEIGHED) or not np.isfinite(weights.sum()):
        checks.fault(f"give four numbers, for {', '.join(WEIGHED)}, or any as name=number; not '{text}'", "--weights")
    elif weights.min() < 0:
        checks.fault(f"the weight of {WEIGHED[weights.argmin()]} is negative", "--weights")
    elif not weights.any():
        checks.fault("at least one weight must be above zero", "--weights")
    else:
        return weights / weights.sum()
    return weights
