"""The kinds of bus at which a study may build."""

import numpy as np

from networks.arguments import argument
from networks.arrays import Flags
from networks.errors import Findings, listed
from networks.model import Layout

# Levels such as 12.47 and 13.2 kV are told apart, and 12.5 will do for the first.
SAME_LEVEL = 0.025


def eligible_buses(layout: Layout, findings: Findings, *, three_phase: bool, level_kv: float | None) -> Flags:
    """By bus. A source or a dead bus never is."""
    is_eligible = layout.takes_units.copy()
    if three_phase:
        is_eligible &= layout.is_three_phase
        if not is_eligible.any():
            findings.fault("no bus but the source has three phases", argument("three_phase"))
    if level_kv is None or findings.faults:
        return is_eligible
    is_at_level = np.isclose(layout.base_kv, level_kv, rtol=SAME_LEVEL, atol=0)
    if not (is_eligible & is_at_level).any():
        levels_kv = np.unique(layout.base_kv[is_eligible & ~np.isnan(layout.base_kv)])
        levels = listed(dict.fromkeys(f"{kv:.4g}" for kv in levels_kv))
        known = f"between phases, the levels are {levels} kV" if levels else "the case gives no base voltages"
        findings.fault(f"no bus that may take a unit is at {level_kv:g} kV; {known}", argument("level_kv"))
    return is_eligible & is_at_level
