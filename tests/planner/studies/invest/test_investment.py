"""`invest` against reference optima and hand arithmetic."""

import math

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import planner
from tests.planner.studies.invest.cases import BATTERY, PRICED_DAY, SOLAR, days, halves, on_ieee33, table, two_buses

FIVE_BUSES = [6, 8, 13, 24, 30]
# From benchmarks/investment.py, which solves the same lossless case with PyPSA.
PYPSA_COST = 503_643.03
FIRM = {"technology": "Engine", "kind": "firm", "capital_per_kw": 1000, "lifetime_years": 10, "max_size_kw": 5000}
STORE = BATTERY | {"capital_per_kw": 100, "capital_per_kwh": 50, "upkeep_per_kw": 0, "lifetime_years": 10}
STORE |= {"storage_hours": 12, "round_trip_efficiency": 0.81}


def on_two_buses(*technologies, case=None, **options):
    return planner.invest(case or two_buses(), technologies=table(*technologies), **{"interest": 0} | options)


# A cone programme was solved for every set of sites, with other software.
@pytest.mark.parametrize(
    ("technologies", "candidates", "cost", "buses"),
    [
        ([SOLAR], None, 3_074_551, ["6"]),
        ([SOLAR | {"max_size_kw": 2000}], None, 3_937_668, ["8"]),
        ([SOLAR, BATTERY], FIVE_BUSES, 1_925_213, ["6", "6"]),
        (
            [SOLAR | {"max_units": 2, "max_size_kw": 2000}, BATTERY | {"max_size_kw": 1000}],
            FIVE_BUSES,
            2_955_999,
            ["8", "24", "8"],
        ),
    ],
)
def test_reference_optima_are_found_and_proven(technologies, candidates, cost, buses):
    result = on_ieee33(*technologies, candidates=candidates)
    assert result.status == "optimal" and list(result.plan["bus"]) == buses
    assert result.objective == pytest.approx(cost, rel=1e-5) and result.bound <= cost + 1
    assert result.base_cost == pytest.approx(4_786_088, abs=1)
    assert result.saving_gap == pytest.approx((result.objective - result.bound) / result.saving)


def test_any_number_of_units_does_better_than_one():
    """The reference for the whole priced day is slow to prove, so benchmarks/investment.py has that."""
    profile = halves(pv_factor=[0, 0.6], import_price_per_kwh=[0.3, 0.1])
    one, many = (on_ieee33(SOLAR | {"max_units": units}, profile=profile) for units in (1, None))
    assert many.status == "optimal" and len(many.plan) > 10 and many.objective < one.bound


def test_a_generator_that_holds_a_voltage_keeps_the_bound_valid():
    """Its reactive power drives a large current, whose loss pays under a negative price."""
    case = two_buses(load_kw=100, r_ohm=2, x_ohm=2)
    case.nodes["site"].update(type="pv", v_set_pu=1.04, generators=[{"p_kw": 0}])
    result = on_two_buses(FIRM | {"max_size_kw": 10}, case=case, energy_price_per_kwh=-0.1, export_price_per_kwh=-0.1)
    assert result.objective == pytest.approx(-876 * (100 + planner.flow(case).loss_kw))
    assert result.bound <= result.objective


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_arbitrage_by_hand(method):
    """The battery takes the whole day's load in the cheap half: 1,000 kW out needs 1,000 / 0.81 kW in."""
    result = on_two_buses(STORE, profile=halves(import_price_per_kwh=[0.1, 0.3]), method=method)
    size_kw = 1000 / 0.81
    capital = size_kw * (100 + 12 * 50)
    purchases = 365 * 12 * 0.1 * (1000 + size_kw)
    assert result.status == "optimal" and result.objective == pytest.approx(purchases + capital / 10)
    assert result.plan.loc[0, ["p_kw", "e_kwh"]].tolist() == pytest.approx([size_kw, 12 * size_kw])
    running_saving = 365 * 12 * 0.4 * 1000 - purchases
    assert result.npv == pytest.approx(10 * running_saving - capital)
    assert result.payback_years == pytest.approx(capital / running_saving)
    assert running_saving * (1 - (1 + result.irr) ** -10) / result.irr == pytest.approx(capital)


def test_a_lossless_case_matches_pypsa():
    result = on_two_buses(SOLAR, BATTERY, profile=PRICED_DAY, interest=0.06)
    assert result.objective == pytest.approx(PYPSA_COST, rel=1e-6)


