"""The tables of docs/benchmarks.md. A row stands once: among the headline figures, or else in the full table."""

import re
from pathlib import Path
from typing import NamedTuple

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"
HEADLINE_TABLE = re.compile(r"(?<=^\|---\|---\|---\|---\|---\|---\|\n)(\|.*\n)*", re.MULTILINE)
FULL_TABLE = re.compile(r"(?<=^\|---\|---\|---\|---\|---\|\n)(\|.*\n)*", re.MULTILINE)


class Line(NamedTuple):
    """A row as the page shows it."""

    suite: str
    work: str
    measured: str
    target: str
    met: str


class Headline(NamedTuple):
    """It is answered by the suite's first row whose work has these words."""

    question: str
    suite: str
    words: str


HEADLINES = (
    Headline("How long does a plan and its report take?", "start_up", "importing pandapower"),
    Headline("And the first time, when it compiles?", "start_up", "first"),
    Headline("How quickly is a plan proven?", "proof", "SCIP"),
    Headline("And on a large feeder whose voltage limit binds?", "hard_feeders", "--v-min 0.997"),
    Headline("And for a year of hours on 2,000 buses?", "hard_feeders", "feeder2000"),
    Headline("How fast is a year of power flows?", "profiles", "All of `flow`"),
    Headline("How long does a hosting map of 8,500 nodes take?", "feeder_studies", "`hosting` of all of `ieee8500`"),
    Headline("How quickly is a solar and battery investment proven?", "investment", "over a day, proven"),
    Headline("How quickly are the best switches proven?", "switching", "SCIP"),
    Headline("How fast is unit commitment?", "pglib", "Geometric mean"),
)


def replace_suite(fresh: list[Line], suite: str, suites: tuple[str, ...]) -> None:
    """`suites` gives the order of the full table."""
    page = PAGE.read_text(encoding="utf-8")
    lines = [line for line in _lines_in(page) if line.suite != suite] + fresh
    headline_rows = []
    for question, wanted_suite, words in HEADLINES:
        line = next((line for line in lines if line.suite == wanted_suite and words in line.work), None)
        if line is not None:
            lines.remove(line)
            headline_rows.append(table_row(question, *line))
    lines.sort(key=lambda line: suites.index(line.suite))
    page = HEADLINE_TABLE.sub(lambda _: "".join(headline_rows), page, count=1)
    page = FULL_TABLE.sub(lambda _: "".join(table_row(*line) for line in lines), page, count=1)
    PAGE.write_text(page, encoding="utf-8")


def table_row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |\n"


def _lines_in(page: str) -> list[Line]:
    lines = []
    for pattern in (HEADLINE_TABLE, FULL_TABLE):
        table = pattern.search(page)
        assert table, "the page has lost a table"
        for row in table[0].splitlines():
            cells = [cell.strip() for cell in row.strip("|").split("|")]
            lines.append(Line(*cells[-len(Line._fields) :]))
    return lines
