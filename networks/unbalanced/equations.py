"""A feeder's nodal equations in per unit, factorised once.

The matrix holds the elements, the sources and each device's nominal admittance. What a device draws beyond that
admittance is its excess current, on the right-hand side.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Floats, Indices
from networks.errors import InputError
from networks.unbalanced import matrices
from networks.unbalanced.curves import by_parts, curve_table, factors_and_slopes
from networks.unbalanced.feeder import GROUND, Device, Element, Feeder, Scaling, Source
from networks.unbalanced.matrices import Matrix

# A diagonal entry is the pivot unless it is this much smaller than its column's largest. That keeps factors sparse.
PIVOT_THRESHOLD = 1e-3
LEGS_OF_A_UNIT = 3
REFINEMENTS = 2


class Legs:
    """The legs of some devices, as arrays. Fixed devices are in a last group of their own."""

    def __init__(self, feeder: Feeder, devices: Sequence[Device]) -> None:
        legs = [leg for device in devices for leg in device.legs]
        owners = [device for device in devices for _ in device.legs]
        self.nodes = np.array(legs, dtype=np.int64).reshape(-1, 2)
        self.across = matrices.across(legs, len(feeder.nodes))
        base_v = feeder.node_base_v[self.nodes.max(axis=1)]
        self.rated = np.array([device.leg_kv * 1000 for device in owners]) / base_v
        power = np.array([device.drawn_kva / len(device.legs) for device in owners], dtype=complex) / feeder.base_kva
        self.admittance = power.conj() / self.rated**2
        self.curves, self.curve = curve_table([device.curve for device in owners])
        fixed = len(feeder.groups)
        self.group = np.array([fixed if device.group is None else device.group for device in owners], dtype=np.int64)

    def factors_and_slopes(self, voltage_across: Complexes) -> tuple[Complexes, Complexes]:
        return factors_and_slopes(self.curves, self.curve, np.abs(voltage_across) / self.rated)


class Equations:
    """`reference` is the voltage that answers `reference_excess`, the excess currents of the base case.

    Flows are solved as deviations from it, so that rounding in a stiff switch scales with the change alone.
    """

    def __init__(self, feeder: Feeder) -> None:
        self.feeder = feeder
        size = len(feeder.nodes)
        self.legs = Legs(feeder, feeder.devices)
        self.network = self.per_unit(matrices.admittance_s([*feeder.elements, *feeder.sources], size))
        injected = matrices.injected_a(feeder.sources, size) * feeder.node_base_v / (1000 * feeder.base_kva)
        across = self.legs.across
        matrix = Matrix(self.network + across.T @ sparse.diags_array(self.legs.admittance) @ across)
        self.solved_nodes = np.flatnonzero(matrices.reached(matrix, injected))
        try:
            self.factors = splu(
                sparse.csc_array(matrix[self.solved_nodes][:, self.solved_nodes]),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=PIVOT_THRESHOLD,
                options={"SymmetricMode": True},
            )
        except RuntimeError as error:
            raise InputError("a part of the feeder has no path to ground, so its voltage is not defined") from error

        base_across = across @ (feeder.base_voltage_v / feeder.node_base_v)
        base_factors, _ = self.legs.factors_and_slopes(base_across)
        actual = by_parts(self.legs.admittance, base_factors)
        self.reference_excess = (actual - self.legs.admittance) * base_across
        self.reference = np.zeros(size, dtype=complex)
        currents = injected - across.T @ self.reference_excess
        # The matrix's sums round a stiff switch into a small false shunt. Residuals taken by element mend that.
        for _ in range(REFINEMENTS):
            in_devices = across.T @ (self.legs.admittance * (across @ self.reference))
            residual = currents - self.drawn([*feeder.elements, *feeder.sources], self.reference) - in_devices
            self.reference[self.solved_nodes] += self.factors.solve(residual[self.solved_nodes])

    def drawn(self, elements: Sequence[Element | Source], voltage: Complexes) -> Complexes:
        """The current that the elements draw from each node, worked out for each element alone."""
        base_v = self.feeder.node_base_v
        conductors = matrices.conductors(elements, len(base_v))
        blocks = matrices.diagonal_blocks([element.admittance_s for element in elements])
        return conductors.T @ (blocks @ (conductors @ (voltage * base_v))) * base_v / (1000 * self.feeder.base_kva)

    def per_unit(self, admittance_s: Matrix) -> Matrix:
        return matrices.scaled(admittance_s, self.feeder.node_base_v / np.sqrt(1000 * self.feeder.base_kva))

    @cached_property
    def conductance(self) -> Matrix:
        """The loss is the quadratic form of this real, symmetric matrix."""
        conductance = self.per_unit(matrices.admittance_s(self.feeder.series_elements, len(self.feeder.nodes))).real
        return Matrix((conductance + conductance.T) / 2)

    @cached_property
    def unit_legs(self) -> tuple[Indices, Indices]:
        """The two nodes of each leg of a unit at each bus, and the number of legs at each bus."""
        nodes = np.full((len(self.feeder.buses), LEGS_OF_A_UNIT, 2), GROUND, dtype=np.int64)
        counts = np.zeros(len(nodes), dtype=np.int64)
        for index, bus in enumerate(self.feeder.buses):
            for leg in bus.unit_legs:
                nodes[index, counts[index]] = leg
                counts[index] += 1
        return nodes, counts


def checked_plans(feeder: Feeder, sites: Indices, power: Complexes) -> tuple[Indices, Complexes]:
    """Compiled code checks no index, and would put a unit at a dead bus nowhere."""
    sites, power = np.array(sites, dtype=np.int64, order="C"), np.array(power, dtype=complex, order="C")
    if sites.ndim != 2 or sites.shape != power.shape:
        raise ValueError("sites and power must have the same shape, with a row for each plan")
    for site in np.unique(sites[power != 0]):
        if not 0 <= site < len(feeder.buses):
            raise ValueError(f"the feeder has no bus with the index {site}")
        if not feeder.buses[site].nodes:
            raise InputError(f"bus {feeder.buses[site].name} has no live phase, so it cannot take a unit")
    sites[power == 0] = 0
    return sites, power


def group_factors(feeder: Feeder, change: Scaling | None, rows: int) -> tuple[Floats, Floats]:
    """The factors on kW and on kvar, by row and group, with a last column of ones for the fixed devices."""
    active, reactive = np.ones((2, rows, len(feeder.groups) + 1))
    if change is not None:
        active[:, :-1] = change.factors
        reactive[:, :-1] = change.factors if change.reactive is None else change.reactive
    return active, reactive
