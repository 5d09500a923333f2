"""A diagram as GeoJSON (RFC 7946): a point for each bus and a line for each branch, with its results."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

from reports import style
from reports.document import Diagram, Figures
from reports.labels import plain_value

Properties = dict[str, Any]
# These name a bus or a branch, whichever phase a row is for.
NAMING_COLUMNS = ("bus", "phase", "from_bus", "to_bus")


def geojson_bytes(diagram: Diagram) -> bytes:
    """A bus with no coordinates, and a branch to it, has its results and no geometry."""
    assert diagram.coordinates is not None
    points = [point if math.isfinite(sum(point)) else None for point in diagram.coordinates.tolist()]
    notes = _symbol_properties(diagram)
    features = [*_buses(diagram, points, notes), *_branches(diagram, points, notes)]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, allow_nan=False).encode()


def _buses(diagram: Diagram, points: Sequence[Any], notes: dict[frozenset[int], Properties]) -> Iterator[Properties]:
    for node, results in enumerate(_results(diagram.node_figures, len(diagram.nodes))):
        naming = {"element": "bus", "bus": diagram.nodes[node], "is_source": node in diagram.roots}
        geometry = {"type": "Point", "coordinates": points[node]} if points[node] else None
        yield _feature(geometry, naming | results | notes.get(frozenset([node]), {}))


def _branches(diagram: Diagram, points: Sequence[Any], notes: dict[frozenset[int], Properties]) -> Iterator[Properties]:
    edges = [*diagram.edges, *diagram.open_edges]
    for edge, results in enumerate(_results(diagram.edge_figures, len(edges))):
        start, end = edges[edge]
        naming = {
            "element": "branch",
            "from_bus": diagram.nodes[start],
            "to_bus": diagram.nodes[end],
            "is_closed": edge < len(diagram.edges),
        }
        line = [points[start], points[end]]
        geometry = {"type": "LineString", "coordinates": line} if all(line) else None
        yield _feature(geometry, naming | results | notes.get(frozenset([start, end]), {}))


def _feature(geometry: Properties | None, properties: Properties) -> Properties:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _results(figures: Figures | None, count: int) -> list[Properties]:
    """For each bus or branch. A figure of one phase is named like `v_pu_a`."""
    results: list[Properties] = [{} for _ in range(count)]
    if figures is None:
        return results
    owners = figures.rows.owners.tolist()
    endings = [f"_{phase}" if phase else "" for phase in figures.rows.phases] or [""] * len(owners)
    for column in figures.frame:
        if column in NAMING_COLUMNS:
            continue
        for owner, ending, value in zip(owners, endings, figures.frame[column], strict=True):
            if owner >= 0:
                results[owner][column + ending] = plain_value(value)
    return results


def _symbol_properties(diagram: Diagram) -> dict[frozenset[int], Properties]:
    """Such as `new_unit` and `limit_broken`, by the bus or the two buses that they are at."""
    notes: dict[frozenset[int], Properties] = {}
    for symbol in diagram.all_symbols:
        name = style.SYMBOLS[symbol.kind].title.lower().replace(" ", "_")
        here = notes.setdefault(frozenset(symbol.at), {})
        here[name] = f"{here[name]}; {symbol.label}" if name in here else symbol.label
    return notes
