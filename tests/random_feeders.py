"""Small random feeders, and a brute-force placement that shares no code with the product."""

from itertools import combinations, product

import networkx as nx
import numpy as np

KV, MVA = 10.0, 1.0


def random_feeder(rng, size):
    """Heavily loaded, with shunts, existing generation, taps, charging, switches and parallel lines by chance."""
    graph = nx.MultiDiGraph(base_mva=MVA)
    graph.add_node("0", type="slack", base_kv=KV, load_kw=0.0, load_kvar=0.0, v_set_pu=rng.uniform(0.99, 1.04))
    for bus in range(1, size):
        load_kw = rng.uniform(0, 3000 / size) * (rng.random() < 0.85)
        graph.add_node(str(bus), base_kv=KV, load_kw=load_kw, load_kvar=load_kw * rng.uniform(-0.1, 0.8))
        node = graph.nodes[str(bus)]
        if rng.random() < 0.2:
            node |= {"shunt_kvar": rng.uniform(-100, 400), "shunt_kw": rng.uniform(0, 20)}
        if rng.random() < 0.15:
            node["generators"] = [{"p_kw": rng.uniform(0, 900), "q_kvar": rng.uniform(-100, 100)}]
        ends = [str(rng.integers(max(bus - 3, 0), bus)), str(bus)][:: rng.choice([1, -1])]
        scale = 6 / size
        branch = {
            "r_pu": rng.uniform(0.002, 0.02) * scale * (rng.random() < 0.93),
            "x_pu": rng.uniform(0.001, 0.03) * scale,
        }
        if rng.random() < 0.15:
            branch |= {"b_pu": rng.uniform(0, 0.1), "g_pu": rng.uniform(0, 0.003)}
        if rng.random() < 0.12:
            branch |= {"tap": rng.uniform(0.96, 1.04), "shift_deg": rng.choice([0.0, 30.0])}
        graph.add_edge(*ends, **branch)
        if rng.random() < 0.1:
            graph.add_edge(*ends, **branch | {"r_pu": 0.02 * scale})
    return graph


class DenseFlow:
    """Fixed-point iteration on the dense bus impedance matrix. Bus 0 is the source."""

    def __init__(self, graph):
        self.graph, size = graph, len(graph)
        buses = [graph.nodes[str(bus)] for bus in range(size)]
        self.shunt = np.array([complex(bus.get("shunt_kw", 0), bus.get("shunt_kvar", 0)) for bus in buses]) / 1000
        self.injection = np.array([-complex(bus["load_kw"], bus["load_kvar"]) for bus in buses]) / 1000
        for index, bus in enumerate(buses):
            self.injection[index] += sum(complex(g["p_kw"], g["q_kvar"]) for g in bus.get("generators", [])) / 1000
        admittance, self.branches = np.diag(self.shunt), []
        for start, end, branch in graph.edges(data=True):
            series = 1 / complex(branch["r_pu"], branch["x_pu"])
            own = series + complex(branch.get("g_pu", 0), branch.get("b_pu", 0)) / 2
            ratio = branch.get("tap", 1) * np.exp(1j * np.radians(branch.get("shift_deg", 0)))
            block = np.array([[own / abs(ratio) ** 2, -series / np.conj(ratio)], [-series / ratio, own]])
            ends = [int(start), int(end)]
            admittance[np.ix_(ends, ends)] += block
            self.branches.append((ends, block, abs(ratio), branch))
        self.impedance, self.source = np.linalg.inv(admittance[1:, 1:]), buses[0]["v_set_pu"]
        self.no_load = -self.impedance @ admittance[1:, 0] * self.source

    def solve(self, added):
        """For each row of added injections: voltage magnitudes, loss in kW, and each branch's kVA and amperes."""
        power, voltage = (self.injection + added)[:, 1:], np.tile(self.no_load, (len(added), 1))
        with np.errstate(all="ignore"):
            for _ in range(80):
                previous, voltage = voltage, self.no_load + np.conj(power / voltage) @ self.impedance.T
                if not np.nanmax(np.abs(voltage - previous), initial=0) > 1e-13:
                    break
            voltage[~(np.abs(voltage - previous).max(axis=1) < 1e-10)] = np.nan
            voltage = np.column_stack([np.full(len(added), self.source), voltage])
            loss, kva, amperes = 0, [], []
            for ends, block, tap, _ in self.branches:
                current = voltage[:, ends] @ block.T
                flow = voltage[:, ends] * current.conj() * 1000
                loss = loss + flow.real.sum(axis=1)
                kva.append(np.abs(flow).max(axis=1))
                amperes.append((np.abs(current) / [1, tap]).max(axis=1) * 1000 / KV / 3**0.5)
        return np.abs(voltage), loss, np.array(kva).T, np.array(amperes).T

    def feasible_losses(self, sites, sizes_kw, options, slack=0.0):
        added = np.zeros((len(sizes_kw), len(self.graph)), dtype=complex)
        added[:, list(sites)] = sizes_kw / 1000 * complex(1, np.tan(np.arccos(options["power_factor"])))
        voltage, loss, kva, amperes = self.solve(added)
        ratings = [[branch.get(key, np.inf) for *_, branch in self.branches] for key in ("rating_kva", "rating_a")]
        meets = (voltage >= options["v_min"] - slack).all(axis=1) & (voltage <= options["v_max"] + slack).all(axis=1)
        meets &= (kva / ratings[0] <= 1 + slack).all(axis=1) & (amperes / ratings[1] <= 1 + slack).all(axis=1)
        load_kw = sum(load for _, load in self.graph.nodes(data="load_kw"))
        meets &= sizes_kw.sum(axis=1) <= options.get("max_penetration", np.inf) * load_kw + 1e-6
        return np.where(meets, loss, np.inf)


