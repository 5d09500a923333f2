"""Lévy flights, which cuckoo search and MGSO-ACL share."""

import math

import numpy as np

from metaheuristics.search import Floats

LEVY_INDEX = 1.5
# The standard deviation of the numerator in Mantegna's method.
SPREAD = (
    math.gamma(1 + LEVY_INDEX)
    * math.sin(math.pi * LEVY_INDEX / 2)
    / (math.gamma((1 + LEVY_INDEX) / 2) * LEVY_INDEX * 2 ** ((LEVY_INDEX - 1) / 2))
) ** (1 / LEVY_INDEX)


def levy_steps(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """Mantegna's method."""
    numerator = rng.standard_normal(shape)
    denominator = rng.standard_normal(shape)
    return SPREAD * numerator / (np.abs(denominator) + 1e-300) ** (1 / LEVY_INDEX)
