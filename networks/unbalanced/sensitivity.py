"""How the loss changes with a unit at each bus."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from networks.arrays import Complexes
from networks.errors import ConvergenceError
from networks.unbalanced.curves import by_parts
from networks.unbalanced.equations import Equations, group_factors
from networks.unbalanced.feeder import Scaling, with_ground
from networks.unbalanced.flow import UnbalancedSolver


def loss_sensitivities(solver: UnbalancedSolver, change: Scaling | None = None) -> Complexes:
    """By bus, from one adjoint solve: the real part is by active power, the imaginary by reactive.

    They hold with no new unit, in the base case or in the one row of `change`. A dead bus has NaN.
    """
    equations = solver.layout.equations
    active, reactive = group_factors(solver.feeder, change, 1)
    voltage = solver.solve_without_units(change).voltage[0]
    if np.isnan(voltage).any():
        raise ConvergenceError("the power flow did not converge, so the loss has no sensitivities")

    solved = equations.solved_nodes
    gradient = 2 * (equations.conductance @ voltage)[solved]
    jacobian = _jacobian(equations, voltage, active[0] + 1j * reactive[0])
    stacked = splu(jacobian).solve(np.concatenate([gradient.real, gradient.imag]), trans="T")
    real, imaginary = np.split(stacked, 2)
    adjoint = np.zeros_like(voltage)
    adjoint[solved] = real + 1j * imaginary

    nodes, counts = equations.unit_legs
    adjoint_across = np.diff(with_ground(adjoint)[nodes])[..., 0]
    voltage_across = np.diff(with_ground(voltage)[nodes])[..., 0]
    is_used = np.arange(nodes.shape[1]) < counts[:, None]
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.sum(adjoint_across / voltage_across, axis=1, where=is_used).conj() / counts


def _jacobian(equations: Equations, voltage: Complexes, by_group: Complexes) -> sparse.csc_array:
    """Of the currents drawn at the solved nodes by their voltages, real parts before imaginary."""
    legs, solved = equations.legs, equations.solved_nodes
    across = legs.across @ voltage
    nominal = by_parts(legs.admittance, by_group[legs.group])
    factors, slopes = legs.factors_and_slopes(across)
    # A leg's current moves with its voltage, and through the magnitude also with that voltage's conjugate.
    through_magnitude = by_parts(nominal, slopes) * np.abs(across) / legs.rated / 2
    direct = sparse.diags_array(by_parts(nominal, factors) + through_magnitude)
    conjugate = sparse.diags_array(through_magnitude * np.exp(2j * np.angle(across)))
    by_voltage = (equations.network + legs.across.T @ direct @ legs.across)[solved][:, solved]
    by_conjugate = sparse.csr_array(legs.across.T @ conjugate @ legs.across)[solved][:, solved]
    by_real = by_voltage + by_conjugate
    by_imaginary = 1j * (by_voltage - by_conjugate)
    return sparse.block_array([[by_real.real, by_imaginary.real], [by_real.imag, by_imaginary.imag]], format="csc")
