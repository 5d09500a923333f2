"""A report as plain data, which each writer lays out in its own way: Excel, HTML, GeoJSON, pictures and text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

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
    """Drawn from a table, which gets a sheet of its own if no page holds it. `guides` are limits, drawn dashed.

    A chart of `paths` is a scatter whose lines break at the table's blank rows. `point_names` is a column of names.
    """

    name: str
    title: str
    table: Table
    x: str
    series: Sequence[str]
    y_title: str
    kind: Literal["line", "scatter", "points", "paths", "bar", "stack"] = "line"
    guides: Sequence[str] = ()
    point_names: str | None = None

    @property
    def has_numeric_x(self) -> bool:
        return self.kind in ("scatter", "points", "paths")

    @property
    def has_bars(self) -> bool:
        return self.kind in ("bar", "stack")


SymbolKind = Literal["unit", "battery", "capacitor", "opened", "closed", "broken"]


class Symbol(NamedTuple):
    """Something to point out in a diagram. `at` is one node, or the two ends of an edge."""

    kind: SymbolKind
    at: tuple[int, ...]
    label: str


class Rows(NamedTuple):
    """The node or the edge that each row of some figures belongs to. Where there are phases, it has a row for each.

    Edges are counted through the closed ones and on through the open ones. A row that belongs to none has -1.
    """

    owners: NDArray[np.int64]
    phases: Sequence[str] = ()


class Figures(NamedTuple):
    """What is known of a diagram's nodes or edges. Columns are named as in a `Table`."""

    frame: pd.DataFrame
    rows: Rows


@dataclass(frozen=True, eq=False)
class Layer:
    """A way to colour a diagram. Layers of one `measure` share a scale, and differ in `stage`, such as Before."""

    measure: str
    values: NDArray[np.float64]
    rows: Rows
    stage: str = ""
    is_on_edges: bool = False
    # The worst value is the darkest, and stands for all the phases.
    is_high_worse: bool = False


class Lengths(NamedTuple):
    """The length of each edge. `column` names their sums from a root, with the unit last."""

    column: str
    values: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Diagram:
    """A graph whose nodes are coloured by `values`. `marks` gives the labels of the new units at some of them.

    A page that can be explored also offers the `layers`, and shows the figures of what is pointed at.
    """

    name: str
    title: str
    nodes: Sequence[str]
    edges: Sequence[tuple[int, int]]
    roots: Sequence[int]
    values: Sequence[float]
    value_title: str
    marks: Mapping[int, str] = field(default_factory=dict)
    open_edges: Sequence[tuple[int, int]] = ()
    # For values that may span several powers of ten.
    logarithmic: bool = False
    # What an infinite value stands for. Such nodes have a colour of their own, above the scale.
    beyond_scale: str = ""
    # A row for each node: east and north, or NaN. They are degrees if the diagram `is_geographic`.
    coordinates: NDArray[np.float64] | None = None
    is_geographic: bool = False
    lengths: Lengths | None = None
    # Nodes that are drawn faintly, such as the customers of a feeder.
    minor_nodes: Sequence[int] = ()
    symbols: Sequence[Symbol] = ()
    layers: Sequence[Layer] = ()
    node_figures: Figures | None = None
    edge_figures: Figures | None = None
    # If not, it is left out of workbooks and folders of pictures.
    is_drawn_as_image: bool = True

    @property
    def all_symbols(self) -> list[Symbol]:
        units = [Symbol("unit", (node,), label) for node, label in self.marks.items()]
        return [*units, *self.symbols]

    def name_of(self, at: Sequence[int]) -> str:
        """Of one node, or of the edge between two."""
        return "-".join(self.nodes[node] for node in at)


@dataclass(frozen=True, eq=False)
class HeatMap:
    """`values` has a row for each time of day and a column for each day. It is NaN where there is no value."""

    name: str
    title: str
    days: Sequence[str]
    times: Sequence[str]
    values: NDArray[np.float64]
    value_title: str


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
Picture = Chart | Diagram | HeatMap | Timeline | Bands | Boxes


@dataclass(frozen=True)
class Page:
    name: str
    blocks: Sequence[Block]
    pictures: Sequence[Picture] = ()
    title: str = ""


def still_pictures(pictures: Sequence[Picture]) -> list[Picture]:
    """Those that a workbook or a folder of pictures holds."""
    return [picture for picture in pictures if not isinstance(picture, Diagram) or picture.is_drawn_as_image]
