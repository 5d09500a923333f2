import os
import pickle
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from networks.errors import ConvergenceError, InputError
from networks.opendss.assembly import assemble
from networks.opendss.process import EngineProcess, Limits
from networks.opendss.reading import read_opendss
from networks.unbalanced.flow import UnbalancedSolver
from networks.unbalanced.periods import shape_periods

from .scripts import BASES, SMALL, engine_after, node_voltages_pu, read_small, write


def files_under(folder):
    return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in folder.rglob("*")}


def test_a_script_writes_runs_and_loads_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = tmp_path / "out"
    out.mkdir()
    script = f"""{SMALL}{BASES}
    New EnergyMeter.head Line.first 1
    New LoadShape.day 2 12 [1 0.5] act=dblsave
    New Generator.traced Bus1=tail kV=12.47 kW=10 debugt=yes
    ~ userm="{out}/no_library"
    Generator.traced.ShaftModel="{out}/no_library"
    Edit Generator.traced ShaftData=none 0 yes
    BatchEdit Generator..* debugtrace=yes
    Set DataPath="{out}" Trace=yes Recorder=yes Demand=yes
    Solve
    sa circuit dir="{out}"
    var @command=export
    @command voltages "{out}/hidden.csv"
    EXPO currents "{out}/currents.csv"
    sh voltages
    doscmd echo harmless > "{out}/ran.txt"
    Distribute kW=10 file="{out}/distributed.dss"
    Solve m=yearly number=8760000
    Solve
    """
    master = write(tmp_path, script)
    before = files_under(tmp_path)
    case = read_opendss(master)
    assert files_under(tmp_path) == before
    (warning,) = case.warnings
    skipped = "action debugtrace usermodel shaftmodel tracecontrol recorder demandinterval save show doscmd distribute"
    for what in [*skipped.split(), "mode=yearly", "solve in another mode"]:
        assert what in warning
    assert f"export ({master}, line 19, and 1 more)" in warning
    sent = "\n".join(case.script.commands).lower()
    assert not any(word in sent for word in ("no_library", "debugtrace", "dblsave", "yearly", str(tmp_path).lower()))
    assert sent.count("solve") == 1


def test_the_language_is_read_as_the_engine_reads_it(tmp_path):
    script = f"""{SMALL}
    var @size=120 @where=middle
    n object=Load.a 1 @where.2 7.2 @size 0.9   ! by position
    m mod=2 // a comment
/* New Load.hidden Bus1=tail kW=5000
   still hidden */
    New Load.b like=a bus1="tail.3" kw=(2 pi * 10 *)
    Load.shop.kw=700 kvar=100
    Select Load.a
    kW=150
    New Load.fixed Bus1=tail kV=12.47 kW=50 status=fixed
    New Load.off Bus1=tail kV=12.47 kW=5000
    Disable Load.off
    Set loadmult=0.8 %growth=10 year=3
    {BASES}"""
    master = write(tmp_path, script)
    feeder = read_opendss(master).feeder
    expected = node_voltages_pu(engine_after(master), feeder)
    assert UnbalancedSolver(feeder).solve_without_units().voltage[0] == pytest.approx(expected, abs=1e-8)
    assert feeder.load_kw == pytest.approx(1.21 * (0.8 * (700 + 150 + 20 * np.pi) + 50))
    assert [device.group for device in feeder.devices] == [0, 0, 0, None]


def test_files_from_windows_are_found_and_decoded(tmp_path):
    folder = tmp_path / "Mon réseau (copy)"
    write(folder, "0.5\n1\n", "Parts/Shapes/Day.CSV")
    write(folder, "head, 1, 2\ntail, 3, 4\n", "Parts/XY.csv")
    part = "! Zähler\r\nNew LoadShape.day npts=2 interval=12 mult=(file=shapes\\day.csv)\r\nLoad.shop.daily=day\r\n\x1a"
    (folder / "Parts/More Loads.DSS").write_bytes(part.encode("cp1252"))
    master = folder / "master.dss"
    text = f'{SMALL}Compile "parts\\more loads"\nBusCoords xy.CSV\nBusCoords gone.csv\n{BASES}'
    master.write_bytes(text.encode("utf-16"))
    case = pickle.loads(pickle.dumps(read_opendss(master)))
    assert case.feeder.groups[0].shape.active.tolist() == [0.5, 1]
    assert [bus.coordinates for bus in case.feeder.buses] == [(1, 2), None, (3, 4)]
    assert case.warnings == (f"{master}, line 7: the file of coordinates 'gone.csv' was not found.",)
    assert [file.name.lower() for file in case.files] == ["master.dss", "more loads.dss", "day.csv", "xy.csv"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("New Line.third Bus1=tail Bus2=far Lenght=3", "'Lenght' is not a property of line.third"),
        ("New Line.third Bus1=tail Bus2=far LineCode=nothing", "nothing"),
        ("New Load.b Bus1=tail kW=lots", "lots"),
        ("Nwe Load.b", "'Nwe' is not a command"),
        ("New Lode.b", "'lode' is not a class"),
        ("Redirect absent.dss", "'absent.dss' was not found"),
        ("New LoadShape.a npts=2 csvfile=absent.csv", "'absent.csv' was not found"),
        ("Redirect ../master.dss", "cycle: master.dss > part.dss > master.dss"),
        ("New Load.b Bus1=tail kV=12.47 Model=6", "load.b has Model=6"),
        ("New Generator.g Bus1=tail kV=12.47 Model=4", "generator.g has Model=4"),
        ("New Isource.i Bus1=tail Amps=1", "isource.i is of a class that is not modelled"),
        ("Set CktModel=Positive", "positive-sequence"),
    ],
)
def test_a_fault_names_the_users_file_and_line(tmp_path, monkeypatch, line, cause):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, f"! A comment\n\n{line}\n", "parts/part.dss")
    write(tmp_path, f"{SMALL}Redirect parts/part.dss\n{BASES}")
    with pytest.raises(InputError) as raised:
        read_opendss("master.dss")
    assert str(raised.value).startswith(f"parts{os.sep}part.dss, line 3: ")
    assert cause in str(raised.value)


