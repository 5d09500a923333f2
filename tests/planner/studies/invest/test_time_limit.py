"""The clock here moves only as power flows and linear programmes are solved."""

import pytest

from planner.optimisation.matrix import MatrixProgramme
from planner.studies.invest.search import flows
from tests.fake_clock import FakeTime
from tests.planner.studies.invest.cases import BATTERY, SOLAR, days, on_ieee33

FLOW_S = 0.01
PROGRAMME_S = 0.05
FEW_BUSES = [6, 13, 30]


@pytest.fixture(autouse=True)
def slow_machine(monkeypatch):
    time = FakeTime(monkeypatch)
    time.charge(flows, "run_flows", FLOW_S)
    # HiGHS has a real clock of its own, which must not stop it.
    solve = MatrixProgramme.solve
    monkeypatch.setattr(MatrixProgramme, "solve", lambda programme, seconds=None: solve(programme))
    time.charge(MatrixProgramme, "solve", PROGRAMME_S)


@pytest.mark.parametrize("limit_s", [0.3, 2])
@pytest.mark.parametrize("method", ["auto", "greedy", "milp"])
def test_a_day_ends_within_the_limit(limit_s, method):
    result = on_ieee33(SOLAR, BATTERY, time_limit=limit_s, method=method)
    assert result.status == "feasible"
    assert result.seconds <= max(1.1 * limit_s, limit_s + PROGRAMME_S + 3 * FLOW_S)
    assert "time limit" in " ".join([result.message, *result.notes])


@pytest.mark.parametrize("options", [{}, {"export_limit_kw": 100, "demand_charge_per_kw": 40}])
def test_weeks_that_there_is_no_time_to_optimise_run_as_their_typical_days(options):
    solar = SOLAR | {"min_power_factor": 0.9}
    profile = days(71).iloc[:-5]
    result = on_ieee33(solar, BATTERY, profile=profile, candidates=FEW_BUSES, time_limit=3, **options)
    assert result.seconds <= 3.3
    assert set(result.plan["technology"]) == {"Solar", "Battery"}
    assert result.saving > 0.02 * result.base_cost
    assert any("typical days are" in note for note in result.notes)


def test_with_no_time_at_all_a_long_profile_builds_nothing():
    result = on_ieee33(SOLAR, BATTERY, profile=days(30), time_limit=0.02)
    assert result.status == "feasible"
    assert result.plan.empty
    assert result.seconds < 0.1


def test_with_time_enough_nothing_is_said_of_the_limit():
    result = on_ieee33(SOLAR, profile=days(14), candidates=FEW_BUSES, time_limit=1000)
    assert not any("time" in note for note in result.notes)
