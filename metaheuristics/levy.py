"""Lévy flights, which cuckoo search and MGSO-ACL share."""

import math

import numpy as np

from metaheuristics.search import Floats

LEVY_INDEX = 1.5


def levy_steps(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """Mantegna's method."""
    beta = LEVY_INDEX
    spread = (
        math.gamma(1 + beta)
        * math.sin(math.pi * beta / 2)
        / (math.gamma((1 + beta) / 2) * beta * 2 ** ((beta - 1) / 2))
    )
    numerator, denominator = rng.standard_normal((2, *shape))
    return spread ** (1 / beta) * numerator / (np.abs(denominator) + 1e-300) ** (1 / beta)
