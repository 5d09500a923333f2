"""Checks on a study's input, which collect their faults so that all are listed together."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from networks.any_network import AnyNetwork
from networks.arguments import argument
from networks.errors import Findings, InputError, listed, suggestion
from networks.tables.cells import as_text
from planner.framework.common_options import Buses
from planner.framework.options import Check, check_declared

Loaded = TypeVar("Loaded")


def bus_names(buses: Buses) -> list[str] | None:
    """One bus or several, as a list of names."""
    if buses is None:
        return None
    if isinstance(buses, str) or not isinstance(buses, Iterable):
        return [as_text(buses)]
    return [as_text(bus) for bus in buses]


def column_names(given: Iterable[object] | str | None) -> list[str] | None:
    """Of columns or objectives. Unlike a bus's name, one text may list several, with commas between them."""
    if isinstance(given, str):
        return bus_names([name.strip() for name in given.split(",")])
    return bus_names(given)


class InputChecks(Findings):
    @classmethod
    def of(cls, options: Any) -> "InputChecks":
        """Begins with the checks that the options declare."""
        checks = cls()
        check_declared(options, checks)
        return checks

    def require(self, name: str, value: object, check: Check) -> None:
        """For a check that an option's declaration cannot hold."""
        cause = check(value)
        if cause:
            self.fault(cause, argument(name))

    def buses(self, name: str, names: Buses, network: AnyNetwork) -> list[int]:
        """The places in the layout of the buses that an option names."""
        index = network.layout.index
        places = []
        for bus in bus_names(names) or ():
            place = network.place_of(bus)
            if place is not None:
                places.append(place)
            elif network.has_bus(bus):
                self.fault(f"bus '{bus}' is out of service or cut off", argument(name))
            else:
                hint = "" if bus.isdigit() else suggestion(bus, index)
                self.fault(f"unknown bus '{bus}'{hint or f'; the buses are {listed(index, 8)}'}", argument(name))
        return places

    def load(self, read: Callable[[object], Loaded], case: object) -> Loaded:
        """Read the case. If it is bad, its faults are raised together with those found so far."""
        try:
            return read(case)
        except InputError as error:
            self.faults += error.faults
            self.warnings += getattr(error, "__notes__", [])
        self.raise_faults()
        raise AssertionError("an InputError always holds a fault")
