"""A feeder's arrays and states in branch-flow form.

Arrays are by position in the feeder, and a position also stands for the link from its parent. Values are per unit, and
are referred to the source's side of any transformer.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.flow.feeder import Feeder
from networks.grid import Grid
from networks.periods import Periods

# The bounds leave out states with a voltage below this, even where the case sets no lower limit.
LOWEST_VOLTAGE_PU = 1e-3


class State(NamedTuple):
    """One period's flows and voltages. `p` and `q` are what arrives at each position."""

    p: Floats
    q: Floats
    current_squared: Floats
    v_squared: Floats


class VoltageLimits(NamedTuple):
    """Squared. At a source, both are its set-point."""

    low: Floats
    high: Floats


class Ratings(NamedTuple):
    """One entry for each rating at each end of a branch. `link` and `end` are positions.

    A rating is |share * (S + z l) + shunt * v| <= 1 at the sending end, and the same without z l at the other.
    A rating in amperes has the root of v on the right instead.
    """

    link: Indices
    end: Indices
    share: Complexes
    shunt: Complexes
    in_amperes: Flags


def sum_below(parent: Indices, values: Complexes) -> Complexes:
    """Each position's value plus those of its whole subtree."""
    sums = values.tolist()
    parents = parent.tolist()
    for position in reversed(range(len(sums))):
        if parents[position] >= 0:
            sums[parents[position]] += sums[position]
    return np.array(sums)


def demand_by_period(feeder: Feeder, periods: Periods) -> Complexes:
    """Load less existing generation, with a row for each period."""
    factors, injections = periods.change(slice(None))
    return feeder.demand - factors @ injections[:, feeder.bus]


def voltage_limits(feeder: Feeder) -> VoltageLimits:
    grid = feeder.grid
    turns = np.abs(feeder.turns)
    low = (np.maximum(grid.v_min[feeder.bus], LOWEST_VOLTAGE_PU) / turns) ** 2
    high = (grid.v_max[feeder.bus] / turns) ** 2
    is_source = feeder.parent < 0
    set_point = np.abs(feeder.source_voltage) ** 2
    return VoltageLimits(np.where(is_source, set_point, low), np.where(is_source, set_point, high))


def highest_voltage(grid: Grid, generation: complex) -> float:
    """No voltage is higher in any tree of these branches, if all that is generated is at most `generation`."""
    if (grid.impedance.real < 0).any() or (grid.impedance.imag < 0).any():
        return np.inf
    taps = np.abs(grid.ratio)
    boosts = np.maximum(taps, 1 / taps)
    # A path has only one branch at a source.
    is_at_source = grid.is_source[grid.start] | grid.is_source[grid.end]
    boost = boosts[is_at_source].max(initial=1.0) * boosts[~is_at_source].prod()
    rise = 2 * (grid.impedance.real.sum() * generation.real + grid.impedance.imag.sum() * generation.imag)
    return float(boost * np.sqrt(grid.v_set[grid.is_source].max() ** 2 + rise))


def ratings_of(feeder: Feeder) -> Ratings:
    grid = feeder.grid
    turns = np.abs(feeder.turns)
    links, ends, shares, shunts, in_amperes = [], [], [], [], []
    for branch in np.flatnonzero(grid.is_rated):
        link = feeder.link[branch]
        to_bus = grid.end[branch]
        charging = np.conj(grid.charging[branch] / 2) * turns[feeder.position[to_bus]] ** 2
        for end in (feeder.parent[link], link):
            max_current = grid.max_current[branch] * turns[end]
            if grid.node_of_bus[feeder.bus[end]] == grid.node_of_bus[to_bus]:
                max_current *= abs(grid.ratio[branch])
            shunt = -charging if end == link else charging
            for rating, is_current in ((grid.max_power[branch], False), (max_current, True)):
                if np.isfinite(rating):
                    links.append(link)
                    ends.append(end)
                    shares.append(np.conj(feeder.share[branch]) / rating)
                    shunts.append(shunt / rating)
                    in_amperes.append(is_current)
    return Ratings(
        link=np.array(links, dtype=np.int64),
        end=np.array(ends, dtype=np.int64),
        share=np.array(shares, dtype=complex),
        shunt=np.array(shunts, dtype=complex),
        in_amperes=np.array(in_amperes, dtype=bool),
    )


def ac_state(feeder: Feeder, voltage: Complexes, injection: Complexes) -> State:
    """The state of an AC solution, given its voltage and its net injection by bus."""
    referred = voltage[feeder.bus] / feeder.turns
    drawn = feeder.shunt * referred - (injection[feeder.bus] / referred).conj()
    current = sum_below(feeder.parent, drawn)
    power = referred * current.conj()
    return State(power.real, power.imag, np.abs(current) ** 2, np.abs(referred) ** 2)
