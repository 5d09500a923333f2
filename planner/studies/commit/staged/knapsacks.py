"""Each hour's demand and reserve as knapsacks, in which every unit is in exactly one state.

A unit is off, or running freely, or in one of the phases near a start or a stop that limit its output.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from networks.arrays import Floats, Indices
from planner.optimisation.solvers.sparse import PyomoArrays
from planner.studies.commit.exact.model import CommitmentFormulation
from planner.studies.commit.exact.unit_model import UnitRules


class Knapsack(NamedTuple):
    """`state_mw @ counts + signs @ amounts_mw >= needed_mw`, for the counts and the amounts of an `Hour`."""

    state_mw: Floats
    signs: Floats
    needed_mw: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Hour:
    """The counts are how many of a group's units are in each state. They are whole, and add up to the group's size.

    The amounts are the output of each cost segment and of the renewables, from zero up to `ceilings_mw @ counts`.
    In the model's columns, counts are `count_terms @ values + count_constants`, and amounts are
    `values[amount_columns] - amount_floors_mw`.
    """

    group_of_state: Indices
    group_sizes: Floats
    count_terms: sparse.csr_array
    count_constants: Floats
    amount_columns: Indices
    amount_floors_mw: Floats
    ceilings_mw: sparse.csr_array
    knapsacks: list[Knapsack]

    @cached_property
    def ceilings_by_state_mw(self) -> sparse.csr_array:
        return self.ceilings_mw.T.tocsr()


class _State(NamedTuple):
    """Its count is the constant plus the terms, each a coefficient and a variable."""

    group: int
    constant: float
    terms: list[tuple[float, Any]]
    minimum_mw: float = 0.0
    # The most above the minimum, of the output and of the output plus the reserve.
    output_mw: float = 0.0
    available_mw: float = 0.0


def hour_as_knapsacks(formulation: CommitmentFormulation, arrays: PyomoArrays, t: int) -> Hour:
    states: list[_State] = []
    amounts = []
    # For each amount, its ceiling in each state of its group.
    ceilings_mw: list[dict[int, float]] = []
    for index, group in enumerate(formulation.groups):
        own_states = dict(enumerate(_states(group, index, t), len(states)))
        states += own_states.values()
        for segment in group.segments:
            amounts.append(segment.outputs_mw[t])
            ceilings_mw.append({place: segment.band.part_of(state.output_mw) for place, state in own_states.items()})

    # The renewables are one more group, of one unit that has one state.
    problem = formulation.problem
    least_renewable_mw, most_renewable_mw = problem.renewable_range_mw[:, t]
    curtailable_mw = most_renewable_mw - least_renewable_mw
    amounts.append(formulation.model.renewable_mw[t + 1])
    ceilings_mw.append({len(states): curtailable_mw})
    states.append(_State(len(formulation.groups), 1.0, [], least_renewable_mw, curtailable_mw, curtailable_mw))

    amount_columns = arrays.places(amounts)
    count_terms = [_by_column(state.terms, arrays) for state in states]
    return Hour(
        group_of_state=np.array([state.group for state in states]),
        group_sizes=np.array([*(len(group.members) for group in formulation.groups), 1], dtype=float),
        count_terms=_matrix(count_terms, len(arrays.model.costs)),
        count_constants=np.array([state.constant for state in states]),
        amount_columns=amount_columns,
        amount_floors_mw=arrays.model.low[amount_columns],
        ceilings_mw=_matrix(ceilings_mw, len(states)),
        knapsacks=_knapsacks(states, len(amounts), problem.demand_mw[t], problem.reserve_mw[t]),
    )


def _states(group: UnitRules, index: int, t: int) -> list[_State]:
    minimum_mw = group.unit.p_min_mw
    span_mw = group.limits.span
    phases = group.phases(t)
    running_freely = [(1.0, group.on[t]), *((-1.0, phase.units) for phase in phases)]
    return [
        _State(index, len(group.members), [(-1.0, group.on[t])]),
        _State(index, 0.0, running_freely, minimum_mw, span_mw, span_mw),
        *(
            _State(index, 0.0, [(1.0, phase.units)], minimum_mw, phase.output_mw, phase.available_mw)
            for phase in phases
        ),
    ]


def _knapsacks(states: list[_State], amount_count: int, demand_mw: float, reserve_mw: float) -> list[Knapsack]:
    minimum_mw = np.array([state.minimum_mw for state in states])
    available_mw = np.array([state.available_mw for state in states])
    every_amount = np.ones(amount_count)
    enough_output = Knapsack(minimum_mw, every_amount, demand_mw)
    no_surplus = Knapsack(-minimum_mw, -every_amount, -demand_mw)
    enough_capacity = Knapsack(minimum_mw + available_mw, np.zeros(amount_count), demand_mw + reserve_mw)

    # The renewables, which come last, give no reserve.
    thermal_available_mw = np.append(available_mw[:-1], 0.0)
    thermal_amounts = np.append(every_amount[:-1], 0.0)
    enough_reserve = Knapsack(thermal_available_mw, -thermal_amounts, reserve_mw)
    return [enough_output, no_surplus, enough_capacity, enough_reserve]


def _by_column(terms: list[tuple[float, Any]], arrays: PyomoArrays) -> dict[int, float]:
    return {arrays.place(variable): coefficient for coefficient, variable in terms}


def _matrix(rows: list[dict[int, float]], width: int) -> sparse.csr_array:
    values = [value for row in rows for value in row.values()]
    columns = [column for row in rows for column in row]
    starts = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((values, columns, starts), shape=(len(rows), width), dtype=float)
