"""The feeder as its legs see it: first those of the devices, and then the points at which voltage is judged.

With J the currents that the legs draw beyond the devices' nominal admittances, their voltages are `open_voltage` - Z J,
and the loss is `open_loss` + 2 Re(conj(b) . J) + J* Q J. A unit injects at the first three points of its bus.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve

from networks.arrays import Complexes, Floats
from networks.opendss.model import UnbalancedModel
from networks.unbalanced import matrices, measures
from networks.unbalanced.equations import Equations
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.unbalanced.devices import DeviceCurves

ROUNDING = 4 * np.finfo(float).eps
# The limits on the currents join the ceiling on the loss with these weights, as shares of that ceiling.
CURRENT_WEIGHTS = (0.03, 0.3, 3.0, 30.0)


class NoEnclosureError(Exception):
    """Its text is the reason why there is no bound."""


class Discs(NamedTuple):
    """Each leg's voltage lies within `radius` of `centre`."""

    centre: Complexes
    radius: Floats


class Ports:
    def __init__(self, problem: Problem) -> None:
        assert isinstance(problem.model, UnbalancedModel)
        feeder = problem.model.feeder
        equations = Equations(feeder)
        self.curves = DeviceCurves(equations.legs)
        if self.curves.has_drop_out:
            raise NoEnclosureError("a ZIP load drops out at low voltage, which the bound does not cover")
        self.devices = slice(0, len(equations.legs.rated))
        self.points = slice(self.devices.stop, None)
        of_points = matrices.across([point.leg for point in feeder.points], len(feeder.nodes))
        across = sparse.vstack([equations.legs.across, of_points], format="csr")
        solved = equations.solved_nodes
        response = np.zeros(across.shape[::-1], dtype=complex)
        response[solved] = equations.factors.solve(across.T.toarray()[solved].astype(complex))
        open_nodes = equations.reference + response[:, self.devices] @ equations.reference_excess
        self.impedance = across @ response
        self.open_voltage = across @ open_nodes

        conductance = equations.conductance
        drawn = equations.drawn(feeder.series_elements, open_nodes)
        magnitudes = np.abs(open_nodes)
        self.loss_rounding = ROUNDING * float(magnitudes @ (abs(conductance) @ magnitudes))
        self.open_loss = float(np.vdot(open_nodes, drawn).real)
        self.linear = -response.conj().T @ (conductance @ open_nodes)
        quadratic = response.conj().T @ (conductance @ response)
        self.quadratic = (quadratic + quadratic.conj().T) / 2
        eigenvalues = np.linalg.eigvalsh(
            np.block([[self.quadratic, self.linear[:, None]], [self.linear.conj(), np.array([self.open_loss])]])
        )
        # How far the loss, as a form in the currents and the number 1, may fall short of being a sum of squares.
        self.concavity = max(-eigenvalues[0], 0.0) + ROUNDING * len(eigenvalues) * abs(eigenvalues[-1])

        # A rated conductor's current over its rating is `open_loading` - `loading_by_current` @ J.
        rated = measures.rated_conductors(feeder)
        limits = problem.model.limits
        in_amperes = matrices.currents_s(feeder.elements, len(feeder.nodes)) @ sparse.diags_array(feeder.node_base_v)
        of_loading = sparse.diags_array(1 / rated.rating_a) @ in_amperes[rated.conductors]
        self.open_loading = of_loading @ open_nodes
        self.loading_by_current = of_loading @ response
        self.max_loading = np.full(len(rated.conductors), np.inf)
        if limits.is_rated.any():
            self.max_loading = np.repeat(limits.max_loading[limits.is_rated], np.diff(rated.first))
            self.max_loading += ROUNDING * (abs(of_loading) @ magnitudes)

        buses = [feeder.buses[point.bus] for point in feeder.points]
        nominal = np.array([1.0 if bus.is_grounded else 3**0.5 for bus in buses])
        self.v_min = limits.v_min * nominal
        self.v_max = limits.v_max * nominal
        # [site, point]: the share of a unit's power that enters at the point.
        self.shares = np.zeros((len(problem.candidates), len(buses)))
        for site, bus in enumerate(problem.candidates):
            fed = np.flatnonzero(limits.bus_of_point == bus)[: len(feeder.buses[bus].unit_legs)]
            self.shares[site, fed] = 1 / max(len(fed), 1)
        self.power_per_size = complex(1, problem.technology.kvar_per_kw) * float(problem.horizon.distinct.output[0])
        self._find_most_currents(problem.max_total)

    def loss_at(self, currents: Complexes) -> tuple[Floats, Complexes]:
        """For each row, the loss and its gradient."""
        bent = currents @ self.quadratic.T
        return self.open_loss + (currents.conj() * (2 * self.linear + bent)).real.sum(axis=1), 2 * (self.linear + bent)

    def discs_within(self, most_loss: float) -> Discs:
        """They hold every solution that loses no more than this. Such currents lie in an ellipsoid."""
        used = np.flatnonzero(self._current_scales > 0)
        impedance = self.impedance[:, used]
        discs = Discs(self.open_voltage, self._first_radius)
        for weight in CURRENT_WEIGHTS:
            # The sum of |J / scale|^2 is at most 2: 1 for the devices, and 1 for the units.
            penalty = weight * most_loss / 2
            matrix = self.quadratic[np.ix_(used, used)] + np.diag(penalty / self._current_scales[used] ** 2)
            try:
                factor = cho_factor(matrix - self.concavity * np.eye(len(used)))
            except (np.linalg.LinAlgError, ValueError):
                continue
            centre = -cho_solve(factor, self.linear[used])
            least = self.open_loss + np.vdot(self.linear[used], centre).real - self.loss_rounding
            reach = np.einsum("kl,lk->k", impedance, cho_solve(factor, impedance.conj().T)).real
            radius = 1.001 * np.sqrt(np.abs(reach) * max(most_loss + 2 * penalty - least, 0.0)) + 1e-9
            is_smaller = radius < discs.radius
            centres = np.where(is_smaller, self.open_voltage - impedance @ centre, discs.centre)
            discs = Discs(centres, np.where(is_smaller, radius, discs.radius))
        return discs

    def _find_most_currents(self, max_total: float) -> None:
        """The lower voltage limits cap the units' currents, and the devices' curves then cap theirs."""
        is_fed = self.shares.any(axis=0)
        if not (self.v_min[is_fed] > 0).all():
            raise NoEnclosureError("on an unbalanced feeder the bound needs a lower voltage limit above zero")
        unit_scales = np.zeros(len(self.v_min))
        unit_scales[is_fed] = abs(self.power_per_size) * max_total / self.v_min[is_fed]
        magnitude = np.abs(self.impedance)
        from_units = (magnitude[:, self.points] * unit_scales).max(axis=1)
        most_excess = self.curves.most_excess()
        feedback = magnitude[self.devices, self.devices] * most_excess
        unloaded = (np.abs(self.open_voltage) + from_units)[self.devices] + 1e-9
        most_voltage = np.linalg.solve(np.eye(len(unloaded)) - feedback, unloaded)
        # A positive solution shows that the feedback dies away, so that no solution has higher voltages.
        if not ((most_voltage > 0) & (feedback @ most_voltage < most_voltage)).all():
            raise NoEnclosureError("the loads and generators respond to voltage too strongly to enclose the flows")
        self.most_device_currents = most_excess * most_voltage
        self._first_radius = from_units + magnitude[:, self.devices] @ self.most_device_currents
        device_scales = np.sqrt(self.most_device_currents * self.most_device_currents.sum())
        self._current_scales = np.append(device_scales, unit_scales)
