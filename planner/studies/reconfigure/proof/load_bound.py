"""The bound for a network in which every bus only draws power.

In a tree, let f be a link's lossless flow, z = r + jx its impedance, and c a ceiling on the squared voltage at its far
end. Let p be a floor on the sum of w f from the source to its near end. Then the loss is at least the sum of w |f|^2
for any weights with w c <= r + 2 Re(conj(z) p). The last term pays for carrying the link's own loss to it.

Only trees below the cutoff matter, and their flows lie near the mesh's. That gives c and p, which raise the weights,
which in turn narrows the flows.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices, nested
from planner.studies.reconfigure.problem.trees import NONE, Graph
from planner.studies.reconfigure.proof.mesh_flow import Mesh, add_opening_costs, least_flow, weigh_loops
from planner.studies.reconfigure.proof.relaxation import CLOSED, OPEN, Relaxation

MOST_ROUNDS = 6
# Another round is worth its time if the last one closed this share of the way to the cutoff.
WORTHWHILE = 0.2
# Added to each flow's range, against rounding.
FLOW_MARGIN = 1e-7


class Feeds(NamedTuple):
    """Working space. Feed 2e is link e from its start to its end, and feed 2e + 1 is the other way."""

    is_possible: Flags
    least_drop: Floats
    least_flow: Complexes
    # By bus.
    only_feed: Indices
    ceiling: Floats
    potential: Complexes
    is_waiting: Flags
    # By period and link.
    flows: Complexes
    freedoms: Floats

    @classmethod
    def for_graph(cls, graph: Graph, period_count: int) -> "Feeds":
        links, buses = len(graph.start), len(graph.is_source)
        return cls(
            is_possible=np.zeros(2 * links, dtype=bool),
            least_drop=np.zeros(2 * links),
            least_flow=np.zeros(2 * links, dtype=complex),
            only_feed=np.zeros(buses, dtype=np.int64),
            ceiling=np.zeros(buses),
            potential=np.zeros(buses, dtype=complex),
            is_waiting=np.zeros(buses, dtype=bool),
            flows=np.zeros((period_count, links), dtype=complex),
            freedoms=np.zeros((period_count, links)),
        )


@nested
def load_bound(
    graph: Graph,
    relaxation: Relaxation,
    mesh: Mesh,
    feeds: Feeds,
    loops: int,
    decided: Indices,
    weights: Floats,
    opening_costs: Floats,
    cutoff: float,
) -> float:
    """Raises `weights`, which are by period and link, fills `opening_costs`, and closes links too dear to open."""
    bound = -np.inf
    for rounds in range(MOST_ROUNDS):
        before = bound
        bound = 0.0
        for link in range(len(decided)):
            opening_costs[link] = 0.0
        for period in range(len(weights)):
            share = relaxation.shares[period]
            weigh_loops(mesh, loops, weights[period])
            bound += share * least_flow(graph, mesh, loops, weights[period], relaxation.demand[period])
            add_opening_costs(mesh, share, opening_costs)
            for link in range(len(decided)):
                feeds.flows[period, link] = mesh.flow[link]
                feeds.freedoms[period, link] = mesh.freedom[link]
        slack = cutoff - bound
        if not slack > 0:
            break
        for link in range(len(decided)):
            if decided[link] != OPEN and (opening_costs[link] > slack or mesh.freedom[link] == 0):
                decided[link] = CLOSED
        if rounds == MOST_ROUNDS - 1 or bound - before < WORTHWHILE * slack:
            break
        for period in range(len(weights)):
            _limit_feeds(graph, relaxation, feeds, decided, period, slack / relaxation.shares[period])
            if not _follow_feeds(graph, relaxation, mesh, feeds, weights[period]):
                return np.inf
            _raise_weights(graph, relaxation, feeds, weights[period])
    return bound


@nested
def _ends(graph: Graph, feed: int) -> tuple[int, int]:
    link = feed // 2
    if feed % 2:
        return graph.end[link], graph.start[link]
    return graph.start[link], graph.end[link]


@nested
def _limit_feeds(
    graph: Graph, relaxation: Relaxation, feeds: Feeds, decided: Indices, period: int, slack: float
) -> None:
    """Which way each link can feed, and the least that it then carries and drops."""
    for bus in range(len(feeds.only_feed)):
        feeds.only_feed[bus] = NONE
    for link in range(len(decided)):
        z = relaxation.impedance[link]
        radius = np.sqrt(slack * feeds.freedoms[period, link]) + FLOW_MARGIN
        drop_range = np.sqrt(z.real**2 + z.imag**2) * radius
        for feed in range(2 * link, 2 * link + 2):
            _, far = _ends(graph, feed)
            centre = -feeds.flows[period, link] if feed % 2 else feeds.flows[period, link]
            own = relaxation.demand[period, far]
            shortfall_squared = max(own.real - centre.real, 0.0) ** 2 + max(own.imag - centre.imag, 0.0) ** 2
            is_overloaded = centre.real**2 + centre.imag**2 > (relaxation.max_flow[link] + radius) ** 2
            is_ruled_out = shortfall_squared > radius**2 or is_overloaded
            feeds.is_possible[feed] = not (decided[link] == OPEN or graph.is_source[far] or is_ruled_out)
            least = complex(max(centre.real - radius, own.real), max(centre.imag - radius, own.imag))
            feeds.least_flow[feed] = least
            by_parts = z.real * least.real + z.imag * least.imag
            feeds.least_drop[feed] = 2 * max(by_parts, z.real * centre.real + z.imag * centre.imag - drop_range)
        for feed in range(2 * link, 2 * link + 2):
            if decided[link] == CLOSED and not feeds.is_possible[feed ^ 1]:
                _, far = _ends(graph, feed)
                # A bus that two links must feed cannot be fed at all.
                feeds.only_feed[far] = feed if feeds.only_feed[far] == NONE else len(feeds.is_possible)
    for feed in range(len(feeds.is_possible)):
        _, far = _ends(graph, feed)
        if feeds.only_feed[far] != NONE and feeds.only_feed[far] != feed:
            feeds.is_possible[feed] = False


@nested
def _follow_feeds(graph: Graph, relaxation: Relaxation, mesh: Mesh, feeds: Feeds, weights: Floats) -> bool:
    """Each bus's ceiling and potential, over all the paths that can feed it. False if some bus has none."""
    for bus in range(len(feeds.ceiling)):
        is_source = graph.is_source[bus]
        feeds.is_waiting[bus] = is_source
        feeds.ceiling[bus] = relaxation.v_high[bus] if is_source else -np.inf
        feeds.potential[bus] = 0j if is_source else complex(np.inf, np.inf)
    has_changed = True
    while has_changed:
        has_changed = False
        for near in mesh.tree.order:
            if not feeds.is_waiting[near]:
                continue
            feeds.is_waiting[near] = False
            for place in range(graph.first[near], graph.first[near + 1]):
                link = graph.incident[place]
                feed = 2 * link if graph.start[link] == near else 2 * link + 1
                far = graph.start[link] + graph.end[link] - near
                ceiling = min(feeds.ceiling[near] - feeds.least_drop[feed], relaxation.v_high[far])
                if not feeds.is_possible[feed] or ceiling < relaxation.v_low[far]:
                    continue
                potential = feeds.potential[near] + feeds.least_flow[feed] * weights[link]
                known = feeds.potential[far]
                if ceiling > feeds.ceiling[far] or potential.real < known.real or potential.imag < known.imag:
                    feeds.ceiling[far] = max(ceiling, feeds.ceiling[far])
                    feeds.potential[far] = complex(min(potential.real, known.real), min(potential.imag, known.imag))
                    feeds.is_waiting[far] = True
                    has_changed = True
    for bus in range(len(feeds.ceiling)):  # noqa: SIM110, since numba compiles no generator
        if feeds.ceiling[bus] == -np.inf:
            return False
    return True


@nested
def _raise_weights(graph: Graph, relaxation: Relaxation, feeds: Feeds, weights: Floats) -> None:
    for link in range(len(weights)):
        z = relaxation.impedance[link]
        allowed = np.inf
        for feed in range(2 * link, 2 * link + 2):
            near, far = _ends(graph, feed)
            ceiling = min(feeds.ceiling[near] - feeds.least_drop[feed], feeds.ceiling[far])
            if feeds.is_possible[feed] and ceiling >= relaxation.v_low[far]:
                potential = feeds.potential[near]
                allowed = min(allowed, (z.real + 2 * (z.real * potential.real + z.imag * potential.imag)) / ceiling)
        if weights[link] < allowed < np.inf:
            weights[link] = allowed