def test_storage_does_not_waste_energy_when_it_is_paid_to_import():
    """Charging and discharging at once would earn more, in both halves."""
    profile = halves(import_price_per_kwh=[-0.2, -0.1], export_price_per_kwh=-0.5)
    result = on_two_buses(STORE | {"max_size_kw": 500}, profile=profile)
    assert result.dispatch["p_kw"].tolist() == pytest.approx([-500, 405])
    assert result.objective == pytest.approx(365 * 12 * (-0.2 * 1500 - 0.1 * 595) + 500 * 70)
    assert result.status == "optimal"


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_an_export_price_above_the_import_price_is_not_earned_on_imports(method):
    result = on_two_buses(FIRM, energy_price_per_kwh=0.005, export_price_per_kwh=0.02, method=method)
    assert result.status == "optimal" and result.objective == pytest.approx(5000 * 100 - 4000 * 8760 * 0.02)


def test_a_demand_charge_buys_peak_shaving():
    profile = halves(load_factor=[0.4, 1.0], import_price_per_kwh=0.1)
    engine = FIRM | {"fuel_per_kwh": 0.11}
    assert on_two_buses(engine, profile=profile).plan.empty
    result = on_two_buses(engine, profile=profile, demand_charge_per_kw=160)
    assert result.plan["p_kw"].tolist() == pytest.approx([600])
    assert result.saving == pytest.approx(600 * (160 - 100 - 4380 * 0.01))


def test_an_export_limit_curtails():
    profile = halves(pv_factor=[0.5, 1.0], import_price_per_kwh=0.2, export_price_per_kwh=0.01)
    result = on_two_buses(SOLAR, profile=profile, export_limit_kw=300)
    assert result.plan["p_kw"].tolist() == pytest.approx([2000])
    assert result.curtailed_kwh == pytest.approx(700 * 4380)
    assert result.binding == ["The export limit binds for 4,380 hours a year."]


@pytest.mark.parametrize(
    ("row", "options", "sizes_kw"),
    [
        ({}, {"budget": 250_000}, [250]),
        ({"capital_per_site": 50_000}, {"budget": 250_000}, [200]),
        ({"step_kw": 300}, {}, [1200]),
        ({"step_kw": 480}, {}, [960]),
        ({"min_size_kw": 1500}, {}, [1500]),
        ({"min_size_kw": 1500}, {"budget": 1e6}, []),
        ({"capital_per_site": 8e6}, {}, []),
    ],
)
def test_limits_on_what_is_built(row, options, sizes_kw):
    result = on_two_buses(FIRM | row, energy_price_per_kwh=0.1, **options)
    assert result.status == "optimal" and result.plan["p_kw"].tolist() == pytest.approx(sizes_kw)


def test_when_nothing_pays_the_answer_is_to_build_nothing():
    result = on_ieee33(SOLAR | {"capital_per_kw": 1e5})
    assert result.status == "optimal" and result.plan.empty and result.saving == 0
    assert str(result).startswith("Nothing pays in ieee33, so build nothing.")


def test_a_capacitor_is_an_admittance():
    capacitor = {"technology": "Bank", "kind": "capacitor", "capital_per_kvar": 10, "lifetime_years": 10}
    case = two_buses(load_kvar=800, r_ohm=3, x_ohm=3)
    result = on_two_buses(capacitor, case=case, energy_price_per_kwh=0.1)

    def cost_with(size_kvar):
        case.nodes["site"]["shunt_kvar"] = size_kvar
        return size_kvar + 876 * (1000 + planner.flow(case).loss_kw)

    size_kvar = result.plan.loc[0, "q_kvar"]
    assert result.objective == pytest.approx(cost_with(size_kvar), rel=1e-8)
    assert result.bound <= result.objective < min(cost_with(size_kvar - 30), cost_with(size_kvar + 30))


def test_absorbing_reactive_power_lets_more_be_exported():
    case = two_buses(r_ohm=4, x_ohm=6)
    options = {"case": case, "energy_price_per_kwh": 0.1, "export_price_per_kwh": 0.1, "v_max": 1.02}
    plain, absorbing = (on_two_buses(FIRM | {"min_power_factor": factor}, **options) for factor in (1, 0.95))
    assert absorbing.plan.loc[0, "p_kw"] > 1.5 * plain.plan.loc[0, "p_kw"]
    assert -5000 * math.tan(math.acos(0.95)) <= absorbing.dispatch.loc[0, "q_kvar"] < -1000
    assert plain.binding == ["The upper voltage limit binds at bus site."]


