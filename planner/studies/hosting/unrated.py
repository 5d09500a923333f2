"""Sizes that only the lack of a rating allows. They are given as "over" a size that suits the network."""

import math

import networkx as nx
import numpy as np

from networks.arrays import Flags
from networks.model import Layout, Limits

# Lines are built for their load, with a margin. Far above it, a size says nothing unless a rating backs it.
TIMES_THE_LOAD = 2


def credible_size_kw(load_pu: float, base_kva: float) -> float:
    """The largest size that is shown where no rating was checked, to two significant digits."""
    size_kw = TIMES_THE_LOAD * (load_pu or 1.0) * base_kva
    return round(size_kw, 1 - math.floor(math.log10(size_kw)))


def has_unrated_path(layout: Layout, limits: Limits) -> Flags:
    """For each bus, whether its power can reach a source without passing a rated branch."""
    unrated = nx.empty_graph(len(layout.buses))
    unrated.add_edges_from(
        zip(layout.start[~limits.is_rated].tolist(), layout.end[~limits.is_rated].tolist(), strict=True)
    )
    reached = np.zeros(len(layout.buses), dtype=bool)
    for source in np.flatnonzero(layout.is_source).tolist():
        reached[list(nx.node_connected_component(unrated, source))] = True
    return reached


def size_in_words(size_kw: float) -> str:
    return f"{size_kw:,.0f} kW" if size_kw >= 10 else f"{size_kw:.2g} kW"


def over_in_words(credible_kw: float) -> str:
    return f"over {size_in_words(credible_kw)}; no rating given"
