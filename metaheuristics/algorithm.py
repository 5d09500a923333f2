"""What an algorithm is. This stands apart from `search`, so that naming the type does not import numpy."""

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    import numpy as np

    from metaheuristics.search import Evaluator


class Algorithm(Protocol):
    """Any object with this method can be a study's `method`, or one of the `algorithms` of a comparison."""

    def run(self, evaluate: "Evaluator", rng: "np.random.Generator") -> None:
        """Search until `evaluate` ends the run, drawing every random number from `rng`."""
