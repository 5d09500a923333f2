"""The studies on unbalanced feeders, with the plain engine as their oracle."""

import pickle
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

import planner
from networks.opendss import reading
from networks.opendss.checker import EngineSolver
from networks.sources import bundled_cases
from tests.networks.opendss.scripts import BASES, SMALL, engine_after, write

pytestmark = pytest.mark.usefixtures("in_scratch_folder")

IEEE13 = bundled_cases()["ieee13"]
read_once = cache(reading.read_opendss)


@pytest.fixture(autouse=True)
def each_script_is_read_once(monkeypatch):
    monkeypatch.setattr(reading, "read_opendss", read_once)


def loss_kw(circuit):
    return circuit.Losses[0] / 1000


def unit_at_675(size_kw):
    return f"New Generator.new Bus1=675 kV=4.16 kW={size_kw} PF=1 VMinpu=0.1 VMaxpu=10"


def test_a_flow_is_the_engines_by_phase():
    result, circuit = planner.flow("ieee13"), engine_after(IEEE13)
    buses = result.buses.set_index(["bus", "phase"])
    for node, v_pu in zip(circuit.AllNodeNames, circuit.AllBusVmagPu, strict=True):
        bus, number = node.split(".")
        assert buses.loc[(bus, " abc"[int(number)]), "v_pu"] == pytest.approx(v_pu, abs=1e-6)
    assert (result.v_min_bus, result.v_min_phase) == ("611", "c")
    assert result.loss_kw == pytest.approx(loss_kw(circuit), abs=1e-3)
    assert result.branches["loss_kw"].sum() == pytest.approx(result.loss_kw)
    assert result.load_kw + result.loss_kw == pytest.approx(result.source_kw, abs=1e-3)
    assert buses["load_kw"].sum() == pytest.approx(result.load_kw)
    circuit.SetActiveBus("675")
    _, positive, negative = circuit.ActiveBus.SeqVoltages
    assert result.to_dict()["unbalance_pct"] == pytest.approx(100 * negative / positive, rel=1e-5)
    assert planner.check("ieee13").contents["load_kw"] == pytest.approx(3466)


def test_a_plan_is_written_and_tried_with_the_controls_acting(cli):
    result = cli("place", "ieee13", "--ignore-ratings", "-o", "plan.dss", "--json").json
    assert [unit["bus"] for unit in result["plan"]] == ["671"]
    assert result["loss_kw"] == pytest.approx(34.160, abs=1e-3)
    assert result["bound"] <= result["loss_kw"]
    assert result["gap"] < 0.01
    script = Path("plan.dss").read_text()
    assert loss_kw(engine_after(IEEE13, script)) == pytest.approx(result["loss_kw"], abs=1e-3)
    acting = engine_after(IEEE13, script.replace("Set ControlMode=Off", ""))
    assert loss_kw(acting) == pytest.approx(result["with_controls"]["loss_kw"], abs=1e-3)


def test_a_plan_with_the_controls_acting_gives_its_loss_in_the_engine():
    result = planner.place("ieee13", controls="active", candidates=[671, 675], no_worse=True, write_dss="plan.dss")
    assert loss_kw(engine_after(IEEE13, Path("plan.dss").read_text())) == pytest.approx(result.loss_kw, abs=1e-3)
    assert result.loss_kw < 34.39  # that of the frozen plan, once the controls act


def test_a_plan_that_the_engine_does_not_confirm_is_not_reported(monkeypatch):
    solve = EngineSolver.solve
    monkeypatch.setattr(
        EngineSolver,
        "solve",
        lambda self, sites, power, *rest, **named: solve(self, sites, 1.01 * power, *rest, **named),
    )
    result = planner.place("ieee13", sites=671, ignore_ratings=True)
    assert result.plan.empty
    assert "does not confirm" in result.message


def test_a_limit_on_unbalance_binds_and_the_report_is_by_phase(in_scratch_folder):
    result = planner.place(
        "ieee13", sites="611", ignore_ratings=True, max_unbalance_pct=0.95, time_limit=0.3, output="plan.xlsx"
    )
    assert result.unbalance_pct == pytest.approx(0.95, abs=1e-4)
    assert "Phase" in next(load_workbook("plan.xlsx")["Buses"].values)
    assert pickle.loads(pickle.dumps(result)).plan.equals(result.plan)


def test_hosting_stops_where_the_engine_finds_the_rise():
    (row,) = planner.hosting("ieee13", candidates=675, max_rise=0.02, ignore_ratings=True).capacity.itertuples()
    before = engine_after(IEEE13).AllBusVmagPu

    def rise_pu(size_kw):
        circuit = engine_after(IEEE13, "Solve", "Set ControlMode=Off", unit_at_675(size_kw), "Solve")
        return (circuit.AllBusVmagPu - before).max()

    assert row.limited_by == "voltage_rise"
    assert rise_pu(row.p_kw) < 0.02 < rise_pu(1.001 * row.p_kw)


