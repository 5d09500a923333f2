import numpy as np
import pandas as pd
import pytest

import planner
from tests.helpers import sheet_text, write_workbook
from tests.planner.studies.dea.plain_programme import plain_score

# The number of inputs, then each unit's inputs, outputs and super-efficiency by linear programming. The data are from
# Alvarez, Barbero and Zofio 2016, Tone 2002 (not checked against the paper) and Xie 2018.
EXAMPLES = {
    "alvarez2016": (
        2,
        [
            (5, 13, 12, 1.130282),
            (16, 12, 14, 0.62229),
            (16, 26, 25, 0.819856),
            (17, 15, 26, 1.116838),
            (18, 14, 8, 0.310371),
            (23, 6, 9, 0.555556),
            (25, 10, 27, 1.244945),
            (27, 22, 30, 0.757669),
            (37, 14, 31, 0.820106),
            (42, 25, 26.5, 0.5),
            (5, 17, 12, 1),
        ],
    ),
    "tone2002": (
        4,
        [
            (80, 600, 54, 8, 90, 5, 1.028254),
            (65, 200, 97, 1, 58, 1, 2.416667),
            (83, 400, 72, 4, 60, 7, 1.3125),
            (40, 1000, 75, 7, 80, 10, 1.625),
            (52, 600, 20, 3, 72, 8, 2.40257),
            (94, 700, 36, 5, 96, 6, 1.062789),
        ],
    ),
    "xie2018": (
        3,
        [
            (0.228, 0.056, 0.71, 1.58, 0.995798),
            (0.204, 0.054, 0.7, 1.44, 0.970588),
            (0.215, 0.06, 0.62, 1.49, 0.991331),
            (0.22, 0.058, 0.66, 1.6, 1.043829),
            (0.219, 0.054, 0.67, 1.53, 1.007298),
            (0.238, 0.059, 0.7, 1.65, 1.00098),
        ],
    ),
}


def frame(inputs, outputs):
    columns = {f"x{i}": c for i, c in enumerate(np.transpose(inputs))} | {
        f"y{i}": c for i, c in enumerate(np.transpose(outputs))
    }
    names = {
        side: [name for name in columns if name[0] == letter] for side, letter in (("inputs", "x"), ("outputs", "y"))
    }
    return pd.DataFrame(columns).reset_index(), names


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("scales", [(1, 1), (1e7, 1e-4), (1e-4, 1e7)])
def test_known_scores_in_any_units(name, scales):
    count, rows = EXAMPLES[name]
    data = np.array(rows)[:, :-1] * np.resize(scales, len(rows[0]) - 1)
    table, names = frame(data[:, :count], data[:, count:])
    assert planner.dea(table, **names).scores["score"].tolist() == pytest.approx([row[-1] for row in rows], abs=1e-6)


@pytest.mark.parametrize("returns", ["constant", "variable"])
@pytest.mark.parametrize("orientation", ["input", "output"])
def test_every_variant_against_a_plain_programme(returns, orientation, capfd):
    data = np.random.default_rng(3).integers(0, 9, (25, 4)).astype(float) + [1, 0, 1, 0]  # noqa: RUF005
    data[7] = data[3]
    inputs, outputs, by_input = data[:, :2], data[:, 2:], orientation == "input"
    table, names = frame(inputs, outputs)
    scores, ccr = (
        planner.dea(table, **names, returns=returns, orientation=orientation, model=m).scores for m in ("super", "ccr")
    )
    expected = [plain_score(inputs, outputs, unit, returns == "variable", by_input) for unit in range(25)]
    assert scores["score"].tolist() == pytest.approx(expected, abs=1e-7, nan_ok=True)
    assert ccr["score"].tolist() == pytest.approx(scores["efficiency"].tolist(), abs=1e-7)
    for unit, row in zip(data, ccr.itertuples(), strict=True):
        mixed = sum(share * data[int(peer)] for peer, share in row.peers.items())
        scaled = unit * np.repeat([row.score, 1] if by_input else [1, 1 / row.score], 2)
        assert mixed + np.array(list(row.slacks.values())) * [1, 1, -1, -1] == pytest.approx(scaled, abs=1e-5)
    assert capfd.readouterr().out == ""


ROWS = [["Depot", "Staff", "Cost ($)", "Jobs"], ["A", 1, 0, 2], ["B", 2, 3, 2], ["C", 4, 1, 3], ["D", 2, 5, 2]]


def test_a_programme_with_no_solution_gives_no_score(cli, tmp_path):
    book = write_workbook(tmp_path / "depots", {"about": [["text"]], "data": [["Depots in 2025"], [], *ROWS]})
    found = cli("dea", book, "--inputs", "staff,Cost ($)", "--outputs", "jobs", "--json", "-o", "dea.xlsx").json
    assert [(row["unit"], row["score"], row["status"]) for row in found["scores"][:2]] == [
        ("A", None, "no solution"),
        ("B", 0.5, "inefficient"),
    ]
    assert found["scores"][1]["slacks"] == {"Staff": 0, "Cost ($)": pytest.approx(1.5), "Jobs": 0}
    assert "4 units are few" in found["warnings"][0] and "no solution for A" in sheet_text("dea.xlsx", "Scores")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("E,-1,2,3", "row 6, column B"),
        ("E,1,,3", "row 6, column C: Cost ($): the value is missing"),
        ("E,1,2", "row 6, column D"),
        ("E,1,many,3", "'many' is not a number"),
        ("E,0,0,3", "row 6, column B: all of this unit's inputs are zero"),
        ("A,1,1,1", "also in row 2"),
        (",1,1,1", "has no name"),
    ],
)
def test_bad_cells_are_named(cli, tmp_path, row, cause):
    (tmp_path / "d.csv").write_text("\n".join([*(",".join(map(str, cells)) for cells in ROWS), row]))
    run = cli("dea", "d.csv", "--inputs", "Staff,Cost ($)", "--outputs", "Jobs")
    assert run.status == 2 and cause in run.err


@pytest.mark.parametrize(
    ("inputs", "cause"), [("Staf", "did you mean"), ("Jobs", "twice"), ("Depot", "names the units")]
)
def test_bad_columns_are_named(inputs, cause):
    with pytest.raises(planner.InputError, match=cause):
        planner.dea(pd.DataFrame(ROWS[1:], columns=ROWS[0]), inputs=inputs, outputs="Jobs")
