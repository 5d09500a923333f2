import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from networks.assemble import assemble
from networks.errors import Findings
from networks.grid import compile_grid
from networks.matpower.case import read_case
from networks.matpower.interpreter import evaluate_case
from networks.matpower.reading import matpower_sheets
from tests.helpers import faults_of, matpower_case
from tests.seven_buses import LOSS_KW, matpower_feeder

CASE = """function mpc = tiny
%% mpc.bus = [ 9 9 9 ];
mpc.version = '2';
mpc.baseMVA = 30/3;
%{
mpc.baseMVA = 1;
%}
mpc.bus = [ % kW
    1 3 0 0 0 0 1 1 0 10 1 1.1 0.9; 2 1 400+100 200 0 0 1 1 0 10 1 1.1 0.9
    3, 2, 300, -100, 0, 0, 1, 1, 0, 10, 1, ... the limits
        1.1, 0.9;
%   4 1 9999 0 0 0 1 1 0 10 1 1.1 0.9;
    5 4 777 0 0 0 1 1 0 0 1 1.1 0.9;
];
mpc.gen = [1 0 0 Inf -Inf 1 100 1 10 0; 3 5 0 1 -1 1.05 100 0 10 0];
mpc.branch = [
    1 2 1 2 0 0 0 0 0 0 1
    2 3 1 2 0 0 0 0 0 0 1
    1 3 1 2 0 0 0 0 0 0 0
    3 5 1 2 0 0 0 0 0 0 1
];
mpc.bus_name = {'100% it''s'; 'b'; "c"; 'd'};
define_constants;
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / 1e3;
mpc.branch(:, BR_R:BR_X) = mpc.branch(:, [3 4]) / (mpc.bus(1, BASE_KV)^2 / mpc.baseMVA);
"""


def saved(tmp_path, text):
    (tmp_path / "tiny.m").write_text(text)
    return tmp_path / "tiny.m"


def test_the_awkward_forms_of_a_case_file(tmp_path):
    graph = planner.read_network(saved(tmp_path, CASE))
    assert graph.nodes["1"]["label"] == "100% it's"
    assert graph.edges["1", "2", 0]["r_pu"] == pytest.approx(0.1)
    result = planner.flow(graph)
    assert (result.load_kw, list(result.buses["bus"]), result.method) == (pytest.approx(800), ["1", "2", "3"], "sweep")
    assert "no ratings" in result.notes[0]


