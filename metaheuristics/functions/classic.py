"""Classic test functions. Each takes a batch, with one point in each row."""

import numpy as np

from metaheuristics.compiling import compiled
from metaheuristics.search import Floats

SCHWEFEL_BEST = -418.98288727243374
FM_TARGET = np.array([[1.0, 5.0, -1.5, 4.8, 2.0, 4.9]])


def _index(x: Floats) -> Floats:
    return np.arange(1.0, x.shape[1] + 1)


def sphere(x: Floats) -> Floats:
    return (x * x).sum(axis=1)


def schwefel_222(x: Floats) -> Floats:
    return np.abs(x).sum(axis=1) + np.abs(x).prod(axis=1)


def schwefel_12(x: Floats) -> Floats:
    return sphere(x.cumsum(axis=1))


def dixon_price(x: Floats) -> Floats:
    return (x[:, 0] - 1) ** 2 + (2 * x[:, 1:] ** 2 - x[:, :-1]) ** 2 @ _index(x)[1:]


def step(x: Floats) -> Floats:
    return sphere(np.floor(x + 0.5))


def quartic(x: Floats) -> Floats:
    return (x * x) ** 2 @ _index(x)


def sum_squares(x: Floats) -> Floats:
    return (x * x) @ _index(x)


def rosenbrock(x: Floats) -> Floats:
    return 100 * sphere(x[:, :-1] ** 2 - x[:, 1:]) + sphere(x[:, :-1] - 1)


def schwefel(x: Floats) -> Floats:
    return -(x * np.sin(np.sqrt(np.abs(x)))).sum(axis=1)


def rastrigin(x: Floats) -> Floats:
    return (x * x - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=1)


def ackley(x: Floats) -> Floats:
    return 20 - 20 * np.exp(-0.2 * np.sqrt((x * x).mean(axis=1))) + np.e - np.exp(np.cos(2 * np.pi * x).mean(axis=1))


def griewank(x: Floats) -> Floats:
    return sphere(x) / 4000 - np.cos(x / np.sqrt(_index(x))).prod(axis=1) + 1


def _walls(x: Floats, edge: float) -> Floats:
    return 100 * sphere(np.maximum(np.abs(x) - edge, 0) ** 2)


def penalised_1(x: Floats) -> Floats:
    y = (x + 1) / 4
    ripples = 10 * np.sin(np.pi * (y + 1)) ** 2
    middle = (y[:, :-1] ** 2 * (1 + ripples[:, 1:])).sum(axis=1)
    last = y[:, -1] ** 2
    return np.pi / x.shape[1] * (ripples[:, 0] + middle + last) + _walls(x, 10)


def penalised_2(x: Floats) -> Floats:
    ripples = np.sin(3 * np.pi * x) ** 2
    middle = ((x[:, :-1] - 1) ** 2 * (1 + ripples[:, 1:])).sum(axis=1)
    last = (x[:, -1] - 1) ** 2 * (1 + np.sin(2 * np.pi * x[:, -1]) ** 2)
    return 0.1 * (ripples[:, 0] + middle + last) + _walls(x, 5)


def weierstrass(x: Floats) -> Floats:
    # Cubing a unit complex number triples its angle, which is far quicker than 21 cosines of huge arguments.
    wave = np.exp(2j * np.pi * (x + 0.5))
    total = np.zeros(x.shape)
    for k in range(21):
        total += 0.5**k * (wave.real + 1)
        wave = wave * wave * wave
    return total.sum(axis=1)


def katsuura(x: Floats) -> Floats:
    n = x.shape[1]
    roughness = np.zeros(x.shape)
    _add_roughness(x.ravel(), roughness.reshape(-1))
    return 10 / n**2 * (((1 + _index(x) * roughness) ** (10 / n**1.2)).prod(axis=1) - 1)


@compiled
def _add_roughness(values: Floats, roughness: Floats) -> None:
    """Each value's distance to the nearest half, plus that to the nearest quarter, and so on for 32 halvings."""
    spacing = 1.0
    for _ in range(32):
        spacing /= 2
        per_unit = 1 / spacing
        for place in range(len(values)):
            scaled = values[place] * per_unit
            roughness[place] += abs(scaled - np.rint(scaled)) * spacing


def expanded_schaffer(x: Floats) -> Floats:
    squared = x * x + np.roll(x, -1, axis=1) ** 2
    return (0.5 + (np.sin(np.sqrt(squared)) ** 2 - 0.5) / (1 + 0.001 * squared) ** 2).sum(axis=1)


def peaks(points: Floats) -> Floats:
    x, y = points.T
    hills = 3 * (1 - x) ** 2 * np.exp(-(x**2) - (y + 1) ** 2) - np.exp(-((x + 1) ** 2) - y**2) / 3
    return hills - 10 * (x / 5 - x**3 - y**5) * np.exp(-(x**2) - y**2)


def _wave(x: Floats) -> Floats:
    phase = np.arange(101) * 2 * np.pi / 100
    a1, w1, a2, w2, a3, w3 = x.T[:, :, None]
    return a1 * np.sin(w1 * phase + a2 * np.sin(w2 * phase + a3 * np.sin(w3 * phase)))


_FM_WAVE = _wave(FM_TARGET)


def fm_synthesiser(x: Floats) -> Floats:
    """Problem 1 of CEC 2011."""
    return sphere(_wave(x) - _FM_WAVE)
