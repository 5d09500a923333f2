from decimal import Decimal

import pytest

from metaheuristics.catalogue import is_installed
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
    ("paper", "figures"), [("xu", 30 * 14 + 4 + 14), ("xie", 10 + 28 + 20), ("epps", 100 + 3 + 11)]
)
def test_each_papers_experiments_run(cli, monkeypatch, paper, figures):
    monkeypatch.setattr(experiment.Setting, "budget", lambda *_: 40)
    monkeypatch.setattr(epps, "MOST_EVALUATIONS", 300)
    run = cli("reproduce", paper, "--runs", 1, "--json", "-o", "figures.xlsx")
    assert (run.status, len(run.json["figures"]), len(sheet_values("figures.xlsx", "Figures"))) == (
        0,
        figures,
        figures + 1,
    )
    assert {row["reproduces"] for row in run.json["figures"] if row["experiment"] in ("Table 2", "Table 3.5")} <= {
        "not judged"
    }
    # Release 0.1.0 promised these keys.
    assert {"case", "message", "full", "figures", "notes", "command", "seconds", "warnings", "files"} <= set(run.json)
    assert {"experiment", "problem", "algorithm", "published", "ours", "reproduces"} <= set(run.json["figures"][0])
