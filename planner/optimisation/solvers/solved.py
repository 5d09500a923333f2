"""What one solve gives back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Solved:
    """`bound` is infinite if the model is proven infeasible, and minus infinity if nothing is known."""

    has_solution: bool
    bound: float
    duals: Sequence[float] = ()


INFEASIBLE = Solved(has_solution=False, bound=math.inf)
NOTHING_KNOWN = Solved(has_solution=False, bound=-math.inf)
