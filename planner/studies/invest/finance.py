"""A plan as an investment: its cash flow by year, and the figures that come from that."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from networks.arrays import Floats
from planner.studies.invest.checker import Costs
from planner.studies.invest.problem.definition import Plan, annuity_factor

# The rates between which an internal rate of return is sought.
TRIAL_RATES = np.geomspace(0.01, 1000, 400) - 1
CHANGES_PCT = (-30, -20, -10, 0, 10, 20, 30)


class Appraisal(NamedTuple):
    capital: float
    npv: float
    irr: float | None
    payback_years: float | None
    cash_flow: pd.DataFrame


def appraise(plan: Plan, costs: Costs, base_costs: Costs, interest: float) -> Appraisal:
    """Over the longest lifetime in the plan, at constant prices.

    A unit with a shorter life is bought again. At the end, each is worth the capital that it has yet to recover. So
    the net present value is that of the yearly saving.
    """
    horizon = math.ceil(max((site.technology.lifetime_years for site in plan.sites), default=0))
    years = np.arange(horizon + 1)
    spent, residual = np.zeros((2, horizon + 1))
    for site, size_kw in zip(plan.sites, plan.sizes_kw, strict=True):
        capital = site.capital(size_kw)
        life = site.technology.lifetime_years
        purchases = np.arange(0, horizon - 1e-9, life)
        for time in purchases:  # one that falls within a year is carried to that year's end
            year = math.ceil(time - 1e-9)
            spent[year] += capital * (1 + interest) ** (year - time)
        years_left = purchases[-1] + life - horizon
        residual[-1] += capital * annuity_factor(interest, years_left) / annuity_factor(interest, life)
    running_saving = sum(base_costs) - sum(costs) + costs.capital
    savings = np.where(years > 0, running_saving, 0.0)
    net = savings - spent + residual
    discounted = net / (1 + interest) ** years
    columns = {
        "year": years,
        "capital": 0.0 - spent,
        "running_saving": savings,
        "residual_value": residual,
        "net_cash_flow": net,
        "cumulative": np.cumsum(net),
        "cumulative_discounted": np.cumsum(discounted),
    }
    return Appraisal(
        capital=float(spent[0]),
        npv=float(discounted.sum()),
        irr=_internal_rate(net, interest),
        payback_years=float(spent[0] / running_saving) if plan.sites and running_saving > 0 else None,
        cash_flow=pd.DataFrame(columns),
    )


def sensitivity(costs: Costs, base_costs: Costs) -> pd.DataFrame:
    """The yearly saving when one group of prices changes. The plan and its dispatch stay as they are."""
    saved = Costs(*np.subtract(base_costs, costs))
    groups = {
        "import_prices": saved.imports + saved.demand_charge,
        "export_prices": saved.exports,
        "fuel_prices": saved.fuel,
        "capital_costs": saved.capital,
    }
    changes = np.array(CHANGES_PCT, dtype=float)
    columns = {name: sum(saved) + part * changes / 100 for name, part in groups.items() if abs(part) >= 0.5}
    return pd.DataFrame({"change_pct": changes, **columns})


def _internal_rate(cash_flow: Floats, interest: float) -> float | None:
    """Replacements can give a cash flow several. This is the first on the way from the interest that is paid."""

    def present_value(rate: float) -> float:
        return float(cash_flow @ (1 + rate) ** -np.arange(len(cash_flow), dtype=float))

    if not cash_flow[0]:
        return None
    pays = present_value(interest) > 0
    rising = TRIAL_RATES[interest < TRIAL_RATES]
    falling = TRIAL_RATES[interest > TRIAL_RATES][::-1]
    previous = interest
    for rate in rising if pays else falling:
        if (present_value(rate) > 0) != pays:
            return float(brentq(present_value, previous, rate))
        previous = rate
    return None
