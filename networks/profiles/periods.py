"""A profile applied to a network: what each bus injects in each period, and a few periods to stand for many."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from networks.arrays import Complexes, Floats, Indices
from networks.errors import Findings, listed
from networks.flow.batch import Change
from networks.generators import scheduled_generators
from networks.grid import PQ, Grid
from networks.load_parts import load_parts_kva
from networks.profiles.profile import Profile, factor_name
from networks.reading import Network

TECHNOLOGIES = ("solar", "wind", "firm")
CLUSTERS, CLUSTERING_ROUNDS, DIRECTIONS = 16, 8, 48
# A profile with no more distinct periods than this is searched as it is.
FEW_PERIODS = 48


@dataclass(frozen=True, eq=False)
class Periods:
    """In period t, part g of the load and of the generation is `factors[t, g]` times what the case gives.

    New units produce `output[t]` times their size.
    """

    labels: list[str]
    hours: Floats
    factors: Floats
    loads: Complexes
    generation: Complexes
    output: Floats

    def __len__(self) -> int:
        return len(self.hours)

    @property
    def shares(self) -> Floats:
        return self.hours / self.hours.sum()

    def change(self, rows: Indices | slice) -> Change:
        return Change(self.factors[rows] - 1, self.generation - self.loads)

    def grid_at(self, grid: Grid, factors: Floats) -> Grid:
        return replace(
            grid,
            load=grid.load + (factors - 1) @ self.loads,
            generation=grid.generation + (factors - 1) @ self.generation,
        )

    def only(self, rows: Indices) -> Self:
        labels = [self.labels[row] for row in rows]
        return replace(
            self, labels=labels, hours=self.hours[rows], factors=self.factors[rows], output=self.output[rows]
        )

    def distinct(self) -> Self:
        """Equal periods as one, in an order in which neighbours are alike."""
        _, first, group = np.unique(self._points(), axis=0, return_index=True, return_inverse=True)
        return replace(self.only(first), hours=np.bincount(group.ravel(), self.hours).astype(float))

    def extremes(self) -> Indices:
        """The periods that lie farthest out in some direction, where any limit is likely to bind."""
        points = self._points()
        if len(self) <= FEW_PERIODS:
            return np.arange(len(self))
        axes = np.eye(points.shape[1])
        directions = np.vstack([axes, -axes, np.random.default_rng(0).standard_normal((DIRECTIONS, len(axes)))])
        return np.unique((points @ directions.T).argmax(axis=0))

    def reduced(self) -> Self:
        """The means of clusters of periods, which carry the hours, and the extremes, which carry none."""
        if len(self) <= FEW_PERIODS:
            return self
        points = self._points()
        centres = points[np.linspace(0, len(self) - 1, CLUSTERS).astype(int)]
        for _ in range(CLUSTERING_ROUNDS):
            members = np.eye(len(centres))[((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)]
            members = members[:, self.hours @ members > 0]
            hours = self.hours @ members
            centres = (members.T * self.hours) @ points / hours[:, None]
        means = replace(
            self, labels=["a typical period"] * len(hours), hours=hours, factors=centres[:, :-1], output=centres[:, -1]
        )
        return means.watching(self.only(self.extremes()))

    def watching(self, others: "Periods") -> Self:
        """With more periods, which count only for the limits."""
        return replace(
            self,
            labels=self.labels + others.labels,
            hours=np.append(self.hours, np.zeros(len(others))),
            factors=np.vstack([self.factors, others.factors]),
            output=np.append(self.output, others.output),
        )

    def _points(self) -> Floats:
        return np.column_stack([self.factors, self.output])


def one_period(grid: Grid) -> Periods:
    no_parts = np.zeros((0, len(grid.buses)), dtype=complex)
    return Periods(["this load level"], np.ones(1), np.ones((1, 0)), no_parts, no_parts, np.ones(1))


def usual_technology(profile: Profile) -> str:
    return next((name for name in TECHNOLOGIES if name in profile.factors), "firm")


def factors_named(profile: Profile, name: str, where: str, findings: Findings) -> Floats:
    known = {"firm": np.ones(len(profile.hours)), **profile.factors}
    if factor_name(name) not in known:
        findings.fault(f"the profile has no column for '{name}'; it has {listed(known)}", where)
    return known.get(factor_name(name), known["firm"])


def apply_profile(profile: Profile, network: Network, technology: str | None, findings: Findings) -> Periods:
    """A load with no profile of its own follows the column `load`, and such a generator is firm."""
    grid, first_use = network.grid, dict[str, str]()
    parts: dict[str, Complexes] = defaultdict(lambda: np.zeros((2, len(grid.buses)), dtype=complex))
    for place, name in enumerate(grid.buses):
        bus = network.graph.nodes[name]
        loads_kva = load_parts_kva(name, bus, findings)
        followers = [(followed, 0, kva / grid.base_kva) for followed, kva in loads_kva.items()]
        for unit in scheduled_generators(bus):
            q_kvar = unit.get("q_kvar", 0) if grid.kind[place] == PQ else 0
            followers.append((unit.get("profile", "firm"), 1, complex(unit.get("p_kw", 0), q_kvar) / grid.base_kva))
        for followed, side, power in followers:
            parts[factor_name(followed)][side, place] += power
            first_use.setdefault(factor_name(followed), f"bus {name}")
    if "load" in parts and "load" not in profile.factors:
        findings.warn(
            "there is no load_factor, so loads that name no profile stay as the case gives them", profile.name
        )
        del parts["load"]
    parts.pop("firm", None)
    technology = technology or usual_technology(profile)
    for name in profile.factors.keys() - {*parts, *TECHNOLOGIES, "load", factor_name(technology)}:
        findings.warn(f"no bus or generator names the profile '{name}', so it is not used", profile.name)
    factors = [factors_named(profile, name, first_use[name], findings) for name in parts]
    loads, generation = (
        np.array(list(parts.values()), dtype=complex).reshape(len(parts), 2, len(grid.buses)).transpose(1, 0, 2)
    )
    output = factors_named(profile, technology, "--technology", findings)
    by_period = np.array(factors).reshape(len(parts), len(output)).T.copy()
    return Periods(profile.labels, profile.hours, by_period, loads.copy(), generation.copy(), output)
