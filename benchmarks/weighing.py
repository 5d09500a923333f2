"""The whole weighing procedure against single pandapower flows, and how DEA grows with the number of units."""

from collections.abc import Iterator

import numpy as np
import pandapower
import pandas as pd

import planner
from benchmarks.common import Row, best_seconds

FLOWS = 500


def run() -> Iterator[Row]:
    flow_s = pandapower_seconds("ieee69")
    weigh_s = best_seconds(lambda: planner.weigh("ieee69", jobs=1), 2)
    measured = f"as long as {weigh_s / flow_s:.0f} flows ({weigh_s:.2f} s, and {1000 * flow_s:.1f} ms a flow)"
    yield Row("`weigh ieee69` in one process, against pandapower", measured, f"{FLOWS} flows", weigh_s < FLOWS * flow_s)
    few_s, many_s = (_dea_seconds(units) for units in (50, 500))
    measured = f"{many_s / few_s:.0f} times as long ({many_s:.2f} and {few_s:.2f} s)"
    yield Row("`dea` on 500 units against 50", measured, "100 times", many_s <= 100 * few_s)


def pandapower_seconds(case: str) -> float:
    net = _peer_network(case)
    seconds = best_seconds(lambda: [pandapower.runpp(net) for _ in range(30)], 3) / 30
    assert abs(1000 * net.res_line["pl_mw"].sum() - planner.flow(case).loss_kw) < 1e-3
    return seconds


def _dea_seconds(units: int) -> float:
    table = pd.DataFrame(np.random.default_rng(0).uniform(1, 10, (units, 5)), columns=list("abcde")).reset_index()
    return best_seconds(lambda: planner.dea(table, inputs="a,b,c", outputs="d,e"), 1)


def _peer_network(case: str) -> pandapower.pandapowerNet:
    graph, net = planner.read_network(case), pandapower.create_empty_network()
    buses = {name: pandapower.create_bus(net, bus["base_kv"]) for name, bus in graph.nodes.items()}
    for name, bus in graph.nodes.items():
        pandapower.create_load(net, buses[name], bus["load_kw"] / 1000, bus["load_kvar"] / 1000)
        if bus["type"] == "slack":
            pandapower.create_ext_grid(net, buses[name])
    for start, end, branch in graph.edges(data=True):
        pandapower.create_line_from_parameters(net, buses[start], buses[end], 1, branch["r_ohm"], branch["x_ohm"], 0, 1)
    return net