def test_a_script_with_no_circuit_is_refused(tmp_path):
    with pytest.raises(InputError, match="defines no circuit"):
        read_opendss(write(tmp_path, "! Nothing\n"))


def test_a_base_case_with_no_solution_is_no_number(tmp_path):
    with pytest.raises(ConvergenceError):
        read_small(tmp_path, "Load.shop.kW=900000 VMinpu=0 VLowpu=0")


def test_what_our_equations_do_not_reproduce_is_refused(tmp_path):
    with closing(EngineProcess(Limits())) as process:
        circuit = process.ask("read", str(write(tmp_path, SMALL + BASES)), "master.dss").circuit
    circuit.devices[0] = replace(circuit.devices[0], drawn_kva=920 + 300j)
    with pytest.raises(InputError, match=r"not modelled: the voltage at tail\.\w differs"):
        assemble("small", circuit, [])


def test_dead_nodes_with_load_are_named_and_not_judged(tmp_path):
    more = """New Load.island Bus1=nowhere.1 Phases=1 kV=7.2 kW=40
    New Line.spur Bus1=tail Bus2=far
    New Load.cut Bus1=far.2 Phases=1 kV=7.2 kW=60
    Open Line.spur 1 2"""
    case = read_small(tmp_path, more)
    assert "100.0 kW of load is not served: nowhere.a, far.b." in case.warnings[-1]
    assert [point.name for point in case.feeder.points][-2:] == ["far.a", "far.c"]
    assert case.feeder.load_kw == 900
    with pytest.raises(InputError, match="nowhere has no live phase"):
        UnbalancedSolver(case.feeder).solve([[case.feeder.index["nowhere"]]], [[0.1]])


@pytest.mark.parametrize("bases", ["", "Set VoltageBases=[12.47]\nCalcVoltageBases"])
def test_a_missing_voltage_base_comes_from_the_winding(tmp_path, bases):
    script = f"{SMALL}New Transformer.t Buses=[tail low] kVs=[12.47 0.48]\n{bases}"
    case = read_opendss(write(tmp_path, script))
    assert [bus.base_kv for bus in case.feeder.buses] == pytest.approx([12.47, 12.47, 12.47, 0.48])
    assert "low (0.48 kV)" in case.warnings[0]


def test_a_240_volt_winding_with_no_ground_is_judged_on_240_volts(tmp_path):
    more = """New Transformer.pair Phases=1 Buses=[tail.1.2 pair.1.2] kVs=[12.47 0.24]
    New Transformer.lighting Phases=1 Windings=3 Buses=[tail.1 wild.1.0 wild.0.2] kVs=[7.2 0.12 0.12]
    New Transformer.power Phases=1 Buses=[tail.2 wild.2.3] kVs=[7.2 0.24]"""
    feeder = read_small(tmp_path, more).feeder
    assert [point.name for point in feeder.points][9:] == ["pair.ab", "wild.ab", "wild.bc", "wild.ca"]
    assert UnbalancedSolver(feeder).solve_without_units().magnitudes == pytest.approx(1.015, abs=0.01)


def test_a_service_grounded_through_a_rod_is_judged_without_its_neutral(tmp_path):
    more = """New Transformer.pole Phases=1 Windings=3 Buses=[tail.1 home.1.4 home.4.2] kVs=[7.2 0.12 0.12]
    New Reactor.rod Phases=1 Bus1=home.4 Bus2=home.0 R=25 X=0"""
    assert [point.name for point in read_small(tmp_path, more).feeder.points][9:] == ["home.a", "home.b"]


