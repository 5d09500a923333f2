"""The prices that turn a plan's figures into money."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from networks.model import Layout
from networks.periods import Periods
from networks.schema import PRICES
from planner.studies.place.problem.objectives import Figures, Objective

FIGURES = tuple(price.key for price in PRICES)
SUMS_OF_MONEY = ("loss_price_per_kwh", "energy_price_per_kwh", "capital_per_kw", "upkeep_per_kw")
_IN_INVESTMENT = ("capital_per_kw", "upkeep_per_kw", "interest", "lifetime_years")
_IN_PURCHASE = ("energy_price_per_kwh", "hours_per_year")
# For each objective that is money, the prices that it uses.
PRICES_IN = {
    "loss-cost": ("loss_price_per_kwh", "hours_per_year"),
    "investment": _IN_INVESTMENT,
    "purchase": _IN_PURCHASE,
    "net-cost": _IN_INVESTMENT + _IN_PURCHASE,
}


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
    currency: str | None = None
    # The names of those that neither the case nor an option gave.
    defaulted: tuple[str, ...] = ()

    @classmethod
    def chosen(cls, *sources: Mapping[str, Any]) -> "Prices":
        """A later source overrides an earlier one."""
        given: dict[str, Any] = {}
        for source in sources:
            given |= {name: float(source[name]) for name in FIGURES if source.get(name) is not None}
            if source.get("currency"):
                given["currency"] = str(source["currency"])
        if "loss_price_per_kwh" in given:
            given.setdefault("energy_price_per_kwh", given["loss_price_per_kwh"])
        return cls(**given, defaulted=tuple(name for name in FIGURES if name not in given))

    @property
    def is_any_given(self) -> bool:
        """Whether the user named any sum of money."""
        return not set(SUMS_OF_MONEY) <= set(self.defaulted)

    def defaults_in(self, objectives: Iterable[str]) -> list[str]:
        """The defaults that these objectives rest on."""
        used = {name for objective in objectives for name in PRICES_IN.get(objective, ())}
        return [name for name in self.defaulted if name in used]

    @property
    def recovery_factor(self) -> float:
        """The share of the capital to repay each year, r (1+r)^n / ((1+r)^n - 1)."""
        repaid = -math.expm1(-self.lifetime_years * math.log1p(self.interest))
        return self.interest / repaid if repaid else 1 / self.lifetime_years

    def objectives(self, layout: Layout, periods: Periods) -> dict[str, Objective]:
        """A plan's loss is its mean. The objective `loss` turns that into energy, where there is more than an hour."""
        per_kw_bought = self.hours_per_year * self.energy_price_per_kwh
        net_load_kw = layout.load_kw - float(layout.generation.real.sum()) * layout.base_kva
        net_load_kw += float(periods.shares @ (periods.extra_load - periods.extra_generation)) * layout.base_kva
        investment = Objective(per_size_kw=self.upkeep_per_kw + self.capital_per_kw * self.recovery_factor)
        purchase = Objective(
            per_loss_kw=per_kw_bought,
            per_size_kw=-per_kw_bought * periods.mean_output,
            constant=per_kw_bought * net_load_kw,
        )
        return {
            "loss": Objective(per_loss_kw=float(periods.hours.sum())),
            "loss-cost": Objective(per_loss_kw=self.hours_per_year * self.loss_price_per_kwh),
            "investment": investment,
            "purchase": purchase,
            "net-cost": purchase._replace(per_size_kw=purchase.per_size_kw + investment.per_size_kw),
            "stability": Objective(per_index=1.0),
        }

    def payback_years(self, before: Figures, after: Figures, periods: Periods) -> float | None:
        """Capital over the yearly saving in purchases, less upkeep. None if nothing is built or saved."""
        saved_kw = after.size_kw * periods.mean_output + before.loss_kw - after.loss_kw
        saving = saved_kw * self.hours_per_year * self.energy_price_per_kwh - after.size_kw * self.upkeep_per_kw
        if after.size_kw <= 0 or saving <= 0:
            return None
        return float(after.size_kw * self.capital_per_kw / saving)
