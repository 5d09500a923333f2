"""What release 0.1.0 promised: its names, arguments, attributes, table columns, flags and JSON keys.

Each part of the interface is described as a list of facts, and every released fact must still hold. So an addition
passes and a removal fails. The released facts were written by running this file with that release on the path. Never
edit them to make a test pass.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest
import typer.main

import planner
import planner.cli

RELEASED_FILE = Path(__file__).with_name("released_interface.json")

FILES = {
    "feeder/settings.csv": "setting,value\nbase_kv,11\n",
    "feeder/buses.csv": "bus,type,load_kw,load_kvar\n1,slack,0,0\n2,pq,400,200\n3,pq,600,300\n4,pq,500,200\n",
    "feeder/branches.csv": "from_bus,to_bus,r_ohm,x_ohm,rating_kva\n1,2,1,1,5000\n2,3,2,1,5000\n3,4,2,1,5000\n",
    "fleet/units.csv": "unit,p_min_mw,p_max_mw,cost_b_per_mwh\nSteam,10,100,10\nTurbine,10,100,30\n",
    "fleet/demand.csv": "hour,demand_mw\n1,50\n2,150\n",
    "depots.csv": "depot,staff,jobs\nA,2,3\nB,4,5\nC,5,4\n",
}

FEW = "--runs 2 --evaluations 60"
# `reproduce` is too slow to run here, so tests/planner/studies/reproduce/test_reproduction.py holds its JSON keys.
COMMANDS = [
    "algorithms",
    "cases",
    "check feeder",
    "check fleet",
    "check nowhere",
    "commit fleet",
    "commit fleet --method greedy",
    "commit fleet --reserve 0.9",
    f"compare commit fleet --algorithms de {FEW}",
    f"compare dispatch valve3 --algorithms de {FEW}",
    f"compare functions sphere,ackley --dimension 2 --algorithms de,pso {FEW}",
    f"compare place feeder --algorithms de {FEW}",
    f"compare place feeder --objectives loss,investment --step-kw 500 --algorithms nsga2 {FEW}",
    "dea depots.csv --inputs staff --outputs jobs",
    "dispatch abido6",
    "dispatch abido6 --objective emission --lossless",
    "dispatch valve3 --demand-mw 5000",
    "dispatch valve3 --method de --evaluations 60",
    "export feeder -o feeder.xlsx",
    "flow feeder --dg 4:300",
    "flow feeder --dg 4:300 --profile day",
    "flow feeder --dg 4:9000",
    "flow feeder --dg 4:9000000",
    "hosting feeder",
    "hosting feeder --profile day",
    "hosting feeder --v-min 0.999",
    "pareto dispatch abido6 --lossless --points 3",
    "pareto place feeder --step-kw 500",
    "pareto place feeder --step-kw 500 --method nsga2 --evaluations 200",
    "pareto place feeder --step-kw 500 --output-range 0.5,1",
    "place feeder --units 2",
    "place feeder --method de --evaluations 60",
    "place feeder --objective loss-cost",
    "place feeder --profile day",
    "place feeder --v-min 0.9999 --max-size-kw 10",
    "place feeder --weights 0.7,0.1,0.1,0.1",
    "rank feeder",
    "weigh feeder --step-kw 500",
]

QUICKLY = {"runs": 2, "evaluations": 60}
CALLS = {
    "algorithms": lambda: planner.algorithms(),
    "cases": lambda: planner.cases(),
    "check": lambda: planner.check("feeder"),
    "commit": lambda: planner.commit("fleet"),
    "commitment_model": lambda: planner.commitment_model("fleet"),
    "compare": lambda: planner.compare("functions", "sphere,ackley", dimension=2, algorithms="de,pso", **QUICKLY),
    "compare fronts": lambda: planner.compare("place", "feeder", step_kw=500, algorithms="nsga2", **QUICKLY),
    "dea": lambda: planner.dea("depots.csv", inputs="staff", outputs="jobs"),
    "dispatch": lambda: planner.dispatch("abido6"),
    "dispatch_model": lambda: planner.dispatch_model("valve3"),
    "export": lambda: planner.export("feeder", "feeder.xlsx"),
    "flow": lambda: planner.flow("feeder", dg={4: 300}),
    "flow over a profile": lambda: planner.flow("feeder", dg={4: 300}, profile="day"),
    "hosting": lambda: planner.hosting("feeder"),
    "minimise": lambda: planner.minimise(planner.Function(sum, [0], [1]), method="de", evaluations=60),
    "pareto dispatch": lambda: planner.pareto("dispatch", "abido6", lossless=True, points=3),
    "pareto place": lambda: planner.pareto("place", "feeder", step_kw=500),
    "place": lambda: planner.place("feeder", units=2),
    "place over a profile": lambda: planner.place("feeder", profile="day"),
    "placement_model": lambda: planner.placement_model("feeder"),
    "rank": lambda: planner.rank("feeder"),
    "weigh": lambda: planner.weigh("feeder", step_kw=500),
    "a violation": lambda: planner.flow("feeder", dg={4: 9000}).violations[0],
    "a convergence error": lambda: error_of(planner.flow, "feeder", dg={4: 9e6}),
    "an input error": lambda: error_of(planner.check, "nowhere"),
    "a fault": lambda: error_of(planner.check, "nowhere").faults[0],
}
DOCUMENTED_PYOMO_NAMES = ("build", "size_kw", "sites", "loss_kw", "output_mw", "units", "on", "start", "stop", "hours")

# The release's functions that took `**question`, each with its leading arguments. There is no such case, so a call
# ends in an InputError as soon as its keywords have been accepted.
# Each is tried with the keywords of the three studies, and with its own that are given here.
OPEN_ENDED = {
    "weigh nowhere": {},
    "placement_model nowhere": {},
    "dispatch_model nowhere": {},
    "commitment_model nowhere": {},
    "pareto place nowhere": {"output_range": (0.5, 1)},
    "pareto dispatch nowhere": {},
    "compare place nowhere": {"objectives": "loss,investment", "output_range": (0.5, 1)},
    "compare dispatch nowhere": {"objectives": "cost,emission"},
    "compare commit nowhere": {},
    "compare functions nowhere": {"dimension": 2, "shifted": True},
}


def error_of(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except (planner.InputError, planner.ConvergenceError, TypeError) as error:
        return error
    raise AssertionError(f"{function.__name__} raised nothing")


def argument_facts(function):
    """Keyword-only arguments have no position to keep."""
    facts = []
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        name = parameter.name
        if name.startswith("_") or parameter.kind == parameter.VAR_KEYWORD:
            continue
        facts.append(f"takes {name}")
        if parameter.kind != parameter.KEYWORD_ONLY:
            facts.append(f"{name} is {parameter.kind.description} at position {position}")
        if parameter.default is not parameter.empty:
            facts.append(f"{name} defaults to {parameter.default!r}")
    return facts


def required_arguments(function):
    parameters = inspect.signature(function).parameters.values()
    named = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return f"requires only ({', '.join(each.name for each in named if each.default is each.empty)})"


def name_facts(name):
    value = getattr(planner, name)
    facts = ["is in __all__"] if name in planner.__all__ else []
    if not inspect.isclass(value):
        return [*facts, *argument_facts(value), required_arguments(value)]

    facts += [f"is a {base.__name__}" for base in value.__mro__ if base.__module__ == "builtins"]
    # Only Planner can make a model, from types of its own. A result may gain fields, since only Planner fills them.
    if not name.endswith("Model"):
        facts += argument_facts(value)
        if not hasattr(value, "to_dict"):
            facts.append(required_arguments(value))
    for member in public(dir(value)):
        method = getattr(value, member)
        if inspect.isfunction(method):
            facts += [f"{member}() {fact}" for fact in (*argument_facts(method), required_arguments(method))]
        else:
            facts.append(f"has {member}")
    if dataclasses.is_dataclass(value):
        facts += [f"has {field}" for field in public(field.name for field in dataclasses.fields(value))]
    return facts


def public(names):
    return [name for name in names if not name.startswith("_")]


def keyword_facts(call):
    name, *arguments = call.split()
    function = getattr(planner, name)
    assert isinstance(error_of(function, *arguments, no_such_keyword=1), TypeError)
    values = dict(OPEN_ENDED[call])
    for study in (planner.commit, planner.dispatch, planner.place):
        parameters = inspect.signature(study).parameters.values()
        values |= {each.name: each.default for each in parameters if each.default is not each.empty}
    errors = {keyword: error_of(function, *arguments, **{keyword: value}) for keyword, value in values.items()}
    return [f"takes {keyword}" for keyword, error in errors.items() if isinstance(error, planner.InputError)]


def result_facts(call):
    result = CALLS[call]()
    classes = [name for name in planner.__all__ if getattr(planner, name) in type(result).__mro__]
    facts = [f"is a {name}" for name in classes]
    for name in public(dir(result)):
        facts.append(f"has {name}")
        value = getattr(result, name)
        if isinstance(value, pd.DataFrame):
            facts += [f"{name} has the column {column}" for column in value.columns]
    if call.endswith("_model"):
        facts += [f"model has {name}" for name in DOCUMENTED_PYOMO_NAMES if hasattr(result.model, name)]
    return facts


def all_commands(command=None, words="planner"):
    command = command or typer.main.get_command(planner.cli.app)
    found = {words: command}
    for name, subcommand in getattr(command, "commands", {}).items():
        found |= all_commands(subcommand, f"{words} {name}")
    return found


def flag_facts(words):
    parameters = all_commands()[words].params
    arguments = [parameter for parameter in parameters if parameter.param_type_name == "argument"]
    facts = [f"argument {position} is {argument.metavar}" for position, argument in enumerate(arguments, 1)]
    required = [parameter for parameter in parameters if parameter.required]
    facts.append(
        f"requires only ({', '.join('an argument' if each in arguments else each.opts[0] for each in required)})"
    )
    for option in parameters:
        if option in arguments:
            continue
        for flag in option.opts:
            facts.append(f"{flag} is a switch" if option.is_flag else f"{flag} takes a value")
            if option.multiple:
                facts.append(f"{flag} may be repeated")
            if option.default is not None and not option.required:
                facts.append(f"{flag} defaults to {option.default!r}")
    return facts


def json_facts(command):
    printed = io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["planner", *command.split(), "--json"]),
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(io.StringIO()),
        pytest.raises(SystemExit) as ending,
    ):
        planner.cli.main()
    return [f"exits with {ending.value.code}", *key_paths(json.loads(printed.getvalue()))]


def key_paths(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from key_paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from key_paths(item, f"{path}[]")


DESCRIBERS = {
    "name": name_facts,
    "keywords": keyword_facts,
    "result": result_facts,
    "flags": flag_facts,
    "json": json_facts,
}


def facts_of(part):
    """`part` is such as "name: place" or "json: rank feeder"."""
    kind, _, subject = part.partition(": ")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(text)
        return sorted(set(DESCRIBERS[kind](subject)))


def write_released_file():
    subjects = {
        "name": planner.__all__,
        "keywords": OPEN_ENDED,
        "result": CALLS,
        "flags": all_commands(),
        "json": COMMANDS,
    }
    parts = [f"{kind}: {subject}" for kind in subjects for subject in subjects[kind]]
    RELEASED_FILE.write_text(json.dumps({part: facts_of(part) for part in parts}, indent=1) + "\n")


if __name__ == "__main__":
    write_released_file()

RELEASED = json.loads(RELEASED_FILE.read_text())


def test_the_version_can_be_read():
    assert planner.__version__[0].isdigit()


@pytest.mark.parametrize("part", RELEASED)
def test_what_was_released_still_holds(part):
    assert sorted(set(RELEASED[part]) - set(facts_of(part))) == []