def test_only_stated_ratings_are_taken(tmp_path):
    more = """New LineCode.rated NormAmps=400
    New LineCode.unrated
    New WireData.thick Rac=0.3 GMRac=0.02 Diam=0.7 NormAmps=530
    New WireData.bare Rac=0.3 GMRac=0.02 Diam=0.7
    New LineGeometry.pole NConds=1 NPhases=1 Cond=1 Wire=thick X=0 H=30
    New LineGeometry.unknown NConds=1 NPhases=1 Cond=1 Wire=bare X=0 H=30
    New Line.coded Bus1=tail Bus2=a LineCode=rated
    New Line.copied Like=coded Bus1=tail Bus2=b
    New Line.plain Bus1=tail Bus2=c LineCode=unrated
    New Line.strung Bus1=tail.1 Bus2=d.1 Geometry=pole
    New Line.bare Bus1=tail.1 Bus2=e.1 Geometry=unknown
    BatchEdit Line.^sec norma=400
    New Transformer.plate Buses=[tail f] kVs=[12.47 0.48] kVAs=[500 500]
    New Transformer.allowed Buses=[tail g] kVs=[12.47 0.48] kVAs=[500 500] NormHkVA=600
    New Transformer.default Buses=[tail h] kVs=[12.47 0.48]"""
    ratings = {element.name: element.rating_a for element in read_small(tmp_path, more).feeder.elements}
    lines = {"line.second": 400, "line.coded": 400, "line.copied": 400, "line.strung": 530}
    transformers = {"transformer.plate": 500 / 12.47 / 3**0.5, "transformer.allowed": 600 / 12.47 / 3**0.5}
    assert {name: amps for name, amps in ratings.items() if amps} == pytest.approx(lines | transformers)


def test_the_scripts_shapes_give_the_engines_day(tmp_path):
    more = """New LoadShape.homes NPts=4 Interval=1 Mult=[0.4 0.7 1 0.6] QMult=[0.2 0.9 1 0.1]
    New LoadShape.metered NPts=2 Interval=1 Mult=[300 120] UseActual=yes
    New LoadShape.uneven NPts=3 Interval=0 Hour=[1 2 4] Mult=[0.3 1 0.5]
    New LoadShape.sun NPts=4 Interval=1 Mult=[0 0.1 1 0.6]
    Load.shop.Daily=homes
    New Load.factory Bus1=middle kV=12.47 kW=1 PF=0.9 Daily=metered
    New Load.pump Bus1=middle kV=12.47 kW=100 kvar=50 Daily=metered
    New Load.flat Bus1=middle kV=12.47 kW=100
    New Load.fixed Bus1=middle kV=12.47 kW=100 Daily=homes Status=fixed
    New Generator.hydro Bus1=tail kV=12.47 kW=200 PF=0.95 Daily=uneven
    New Generator.mill Bus1=tail kV=12.47 kW=200 PF=0.95 Daily=metered
    New PVSystem.clipped Bus1=tail kV=12.47 Pmpp=600 kVA=500 Daily=sun"""
    feeder = read_small(tmp_path, more).feeder
    periods = shape_periods(feeder)
    flows = UnbalancedSolver(feeder).solve_without_units(periods.scaling)
    assert (periods.step_hours, len(flows.loss)) == (1, 4)
    circuit = engine_after(tmp_path / "master.dss", "Set Mode=Daily Number=1 StepSize=1h\nSolve")
    for voltage in flows.voltage:
        assert voltage == pytest.approx(node_voltages_pu(circuit, feeder), abs=1e-8)
        circuit.Solution.Solve()


REGULATED = """New Transformer.booster Buses=[tail far] kVs=[12.47 12.47] kVAs=[5000 5000] XHL=0.1
New RegControl.booster Transformer=booster Winding=2 VReg=126 Band=1 PTRatio=60"""


@pytest.mark.parametrize(("mode", "has_moved"), [("Time", True), ("Event", True), ("Off", False)])
def test_regulators_settle_in_the_control_modes_of_a_time_series_too(tmp_path, mode, has_moved):
    (static,) = read_small(tmp_path, REGULATED).feeder.controls.regulators
    (regulator,) = read_small(tmp_path, REGULATED, f"Set ControlMode={mode}").feeder.controls.regulators
    assert static.tap > 0
    assert regulator.tap == (static.tap if has_moved else 0)


def test_a_pv_system_that_is_off_in_the_base_case_is_named(tmp_path):
    more = """New LoadShape.watts NPts=2 Interval=1 Mult=[0 900]
    New PVSystem.roof Bus1=tail kV=12.47 Pmpp=600 kVA=600 Irradiance=0.001 Daily=watts"""
    assert "pvsystem.roof has no power in the base case" in read_small(tmp_path, more).warnings[0]
