"""A bus whose loads follow different profiles. Its `profile` reads: homes (120 kW, 40 kvar) + shops (60 kW, 0 kvar)."""

import cmath
import re
from collections.abc import Mapping
from typing import Any

from networks.errors import Findings

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_POWER = re.compile(rf"\(\s*({_NUMBER})\s*kW\s*,\s*({_NUMBER})\s*kvar\s*\)", re.IGNORECASE)
# The parts may have been rounded for print.
ROUNDING = 1e-4


def parts_text(parts_kva: Mapping[str, complex]) -> str:
    """The `profile` of a bus, from the load that follows each profile."""
    if len(parts_kva) == 1:
        return next(iter(parts_kva))
    return " + ".join(f"{name} ({kva.real:.12g} kW, {kva.imag:.12g} kvar)" for name, kva in parts_kva.items())


def load_parts_kva(name: str, bus: Mapping[str, Any], findings: Findings) -> dict[str, complex]:
    """The load of a bus by the name of the profile that it follows. Parts with no load are left out."""
    load_kva = complex(bus["load_kw"], bus["load_kvar"])
    text = bus.get("profile", "load")
    parts_kva: dict[str, complex] = {}
    position = 0
    for power in _POWER.finditer(text):
        profile = text[position : power.start()].strip(" +")
        parts_kva[profile] = parts_kva.get(profile, 0) + complex(float(power[1]), float(power[2]))
        position = power.end()
    if not parts_kva:
        parts_kva[text] = load_kva
    total_kva = sum(parts_kva.values())
    if not cmath.isclose(total_kva, load_kva, rel_tol=ROUNDING, abs_tol=1e-6):
        findings.fault(
            f"the parts of its profile add up to {total_kva.real:g} kW and {total_kva.imag:g} kvar, "
            f"but its load is {load_kva.real:g} kW and {load_kva.imag:g} kvar",
            f"bus {name}",
        )
    return {profile: kva for profile, kva in parts_kva.items() if kva}
