"""A summary and one picture for a notebook's cell, with no script, so that they show in a saved notebook too."""

from base64 import b64encode
from collections.abc import Sequence

from reports.document import Block, Picture, Table
from reports.html.blocks import FIRST_ROWS, block_html, escaped


def notebook_html(summary: Sequence[Block], picture: Picture | None) -> str:
    parts = []
    for block in summary:
        parts.append(block_html(block))
        if isinstance(block, Table) and len(block.frame) > FIRST_ROWS:
            parts.append(f"<p>The first {FIRST_ROWS} of {len(block.frame):,} rows are shown.</p>")
    if picture is not None:
        from reports.pictures import picture_bytes  # matplotlib is slow to import

        image = b64encode(picture_bytes(picture, "png")).decode()
        title = escaped(picture.title)
        parts.append(f'<img src="data:image/png;base64,{image}" alt="{title}" style="width:760px;max-width:100%">')
    # These classes keep a notebook from reading the text between two dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
