"""Pages as the sections of one HTML file, with its style, its scripts and its data inside."""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from reports.document import Block, Diagram, Facts, Heading, Page, Paragraph, Picture, Table
from reports.html.blocks import FIRST_ROWS, block_html, escaped, shown_columns, table_html
from reports.html.charts import plotly_figure
from reports.html.network import network_data

SCRIPTS = (
    "elements.js",
    "tables.js",
    "charts.js",
    "shapes.js",
    "network_canvas.js",
    "network_panels.js",
    "network.js",
    "page.js",
)
# The browser itself then refuses any request, whatever a name in the case may hold.
CONTENT_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
TEMPLATE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="{generator}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<nav aria-label="Sections">{links}</nav>
<main>
<noscript><p class="notice">To see the pictures and the whole of each table, open this file in a browser.</p></noscript>
{sections}
</main>
<script type="application/json" id="report-data">{data}</script>
{scripts}
</body>
</html>
"""


def page_bytes(pages: Sequence[Page], generator: str) -> bytes:
    body = _Body()
    sections = [body.section(page, number) for number, page in enumerate(pages)]
    scripts = [_own_file(name) for name in SCRIPTS]
    if body.data["charts"]:
        scripts.insert(0, (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8"))
    text = TEMPLATE.format(
        policy=CONTENT_POLICY,
        generator=escaped(generator),
        title=escaped(pages[0].title or pages[0].name),
        style=_own_file("page.css"),
        links="".join(f'<a href="#page-{number}">{escaped(page.name)}</a>' for number, page in enumerate(pages)),
        sections="\n".join(sections),
        # With no "<" in it, nothing in the data can end its element.
        data=json.dumps(body.data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        scripts="\n".join(f"<script>{script}</script>" for script in scripts),
    )
    return text.encode()


def _own_file(name: str) -> str:
    return (files("reports.html") / name).read_text("utf-8")


class _Body:
    """Writes the sections, and collects the data from which the scripts fill them in."""

    def __init__(self) -> None:
        self.data: dict[str, Any] = {"firstRows": FIRST_ROWS, "tables": [], "charts": [], "networks": []}
        self._pictures_shown: set[str] = set()

    def section(self, page: Page, number: int) -> str:
        pictures = [self._picture(picture) for picture in page.pictures if picture.name not in self._pictures_shown]
        blocks = _with_answer_first(page.blocks) if number == 0 else page.blocks
        opening, *groups = [self._group(group) for group in _grouped(blocks)]
        if number == 0:
            # The answer comes first and then its picture. The last group only says how to repeat the study.
            heading = f"<h1>{escaped(page.title or page.name)}</h1>"
            parts = [opening, *pictures[:1], _side_by_side(groups[:-1]), *pictures[1:], *groups[-1:]]
        else:
            heading = f"<h2>{escaped(page.name)}</h2>"
            parts = [*pictures, opening, *groups]
        return f'<section id="page-{number}">{heading}{"".join(parts)}</section>'

    def _group(self, blocks: Sequence[Block]) -> str:
        return f'<div class="group">{"".join(map(self._block, blocks))}</div>'

    def _block(self, block: Block) -> str:
        if isinstance(block, Facts):
            return f'<div class="scroller">{block_html(block)}</div>'
        if not isinstance(block, Table):
            return block_html(block)
        columns = shown_columns(block)
        table = {"columns": [column._asdict() for column in columns], "shade_positive": block.shade_positive}
        return f'<div {self._keep("tables", table)}><div class="scroller">{table_html(columns)}</div></div>'

    def _picture(self, picture: Picture) -> str:
        self._pictures_shown.add(picture.name)
        if isinstance(picture, Diagram):
            place = self._keep("networks", network_data(picture))
        else:
            place = self._keep("charts", plotly_figure(picture))
        return f"<figure><figcaption>{escaped(picture.title)}</figcaption><div {place}></div></figure>"

    def _keep(self, kind: str, content: object) -> str:
        """Returns the attribute by which a script finds the element and its data."""
        self.data[kind].append(content)
        return f'data-{kind}="{len(self.data[kind]) - 1}"'


def _with_answer_first(blocks: Sequence[Block]) -> Sequence[Block]:
    """The answer is the first strong paragraph."""
    answer = next((block for block in blocks if isinstance(block, Paragraph) and block.strong), None)
    if answer is None or not isinstance(blocks[0], Heading):
        return blocks
    return [answer, *(block for block in blocks if block is not answer)]


def _grouped(blocks: Sequence[Block]) -> list[list[Block]]:
    """What stands before any heading, and then each heading with what follows it."""
    groups: list[list[Block]] = [[]]
    for block in blocks:
        if isinstance(block, Heading):
            groups.append([])
        groups[-1].append(block)
    return groups


def _side_by_side(groups: Sequence[str]) -> str:
    return f'<div class="groups">{"".join(groups)}</div>'
