"""The nodes of the branch and bound, and how a range of sizes is split."""

import math
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from networks.arrays import Floats, Indices
from planner.studies.place.proof.exact.grid import FIRST_CELLS
from planner.studies.place.proof.exact.regions import Region

# What sizing one set of sites leaves behind for bounding a region. A snapshot and a profile each have their kind.
CutType = TypeVar("CutType")


class SizeRanges(NamedTuple):
    """One set of sites, and a range for the size at each."""

    sites: Indices
    low: Floats
    high: Floats

    @property
    def widths(self) -> Floats:
        return self.high - self.low

    def split(self, best_sizes: Floats, step: float) -> tuple["SizeRanges", "SizeRanges"]:
        """Split at the best size that is farthest from a whole step, or else in the middle of the widest range."""
        unit = int(self.widths.argmax())
        end_of_first = (self.low[unit] + self.high[unit]) / 2
        if step:
            off_step = np.abs(best_sizes / step - np.rint(best_sizes / step))
            if off_step.max() > 1e-6:
                unit = int(off_step.argmax())
                end_of_first = best_sizes[unit]
            end_of_first = math.floor(end_of_first / step + 1e-9) * step
        first = SizeRanges(self.sites, self.low, self.high.copy())
        first.high[unit] = end_of_first
        second = SizeRanges(self.sites, self.low.copy(), self.high)
        second.low[unit] = min(end_of_first + step, self.high[unit])
        return first, second


@dataclass
class RegionWithCut(Generic[CutType]):
    """A region, and what its parts inherit for bounding it. `multipliers` are the best found for the limits."""

    region: Region
    cut: CutType
    cells: int = FIRST_CELLS
    multipliers: Floats | None = None


@dataclass
class Sizing(Generic[CutType]):
    """What came of sizing one set of sites. `loss` is infinite if no sizes were found that meet the limits."""

    bound: float
    loss: float
    sizes: Floats
    cut: CutType


@dataclass(order=True)
class Node(Generic[CutType]):
    """Nodes sort by their bound, and among equals the newest comes first."""

    bound: float
    serial: int
    plans: RegionWithCut[CutType] | SizeRanges = field(compare=False)
