"""What all studies have in common."""

import inspect
import shlex

import networkx as nx
import pytest

import planner
from tests.helpers import sheet_text, write_folder

MILL = "Mill, north"
FEW = {"runs": 2, "evaluations": 60}
STUDIES = {
    "flow": lambda: planner.flow("case", dg={MILL: 500, "30": 250}, power_factor=0.9),
    "flow over a profile": lambda: planner.flow("case", dg=[(MILL, 500, "firm")], profile="day"),
    "rank": lambda: planner.rank("case", formula=True),
    "hosting": lambda: planner.hosting("case", candidates=(MILL, 30), v_max=1.02),
    "place": lambda: planner.place("case", sites=(MILL, 30), weights={"loss-cost": 30, "investment": 1}),
    "reconfigure": lambda: planner.reconfigure("case", sites=(MILL,), max_switchings=2, method="greedy"),
    "weigh": lambda: planner.weigh("case", candidates=(MILL, 30), step_kw=500),
    "dispatch": lambda: planner.dispatch("abido6", objective="emission", lossless=True),
    "commit": lambda: planner.commit("kazarlis10", reserve=0.05, method="greedy"),
    "dea": lambda: planner.dea("depots/depots.csv", inputs=["staff, all"], outputs="jobs", returns="variable"),
    "pareto place": lambda: planner.pareto("place", "case", candidates=(MILL, 30), step_kw=500, output_range=(0.5, 1)),
    "pareto dispatch": lambda: planner.pareto("dispatch", "abido6", lossless=True, points=3),
    "compare place": lambda: planner.compare(
        "place", "case", sites=(MILL, 30), weights=[0.9, 0.1, 0, 0], algorithms=["eo"], **FEW
    ),
    "compare fronts": lambda: planner.compare(
        "place", "case", objectives=["loss", "investment"], step_kw=500, algorithms=["nsga2"], **FEW
    ),
    "compare functions": lambda: planner.compare(
        "functions", "sphere", dimension=3, shifted=True, algorithms="eo", **FEW
    ),
}


def without_clock_or_files(value):
    if isinstance(value, dict):
        return {key: without_clock_or_files(own) for key, own in value.items() if key not in ("seconds", "files")}
    return list(map(without_clock_or_files, value)) if isinstance(value, list) else value


@pytest.mark.parametrize("name", STUDIES)
def test_a_result_has_the_shared_fields_and_its_command_repeats_it(name, cli, ieee33, tmp_path):
    planner.export(nx.relabel_nodes(ieee33, {"13": MILL}), "case")
    write_folder(
        tmp_path / "depots", {"depots": [["depot", "staff, all", "jobs"], ["A", 2, 3], ["B", 4, 5], ["C", 5, 4]]}
    )
    result = STUDIES[name]()
    fields = result.to_dict()
    assert {"case", "message", "notes", "command", "seconds", "warnings", "files"} <= set(fields)
    again = cli(*shlex.split(result.command)[1:], "--json")
    assert without_clock_or_files(again.json) == without_clock_or_files(fields)

    first_sheet = {"dea": "Scores", "compare": "Verdict"}.get(name.split()[0], "Summary")
    text = sheet_text(result.save("report.xlsx"), first_sheet)
    assert result.command in text and result.message in text


@pytest.mark.parametrize("name", sorted({name.split()[0] for name in STUDIES}))
def test_studies_take_the_same_options(name):
    options = set(inspect.signature(getattr(planner, name)).parameters)
    assert {"output", "plots", "plot_format", "progress"} <= options
    assert ({"evaluations", "seed", "time_limit", "gap"} <= options) == (name not in ("flow", "rank", "hosting", "dea"))


@pytest.mark.parametrize(
    "call",
    [
        lambda: planner.weigh("ieee33", unit=2),
        lambda: planner.pareto("place", "ieee33", unit=2),
        lambda: planner.compare("place", "ieee33", unit=2),
        lambda: planner.placement_model("ieee33", unit=2),
    ],
)
def test_a_mistyped_keyword_is_named(call):
    with pytest.raises(TypeError, match="'unit'; did you mean 'units'"):
        call()
