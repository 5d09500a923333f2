import itertools

import numpy as np
import pytest

import planner
from tests.helpers import sheet_text
from tests.planner.studies.dea.plain_programme import plain_score

SMALL = {"units": 2, "candidates": [6, 13, 24, 30], "step_kw": 400, "max_size_kw": 1200, "power_factor": 0.9}


@pytest.fixture(scope="module")
def by_brute_force():
    """The whole procedure again, from single flows."""
    graph, plans, values = planner.read_network("ieee33"), [], []
    for sizes in itertools.product(range(0, 1201, 400), repeat=4):
        plan = {str(bus): kw for bus, kw in zip(SMALL["candidates"], sizes, strict=True) if kw}
        if len(plan) <= 2:
            flow = planner.flow(graph, dg=plan, power_factor=0.9)
            buses = flow.buses.set_index("bus")
            voltage = buses["v_pu"] * np.exp(1j * np.radians(buses["angle_deg"]))
            indices = []
            for i, j, line in graph.edges(data=True):
                z = complex(line["r_ohm"], line["x_ohm"])
                s, v = voltage[j] * np.conj((voltage[i] - voltage[j]) / z), abs(voltage[i]) ** 2
                index = 4 * ((s.real * z.imag - s.imag * z.real) ** 2 + v * (s.real * z.real + s.imag * z.imag)) / v**2
                indices += [index] * line.get("in_service", True)
            plans.append(plan)
            values.append([flow.loss_kw, sum(sizes), flow.load_kw + flow.loss_kw - sum(sizes), max(indices)])
    values = np.array(values)
    scaled = values / np.ptp(values[values.argmin(axis=0)], axis=0)
    sets = [tenths for tenths in itertools.product(range(1, 8), repeat=4) if sum(tenths) == 10]
    rows = np.unique((scaled @ np.transpose(sets)).argmin(axis=0))
    scores = [plain_score(values[rows, :3], 1 - values[rows, 3:], unit) for unit in range(len(rows))]
    return plans[rows[np.nanargmax(scores)]], sorted(scores, key=lambda score: -np.nan_to_num(score))


@pytest.mark.parametrize("effort", [{}, {"method": "sba", "evaluations": 400}])
def test_weigh_picks_the_plan_that_brute_force_does(by_brute_force, effort):
    plan, scores = by_brute_force
    result = planner.weigh("ieee33", **SMALL, **effort)
    assert dict(result.plan[["bus", "p_kw"]].to_numpy().tolist()) == plan and len(scores) > 4
    assert result.candidates["score"].tolist() == pytest.approx(scores, abs=1e-6, nan_ok=True)
    assert sum(map(len, result.candidates["weight_sets"])) == 84
    assert planner.place("ieee33", **SMALL, weights=result.weights).objective == pytest.approx(result.objective)


def test_weigh_gives_the_same_in_workers_and_explains_itself(cli):
    one, two = (
        cli("weigh", "ieee33", "--max-penetration", 0.5, "--jobs", n, "--json", "-o", "w.xlsx").json for n in (1, 2)
    )
    assert one["candidates"] == two["candidates"] and one["weights"] == one["candidates"][0]["weights"]
    assert one["near_tie"] == (one["candidates"][1]["score"] >= 0.99 * one["score"]) == ("near tie" in one["reason"])
    assert one["bound"] is None and "Equal weights give" in sheet_text("w.xlsx")


def test_weigh_without_a_choice_or_a_plan(cli):
    forced = cli(
        "weigh", "ieee33", "--sites", 18, "--step-kw", 500, "--max-size-kw", 500, "--v-min", 0.92, "-o", "a.xlsx"
    )
    assert forced.status == 0 and "nothing for DEA to choose" in forced.out
    run = cli("weigh", "ieee33", "--step-kw", 50, "--max-size-kw", 100, "--v-min", 0.99, "--json", "-o", "b.xlsx")
    assert (run.status, run.json["status"], run.json["weights"], run.json["candidates"]) == (3, "infeasible", None, [])
