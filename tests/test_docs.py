"""The manual's examples run and print what it shows, and its reference tables say what the declarations say.

With UPDATE_DOCS=1, the tests first rewrite the output that is shown and the tables.
"""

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
from tests.option_tables import MARKED_TABLE, all_commands, with_fresh_tables

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
IS_UPDATING = bool(os.environ.get("UPDATE_DOCS"))

EXAMPLES = re.compile(r"```(python|console)\n(.*?)```", re.DOTALL)
# A command, and the lines under it that show what it prints.
COMMANDS = re.compile(r"^\$ planner (.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)
CUT_SHORT = "...\n"
FIGURE = re.compile(r"-?\d[\d,]*(?:\.\d+)?(?:e-\d+)?")

# What the examples must print, by command. The figures are known independently.
COMMANDS_PRINT = {
    "commit kazarlis10 -o schedule.xlsx": ["Proven optimal", "563,937.6"],
    "reconfigure ieee33 -o switching.xlsx": ["Proven optimal", "139.551"],
    "dispatch gaing15": ["Proven optimal", "32,704.4"],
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


def read(page):
    return page.read_text("utf-8")


def commands_on(page):
    return [command for command, _ in COMMANDS.findall(read(page))]


@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLES.search(read(page))], ids=lambda page: page.name)
def test_examples_run(page, cli, capsys):
    names = {}
    printed = ""
    for language, text in EXAMPLES.findall(read(page)):
        if language == "python":
            exec(text, names)
            printed += capsys.readouterr().out
            for file in re.findall(r'"([\w-]+\.(?:xlsx|html|geojson|json|lp))"', text):
                check_file(Path(file))
        for command, shown in COMMANDS.findall(text):
            output = check_command(command, cli)
            if shown:
                check_shown_output(page, command, shown, output)

    assert bool(printed) == (page.name in PYTHON_PRINTS)
    for pattern in PYTHON_PRINTS.get(page.name, []):
        assert re.search(pattern, printed), printed


def check_command(command, cli):
    """Returns what it printed."""
    words = shlex.split(command)
    run = cli(*words)
    assert run.status == 0, (command, run.err)
    is_study = words[0] not in ("export", "samples")
    if "--json" in words:
        assert run.json["command"].startswith(f"planner {words[0]}")
        assert run.json["message"]
    elif is_study:
        assert re.search(r"(?m)^  .*\d", run.out), f"{command} printed no table"
        assert not re.search(r"\b(nan|None)\b", run.out)

    for figure in COMMANDS_PRINT.get(command, []):
        assert figure in run.out, (command, run.out)

    for option, value in pairwise(words):
        if option == "-o":
            assert f"Wrote {value}" in run.out
            check_file(Path(value))
        if option == "-o" and value.endswith(".xlsx") and is_study:
            finding = run.out.splitlines()[0]
            assert any(finding.endswith(sentence) for sentence in opening_sentences(value)), command
        if option == "--plots":
            pictures = list(Path(value).iterdir())
            assert pictures
            for picture in pictures:
                check_file(picture)
    return run.out


def check_shown_output(page, command, shown, output):
    """A page shows all the output, or its first lines and then three dots."""
    lines = [line.rstrip() + "\n" for line in output.splitlines()]
    if shown.endswith(CUT_SHORT):
        lines = [*lines[: shown.count("\n") - 1], CUT_SHORT]
    actual = "".join(lines)
    if IS_UPDATING:
        page.write_text(read(page).replace(f"{command}\n{shown}", f"{command}\n{actual}"), "utf-8")
    else:
        compare_output(command, shown, actual)


def compare_output(command, shown, actual):
    # A solver's last digits differ from one machine to another, and so does the gap at which it stops.
    assert FIGURE.sub("#", shown).split() == FIGURE.sub("#", actual).split(), command
    assert figures_in(shown) == pytest.approx(figures_in(actual), rel=0.01, abs=0.01), command


def figures_in(text):
    return [float(figure.replace(",", "")) for figure in FIGURE.findall(text)]


@pytest.mark.parametrize(
    "actual",
    ["Loss 1,260.0 kW at bus 61\n", "Load 1,234.5 kW at bus 61\n", "Loss 1,234.5 kW at bus 62\n", "Loss 1,234.5 kW\n"],
)
def test_shown_output_may_differ_only_in_its_last_digits(actual):
    shown = "Loss 1,234.5 kW at bus 61\n"
    compare_output("flow", shown, "Loss  1,234.6 kW at bus 61\n")
    with pytest.raises(AssertionError):
        compare_output("flow", shown, actual)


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
    elif path.suffix == ".m":
        assert "mpc.branch" in path.read_text()
    elif path.suffix == ".lp":
        assert "small_plot" in path.read_text()
    else:
        assert imread(path).std() > 0


def test_every_expected_output_belongs_to_an_example():
    commands = [command for page in PAGES for command in commands_on(page)]
    assert set(commands) >= set(COMMANDS_PRINT)


def test_the_readme_shows_what_its_command_prints(cli):
    readme = read(README)
    command = re.search(r"\.venv/bin/planner (.*)", readme)[1]
    shown = re.search(r"(?s)```text\n(.*?)```", readme)[1]
    assert cli(*shlex.split(command)).out.startswith(shown)
    check_file(Path("plan.xlsx"))


def test_each_command_in_the_readme_s_table_is_an_example_on_the_page_that_it_links():
    rows = re.findall(r"(?m)^\| \[.*\?\]\((.*?)\) \| (.*) \|$", read(README))
    assert len(rows) > 5
    for link, cell in rows:
        commands = re.findall(r"`planner (.*?)`", cell)
        assert commands
        assert set(commands) <= set(commands_on(ROOT / link))


def test_no_example_hides_in_a_block_that_is_not_run():
    blocks = [block for page in PAGES for block in re.findall(r"(?sm)^```(\w*)\n(.*?)^```", read(page))]
    assert blocks
    not_run = [text for language, text in blocks if language not in ("python", "console")]
    assert [text for text in not_run if re.search(r"(?m)^\W*planner ", text)] == []


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)]+)\)", read(page))]
    assert links
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), (page.name, link)
        if anchor:
            assert anchor in anchors_of(target), (page.name, link)


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", read(page))
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_command_has_one_table_of_options_that_follows_their_declarations():
    marked = [(match["command"], page.name) for page in PAGES for match in MARKED_TABLE.finditer(read(page))]
    assert sorted(command for command, _ in marked) == sorted(all_commands())
    for page in PAGES:
        check_generated(page, with_fresh_tables(read(page), dict(marked)))


def check_generated(page, text):
    if IS_UPDATING:
        page.write_text(text, encoding="utf-8")
    assert read(page) == text, f"{page.name} is stale; run this test with UPDATE_DOCS=1"


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in planner.__all__ if f"`{name}`" not in page] == []


def test_the_columns_page_follows_the_schema():
    lines = [
        "# Columns",
        "",
        "These are all the sheets and columns of a case. A network needs only a few of them, as",
        "[the first example](example-plan.md) shows. A header may name another unit, such as `load_mw` or `P (MW)`.",
        "[Case files](case-files.md) says what else is accepted.",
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
    check_generated(ROOT / "docs" / "columns.md", "\n".join(lines) + "\n")
