"""What a placement may minimise: the loss, or the four objectives of Xie 2018, alone or mixed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from networks.arguments import argument
from networks.arrays import Floats
from networks.errors import Findings

# Each objective, and its column in tables.
COLUMNS = {
    "loss": "loss_kw",
    "loss-cost": "loss_cost_per_year",
    "investment": "investment_per_year",
    "purchase": "purchase_per_year",
    "net-cost": "net_cost_per_year",
    "stability": "stability_index",
}
WEIGHED = ("loss-cost", "investment", "purchase", "stability")


class Figures(NamedTuple):
    """What every objective is made from: numbers for one plan, or arrays for many. The loss is a mean over time."""

    loss_kw: Any
    size_kw: Any
    stability_index: Any


class Objective(NamedTuple):
    """Every objective is linear in a plan's figures."""

    per_loss_kw: float = 0.0
    per_size_kw: float = 0.0
    per_index: float = 0.0
    constant: float = 0.0

    @property
    def coefficients(self) -> Floats:
        return np.array([self.per_loss_kw, self.per_size_kw, self.per_index])

    def of(self, figures: Figures) -> Any:
        if not self.per_index:  # the index is NaN where the network has none
            figures = figures._replace(stability_index=np.nan_to_num(figures.stability_index))
        return np.stack(figures, axis=-1) @ self.coefficients + self.constant


LOSS = Objective(per_loss_kw=1.0)


def weights_as_text(weights: Any) -> str | None:
    if weights is None or isinstance(weights, str):
        return weights
    if isinstance(weights, Mapping):
        return ",".join(f"{name}={weight}" for name, weight in weights.items())
    return ",".join(map(str, np.atleast_1d(weights)))


def read_weights(text: str, findings: Findings) -> Floats:
    """Four numbers, or any of name=number. They come back in the order of WEIGHED, with a sum of 1."""
    given = _named_numbers(text)
    weights = np.array([given.get(name, 0.0) for name in WEIGHED])
    if not given or not set(given) <= set(WEIGHED) or not np.isfinite(weights.sum()):
        cause = f"give four numbers, for {', '.join(WEIGHED)}, or any as name=number; not '{text}'"
    elif weights.min() < 0:
        cause = f"the weight of {WEIGHED[weights.argmin()]} is negative"
    elif not weights.any():
        cause = "at least one weight must be above zero"
    else:
        return weights / weights.sum()
    findings.fault(cause, argument("weights"))
    return weights


def _named_numbers(text: str) -> dict[str, float]:
    """Empty if a part is no number, or if a name is repeated."""
    parts = [part.rpartition("=") for part in text.split(",")]
    names = [name.strip() for name, _, _ in parts]
    if not any(names) and len(names) == len(WEIGHED):
        names = list(WEIGHED)
    try:
        numbers = [float(number) for _, _, number in parts]
    except ValueError:
        return {}
    return dict(zip(names, numbers, strict=True)) if len(set(names)) == len(names) else {}