def random_study(seed, sizes=(4, 9), most_units=3):
    """A feeder and options whose limits lie near the state of some random plan, so that they often bind."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(*sizes))
    graph = random_feeder(rng, size)
    graph.nodes["1"]["load_kw"] += 50
    units = int(rng.integers(1, most_units + 1))
    options = {
        "units": units,
        "power_factor": rng.choice([1.0, 1.0, 0.9, 0.7, 0.4]),
        "max_size_kw": rng.choice([400.0, 900.0, 2000.0]),
    }
    if rng.random() < 0.5:
        options["step_kw"] = options["max_size_kw"] / rng.integers(3, 9)
    if rng.random() < 0.3:
        load_kw = sum(load for _, load in graph.nodes(data="load_kw"))
        options["max_penetration"] = max(rng.uniform(0.2, 0.9), 1.01 * options.get("step_kw", 0) / load_kw)
    flow, added = DenseFlow(graph), np.zeros((1, size), dtype=complex)
    added[0, rng.choice(np.arange(1, size), units, replace=False)] = rng.uniform(
        0, options["max_size_kw"] / 1000, units
    )
    voltage, _, kva, amperes = flow.solve(added * complex(1, np.tan(np.arccos(options["power_factor"]))))
    if np.isnan(voltage).any() or np.isnan(flow.solve(0 * added)[0]).any():
        return random_study(seed + 10**9, sizes, most_units)
    options["v_min"] = min(voltage.min() + rng.uniform(-0.004, 0.002), flow.source) if rng.random() < 0.5 else 0.8
    options["v_max"] = max(voltage.max() + rng.uniform(-0.004, 0.004), flow.source) if rng.random() < 0.5 else 1.2
    for index, (*_, branch) in enumerate(flow.branches):
        if rng.random() < 1.2 / size:
            key, reached = [("rating_kva", kva), ("rating_a", amperes)][rng.integers(2)]
            branch[key] = reached[0, index] * rng.uniform(0.97, 1.15) + 1
    return graph, options


def brute_force_kw(graph, options):
    """The least loss over every set of sites: at every step, or else on a grid that closes in on its best point."""
    flow, units, largest = DenseFlow(graph), options["units"], options["max_size_kw"]
    best = np.inf
    for sites in combinations(range(1, len(graph)), units):
        points = round(largest / options["step_kw"]) + 1 if "step_kw" in options else {1: 201, 2: 21, 3: 9}[units]
        sizes, spacing = np.array(list(product(np.linspace(0, largest, points), repeat=units))), largest / (points - 1)
        losses = flow.feasible_losses(sites, sizes, options)
        offsets = np.array(list(product(np.linspace(-1, 1, 5), repeat=units)))
        for _ in range(14 if "step_kw" not in options and losses.min() < 1.2 * best else 0):
            sizes, spacing = np.clip(sizes[losses.argmin()] + spacing * offsets, 0, largest), spacing / 2
            losses = flow.feasible_losses(sites, sizes, options)
        best = min(best, losses.min())
    return best
