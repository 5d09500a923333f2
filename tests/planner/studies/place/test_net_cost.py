"""The net cost, and what is said about money."""

import numpy as np
import pandas as pd
import pytest

import planner
from tests.helpers import sheet_text

# A unit costs a little more than the energy that it gives, so only the loss that it saves can pay for it.
PRICES = {"energy_price_per_kwh": 0.1, "hours_per_year": 8000, "capital_per_kw": 8000, "upkeep_per_kw": 40}
PRICES |= {"interest": 0, "lifetime_years": 10}


def net_cost(bus, size_kw):
    return 800 * planner.flow("ieee33", dg={bus: size_kw}).source_kw + 840 * size_kw


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_the_least_net_cost_is_found_and_bounded(method):
    result = planner.place("ieee33", objective="net-cost", candidates=[6, 30], method=method, **PRICES)
    ((bus, size_kw, _),) = result.plan.itertuples(index=False)
    least = min(net_cost(site, kw) for site in ("6", "30") for kw in np.linspace(0, 2000, 21))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(net_cost(bus, size_kw), rel=1e-9)
    assert result.bound <= result.objective <= least < net_cost(bus, 0)
    assert result.objectives["net_cost_per_year"] == pytest.approx(result.objective)
    assert "building nothing" not in result.message


def test_where_nothing_pays_nothing_is_built():
    result = planner.place("ieee69", units=2, objective="net-cost", energy_price_per_kwh=0.12)
    assert result.plan.empty and result.status == "optimal"
    assert result.objective == pytest.approx(4027.092 * 8700 * 0.12, rel=1e-6)


def test_a_plan_that_costs_more_than_nothing_says_so_first(cli):
    run = cli("place", "ieee33", "--energy-price-per-kwh", 0.12, "--currency", "EUR")
    second_paragraph = " ".join(run.out.splitlines()[1:6])
    assert second_paragraph.startswith("This plan costs more than building nothing")
    assert "against 4,090,055 EUR" in second_paragraph
    assert "defaults from Xie 2018" in second_paragraph and "--capital-per-kw 9000" in " ".join(run.out.split())


def test_with_no_prices_the_summary_shows_no_money(tmp_path):
    result = planner.place("ieee33", sites=[6], output=tmp_path / "plan.xlsx")
    for summary in (str(result), sheet_text(tmp_path / "plan.xlsx")):
        assert "Payback" not in summary and "per year" not in summary and "building nothing" not in summary
    assert "Payback" in sheet_text(tmp_path / "plan.xlsx", "Prices")


def test_a_case_names_its_currency_and_keeps_it_when_exported(ieee33, tmp_path):
    ieee33.graph |= {"currency": "NOK", "loss_price_per_kwh": 0.9, **PRICES}
    planner.export(ieee33, tmp_path / "case.xlsx")
    summary = str(planner.place(tmp_path / "case.xlsx", sites=[30], objective="net-cost"))
    assert "NOK a year" in summary and "Xie" not in summary


def test_the_prices_of_a_profile_are_not_dropped_in_silence():
    day = pd.DataFrame({"hour": [0, 1], "load": [1, 0.5], "solar": [0.2, 1], "import_price_per_kwh": [0.1, 0.3]})
    result = planner.place("ieee33", sites=[6], profile=day, objective="net-cost")
    assert any("the profile's prices are not used" in warning for warning in result.warnings)
