"""What the runs on one problem are measured against."""

from typing import NamedTuple


class Reference(NamedTuple):
    """The best answer known, a value that none can beat, and how near to the first a run must come to succeed.

    For fronts, `front` is the one that runs are measured against, and `caveat` says why it is not exact.
    Saved runs hold these fields in this order.
    """

    objective: float | None
    bound: float | None
    tolerance: float
    front: list[list[float]] | None = None
    caveat: str = ""

    @property
    def is_proven(self) -> bool:
        if self.objective is None or self.bound is None:
            return False
        return self.objective - self.bound <= self.tolerance
