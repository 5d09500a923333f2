from decimal import Decimal

import pytest

from metaheuristics.catalogue import is_installed
from planner.optimisation.settings import SolveSettings
from planner.studies.reproduce import epps, experiment
from tests.helpers import sheet_values


@pytest.mark.parametrize(
    ("published", "ours", "optimum", "verdict"),
    [
        ("4.2370e+02", 430, 400, "yes"),
        ("4.2370e+02", 480, 400, "no, worse"),
        ("4.2370e+02", 402, 400, "no, better"),
        ("1.3001e+03", 1300.25, 1300, "yes"),
        ("0", 1e-12, 0, "yes"),
        ("0", 1e-3, 0, "no, worse"),
        ("0", float("nan"), 0, "no, worse"),
    ],
)
def test_errors_are_compared_as_far_as_the_digits_allow(published, ours, optimum, verdict):
    assert experiment.judge(Decimal(published), ours, optimum) == verdict


@pytest.mark.skipif(not is_installed("jso"), reason="needs minionpy")
@pytest.mark.parametrize(
    ("paper", "figure_count", "budgeted"),
    [
        ("xu", 30 * 14 + 4 + 14, "Table 2"),
        ("xie", 10 + 28 + 20, "Section 5.2: the weights that DEA chooses"),
        ("epps", 100 + 3 + 11, "Table 3.5"),
    ],
)
def test_each_papers_experiments_run(cli, monkeypatch, paper, figure_count, budgeted):
    monkeypatch.setattr(experiment.RunSettings, "budget", lambda *_: 40)
    monkeypatch.setattr(epps, "MOST_EVALUATIONS", 300)
    monkeypatch.setattr(SolveSettings, "seconds", lambda *_: 2.0)  # the references need no proof here
    run = cli("reproduce", paper, "--runs", 1, "--json", "-o", "figures.xlsx")
    assert run.status == 0
    figures = run.json["figures"]
    assert len(figures) == figure_count
    assert len(sheet_values("figures.xlsx", "Figures")) == figure_count + 1
    assert {row["reproduces"] for row in figures if row["experiment"] == budgeted} == {"not judged"}
    assert "use --full" in run.json["message"]
    # Release 0.1.0 promised these keys.
    assert {"case", "message", "full", "figures", "notes", "command", "seconds", "warnings", "files"} <= set(run.json)
    assert {"experiment", "problem", "algorithm", "published", "ours", "reproduces"} <= set(run.json["figures"][0])
