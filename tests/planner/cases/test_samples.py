"""`planner samples`. The manual's worked examples, which tests/test_docs.py runs, use the files."""

from pathlib import Path


def test_a_file_that_is_already_there_is_kept(cli):
    Path("mine").mkdir()
    Path("mine/meter.csv").write_text("my own readings")
    run = cli("samples", "-o", "mine", "--json")
    assert Path("mine/meter.csv").read_text() == "my own readings"
    assert len(run.json["files"]) == 4
    assert "meter.csv' is already there" in run.err


def test_a_file_in_place_of_the_folder_is_bad_input(cli):
    Path("taken").write_text("")
    run = cli("samples", "-o", "taken")
    assert run.status == 2
    assert run.err.count("cannot write") == 1
