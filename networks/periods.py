"""What each bus injects in each period, and a few periods to stand for many."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from networks.arrays import Complexes, Floats, Indices
from networks.batch import Change
from networks.chronology import Chronology
from networks.grid import Grid

CLUSTERS = 16
CLUSTERING_ROUNDS = 8
# The extreme periods are sought along each factor, and in this many other directions.
DIRECTIONS = 48
# A profile with no more distinct periods than this is searched as it is.
FEW_PERIODS = 48


@dataclass(frozen=True, eq=False)
class Periods:
    """In period t, part g of the load and of the generation is `factors[t, g]` times what the case gives.

    A new unit produces `outputs[technology][t]` times its size. A snapshot is one period at the case's own load.

    `hours` is the time that each period stands for, with its weight. `chronology` has the blocks and the real
    durations. It is None for periods that were picked, merged or clustered, since those have lost their order.
    """

    labels: list[str]
    hours: Floats
    factors: Floats
    loads: Complexes
    generation: Complexes
    outputs: dict[str, Floats]
    chronology: Chronology | None = None
    is_snapshot: bool = False

    def __len__(self) -> int:
        return len(self.hours)

    @property
    def shares(self) -> Floats:
        return self.hours / self.hours.sum()

    @property
    def output(self) -> Floats:
        """For a study of one technology."""
        (output,) = self.outputs.values()
        return output

    @property
    def mean_output(self) -> float:
        return float(self.shares @ self.output)

    @property
    def extra_load(self) -> Floats:
        """In each period, the active load beyond what the case gives."""
        return (self.factors - 1) @ self.loads.real.sum(axis=1)

    @property
    def extra_generation(self) -> Floats:
        return (self.factors - 1) @ self.generation.real.sum(axis=1)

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
        outputs = {name: output[rows] for name, output in self.outputs.items()}
        return replace(
            self, labels=labels, hours=self.hours[rows], factors=self.factors[rows], outputs=outputs, chronology=None
        )

    def distinct(self) -> Self:
        """Equal periods as one, in an order in which neighbours are alike."""
        _, first_rows, groups = np.unique(self._points(), axis=0, return_index=True, return_inverse=True)
        hours = np.bincount(groups.ravel(), self.hours).astype(float)
        return replace(self.only(first_rows), hours=hours)

    def extremes(self) -> Indices:
        """The periods that lie farthest out in some direction, where any limit is likely to bind."""
        if len(self) <= FEW_PERIODS:
            return np.arange(len(self))
        points = self._points()
        axes = np.eye(points.shape[1])
        other_directions = np.random.default_rng(0).standard_normal((DIRECTIONS, len(axes)))
        directions = np.vstack([axes, -axes, other_directions])
        return np.unique((points @ directions.T).argmax(axis=0))

    def reduced(self) -> Self:
        """The means of clusters of periods, which carry the hours, and the extremes, which carry none."""
        if len(self) <= FEW_PERIODS:
            return self
        centres, hours = _weighted_k_means(self._points(), self.hours)
        labels = ["a typical period"] * len(hours)
        factors, outputs = np.hsplit(centres, [self.factors.shape[1]])
        outputs_by_name = dict(zip(self.outputs, outputs.T, strict=True))
        means = replace(self, labels=labels, hours=hours, factors=factors, outputs=outputs_by_name)
        return means.watching(self.only(self.extremes()))

    def watching(self, others: "Periods") -> Self:
        """With more periods, which count only for the limits."""
        return replace(
            self,
            labels=self.labels + others.labels,
            hours=np.append(self.hours, np.zeros(len(others))),
            factors=np.vstack([self.factors, others.factors]),
            outputs={name: np.append(output, others.outputs[name]) for name, output in self.outputs.items()},
            chronology=None,
        )

    def _points(self) -> Floats:
        """A row for each period: its factors, and then the output of new units."""
        return np.column_stack([self.factors, *self.outputs.values()])


def snapshot(bus_count: int, technology: str = "firm") -> Periods:
    """One hour at the case's own load, with new units at full output."""
    no_parts = np.zeros((0, bus_count), dtype=complex)
    return Periods(
        labels=["this load level"],
        hours=np.ones(1),
        factors=np.ones((1, 0)),
        loads=no_parts,
        generation=no_parts,
        outputs={technology: np.ones(1)},
        chronology=Chronology(durations_h=np.ones(1), blocks=(range(1),)),
        is_snapshot=True,
    )


def _weighted_k_means(points: Floats, hours: Floats) -> tuple[Floats, Floats]:
    """The centre of each cluster, and the hours that it stands for. A cluster that empties is dropped."""
    centres = points[np.linspace(0, len(points) - 1, CLUSTERS).astype(int)]
    for _ in range(CLUSTERING_ROUNDS):
        # The squared distance, less a term that is the same for every centre.
        distances = (centres**2).sum(axis=1) - 2 * points @ centres.T
        membership = np.eye(len(centres))[distances.argmin(axis=1)]
        membership = membership[:, hours @ membership > 0]
        cluster_hours = hours @ membership
        centres = (membership.T * hours) @ points / cluster_hours[:, None]
    return centres, cluster_hours
