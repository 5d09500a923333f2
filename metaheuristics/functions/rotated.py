"""The EPPS chapter's f15 to f20: CEC 2013's definitions, with a shift and rotations that we draw from a fixed seed."""

from collections.abc import Callable

import numpy as np

from metaheuristics.functions import classic
from metaheuristics.search import Floats

SEED = 2013


def rotated_functions(dimension: int) -> tuple[Floats, dict[str, Callable[[Floats], Floats]]]:
    """The point where each is zero, and the functions by name."""
    rng = np.random.default_rng(SEED)
    centre = rng.uniform(-80, 80, dimension)
    first, second = (np.linalg.qr(rng.standard_normal((dimension, dimension)))[0] for _ in range(2))
    place = np.arange(dimension) / max(dimension - 1, 1)

    def turned(x: Floats, scale: float = 1.0) -> Floats:
        return scale * (x - centre) @ first

    def asymmetric(z: Floats) -> Floats:
        size = np.abs(z)  # a power of zero would take the library's slow path
        return np.where(z > 0, size ** (1 + 0.5 * place * np.sqrt(size)), z)

    def stretched(z: Floats, condition: float) -> Floats:
        return z * condition ** (place / 2)

    return centre, {
        "rotated-rosenbrock": lambda x: classic.rosenbrock(turned(x, 0.02048) + 1),
        "rotated-ackley": lambda x: classic.ackley(stretched(asymmetric(turned(x)), 10) @ second),
        "rotated-weierstrass": lambda x: classic.weierstrass(stretched(asymmetric(turned(x, 0.005)), 10) @ second),
        "rotated-griewank": lambda x: classic.griewank(stretched(turned(x, 6.0), 100)),
        "rotated-katsuura": lambda x: classic.katsuura(stretched(turned(x, 0.05), 100) @ second),
        "rotated-schaffer": lambda x: classic.expanded_schaffer(asymmetric(turned(x)) @ second),
    }
