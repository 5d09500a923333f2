"""A report as plain data, which the Excel, picture and terminal writers each lay out in their own way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from reports.labels import header, plain_value, printable, unit_suffix


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    strong: bool = False


@dataclass(frozen=True)
class Facts:
    """Labelled values. Each key is named like a column, with its unit last; a tuple fills several columns."""

    values: Mapping[str, object]
    columns: Sequence[str] = ()

    def row(self, name: str) -> list[Any]:
        """The plain values under one key."""
        value = self.values[name]
        items = value if isinstance(value, tuple) else (value,)
        return [plain_value(item) for item in items]


@dataclass(frozen=True, eq=False)
class Table:
    """Columns are named like `loss_kw`, which gives both the header and the number format.

    A `raw` table is data to be read again: it keeps its column names and all its digits.
    """

    frame: pd.DataFrame
    raw: bool = False
    notes: Mapping[str, str] = field(default_factory=dict)
    text_columns: Sequence[str] = ()
    # Headers that are users' own text, by column.
    headers: Mapping[str, str] = field(default_factory=dict)
    shade_positive: bool = False

    def header(self, name: str, *, with_unit: bool = True) -> str:
        if name in self.headers:
            unit_text = unit_suffix(name) if with_unit else ""
            return printable(self.headers[name]) + unit_text
        if self.raw:
            return name
        return header(name, with_unit=with_unit)


@dataclass(frozen=True)
class Chart:
    """Drawn from a table that stands somewhere in the report. `guides` are limits, drawn dashed."""

    name: str
    title: str
    table: Table
    x: str
    series: Sequence[str]
    y_title: str
    kind: Literal["line", "scatter", "points", "bar", "stack"] = "line"
    guides: Sequence[str] = ()

    @property
    def has_numeric_x(self) -> bool:
        return self.kind in ("scatter", "points")

    @property
    def has_bars(self) -> bool:
        return self.kind in ("bar", "stack")


@dataclass(frozen=True)
class Diagram:
    """A graph whose nodes are coloured by `values`. `marks` puts a star and a label on some of them."""

    name: str
    title: str
    nodes: Sequence[str]
    edges: Sequence[tuple[int, int]]
    roots: Sequence[int]
    values: Sequence[float]
    value_title: str
    marks: Mapping[int, str] = field(default_factory=dict)
    mark_title: str = ""
    open_edges: Sequence[tuple[int, int]] = ()
    # For values that may span several powers of ten.
    logarithmic: bool = False
    # What an infinite value stands for. Such nodes have a colour of their own, above the scale.
    beyond_scale: str = ""
    # For each node, where it lies, if that is known. With enough of them the diagram is a map.
    coordinates: Sequence[tuple[float, float] | None] = ()


@dataclass(frozen=True)
class Timeline:
    """For each named row, the periods in which it is on."""

    name: str
    title: str
    rows: Sequence[str]
    on: Sequence[Sequence[bool]]
    x_title: str


@dataclass(frozen=True)
class Bands:
    """Each series has three rows of positive values: a lower edge, a middle and an upper edge."""

    name: str
    title: str
    x: Sequence[float]
    series: Mapping[str, Any]
    x_title: str
    y_title: str


@dataclass(frozen=True)
class Boxes:
    """Box plots of positive values."""

    name: str
    title: str
    samples: Mapping[str, Sequence[float]]
    y_title: str


Block = Heading | Paragraph | Facts | Table
Picture = Chart | Diagram | Timeline | Bands | Boxes


@dataclass(frozen=True)
class Page:
    name: str
    blocks: Sequence[Block]
    pictures: Sequence[Picture] = ()
    title: str = ""
