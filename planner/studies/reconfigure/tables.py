"""The network before and after switching, as tables and diagrams."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from networks.arrays import Flags
from planner.operation.diagrams import with_flows, with_tables
from planner.operation.plans import Plan
from planner.operation.tables import NetworkTables, network_tables
from planner.operation.time_series import TimeSeries
from planner.studies.reconfigure.problem.definition import Configuration
from planner.studies.reconfigure.request import Study
from reports.document import Diagram, Symbol

NAMING = ["from_bus", "to_bus", "name"]
# The columns that are also shown for the network as it is given, and their names there.
COMPARED_BY_BUS = {"v_pu": "v_before_pu", "v_lowest_pu": "v_before_lowest_pu"}
COMPARED_BY_BRANCH = {"loss_kw": "loss_before_kw", "loss_kwh": "loss_before_kwh", "loading_pct": "loading_before_pct"}


def switched_tables(study: Study, chosen: Configuration, after: TimeSeries | None) -> NetworkTables:
    """The branches are all those of the case, open or closed, with the flows before beside those after."""
    network, links = study.network, study.problem.links
    before = study.problem.placement.horizon.base
    given = network_tables(network, Plan(), before)
    closed = chosen.closed(links)
    was_closed, is_closed = links.graph.is_closed[links.link_of_branch], closed[links.link_of_branch]
    positions = np.array([branch["position"] for _, _, branch in links.edges])
    branches = _all_branches(study)
    flows_before = given.branches.drop(columns=NAMING, errors="ignore").set_axis(positions[was_closed])
    if after is None:
        branches["status"] = _statuses(branches, positions[was_closed])
        return replace(given, branches=branches.join(flows_before).reset_index(drop=True))

    switched = links.network_with(network, closed)
    tables = network_tables(switched, chosen.plan, after)
    branches["status_before"] = _statuses(branches, positions[was_closed])
    branches["status"] = _statuses(branches, positions[is_closed])
    flows = tables.branches.drop(columns=NAMING, errors="ignore").set_axis(positions[is_closed])
    compared = [name for name in COMPARED_BY_BRANCH if name in flows_before]
    branches = branches.join(flows_before[compared].rename(columns=COMPARED_BY_BRANCH)).join(flows)
    buses = tables.buses.copy()
    for name, name_before in COMPARED_BY_BUS.items():
        if name in buses:
            buses.insert(list(buses).index(name), name_before, given.buses[name])
    buses = buses.rename(columns={"v_pu": "v_after_pu"})
    diagram = with_flows(replace(tables.diagram, layers=[], symbols=[]), switched, after, before)
    diagram = with_tables(diagram, switched, after, buses, tables.branches)
    return replace(tables, buses=buses, branches=branches.reset_index(drop=True), diagram=diagram)


def _all_branches(study: Study) -> pd.DataFrame:
    """Those between supplied buses, by their position in the case."""
    network = study.network
    rows: dict[int, dict[str, Any]] = {}
    for start, end, branch in network.graph.edges(data=True):
        if start in network.grid.index and end in network.grid.index:
            rows[branch["position"]] = {"from_bus": start, "to_bus": end, "name": branch.get("name")}
    return pd.DataFrame.from_dict(rows, orient="index").sort_index().dropna(axis=1, how="all")


def _statuses(branches: pd.DataFrame, closed_positions: Any) -> Any:
    return np.where(branches.index.isin(closed_positions), "closed", "open")


def switching_diagrams(study: Study, closed: Flags, final: Diagram) -> list[Diagram]:
    """The network after switching and before it. Both show the switches that are operated."""
    network, graph = study.network, study.problem.links.graph
    operated = [
        Symbol(
            "closed" if closed[link] else "opened",
            (int(graph.start[link]), int(graph.end[link])),
            "close" if closed[link] else "open",
        )
        for link in np.flatnonzero(closed != graph.is_closed)
    ]
    if not operated:
        return [final]
    given = network_tables(network, Plan(), study.problem.placement.horizon.base).diagram
    return [
        replace(final, title=f"{network.name} after switching", symbols=[*final.symbols, *operated]),
        replace(
            given, name="diagram_before", title=f"{network.name} before switching", symbols=[*given.symbols, *operated]
        ),
    ]
