"""A plan as a script that users redirect after their own master."""

from collections.abc import Sequence

from networks.errors import InputError
from networks.opendss.records import BASE_CASE_OPTIONS, UnitLeg
from networks.unbalanced.feeder import GROUND, Capacitor, Feeder


def plan_script(feeder: Feeder, sites: Sequence[int], power_kva: Sequence[complex], controls_act: bool = False) -> str:
    """A unit at each of the buses `sites`. The script ends with the solve that gives the reported loss."""
    lines = [
        f"! New units for {' '.join(feeder.name.split())}. Redirect this file after the feeder's master.",
        "",
        "! The base case, in which the controls settle.",
        f"Set {BASE_CASE_OPTIONS}",
        "Solve",
    ]
    if feeder.controls.can_act:
        lines += ["", "! Where the regulators and capacitors stood in Planner's base case."]
    for regulator in feeder.controls.regulators:
        lines.append(f'Edit "Transformer.{regulator.transformer}" Wdg={regulator.winding} Tap={regulator.ratio:.12g}')
    for capacitor in feeder.controls.capacitors:
        if capacitor.is_controlled:
            lines += capacitor_commands(capacitor)

    taken = {device.name for device in feeder.devices}
    for number, (site, power) in enumerate(zip(sites, power_kva, strict=True), start=1):
        bus = feeder.buses[site]
        lines += ["", f"! {power.real:,.1f} kW and {power.imag:,.1f} kvar at bus {bus.name}, at any voltage."]
        for leg in unit_legs(feeder, site, complex(power)):
            name = f"planner_{number}_{leg.terminals.replace('.', '_')}"
            while f"generator.{name}" in taken:
                name += "_new"
            lines.append(
                f'New "Generator.{name}" Phases=1 Bus1="{leg.terminals}" kV={leg.kv:.6g} kW={leg.power_kva.real:.12g} '
                f"kvar={leg.power_kva.imag:.12g} Model=1 Status=Fixed VMinpu=0.01 VMaxpu=100"
            )
    if controls_act:
        lines += ["", "Set ControlMode=Static", "Solve"]
    else:
        lines += ["", "! The plan was made with the controls frozen. Take out the next line to let them act."]
        lines += ["Set ControlMode=Off", "Solve"]
    return "\n".join(lines) + "\n"


def unit_legs(feeder: Feeder, site: int, power_kva: complex) -> list[UnitLeg]:
    bus = feeder.buses[site]
    if not bus.nodes:
        raise InputError(f"bus {bus.name} has no live phase, so it cannot take a unit")
    legs = []
    for leg in bus.unit_legs:
        start, end = (0 if node == GROUND else feeder.nodes[node].number for node in leg)
        legs.append(UnitLeg(f"{bus.name}.{start}.{end}", bus.leg_kv, power_kva / len(bus.unit_legs)))
    return legs


def capacitor_commands(capacitor: Capacitor) -> list[str]:
    """A control switches both the steps and the terminal."""
    name = f'"Capacitor.{capacitor.name}"'
    states = " ".join(str(int(step)) for step in capacitor.steps)
    return [f"{'Close' if capacitor.is_closed else 'Open'} {name} 1", f"Edit {name} States=[{states}]"]
