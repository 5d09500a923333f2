"""How the loss changes with the power injected at each bus."""

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from networks.arrays import Complexes, Floats
from networks.errors import InputError
from networks.flow.newton import Equations
from networks.flow.solve import Solution
from networks.grid import SLACK


def loss_sensitivities(solution: Solution) -> Complexes:
    """By bus, from one adjoint solve: the real part is by active power, the imaginary by reactive."""
    nodal = solution.nodal
    voltage = solution.node_voltage
    equations = Equations(nodal, solution.node_kind, np.zeros_like(voltage))
    _, columns, power_by_angle, power_by_magnitude = equations.derivatives(voltage)
    by_angle = np.bincount(columns, power_by_angle.real).astype(float)
    by_magnitude = np.bincount(columns, power_by_magnitude.real).astype(float)
    in_shunts = 2 * nodal.gather(solution.grid.shunt.real) * np.abs(voltage) ** 2
    gradient = equations.unknowns(by_angle, by_magnitude - in_shunts)
    adjoint = splu(equations.jacobian(voltage)).solve(gradient, trans="T")
    sensitivity = np.zeros(nodal.size, dtype=complex)
    sensitivity[equations.angle_nodes] = adjoint[: len(equations.angle_nodes)]
    sensitivity[equations.magnitude_nodes] += 1j * adjoint[len(equations.angle_nodes) :]
    return sensitivity[nodal.node]


def formula_sensitivities(solution: Solution) -> Floats:
    """Xu 2021, Eq. 15, with R the real part of the bus impedance matrix, which is never formed."""
    nodal = solution.nodal
    grid = solution.grid
    voltage = solution.node_voltage
    # An island with no path to ground has a singular admittance matrix, so its source is grounded.
    _, island = connected_components(abs(nodal.admittance), directed=False)
    grounded = np.concatenate([np.flatnonzero(grid.shunt), grid.start[grid.charging != 0]])
    kept = np.flatnonzero((nodal.kind != SLACK) | np.isin(island, island[nodal.node[grounded]]))
    try:
        solve = splu(nodal.admittance[kept][:, kept].tocsc()).solve
    except RuntimeError as error:
        raise InputError("this network has no bus impedance matrix, so the formula does not apply") from error
    scaled = (nodal.gather(solution.injection) / voltage)[kept]
    weighted = np.zeros(nodal.size, dtype=complex)
    weighted[kept] = solve(scaled.real + 0j).real + 1j * solve(scaled.imag + 0j).real
    return 2 * (weighted / voltage.conj()).real[nodal.node]
