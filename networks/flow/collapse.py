"""Telling a network's operating point from the collapsed solutions that its equations also have."""

import numpy as np
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Floats, Indices
from networks.flow.newton import Equations
from networks.flow.nodal import NodalModel

# A solution within both of these is taken for the operating point with no further work.
USUAL_VOLTAGE_PU = 0.9
USUAL_ANGLE_RAD = np.radians(30)
# Hardly any network runs below this, so the answer of a batched flow is checked.
DEEP_SAG_PU = 0.7


def is_usual(nodal: NodalModel, voltage: Complexes) -> bool:
    """Whether the node voltages are high, and the angles across the branches small."""
    return bool(
        np.abs(voltage).min() >= USUAL_VOLTAGE_PU and _branch_angles_rad(nodal, voltage).max() <= USUAL_ANGLE_RAD
    )


def looks_collapsed(nodal: NodalModel, kind: Indices, voltage: Complexes) -> bool:
    """Whether a branch is past the peak of its power-angle curve, or a node is on the lower half of its nose curve."""
    if _branch_angles_rad(nodal, voltage).max() > np.pi / 2:
        return True
    equations = Equations(nodal, kind, np.zeros(nodal.size, dtype=complex))
    is_low = np.abs(voltage[equations.magnitude_nodes]) < USUAL_VOLTAGE_PU
    if not is_low.any():
        return False
    # On the lower half, more reactive power lowers the voltage.
    more_reactive_power = equations.unknowns(np.zeros(nodal.size), np.ones(nodal.size))
    try:
        response = splu(equations.jacobian(voltage)).solve(more_reactive_power)
    except RuntimeError:  # a singular Jacobian, which is the point of collapse itself
        return True
    voltage_rise = response[len(equations.angle_nodes) :]
    return bool((voltage_rise[is_low] < 0).any())


def strain(nodal: NodalModel, voltage: Complexes) -> float:
    """The apparent power lost in series impedances. Of two solutions, the operating point loses less."""
    near, far = _series_voltages(nodal, voltage)
    return float(np.abs(near - far) ** 2 @ np.abs(nodal.series))


def _branch_angles_rad(nodal: NodalModel, voltage: Complexes) -> Floats:
    near, far = _series_voltages(nodal, voltage)
    return np.abs(np.angle(near * far.conj()))


def _series_voltages(nodal: NodalModel, voltage: Complexes) -> tuple[Complexes, Complexes]:
    """The voltage at each end of each branch's series impedance."""
    grid = nodal.grid
    return voltage[nodal.node[grid.start]] / grid.ratio, voltage[nodal.node[grid.end]]
