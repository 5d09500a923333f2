"""A diagram as the data that the network view draws."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reports import style
from reports.document import Diagram, Figures, Layer, Rows, Table
from reports.html.blocks import shown_columns
from reports.labels import printable
from reports.layout import layout_of

Json = dict[str, Any]
# Stands for an infinite value, which JSON cannot hold.
BEYOND = "beyond"
# The heading of the panel already says these.
NAMING_COLUMNS = ["bus", "phase", "from_bus", "to_bus"]


def network_data(diagram: Diagram) -> Json:
    layout = layout_of(diagram)
    corner = layout.positions.min(axis=0)
    extent = float(np.ptp(layout.positions, axis=0).max()) or 1.0

    def scaled(points: NDArray[np.float64]) -> list[Any]:
        return ((points - corner) / extent).round(6).tolist()

    edges = [*diagram.edges, *diagram.open_edges]
    routes = [layout.route(*edge) for edge in edges]
    is_guessed = np.zeros(0) if diagram.coordinates is None else np.isnan(diagram.coordinates).any(axis=1)
    symbols = diagram.all_symbols
    return {
        "names": [printable(name) for name in diagram.nodes],
        "positions": scaled(layout.positions),
        "is_map": layout.is_map,
        "lanes": len(np.unique(layout.positions[:, 1])) if layout.parent else None,
        "guessed": np.flatnonzero(is_guessed).tolist(),
        "is_minor": np.isin(range(len(diagram.nodes)), diagram.minor_nodes).astype(int).tolist(),
        "roots": [int(root) for root in diagram.roots],
        "edges": [(int(start), int(end)) for start, end in edges],
        "closed_count": len(diagram.edges),
        "corners": {edge: scaled(route[1]) for edge, route in enumerate(routes) if len(route) > 2},
        "measures": _measures(diagram),
        "symbols": [
            {
                "kind": symbol.kind,
                "at": [int(node) for node in symbol.at],
                "position": scaled(place),
                "label": printable(symbol.label),
            }
            for symbol, place in zip(symbols, layout.places_of(symbols), strict=True)
        ],
        "symbol_styles": {kind: looks._asdict() for kind, looks in style.SYMBOLS.items()},
        "node_figures": _figures(diagram.node_figures),
        "edge_figures": _figures(diagram.edge_figures),
        "beyond_scale": diagram.beyond_scale,
        "beyond_colour": style.BEYOND_SCALE_COLOUR,
    }


def _figures(figures: Figures | None) -> Json | None:
    if figures is None:
        return None
    table = Table(figures.frame.drop(columns=NAMING_COLUMNS, errors="ignore"))
    return {
        "owners": figures.rows.owners.tolist(),
        "phases": [printable(phase) for phase in figures.rows.phases],
        "columns": [column._asdict() for column in shown_columns(table)],
    }


def _measures(diagram: Diagram) -> list[Json]:
    """The diagram's own values come first, unless a layer gives the same measure in more detail."""
    by_measure: dict[str, list[Layer]] = {diagram.value_title: []}
    for layer in diagram.layers:
        by_measure.setdefault(layer.measure, []).append(layer)
    if not by_measure[diagram.value_title]:
        every_node = Rows(np.arange(len(diagram.nodes)))
        by_measure[diagram.value_title] = [Layer(diagram.value_title, np.array(diagram.values, float), every_node)]
    with_values = [layers for layers in by_measure.values() if not np.isnan(layers[0].values).all()]
    return [_measure(diagram, layers) for layers in with_values]


def _measure(diagram: Diagram, layers: Sequence[Layer]) -> Json:
    first = layers[0]
    values = np.concatenate([layer.values for layer in layers])
    finite = values[np.isfinite(values)]
    ends = None
    if diagram.logarithmic and first.measure == diagram.value_title:
        ends = style.logarithmic_range(values)
    is_logarithmic = ends is not None
    if ends is None and finite.size:
        ends = style.Range(float(finite.min()), float(finite.max()))
    count = len(diagram.edges) + len(diagram.open_edges) if first.is_on_edges else len(diagram.nodes)
    return {
        "title": first.measure,
        "is_on_edges": first.is_on_edges,
        "is_high_worse": first.is_high_worse,
        "is_logarithmic": is_logarithmic,
        "scale": ends._asdict() if ends else None,
        "has_lower_values": bool(ends and finite.min() < ends.low),
        "has_higher_values": bool(ends and finite.max() > ends.high),
        "colours": style.SCALE_COLOURS[::-1] if first.is_high_worse else style.SCALE_COLOURS,
        "stages": [{"title": layer.stage, "phases": _by_phase(layer, count)} for layer in layers],
    }


def _by_phase(layer: Layer, count: int) -> list[Json]:
    """The worst of all the phases, under no name, and then each phase."""
    phases = np.array(layer.rows.phases, dtype=str)
    views = [{"title": "", "values": _worst(layer, np.ones(len(layer.values), dtype=bool), count)}]
    for phase in sorted(set(layer.rows.phases) - {""}, key=lambda phase: (len(phase), phase)):
        views.append({"title": printable(phase), "values": _worst(layer, phases == phase, count)})
    return views


def _worst(layer: Layer, is_included: NDArray[np.bool_], count: int) -> list[Any]:
    is_included = is_included & (layer.rows.owners >= 0)
    worst = np.full(count, np.nan)
    pick = np.fmax if layer.is_high_worse else np.fmin
    pick.at(worst, layer.rows.owners[is_included], layer.values[is_included])
    return [_json_value(value) for value in worst.tolist()]


def _json_value(value: float) -> float | str | None:
    if value == np.inf:
        return BEYOND
    return float(f"{value:.6g}") if np.isfinite(value) else None
