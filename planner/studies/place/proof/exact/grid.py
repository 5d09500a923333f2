"""The grid of sizes on which the dynamic programme works."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from planner.studies.place.proof.exact.enclosure import GENERATION, HIGH
from planner.studies.place.proof.exact.tables import table_widths
from planner.studies.place.proof.tree import Tree

# A size that is this near to a grid point, in cells, lies on it.
ROUNDING = 1e-9
FIRST_CELLS = 256
FEWEST_CELLS = 24
MOST_TABLE_ENTRIES = 30_000_000


class Grid(NamedTuple):
    """With `is_step`, sizes are whole cells. Otherwise each link is charged for the error of rounding them."""

    cell_width: float
    is_step: bool
    cell_counts: Indices  # for each position, and then for the root above all the sources


def grid_for(tree: Tree, box: Floats, units: int, max_size: float, step: float, cells: int) -> Grid:
    """About `cells` cells span the most that the box allows in all, or fewer if the tables would be too large."""
    total = min(tree.max_total, box[GENERATION, HIGH, tree.parent < 0].sum())
    most_below = np.minimum(np.append(box[GENERATION, HIGH], total), total)
    while True:
        cell_width = max(total / cells, 1e-12)
        is_step = bool(step >= cell_width)
        if is_step:
            cell_width = step
        elif max_size > cell_width:
            # With the size limit on the grid, rounding cannot step past it.
            cell_width = max_size / (max_size // cell_width)
        cell_counts = np.ceil(np.maximum(most_below, 0) / cell_width - ROUNDING).astype(np.int64) + 1
        entries = (units + 1) * table_widths(tree.parent, cell_counts).sum()
        if entries <= MOST_TABLE_ENTRIES or cells <= FEWEST_CELLS:
            return Grid(float(cell_width), is_step, cell_counts)
        cells = max(int(0.9 * cells * MOST_TABLE_ENTRIES / entries), FEWEST_CELLS)
