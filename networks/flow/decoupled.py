"""The fast-decoupled method in its BX form (van Amerongen 1989), which tolerates high resistance."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Indices
from networks.flow.newton import DIVERGED_PU, Equations
from networks.flow.nodal import NodalModel, two_port

MAX_ITERATIONS = 300


def fast_decoupled(
    nodal: NodalModel, kind: Indices, injection: Complexes, start: Complexes
) -> tuple[Complexes, int] | None:
    """Node voltages and the number of iterations, or None without convergence."""
    equations = Equations(nodal, kind, injection)
    angle_nodes, magnitude_nodes = equations.angle_nodes, equations.magnitude_nodes
    angle_count = len(angle_nodes)
    for_angles, for_magnitudes = _simplified_admittances(nodal)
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
        if not np.all(np.abs(voltage) < DIVERGED_PU):
            break
        active_mismatch = mismatch[:angle_count]
        voltage[angle_nodes] *= np.exp(-1j * angle_step(active_mismatch / np.abs(voltage[angle_nodes])))
        reactive_mismatch = equations.mismatch(voltage)[angle_count:]
        magnitude = np.abs(voltage[magnitude_nodes])
        voltage[magnitude_nodes] *= 1 - magnitude_step(reactive_mismatch / magnitude) / magnitude
    return None


def _simplified_admittances(nodal: NodalModel) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The matrix for the angles has no shunts or taps. That for the magnitudes has no resistance or phase shift."""
    grid = nodal.grid
    # A branch with no reactance would leave both matrices singular, so its resistance stands in.
    has_reactance = grid.impedance.imag != 0
    series = np.where(has_reactance, nodal.series, -1j * np.abs(nodal.series))
    reactance = np.where(has_reactance, grid.impedance.imag, 1)
    lossless = np.where(has_reactance & ~grid.is_switch, -1j / reactance, series)
    series_only = two_port(series, np.zeros_like(series), np.ones_like(series))
    for_angles = nodal.matrix(series_only, np.zeros_like(grid.shunt))
    for_magnitudes = nodal.matrix(two_port(lossless, grid.charging, np.abs(grid.ratio) + 0j), grid.shunt)
    return for_angles, for_magnitudes
