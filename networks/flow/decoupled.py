"""The fast-decoupled method in its BX form (van Amerongen 1989), which tolerates high resistance."""

import numpy as np
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Indices
from networks.flow.newton import Equations
from networks.flow.nodal import NodalModel, two_port

MAX_ITERATIONS = 300


def fast_decoupled(
    nodal: NodalModel, kind: Indices, injection: Complexes, start: Complexes
) -> tuple[Complexes, int] | None:
    """Node voltages and the number of iterations, or None without convergence."""
    equations = Equations(nodal, kind, injection)
    angle_nodes, magnitude_nodes, split = (equations.angle_nodes, equations.magnitude_nodes, len(equations.angle_nodes))
    grid = nodal.grid
    # A branch with no reactance would leave both matrices singular, so its resistance stands in.
    has_reactance = grid.impedance.imag != 0
    series = np.where(has_reactance, nodal.series, -1j * np.abs(nodal.series))
    lossless = np.where(has_reactance & ~grid.is_switch, -1j / np.where(has_reactance, grid.impedance.imag, 1), series)
    for_angles = nodal.matrix(two_port(series, 0 * series, 1 + 0 * series), 0 * grid.shunt)
    for_magnitudes = nodal.matrix(two_port(lossless, grid.charging, np.abs(grid.ratio) + 0j), grid.shunt)
    try:
        angle_step = splu(-for_angles[angle_nodes][:, angle_nodes].imag.tocsc()).solve
        magnitude_step = splu(-for_magnitudes[magnitude_nodes][:, magnitude_nodes].imag.tocsc()).solve
    except RuntimeError:  # a singular matrix
        return None
    voltage = start.copy()
    for iteration in range(MAX_ITERATIONS):
        mismatch = equations.mismatch(voltage)
        if equations.balanced(mismatch):
            return voltage, iteration
        if not np.all(np.abs(voltage) < 1e3):
            break
        voltage[angle_nodes] *= np.exp(-1j * angle_step(mismatch[:split] / np.abs(voltage[angle_nodes])))
        magnitude = np.abs(voltage[magnitude_nodes])
        voltage[magnitude_nodes] *= 1 - magnitude_step(equations.mismatch(voltage)[split:] / magnitude) / magnitude
    return None
