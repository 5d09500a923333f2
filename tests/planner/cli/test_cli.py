import inspect
import re
import subprocess
import sys
from itertools import chain

import networkx as nx
import pytest
from typer.main import get_command

import planner
from planner.cli import COMMANDS, build_app
from planner.cli.commands import Command
from planner.framework.flags import flag
from tests.helpers import bundled_tables, write_folder

OPTIMISED = {"status", "objective", "bound", "gap", "violations", "evaluations", "seconds"}

PLAIN_COMMANDS = [command for command in chain(*COMMANDS.values()) if isinstance(command, Command)]


def test_place_prints_one_json_object_and_nothing_else(cli):
    run = cli("place", "ieee69", "--sites", "11,18", "--sites", "61", "--json", "-o", "plan.xlsx")
    assert run.status == 0 and "Wrote plan.xlsx" in run.err
    assert OPTIMISED | {"plan", "loss_kw", "base_loss_kw", "v_min_pu"} <= set(run.json)
    assert run.json["plan"][2] == {"bus": "61", "p_kw": pytest.approx(1719, abs=0.1), "q_kvar": 0}


def test_flow_rank_check_and_cases(cli):
    result = cli("flow", "ieee69", "--dg", "16:160", "--dg", "42:220", "--power-factor", "0.9", "--json").json
    assert {"load_kw", "loss_kw", "v_min_pu", "v_min_bus", "v_max_pu"} <= set(result)
    assert result["loss_kw"] == pytest.approx(211.510, abs=1e-3)
    assert cli("rank", "ieee69", "--json").json["ranking"][0] == {
        "bus": "65",
        "sensitivity": pytest.approx(-0.17013, abs=1e-5),
    }
    assert cli("check", "ieee33", "--json").json["contents"]["open_branches"] == 5
    listed = cli("cases", "--json").json["cases"]
    assert {"ieee30", "xu30", "ieee33", "ieee69"} <= {case["name"] for case in listed if case["source"]}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("place nowhere.xlsx", "'nowhere.xlsx' is not a file"),
        ("place ieee96", "did you mean 'ieee69'"),
        ("place ieee33 --units 0", "--units: must be a whole number at least 1"),
        ("place ieee33 --units 33", "only 32 may take one"),
        ("place ieee33 --units two", "--units"),
        ("place ieee33 --power-factor 1.2", "--power-factor"),
        ("place ieee33 --max-size-kw nan", "--max-size-kw"),
        ("place ieee33 --max-size-kw 50 --step-kw 100", "--step-kw"),
        ("place ieee33 --max-penetration 25", "--max-penetration"),
        ("place ieee33 --v-min 1.05 --v-max 0.95", "is above the upper"),
        ("place ieee33 --method annealing", "is not one of auto"),
        ("place ieee33 --seed -1", "--seed"),
        ("place ieee33 --sites 99", "unknown bus '99'"),
        ("place ieee33 --sites 1", "is a source"),
        ("place ieee33 --sites 5,5", "is repeated"),
        ("place ieee33 --sites 5 --exclude 5", "is excluded"),
        ("place ieee33 --solver abacus", "--solver"),
        ("place ieee33 -o plan.pdf", "ends in .xlsx"),
        ("place ieee33 --write-model model.txt", ".lp or .mps"),
        ("place valve3", "is a fleet"),
        ("dispatch ieee33", "is a network"),
        ("dispatch valve3 --objective emission", "no emission data"),
        ("dispatch valve40 --penalty-factor 2", "only with --objective combined"),
        ("dispatch kazarlis10", "--demand-mw"),
        ("commit valve3", "needs the sheet 'demand'"),
        ("commit kazarlis10 --reserve 10", "--reserve"),
        ("export valve3 -o case.m", "holds a network"),
        ("flow ieee33 --dg 18", "BUS:KW"),
        ("flow ieee33 --dg 18:-5", "--dg"),
        ("export ieee33 -o case.ods", "must end in"),
    ],
)
def test_bad_input_exits_with_2(cli, words, message):
    run = cli(*words.split())
    assert (run.status, run.out) == (2, "") and message in run.err


def test_faults_of_options_and_of_the_case_come_together(cli, tmp_path):
    tables = bundled_tables()
    tables["buses"][2][3] = "?"
    run = cli("place", write_folder(tmp_path / "case", tables), "--units", "-1", "--json")
    assert [(fault["sheet"], fault["row"]) for fault in run.json["faults"]] == [("--units", None), ("buses.csv", 3)]


def test_no_answer_exits_with_3(cli):
    infeasible = cli("place", "ieee33", "--v-min", "0.99", "--max-size-kw", "50")
    assert infeasible.status == 3 and "lower voltage limit" in infeasible.err and "bus " in infeasible.err
    diverged = cli("flow", "ieee33", "--dg", "18:1e6", "--json")
    assert diverged.status == 3 and "loss_kw" not in diverged.json


def test_names_stay_text_in_the_terminal_and_in_options(cli, ieee33):
    planner.export(nx.relabel_nodes(ieee33, {"18": "[red]a\x1b[2J", "6": "Mill, north:1"}), "case")
    assert "[red]a\\x1b[2J" in cli("flow", "case", "--dg", "Mill, north:1:5").out
    assert cli("place", "case", "--sites", '"Mill, north:1"', "--json").json["plan"][0]["bus"] == "Mill, north:1"


@pytest.mark.parametrize("command", PLAIN_COMMANDS, ids=lambda command: command.name)
def test_a_command_has_the_options_and_defaults_of_its_function(command):
    options = {option.name: option for option in get_command(build_app()).commands[command.name].params}
    arguments = inspect.signature(getattr(planner, command.name)).parameters
    assert set(options) - {"json"} == set(arguments) - {"progress", *command.without}
    for name in set(options) & set(arguments):
        if not options[name].required:
            assert (options[name].default or None) == (arguments[name].default or None)


def headings_and_terms(help_text):
    """The commands or the long flags that stand under each heading."""
    sections = re.findall(r"(?m)^(\w[^\n]*):\n((?:  .*\n)+)", help_text)
    return {heading: re.findall(r"(?m)^  (?:-\w, )?(\S+)", rows) for heading, rows in sections}


def test_help_lists_the_commands_under_headings(cli):
    listed = headings_and_terms(cli("--help").out)
    assert listed.pop("Options") == ["--version", "--help"]
    assert listed["Schedule thermal units"] == ["dispatch", "commit"]
    assert sorted(chain(*listed.values())) == sorted(get_command(build_app()).commands)


def test_help_lists_each_option_once_under_its_group(cli):
    listed = headings_and_terms(cli("hosting", "--help").out)
    assert listed.pop("Arguments") == ["CASE"]
    assert listed["A day or a year"] == ["--profile", "--technology"]
    assert listed["Output"][-2:] == ["--json", "--help"]
    flags = [flag(name) for name in inspect.signature(planner.hosting).parameters if name not in ("case", "progress")]
    assert sorted(chain(*listed.values())) == sorted([*flags, "--json", "--help"])


def test_help_imports_no_heavy_library():
    script = "import sys, planner.cli; planner.cli.build_app(); "
    script += "print({'numpy', 'pandas', 'numba', 'pyomo'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_every_public_name_can_be_imported():
    assert [getattr(planner, name).__name__ for name in planner.__all__] == planner.__all__