# MATPOWER 8.1: load and loss in MW, and the lowest voltage.
@pytest.mark.parametrize(
    ("name", "q_limits", "load_mw", "loss_mw", "v_min"),
    [
        ("case33bw", False, 3.715, 0.20267713, 0.9130905),
        ("case141", False, 11.944625, 0.63269558, 0.9278621),
        ("case533mt_hi", False, 14.8735423, 0.17512354, 0.9587484),
        ("case16ci", False, 28.7, 0.31277653, 0.9811267),
        ("case18", False, 11.6, 0.26018795, 1.0267710),
        ("case4_dist", True, 1.2, 0.05279100, 1.0430926),
        ("case118", True, 4242.0, 132.48074930, 0.943),
        ("case145", True, 283051.15, -1829.88832611, 0.915),
        ("case_RTS_GMLC", True, 8550.0, 153.96788999, 0.9506102),
        ("case1951rte", True, 80656.5, 1393.03290295, 0.8431767),
    ],
)
def test_matpowers_own_cases(name, q_limits, load_mw, loss_mw, v_min):
    result = planner.flow(matpower_case(name), q_limits=q_limits)
    assert (result.load_kw, result.loss_kw) == pytest.approx((1000 * load_mw, 1000 * loss_mw), rel=1e-6)
    assert result.v_min_pu == pytest.approx(v_min, abs=1e-6)


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("mpc.x = [1 -2 + 3, 4 - 5 -6];", [[1, 1, -1, -6]]),
        ("mpc.x = [-2^2 2^-1 2^3^2 1/2*4 (1 -2) 1.e1 .5d1];", [[-4, 0.5, 64, 2, -1, 10, 5]]),
        ("a = 3; mpc.x = [a (1) a' -a];", [[3, 1, 3, -3]]),
        ("mpc.x = [1 2; 3 4]'; mpc.x(end, :) = 2./[4 8];", [[1, 3], [0.5, 0.25]]),
        ("mpc.x = [1 2\n3 4\n5 6]; mpc.x(mpc.x(:, 1) == 3, :) = [];", [[1, 2], [5, 6]]),
        ("mpc.x = [1 Inf 3]; k = find(isinf(mpc.x) | mpc.x > 2); mpc.x(k) = 0;", [[1, 0, 0]]),
        ("mpc.x = 1; copy = mpc; copy.x = 2;", [[1]]),
        ("if 0, mpc.x = 1; elseif 2 > 1, mpc.x = 2; else mpc.x = 3; end", [[2]]),
        ("[~, PV] = idx_bus; mpc.x = [PV; 5:-2:5]; return; mpc.x = 0;", [[2], [5]]),
    ],
)
def test_the_language(statements, expected):
    assert evaluate_case(statements, "x.m")["x"].values == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("mpc = scale_load(2, mpc);", "a number or a matrix|scale_load"),
        ("load changes;", "did not expect 'changes'"),
        ("apply_changes;", "cannot understand the statement 'apply_changes'"),
        ("mpc = runopf(mpc);", "'runopf' is never run"),
        ("r = runpf(mpc); mpc.bus = r.bus;", "'r' is not defined"),
        ("clear PD; mpc.bus(1, PD) = 0;", "'PD' is not defined"),
        ("x = eval('1');", "'eval' is not supported"),
        ("for k = 1:3", "'for' statements"),
        ("mpc.bus(:, PD) = mpc.bus(:, PD) * factor;", "'factor' is not defined"),
        ("mpc.bus(9, 1) = 1;", "a subscript is not"),
        ("x = [1 2] * [3; 4];", "between matrices"),
        ("x = [1 2; 3];", "this row has"),
        ("x = [1 2", "never closed"),
        ("x = 'open", "never closed"),
        ("x = " + "(" * 99, "levels of nesting"),
        ("x = zeros(1e6, 1e6);", "the limit"),
        ("x = 1:1e12;", "past the limit"),
        ("mpc.dcline = [1 2 1 10 9 0 0];", "DC line"),
    ],
)
def test_a_statement_that_is_not_understood_is_refused_with_its_line(tmp_path, statement, message):
    with pytest.raises(planner.InputError, match=rf"tiny\.m, line 26: .*({message})"):
        planner.check(saved(tmp_path, CASE + statement))


def test_a_fault_in_a_table_names_its_line(tmp_path):
    text = CASE.replace("2 3 1 2 0", "2 8 1 2 0").replace("300, -100", "NaN, -100")
    assert faults_of(saved(tmp_path, text)) == [
        "tiny.m, line 10, column load_mw: nan is not a usable number",
        "tiny.m, line 18, column to_bus: unknown bus '8'",
    ]


PIECES = [
    *"()[]{};,:'\"%\n =+-*/^.~&<",
    "...",
    "mpc",
    ".bus",
    ".gen",
    ".branch",
    "end",
    "if ",
    "else",
    "Inf",
    "NaN",
    "0",
    "-1",
    "1e308",
    "1e-308",
    "[]",
    "%{\n",
    "find",
    "zeros",
    "size",
    "PD",
    "function ",
    "x",
    "idx_bus",
]
FRAGMENTS = st.lists(st.sampled_from(PIECES), max_size=4).map("".join) | st.text(max_size=3)
EDITS = st.lists(st.tuples(st.integers(0, len(CASE)), st.integers(0, 3), FRAGMENTS), max_size=3)


def edited(edits):
    text = CASE
    for position, removed, inserted in edits:
        text = text[:position] + inserted + text[position + removed :]
    return text


@settings(max_examples=10 * settings.default.max_examples)
@given(EDITS.map(edited) | st.lists(FRAGMENTS, max_size=12).map(lambda parts: CASE + "".join(parts)) | st.text())
def test_any_text_gives_a_case_or_a_located_error(text):
    findings = Findings()
    try:
        grid = compile_grid(assemble(matpower_sheets(read_case(text, "any.m"), findings), "any.m", findings))
    except planner.InputError as error:
        assert all(
            fault.sheet == "any.m" or "branch" in fault.message or "bus" in fault.message for fault in error.faults
        )
    else:
        assert np.isfinite(grid.load).all() and np.isfinite(grid.impedance).all()


