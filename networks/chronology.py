"""Which periods follow one another, and how long each really lasts. Storage needs both."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from networks.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Chronology:
    """Within a block, each period follows the one before. A typical day is a block, and so is a whole dated profile.

    `durations_h` leaves out the weights: an hour of a day that stands for 90 days still lasts one hour.
    """

    durations_h: Floats
    blocks: tuple[range, ...]

    @classmethod
    def split_at(cls, starts_a_block: Flags, durations_h: Floats) -> Self:
        edges = [*np.flatnonzero(starts_a_block).tolist(), len(durations_h)]
        return cls(durations_h, tuple(range(start, stop) for start, stop in pairwise(edges)))