def test_candidates_are_limited_by_phases_and_by_level():
    three_phase = set(planner.rank("ieee13", three_phase=True).ranking["bus"])
    assert three_phase == {"rg60", "632", "633", "634", "670", "671", "675", "680", "692"}
    assert planner.hosting("ieee13", level_kv=0.48, no_worse=True).capacity["bus"].tolist() == ["634"]


def test_profiles_scale_loads_and_solar_as_the_engine_does(tmp_path):
    devices = (
        "New LoadShape.trade NPts=3 Interval=8 Mult=[0.4 1 0.7] QMult=[0.2 1 0.9]\n"
        "New LoadShape.sun NPts=3 Interval=8 Mult=[0 1 0.5]\n"
        "Edit Load.shop Daily=trade\n"
        "New PVSystem.roof Phases=1 Bus1=middle.2 kV=7.2 kVA=500 Pmpp=400 Daily=sun\n"
    )
    master = write(tmp_path, SMALL + devices + BASES)
    steps = ["Set Mode=Daily Number=1 StepSize=8h", "Solve"]
    expected_kw = [loss_kw(engine_after(master, *steps, *["Solve"] * period)) for period in range(3)]
    own = planner.flow(master, profile="case")
    assert own.periods["loss_kw"].tolist() == pytest.approx(expected_kw, rel=1e-5)
    assert own.hours == 24

    frame = pd.DataFrame({"hour": [0, 12], "load_factor": [0.5, 1.0], "pv_factor": [0.0, 1.0]})
    night = engine_after(master, "Edit PVSystem.roof Irradiance=0", "Set LoadMult=0.5", "Solve")
    assert planner.flow(master, profile=frame).periods.loc[0, "loss_kw"] == pytest.approx(loss_kw(night), rel=1e-5)


def test_the_studies_of_placements_take_a_feeder():
    question = {"sites": 671, "ignore_ratings": True, "jobs": 1}
    front = planner.pareto("place", "ieee13", evaluations=300, **question)
    assert 34.15 < front.ideal[0] < 36
    weighed = planner.weigh("ieee13", **question)
    assert weighed.weights[3] == 0
    assert weighed.candidates["lowest_voltage_pu"].between(0.96, 1).all()
    assert "lowest voltage" in str(weighed)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("place ieee13 --objective stability", "stability index"),
        ("place ieee13 --weights 1,1,1,1", "stability index"),
        ("place ieee13 --method milp", "unbalanced"),
        ("rank ieee13 --formula", "balanced network"),
        ("flow ieee13 --method newton", "balanced networks"),
        ("flow ieee13 --profile case", "follows a load shape"),
        ("export ieee13 -o feeder.xlsx", "would lose its phases"),
        ("hosting ieee13 --level-kv 11", "0.48, 4.16 kV"),
        ("place ieee33 -o plan.dss", "is not one"),
        ("flow ieee33 --controls active", "is not one"),
        ("hosting ieee33 --max-unbalance-pct 2", "no unbalance"),
    ],
)
def test_what_cannot_apply_says_why(cli, command, cause):
    run = cli(*command.split())
    assert run.status == 2
    assert cause in " ".join(run.err.split())


def test_a_written_plan_never_replaces_the_master(tmp_path, cli):
    master = write(tmp_path, SMALL + BASES)
    assert cli("flow", str(master), "--dg", "TAIL:100", "-o", str(master)).status == 2
    assert master.read_text() == SMALL + BASES


def test_a_large_feeder_gets_the_best_site_without_trying_each(tmp_path):
    """A trunk of 24 buses, with 25 weak services on each."""
    lines = ["New Circuit.large Bus1=t0 BasekV=12.47 pu=1.03"]
    for trunk in range(1, 25):
        lines.append(f"New Line.t{trunk} Bus1=t{trunk - 1} Bus2=t{trunk} Length=1")
        for service in range(25):
            bus = f"s{trunk}_{service}.{service % 3 + 1}"
            ends = f"Bus1=t{trunk}.{service % 3 + 1} Bus2={bus}"
            lines.append(f"New Line.s{trunk}_{service} Phases=1 {ends} Length=900 C1=0 C0=0")
            lines.append(f"New Load.s{trunk}_{service} Phases=1 Bus1={bus} kV=7.2 kW=6")
    master = write(tmp_path, "\n".join([*lines, BASES]))
    best = planner.place(master, three_phase=True, method="greedy")
    found = planner.place(master)
    assert len(found.plan) == 1
    assert found.plan["bus"].tolist() == best.plan["bus"].tolist()
    assert found.loss_kw == pytest.approx(best.loss_kw, abs=1e-3)
    assert found.evaluations < 5000