def test_a_broken_limit_is_mended_or_accepted():
    options = {"case": two_buses(rating_kva=800), "energy_price_per_kwh": 0.1}
    engine = FIRM | {"fuel_per_kwh": 0.2}
    mended = on_two_buses(engine, **options)
    assert mended.plan["p_kw"].tolist() == pytest.approx([200], abs=0.01) and mended.saving < 0
    assert "a year more than building nothing" in str(mended).splitlines()[0]
    assert on_two_buses(engine, no_worse=True, **options).plan.empty
    assert on_two_buses(engine, ignore_ratings=True, **options).plan.empty
    hopeless = on_two_buses(engine | {"max_size_kw": 150}, **options)
    assert hopeless.status == "infeasible" and hopeless.objective is None and hopeless.violations


def test_the_cash_flow_replaces_what_wears_out():
    result = on_two_buses(SOLAR, BATTERY, profile=PRICED_DAY, interest=0.06)
    flow = result.cash_flow.set_index("year")
    assert flow["capital"][flow["capital"] != 0].to_dict() == pytest.approx(
        {0: -result.capital, 15: -result.plan.loc[1, "capital"]}
    )
    assert result.npv == pytest.approx(result.saving * (1 - 1.06**-25) / 0.06)
    assert np.polyval(flow["net_cash_flow"][::-1], 1 / (1 + result.irr)) == pytest.approx(0, abs=0.01)
    dearer = result.sensitivity.set_index("change_pct").loc[10, "capital_costs"]
    assert dearer == pytest.approx(result.saving - 0.1 * result.costs.loc[0, "this_plan"])


def test_a_long_profile_is_run_through_every_period_and_has_no_bound():
    options = {"case": two_buses(r_ohm=1, x_ohm=1), "profile": days(35), "demand_charge_per_kw": 50}
    result = on_two_buses(SOLAR, BATTERY, **options)
    assert result.bound is None and "typical and extreme days" in result.message
    operation = result.operation
    assert len(operation) == 35 * 24 and operation["time_per_year_h"].sum() == pytest.approx(8760)
    exact = on_two_buses(SOLAR, BATTERY, method="exact", **options)
    assert exact.bound <= result.objective <= exact.bound + 0.01 * exact.saving


def test_each_typical_day_ends_as_it_began():
    """Energy cannot be carried from the cheap day to the dear one."""
    cheap = halves(import_price_per_kwh=0.01, day="cheap", days=200)
    dear = halves(import_price_per_kwh=0.5, day="dear", days=165)
    result = on_two_buses(STORE, profile=pd.concat([cheap, dear]))
    assert result.plan.empty and result.objective == pytest.approx(24_000 * (200 * 0.01 + 165 * 0.5))


def test_a_meshed_network_gets_a_checked_plan_and_no_bound(ieee33):
    for *_, branch in ieee33.edges(data=True):
        branch["in_service"] = True
    result = planner.invest(ieee33, technologies=table(SOLAR), profile=PRICED_DAY, interest=0.06, v_max=1.02)
    assert result.status == "feasible" and result.bound is None and "meshed" in result.message
    assert result.saving > 1.6e6 and result.operation["highest_voltage_pu"].max() <= 1.02 + 1e-7


def test_an_unbalanced_feeder_gets_a_checked_plan_and_no_bound():
    options = {"profile": PRICED_DAY, "candidates": [671, 634], "no_worse": True}
    result = planner.invest("ieee13", technologies=table(SOLAR, BATTERY), **options)
    assert result.status == "feasible" and result.bound is None and "unbalanced" in result.message
    assert result.saving > 0 and any("confirmed by the OpenDSS engine" in note for note in result.notes)


def test_the_public_model_obeys_added_constraints(tmp_path):
    options = {"technologies": table(SOLAR), "profile": halves(pv_factor=[0, 0.6], import_price_per_kwh=0.2)}
    study = planner.investment_model("ieee33", candidates=[6, 8], **options)
    study.model.elsewhere = pyo.Constraint(expr=study.model.build["Solar", "8"] == 0)
    study.model.small = pyo.Constraint(expr=study.model.size_kw["Solar", "6"] <= 2000)
    result = study.solve()
    options["technologies"] = table(SOLAR | {"max_size_kw": 2000})
    same = planner.invest("ieee33", candidates=[6], **options)
    assert result.status == "optimal" and result.objective == pytest.approx(same.objective, rel=1e-6)
    assert "size_kw(Solar_" in study.write(tmp_path / "model.lp").read_text()