@pytest.mark.parametrize(
    ("types", "running", "sources"),
    [("3 2 2", "0 1 1", ["2"]), ("3 2 2", "0 0 1", ["3"]), ("3 2 3", "0 1 1", ["3"]), ("3 2 2", "0 0 0", ["1"])],
)
def test_the_source_is_chosen_as_in_matpower(tmp_path, types, running, sources):
    buses = "; ".join(f"{bus} {kind} 1 0 0 0 1 1 0 10 1 1.1 0.9" for bus, kind in enumerate(types.split(), 1))
    units = "; ".join(f"{bus} 0 0 9 -9 1 100 {on}" for bus, on in enumerate(running.split(), 1))
    branches = "1 2 .01 .02 0 0 0 0 0 0 1; 2 3 .01 .02 0 0 0 0 0 0 1"
    text = f"mpc.baseMVA = 100; mpc.bus = [{buses}]; mpc.gen = [{units}]; mpc.branch = [{branches}];"
    (tmp_path / "case.m").write_text(text)
    result = planner.flow(tmp_path / "case.m")
    assert result.buses.query("type == 'slack'")["bus"].tolist() == sources
    assert any("no running generator" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("clc; clear all; close all\nformat long g\nwarning off\ntic", "toc"),
        ("clear, clc\nwarning('off', 'all');", "disp('done'); fprintf('%d buses\\n', size(mpc.bus, 1)); mpc.bus"),
        ("function feeder", "opt = mpoption('verbose', 0);\n[r, ok] = runpf(mpc, opt);\nplot(r.bus(:, 8)); grid on"),
        ("function [mpc] = feeder(a, b)\nscale = 2;", "clear scale\nrunpf(mpc)\nend"),
        ("mpc.dcline = [1 2 1 10 9 0 0];\nclearvars", ""),
    ],
)
def test_statements_that_leave_the_case_alone_are_passed_over(tmp_path, before, after):
    result = planner.flow(saved(tmp_path, f"{before}\n{matpower_feeder()}{after}"))
    assert (result.loss_kw, result.warnings) == (pytest.approx(LOSS_KW, abs=1e-3), ())


@pytest.mark.parametrize(
    "text",
    [
        matpower_feeder().replace("mpc", "feeder"),
        "function [baseMVA, bus, gen, branch] = feeder\n" + matpower_feeder().replace("mpc.", ""),
    ],
    ids=["another name", "version 1"],
)
def test_a_case_need_not_be_called_mpc(tmp_path, text):
    assert planner.flow(saved(tmp_path, text)).loss_kw == pytest.approx(LOSS_KW, abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "function [Load, Line] = feeder\nLoad = [2 180 80];\nLine = [1 2 0.42 0.31];",
        "clc\nlinedata = [1 2 0.42 0.31];\nfor k = 1:3\nend",
        "% not an mpc\nx = load('lines.txt');",
    ],
)
def test_another_programs_file_is_told_how_to_become_a_table(tmp_path, text):
    (fault,) = faults_of(saved(tmp_path, text))
    assert "not a MATPOWER case" in fault and "from_bus,to_bus,r_ohm" in fault


def test_a_network_equivalent_is_not_taken_for_ohms():
    assert planner.check(matpower_case("case89pegase")).warnings == ()


def test_an_exported_switch_has_an_impedance_and_comes_back_as_a_switch(tmp_path, ieee33):
    ieee33.edges["2", "3", 0].update(r_ohm=0, x_ohm=0)
    exported = planner.export(ieee33, tmp_path / "case.m")
    text = (tmp_path / "case.m").read_text()
    assert evaluate_case(text, "case.m")["branch"].values[:, 2:4].any(axis=1).all()
    assert "switches are written with a reactance" in exported.warnings[0]
    assert planner.read_network(tmp_path / "case.m").edges["2", "3", 0]["x_pu"] == 0
    as_matpower_reads_it = saved(tmp_path, text.replace("mpc.planner_format", "% "))
    assert planner.flow(as_matpower_reads_it).loss_kw == pytest.approx(planner.flow(ieee33).loss_kw, rel=1e-6)


def test_a_case_with_a_phase_shift_is_exported_with_a_start_that_converges(tmp_path, ieee33):
    ieee33.edges["2", "3", 0]["shift_deg"] = 150
    planner.export(ieee33, tmp_path / "case.m")
    result = planner.flow(tmp_path / "case.m", method="newton")
    assert result.iterations <= 1 and result.loss_kw == pytest.approx(planner.flow(ieee33).loss_kw)
    assert planner.read_network(tmp_path / "case.m").nodes["3"]["angle_deg"] == pytest.approx(-150, abs=1)
