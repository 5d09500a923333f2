"""A network under a study's conditions: its limits, its load and its periods. Every network study starts here."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from networks.arguments import argument, mention
from networks.flow.balanced import BalancedModel
from networks.flow.solve import PowerFlow
from networks.grid import Grid
from networks.model import NetworkModel
from networks.periods import Periods, snapshot
from networks.profiles.applying import apply_profile
from networks.profiles.profile import Profile
from networks.profiles.reading import load_profile
from networks.reading import Network, load_network
from planner.framework.checks import InputChecks
from planner.framework.options import part_of


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The options that bear on the network itself. A study that does not offer one gets its default."""

    v_min: float | None = None
    v_max: float | None = None
    q_limits: bool = False
    load_scale: float = 1.0
    profile: object = None
    technology: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class PreparedCase:
    """Plain data. The network's files and warnings include those of the profile."""

    network: Network
    conditions: Conditions
    profile: Profile | None
    periods: Periods
    # The sum of the active loads' sizes, before any scaling.
    nominal_load_pu: float

    @property
    def technology(self) -> str:
        """What new units follow, unless they name their own."""
        return next(iter(self.periods.outputs))

    def build_model(self) -> NetworkModel:
        return BalancedModel(PowerFlow(self.network.grid, q_limits=self.conditions.q_limits))


def prepare_case(case: object, options: Any, checks: InputChecks, *, has_new_units: bool = True) -> PreparedCase:
    """Raises InputError if the case or the profile cannot be read. Other faults are left in `checks`.

    `has_new_units` is False where no unit would follow the technology.
    """
    conditions = part_of(options, Conditions)
    are_options_sound = not checks.faults
    network = checks.load(lambda case: load_network(case, q_limits=conditions.q_limits), case)
    nominal_load_pu = float(np.abs(network.grid.load.real).sum())
    if are_options_sound:
        grid = _with_voltage_limits(network.grid, conditions, checks)
        network = replace(network, grid=replace(grid, load=grid.load * conditions.load_scale))
    profile, periods = None, snapshot(len(network.grid.buses))
    if conditions.profile is not None:
        profile = checks.load(lambda source: load_profile(source, network.origin), conditions.profile)
        checks.warnings += profile.warnings
        technology = str(conditions.technology) if conditions.technology else None
        periods = apply_profile(profile, network, technology, checks, has_new_units=has_new_units)
        files = (*network.files, *profile.files)
        network = replace(network, files=files, warnings=(*network.warnings, *checks.warnings))
    elif conditions.technology is not None:
        checks.fault(f"applies only with {mention('profile')}", argument("technology"))
    return PreparedCase(
        network=network,
        conditions=replace(conditions, profile=profile),
        profile=profile,
        periods=periods,
        nominal_load_pu=nominal_load_pu,
    )


def _with_voltage_limits(grid: Grid, conditions: Conditions, checks: InputChecks) -> Grid:
    v_min, v_max = grid.v_min, grid.v_max
    if conditions.v_min is not None:
        v_min = np.full(len(grid.buses), float(conditions.v_min))
    if conditions.v_max is not None:
        v_max = np.full(len(grid.buses), float(conditions.v_max))
    # A case often pins its source with equal limits, which one new limit should not turn into a contradiction.
    is_pinned_outside = (grid.v_min == grid.v_max) & (v_min > v_max)
    if conditions.v_min is None:
        v_min = np.where(is_pinned_outside, 0.0, v_min)
    elif conditions.v_max is None:
        v_max = np.where(is_pinned_outside, 2.0, v_max)
    if (v_min > v_max).any():
        bus = int((v_min - v_max).argmax())
        cause = f"the lower voltage limit, {v_min[bus]:g} pu, is above the upper, {v_max[bus]:g} pu"
        checks.fault(cause, argument("v_max" if conditions.v_min is None else "v_min"))
    return replace(grid, v_min=v_min, v_max=v_max)
