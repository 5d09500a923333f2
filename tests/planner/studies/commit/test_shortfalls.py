"""The hours that no schedule can serve, and by how much."""

from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest

import planner
from planner.framework.clock import Clock
from planner.optimisation.solvers import Solver
from planner.studies.commit.shortfalls import least_output_mw, most_output_mw
from tests.helpers import fleet_folder
from tests.planner.studies.commit.test_commitment import problem_of

STEAM = {"unit": "Steam", "p_min_mw": 30, "p_max_mw": 100, "cost_b_per_mwh": 20}
TURBINE = {"unit": "Turbine", "p_min_mw": 0, "p_max_mw": 80, "cost_b_per_mwh": 70}


@pytest.mark.parametrize(
    ("steam", "demand", "finding"),
    [
        ({"ramp_down_mw_per_h": 10, "p_initial_mw": 90}, [20, 20], "at least 80 MW must run, a surplus of 60 MW"),
        ({"ramp_down_mw_per_h": 10, "p_initial_mw": 90}, [80, 50], "at least 70 MW must run, a surplus of 20 MW"),
        ({"ramp_up_mw_per_h": 10, "p_initial_mw": 40}, [200], "at most 130 MW can run, a shortfall of 70 MW"),
        ({"startup_limit_mw": 45, "initial_status_h": -9}, [200], "at most 125 MW can run, a shortfall of 75 MW"),
        (
            {"ramp_up_mw_per_h": 20, "initial_status_h": -1, "min_down_h": 2},
            [80, 100, (150, 40)],
            "need 190 MW but at most 150 MW can run, a shortfall of 40 MW",
        ),
    ],
)
def test_the_gap_allows_for_ramps_and_the_initial_state(tmp_path, steam, demand, finding):
    result = planner.commit(fleet_folder(tmp_path, [STEAM | steam, TURBINE], demand))
    assert result.status == "infeasible" and finding in result.message


def test_each_hour_s_range_is_that_of_the_pyomo_model(tmp_path):
    states = [{"initial_status_h": -1}, {"initial_status_h": 1}, {"initial_status_h": 4, "p_initial_mw": 75}]
    ramps = [{}, {"ramp_up_mw_per_h": 10, "ramp_down_mw_per_h": 20}]
    limits = [{}, {"startup_limit_mw": 35, "shutdown_limit_mw": 40}]
    times = [{}, {"min_up_h": 3, "min_down_h": 2}, {"must_run": 1}]
    units = [
        STEAM | state | ramp | limit | time | {"unit": f"U{number}"}
        for number, (state, ramp, limit, time) in enumerate(product(states, ramps, limits, times))
    ]
    case = fleet_folder(tmp_path, units, [1] * 4)
    model, units = planner.commitment_model(case).model, problem_of(case).units
    for part in (model.balance, model.reserve, *model.component_objects(pyo.Objective)):
        part.deactivate()
    model.extreme = pyo.Objective(expr=0)
    for (sign, output_mw), hour in product([(1, least_output_mw), (-1, most_output_mw)], range(4)):
        outputs = [model.output_mw[unit.name, hour + 1] for unit in units]
        model.extreme.expr = sign * sum(outputs)
        assert Solver("highs", model, Clock()).solve(0.0).has_solution
        expected = np.array([pyo.value(output) for output in outputs])
        assert [output_mw(unit, 4)[hour] for unit in units] == pytest.approx(expected, abs=1e-6)
