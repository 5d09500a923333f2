"""The manual's examples run, and its reference page says what the schema says."""

import json
import os
import re
import shlex
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.image import imread
from openpyxl import load_workbook

import planner
from networks.fleet.schema import FLEET_TABLES
from networks.investment_schema import INVESTMENT_TABLES
from networks.schema import NETWORK_TABLES
from planner.cases.template import column_reference
from tests import download_samples as samples

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = re.compile(r"```(python|console)\n(.*?)```", re.DOTALL)
COMMANDS = re.compile(r"^\$ planner (.*)", re.MULTILINE)

# What the examples must print, by command. The figures are known independently.
COMMANDS_PRINT = {
    "commit kazarlis10 -o schedule.xlsx": ["Proven optimal", "563,937.6"],
    "reconfigure ieee33 -o switching.xlsx": ["Proven optimal", "139.551"],
    "dispatch gaing15": ["Proven optimal", "32,704.4"],
    "flow feeder.xlsx": ["202.677"],
    "check feeder.xlsx": ["is a valid network", "3,715"],
    "place ieee69 --sites 17,61 --json": ['"status": "optimal"', '"base_loss_kw": 224.99'],
    "place feeder.json --units 2": ["Proven optimal", "202.677"],
    "dea depots.xlsx --inputs staff,cost --outputs jobs -o scores.xlsx": ["0.6316"],
}
PYTHON_PRINTS = {
    "README.md": [r"\b61\b", r"69\.42"],
    "investment.md": [r"Solar +1500\.0"],
    "objectives.md": [r"B +0\.631"],
    "other-formats.md": [r"^202\.67"],
    "python.md": ["Proven optimal", r"202\.677", r"\[(1\.(5|49)\d*[, ]*){4}\]", "mine"],
}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLES.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples_run(page, cli, capsys):
    if page.name in ("walk-through.md", "profiles.md"):
        samples.meter("meter.csv", samples.year(2023, "15min", samples.ROME)[: 96 * 7])
        samples.pvgis("pvgis.csv", samples.year(2020))
    names = {}
    printed = ""
    for language, text in EXAMPLES.findall(page.read_text("utf-8")):
        if language == "python":
            exec(text, names)
            printed += capsys.readouterr().out
            for file in re.findall(r'"([\w-]+\.(?:xlsx|html|geojson|json|lp))"', text):
                check_file(Path(file))
        for command in COMMANDS.findall(text):
            check_command(command, cli)

    assert bool(printed) == (page.name in PYTHON_PRINTS)
    for pattern in PYTHON_PRINTS.get(page.name, []):
        assert re.search(pattern, printed), printed


def check_command(command, cli):
    words = shlex.split(command)
    run = cli(*words)
    assert run.status == 0, (command, run.err)
    if "--json" in words:
        assert run.json["command"].startswith(f"planner {words[0]}")
        assert run.json["message"]
    elif words[0] != "export":
        assert re.search(r"(?m)^  .*\d", run.out), f"{command} printed no table"
        assert not re.search(r"\b(nan|None)\b", run.out)

    for figure in COMMANDS_PRINT.get(command, []):
        assert figure in run.out, (command, run.out)

    options = dict(pairwise(words))
    if "-o" in options:
        output = Path(options["-o"])
        assert f"Wrote {output}" in run.out
        check_file(output)
        if output.suffix == ".xlsx" and words[0] != "export":
            finding = run.out.splitlines()[0]
            assert any(finding.endswith(sentence) for sentence in opening_sentences(output)), command
    if "--plots" in options:
        pictures = list(Path(options["--plots"]).iterdir())
        assert pictures
        for picture in pictures:
            check_file(picture)


def opening_sentences(workbook):
    book = load_workbook(workbook)
    sheet = book["Summary"] if "Summary" in book else book.worksheets[0]
    return [row[0] for row in sheet.values if isinstance(row[0], str) and len(row[0]) > 20]


def check_file(path):
    """It opens as what its name says, and holds data."""
    if path.suffix == ".xlsx":
        assert load_workbook(path).worksheets[0].max_row > 1
    elif path.suffix == ".csv":
        assert len(pd.read_csv(path)) > 1
    elif path.suffix == ".html":
        assert "<table" in path.read_text("utf-8")
    elif path.suffix in (".json", ".geojson"):
        assert json.loads(path.read_text())
    elif path.suffix == ".lp":
        assert "small_plot" in path.read_text()
    else:
        assert imread(path).std() > 0


def test_every_expected_output_belongs_to_an_example():
    commands = [command for page in PAGES for command in COMMANDS.findall(page.read_text("utf-8"))]
    assert set(commands) >= set(COMMANDS_PRINT)


def test_the_readme_shows_what_its_command_prints(cli):
    readme = (ROOT / "README.md").read_text("utf-8")
    command = re.search(r"\.venv/bin/planner (.*)", readme)[1]
    shown = re.search(r"(?s)```text\n(.*?)```", readme)[1]
    assert cli(*shlex.split(command)).out.startswith(shown)
    check_file(Path("plan.xlsx"))


def test_no_example_hides_in_a_block_that_is_not_run():
    blocks = [block for page in PAGES for block in re.findall(r"(?sm)^```(\w*)\n(.*?)^```", page.read_text("utf-8"))]
    assert blocks
    not_run = [text for language, text in blocks if language not in ("python", "console")]
    assert [text for text in not_run if re.search(r"(?m)^\W*planner ", text)] == []


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert links and [link for page, link in links if not (page.parent / link).exists()] == []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^)#]+)#([^)]+)", page.read_text("utf-8")):
            assert f"# {anchor.replace('-', ' ')}\n" in (page.parent / name).read_text("utf-8").lower()


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in planner.__all__ if f"`{name}`" not in page] == []


def test_the_columns_page_follows_the_schema():
    lines = [
        "# Columns",
        "",
        "A header may name another unit, such as `load_mw` or `P (MW)`. See [Case files](case-files.md).",
    ]
    for title, tables in (("A network", (*NETWORK_TABLES, *INVESTMENT_TABLES)), ("A fleet", FLEET_TABLES)):
        lines += ["", f"## {title}"]
        for table in tables:
            lines += [
                "",
                f"### `{table.name}`",
                "",
                table.meaning,
                "",
                "| Column | Unit | If blank | Meaning |",
                "|---|---|---|---|",
            ]
            for _, column, *cells in column_reference([table]).fillna("").itertuples(index=False):
                lines.append(f"| `{column}` | {' | '.join(cells)} |")
    page, text = ROOT / "docs" / "columns.md", "\n".join(lines) + "\n"
    if os.environ.get("UPDATE_DOCS"):
        page.write_text(text, encoding="utf-8")
    assert page.read_text(encoding="utf-8") == text
