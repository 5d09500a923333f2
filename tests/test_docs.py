"""The manual's examples run, and its reference page says what the schema says."""

import os
import re
import shlex
from pathlib import Path

import pytest

import planner
from networks.fleet.schema import FLEET_TABLES
from networks.schema import NETWORK_TABLES
from planner.cases.template import column_reference
from tests import download_samples as samples

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = re.compile(r"```(python|console)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLES.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples_run(page, cli):
    if page.name in ("walk-through.md", "profiles.md"):
        samples.meter("meter.csv", samples.year(2023, "15min", samples.ROME)[: 96 * 7])
        samples.pvgis("pvgis.csv", samples.year(2020))
    names = {}
    for language, text in EXAMPLES.findall(page.read_text("utf-8")):
        if language == "python":
            exec(text, names)
        for command in re.findall(r"^\$ planner (.*)", text, re.MULTILINE):
            run = cli(*shlex.split(command))
            assert run.status == 0, (command, run.err)


def test_the_readme_shows_what_its_command_prints(cli):
    readme = (ROOT / "README.md").read_text("utf-8")
    command, shown = re.search(r"\.venv/bin/planner (.*)", readme)[1], re.search(r"(?s)```text\n(.*?)```", readme)[1]
    assert cli(*shlex.split(command)).out.startswith(shown) and Path("plan.xlsx").exists()


def test_no_example_hides_in_a_block_that_is_not_run():
    blocks = [block for page in PAGES for block in re.findall(r"(?sm)^```(\w*)\n(.*?)^```", page.read_text("utf-8"))]
    assert (
        blocks
        and [
            text for kind, text in blocks if kind not in ("python", "console") and re.search(r"(?m)^\W*planner ", text)
        ]
        == []
    )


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
    for title, tables in (("A network", NETWORK_TABLES), ("A fleet", FLEET_TABLES)):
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
