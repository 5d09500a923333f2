"""Buses in order of how much a kilowatt injected there changes the loss, as a table and a chart."""

import numpy as np
import pandas as pd

from networks.flow.sensitivity import formula_sensitivities, loss_sensitivities
from networks.flow.solve import Solution
from networks.grid import SLACK
from reports.document import Chart, Table


def ranked_buses(solution: Solution, *, formula: bool = False) -> pd.DataFrame:
    """Every bus but the sources, indexed by its place in the grid."""
    grid = solution.grid
    values = formula_sensitivities(solution) if formula else loss_sensitivities(solution).real
    frame = pd.DataFrame({"bus": grid.buses, "sensitivity": values})[grid.kind != SLACK]
    # Ties go by name, so that the order of the rows in a file does not matter.
    return frame.iloc[np.lexsort((frame["bus"].to_numpy(dtype=str), frame["sensitivity"].round(10)))]


def ranking_table(ranking: pd.DataFrame) -> Table:
    columns = {
        "rank": range(1, len(ranking) + 1),
        "bus": ranking["bus"],
        "sensitivity_kw_per_kw": ranking["sensitivity"],
    }
    return Table(pd.DataFrame(columns))


def ranking_chart(table: Table) -> Chart:
    return Chart(
        "ranking",
        "Loss sensitivity, best first",
        table,
        "bus",
        ["sensitivity_kw_per_kw"],
        "kW of loss for each kW",
        "bar",
    )
