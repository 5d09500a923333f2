"""A network under a study's conditions: its limits, its load and its periods. Every network study starts here."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from networks.any_network import AnyNetwork, load_any_network
from networks.arguments import argument, mention
from networks.errors import warnings_noted
from networks.flow.balanced import BalancedModel
from networks.flow.solve import PowerFlow
from networks.garbage import collector_paused
from networks.model import Limits, NetworkModel
from networks.opendss.network import FeederNetwork
from networks.periods import Periods, snapshot
from networks.profiles.applying import apply_profile
from networks.profiles.profile import Profile
from networks.profiles.reading import load_profile, means_own_profile
from networks.unbalanced.profiles import apply_to_feeder, own_profile
from planner.framework.checks import InputChecks
from planner.framework.options import part_of
from planner.framework.results import Violation
from planner.operation.limits import unchecked_ratings
from planner.operation.network_limits import LimitOptions, with_broken_limits_accepted, with_chosen_limits
from planner.operation.time_series import solve_base_case


@dataclass(frozen=True, kw_only=True)
class Conditions(LimitOptions):
    """The options that bear on the network itself. A study that does not offer one gets its default."""

    q_limits: bool = False
    load_scale: float = 1.0
    profile: object = None
    technology: str | None = None
    controls: str = "frozen"


@dataclass(frozen=True, kw_only=True, eq=False)
class PreparedCase:
    """Plain data. The network's files and warnings include those of the profile."""

    network: AnyNetwork
    conditions: Conditions
    profile: Profile | None
    periods: Periods
    # The sum of the active loads' sizes, before any scaling.
    nominal_load_pu: float
    # The limits that are broken with no new unit, where the study accepts those.
    accepted: tuple[Violation, ...] = ()

    @property
    def technology(self) -> str:
        """What new units follow, unless they name their own."""
        return next(iter(self.periods.outputs))

    def build_model(self) -> NetworkModel:
        if isinstance(self.network, FeederNetwork):
            from networks.opendss.model import UnbalancedModel  # its solvers are slow to import

            return UnbalancedModel(self.network, controls_act=self.conditions.controls == "active")
        return BalancedModel(PowerFlow(self.network.grid, q_limits=self.conditions.q_limits))

    def notes_on(self, limits: Limits) -> list[str]:
        """What a result must say of the limits that were moved or not checked, and of what was assumed."""
        notes = []
        if self.accepted:
            count = "One limit is" if len(self.accepted) == 1 else f"{len(self.accepted):,} limits are"
            level = "than it is now" if self.periods.is_snapshot else "than it is now in its worst period"
            notes.append(
                f"{count} already broken, and none may become worse {level}. At the worst, {self.accepted[0].message}."
            )
        if self.conditions.ignore_ratings:
            notes.append(f"Branch loading was not checked, as {mention('ignore_ratings')} asks.")
        else:
            notes += unchecked_ratings(limits)
        return [*notes, *limits.unenforced, *limits.assumptions]


def prepare_case(case: object, options: Any, checks: InputChecks, *, has_new_units: bool = True) -> PreparedCase:
    """Raises InputError if the case or the profile cannot be read. Other faults are left in `checks`.

    `has_new_units` is False where no unit would follow the technology.
    """
    conditions = part_of(options, Conditions)
    are_options_sound = not checks.faults
    network = checks.load(lambda case: load_any_network(case, q_limits=conditions.q_limits), case)
    nominal_load_pu = float(np.abs(network.layout.load.real).sum())
    if are_options_sound:
        _check_kind_of_network(network, conditions, checks)
        network = _with_load_scaled(with_chosen_limits(network, conditions, checks), conditions.load_scale)
    prepared = PreparedCase(
        network=network,
        conditions=conditions,
        profile=None,
        periods=snapshot(len(network.layout.buses)),
        nominal_load_pu=nominal_load_pu,
    )
    if conditions.profile is not None:
        prepared = _with_profile(prepared, checks, has_new_units)
    elif conditions.technology is not None:
        checks.fault(f"applies only with {mention('profile')}", argument("technology"))
    if conditions.no_worse and not checks.faults:
        with warnings_noted(prepared.network.warnings):
            base = solve_base_case(prepared.build_model(), prepared.periods)
        network = with_broken_limits_accepted(prepared.network, base)
        prepared = replace(prepared, network=network, accepted=tuple(base.violations))
    return prepared


def _check_kind_of_network(network: AnyNetwork, conditions: Conditions, checks: InputChecks) -> None:
    if isinstance(network, FeederNetwork):
        return
    if conditions.controls == "active":
        cause = f"only an OpenDSS feeder has regulators and capacitor controls, and {network.name} is not one"
        checks.fault(cause, argument("controls"))
    if conditions.max_unbalance_pct is not None:
        checks.fault(f"{network.name} is a balanced network, so it has no unbalance", argument("max_unbalance_pct"))


def _with_load_scaled(network: AnyNetwork, load_scale: float) -> AnyNetwork:
    if isinstance(network, FeederNetwork):
        return replace(network, layout=replace(network.layout, load_scale=load_scale))
    return replace(network, grid=replace(network.grid, load=network.grid.load * load_scale))


def _with_profile(case: PreparedCase, checks: InputChecks, has_new_units: bool) -> PreparedCase:
    network, conditions = case.network, case.conditions
    profile = checks.load(lambda source: _read_profile(source, case.network), conditions.profile)
    checks.warnings += profile.warnings
    technology = str(conditions.technology) if conditions.technology else None
    if isinstance(network, FeederNetwork):
        periods, columns = apply_to_feeder(profile, network.layout, technology, checks, has_new_units=has_new_units)
        network = replace(network, columns=columns)
    else:
        periods = apply_profile(profile, network, technology, checks, has_new_units=has_new_units)
    network = replace(network, files=(*network.files, *profile.files), warnings=(*network.warnings, *checks.warnings))
    conditions = replace(conditions, profile=profile)
    return replace(case, network=network, conditions=conditions, profile=profile, periods=periods)


@collector_paused()
def _read_profile(source: object, network: AnyNetwork) -> Profile:
    if isinstance(network, FeederNetwork) and means_own_profile(source):
        return own_profile(network.case.feeder)
    return load_profile(source, network.origin)
