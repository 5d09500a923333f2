import shlex
from pathlib import Path

import openpyxl
import pytest

import planner
from reports import files
from tests.helpers import sheet_text, sheet_values


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    planner.place("ieee69", units=3, max_size_kw=1500, seed=4, output=folder / "plan.xlsx", plots=folder / "pictures")
    return folder / "plan.xlsx"


def test_the_first_sheet_answers_the_question(report):
    assert openpyxl.load_workbook(report).sheetnames[:5] == ["Summary", "Buses", "Branches", "Ranking", "Convergence"]
    rows = {row[0]: row[1:3] for row in sheet_values(report, "Summary")}
    assert rows["61"] == [1500, 0]
    assert rows["Loss (kW)"][0] == pytest.approx(224.99169) and 69.426 < rows["Loss (kW)"][1] < 72
    assert [rows[name][0] for name in ("Case", "Method", "Seed", "Planner version")] == [
        "ieee69",
        "auto",
        4,
        planner.__version__,
    ]
    assert "The size limit of 1,500 kW binds at bus 61." in rows
    assert "Branch loading was not checked: the case gives no ratings." in rows


def test_the_reports_command_repeats_the_study(report, cli):
    rows = {row[0]: row[1:3] for row in sheet_values(report, "Summary")}
    assert cli(*shlex.split(rows["Command"][0])[1:], "--json").json["loss_kw"] == pytest.approx(rows["Loss (kW)"][1])


def test_tables_hold_numbers_under_frozen_headers_with_units(report):
    book = openpyxl.load_workbook(report)
    for name in ("Buses", "Branches", "Ranking", "Convergence"):
        assert book[name].freeze_panes == "B2"
        for header, first, *_ in book[name].columns:
            if "(" in header.value and first.value is not None:
                assert first.data_type == "n" and first.number_format.startswith("#,##0")
            assert book[name].column_dimensions[header.column_letter].width > len(header.value)
    assert [len(book[name]._charts) for name in ("Summary", "Convergence", "Number of units")] == [1, 1, 1]
    assert len(book["Summary"]._images) == 1
    losses = [row[-1] for row in sheet_values(report, "Branches")[1:]]
    assert sum(losses) == pytest.approx(sheet_values(report, "Convergence")[-1][1])


def test_the_pictures_are_written_too(report):
    pictures = {path.name: path.read_bytes() for path in (report.parent / "pictures").iterdir()}
    assert set(pictures) == {"diagram.png", "voltage.png", "convergence.png", "ranking.png", "units.png"}
    assert all(content.startswith(b"\x89PNG") for content in pictures.values())


@pytest.mark.parametrize(
    ("case", "options", "words"),
    [
        ("ieee30", {"objective": "stability", "evaluations": 900}, "includes voltage stability"),
        ("ieee33", {"method": "eo", "evaluations": 90}, "eo only searches"),
        ("ieee33", {"v_min": 0.99, "max_size_kw": 50}, "Proven: no plan can meet the limits"),
        ("ieee33", {"v_max": 0.99}, "its set-point holds it there"),
    ],
)
def test_a_report_says_why_it_has_no_bound(tmp_path, case, options, words):
    assert words in sheet_text(planner.place(case, **options).save(tmp_path / "plan.xlsx"))


def test_a_ranking_has_a_report(tmp_path):
    planner.rank("xu30", output=tmp_path / "rank.xlsx")
    assert sheet_values(tmp_path / "rank.xlsx", "Ranking")[1] == [1, "30", pytest.approx(-0.4847, abs=1e-4)]


def test_an_unwritable_path_is_found_before_the_solve(tmp_path, monkeypatch):
    monkeypatch.setattr("planner.studies.place.study.solve", lambda *_: pytest.fail("the solve began"))
    (tmp_path / "file").touch()
    with pytest.raises(planner.InputError, match="output: cannot write"):
        planner.place("ieee33", output=tmp_path / "file" / "plan.xlsx")


def test_a_locked_report_is_kept_and_the_result_saved_beside_it(tmp_path, monkeypatch):
    locked, replace = tmp_path / "plan.xlsx", Path.replace
    locked.write_text("open in Excel")

    def refuse(source, target):
        if target == locked:
            raise PermissionError(13, "Permission denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    result = planner.flow("ieee33", output=locked)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["plan-2.xlsx", "plan.xlsx"]
    assert locked.read_text() == "open in Excel" and "plan-2.xlsx" in result.warnings[0]
    assert "Power flow of ieee33" in sheet_text(result.files[0])


def test_the_result_is_printed_even_if_nothing_can_be_written(cli, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(files, "write_atomically", full)
    run = cli("flow", "ieee33", "-o", "flow.xlsx")
    assert run.status == 2 and "202.677" in run.out and "No space left" in run.err


def test_a_table_larger_than_a_sheet_is_cut_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("reports.excel.MOST_COLUMNS", 4)
    monkeypatch.setattr("reports.excel.MOST_ROWS", 5)
    report = planner.dispatch("valve13", method="greedy").save(tmp_path / "report.xlsx")
    rows = sheet_values(report, "Units")
    assert len(rows[0]) == 4 and rows[5][0] == "5" and rows[6][0] is None and "cut short" in rows[7][0]
