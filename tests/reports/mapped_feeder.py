"""A small feeder on the globe, with a lateral and an open tie."""

import networkx as nx

SITES = {
    "Sub": (11.300, 44.500),
    "Mill": (11.312, 44.501),
    "Farm": (11.325, 44.503),
    "Dairy": (11.337, 44.502),
    "Hill": (11.314, 44.512),
}


def mapped_feeder(sites=SITES, keys=("longitude", "latitude"), **branch):
    graph = nx.MultiDiGraph(name="Valley", base_kv=11)
    graph.add_node("Sub", type="slack")
    graph.add_nodes_from(["Mill", "Farm", "Dairy", "Hill"], load_kw=500, load_kvar=200)
    for start, end in (("Sub", "Mill"), ("Mill", "Farm"), ("Farm", "Dairy"), ("Mill", "Hill")):
        graph.add_edge(start, end, **{"r_ohm": 1.5, "x_ohm": 2, "rating_kva": 4000, **branch})
    graph.add_edge("Hill", "Dairy", r_ohm=0.5, x_ohm=0.5, in_service=False)
    for bus, site in sites.items():
        graph.nodes[bus].update(zip(keys, site, strict=False))
    return graph
