"""Buses in order of how much a kilowatt injected there changes the loss, as a table and a chart."""

import numpy as np
import pandas as pd

from planner.operation.time_series import TimeSeries
from reports.document import Chart, Table


def ranked_buses(snapshot: TimeSeries, *, formula: bool = False) -> pd.DataFrame:
    """Every bus that can take a unit, indexed by its place in the layout."""
    assert snapshot.operating_point is not None
    sensitivities = snapshot.operating_point.loss_sensitivities(formula=formula)
    frame = pd.DataFrame({"bus": snapshot.layout.buses, "sensitivity": sensitivities})[snapshot.layout.takes_units]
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
    series = ["sensitivity_kw_per_kw"]
    return Chart("ranking", "Loss sensitivity, best first", table, "bus", series, "kW of loss for each kW", "bar")
