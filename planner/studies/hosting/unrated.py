"""Sizes that only the lack of a rating allows. They are given as "over" a size that suits the network."""

import math

import networkx as nx
import numpy as np

from networks.arrays import Flags
from networks.grid import SLACK, Grid

# Lines are built for their load, with a margin. Far above it, a size says nothing unless a rating backs it.
TIMES_THE_LOAD = 2


def credible_size_kw(grid: Grid) -> float:
    """The largest size that is shown where no rating was checked, to two significant digits."""
    load_pu = float(np.abs(grid.load.real).sum()) or 1.0
    size_kw = TIMES_THE_LOAD * load_pu * grid.base_kva
    return round(size_kw, 1 - math.floor(math.log10(size_kw)))


def has_unrated_path(grid: Grid) -> Flags:
    """For each bus, whether its power can reach a source without passing a rated branch."""
    unrated = nx.empty_graph(len(grid.buses))
    unrated.add_edges_from(zip(grid.start[~grid.is_rated].tolist(), grid.end[~grid.is_rated].tolist(), strict=True))
    reached = np.zeros(len(grid.buses), dtype=bool)
    for source in np.flatnonzero(grid.kind == SLACK).tolist():
        reached[list(nx.node_connected_component(unrated, source))] = True
    return reached


def size_in_words(size_kw: float) -> str:
    return f"{size_kw:,.0f} kW" if size_kw >= 10 else f"{size_kw:.2g} kW"


def over_in_words(credible_kw: float) -> str:
    return f"over {size_in_words(credible_kw)}; no rating given"
