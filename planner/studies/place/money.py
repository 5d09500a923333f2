"""What is said about a plan's money, and on which prices it rests."""

from dataclasses import dataclass

from networks.arguments import mention
from networks.errors import listed
from planner.studies.place.problem.objectives import COLUMNS, WEIGHED, Figures
from planner.studies.place.problem.prices import PRICES_IN, Prices
from planner.studies.place.request import Study

NET_COST = COLUMNS["net-cost"]
# A smaller share of the cost is rounding error.
NEGLIGIBLE_SHARE = 1e-9


@dataclass(frozen=True)
class Money:
    """`aims` are the objectives that the plan was chosen by, and `before` their values with nothing built."""

    prices: Prices
    aims: list[str]
    before: dict[str, float]

    @classmethod
    def of(cls, study: Study) -> "Money":
        aims = [study.question.objective]
        if study.weights is not None:
            aims = [name for name, weight in zip(WEIGHED, study.weights, strict=True) if weight]
        return cls(study.prices, aims, objective_values(study, study.problem.base_figures))

    @property
    def is_aim(self) -> bool:
        return any(aim in PRICES_IN for aim in self.aims)

    def amount(self, value: float) -> str:
        return f"{value:,.0f} {self.prices.currency or ''}".strip()

    def caveat(self, objectives: list[str]) -> str:
        """A sentence to stand beside the figures of these objectives. Empty if they use no default."""
        defaults = self.prices.defaults_in(objectives)
        if not defaults:
            return ""
        named = listed(f"{mention(name)} {getattr(self.prices, name):g}" for name in defaults)
        return f"This uses defaults from Xie 2018, not your own figures: {named}."

    def brief_caveat(self, objectives: list[str]) -> str:
        """For a figure that has the full list below it."""
        if not self.prices.defaults_in(objectives):
            return ""
        return "Some of the prices are defaults from Xie 2018."

    def dearer_than_nothing(self, after: dict[str, float]) -> str:
        """A sentence if the plan costs more than building nothing, where money is the user's concern at all."""
        extra = after[NET_COST] - self.before[NET_COST]
        if not (self.prices.is_any_given or self.is_aim) or extra <= NEGLIGIBLE_SHARE * abs(self.before[NET_COST]):
            return ""
        if not self.prices.is_any_given:
            return "At the default prices, which are those of Xie 2018, this plan costs more than building nothing."
        sentence = (
            f"This plan costs more than building nothing: {self.amount(after[NET_COST])} a year in investment and "
            f"purchases, against {self.amount(self.before[NET_COST])}."
        )
        return f"{sentence} {self.brief_caveat(['net-cost'])}".strip()


def objective_values(study: Study, figures: Figures) -> dict[str, float]:
    """A plan in the terms of all the objectives, whichever it was chosen by."""
    values = {COLUMNS[name]: float(objective.of(figures)) for name, objective in study.objectives.items()}
    del values[COLUMNS["loss"]]
    values["stability_margin"] = 1 - values["stability_index"]
    return values


def price_warnings(study: Study, money: Money) -> list[str]:
    profile = study.request.case.profile
    if profile is None or not profile.prices or not (money.is_aim or money.prices.is_any_given):
        return []
    price = f"{mention('energy_price_per_kwh')} {money.prices.energy_price_per_kwh:g}"
    return [f"the profile's prices are not used here, where all energy costs {price}; `planner invest` uses them"]
