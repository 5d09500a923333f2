"""Checks on options, which collect their faults to be listed together with those of the case."""

import inspect
import math
import numbers
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, TypeVar

from metaheuristics.catalogue import make_algorithm
from metaheuristics.parameters import ParameterError
from metaheuristics.search import Algorithm
from networks.errors import Findings, InputError, listed, suggestion
from networks.reading import Network
from networks.tables.cells import as_text

Loaded = TypeVar("Loaded")
Question = TypeVar("Question")
Buses = Iterable[object] | str | int | None


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def bus_names(buses: Buses) -> list[str] | None:
    """One bus or several, as a list of names."""
    if buses is None:
        return None
    return [as_text(bus) for bus in (buses if isinstance(buses, Iterable) and not isinstance(buses, str) else [buses])]


def column_names(given: Iterable[object] | str | None) -> list[str] | None:
    """Of columns or objectives. Unlike a bus's name, one text may list several, with commas between them."""
    return bus_names([name.strip() for name in given.split(",")] if isinstance(given, str) else given)


def asked(kind: type[Question], arguments: Mapping[str, Any]) -> Question:
    """A study's question from the keywords that another function passes on."""
    known = inspect.signature(kind).parameters
    if unknown := next((name for name in arguments if name not in known), None):
        hint = suggestion(unknown, known) or f"; the study takes {', '.join(known)}"
        raise TypeError(f"unexpected keyword argument '{unknown}'{hint}")
    return kind(**arguments)


def algorithm_label(given: object) -> str:
    return given.strip() if isinstance(given, str) else type(given).__name__


def algorithm_identity(algorithm: Algorithm) -> str:
    """Its class and its plain settings, which are the same in every process."""
    settings = {
        key: value for key, value in getattr(algorithm, "__dict__", {}).items() if isinstance(value, int | float | str)
    }
    return f"{type(algorithm).__name__} {settings}"


class InputChecks(Findings):
    def number(
        self, name: str, value: object, low: float, high: float = math.inf, *, above: bool = False, whole: bool = False
    ) -> None:
        """None means that the option was not given. With `above`, `low` itself is not allowed."""
        if value is None:
            return
        kind = numbers.Integral if whole else numbers.Real
        if isinstance(value, kind) and not isinstance(value, bool):
            size = float(value)
            if low <= size <= high and abs(size) < 1e19 and not (above and size == low):
                return
        span = f"{'above' if above else 'at least'} {low:g}" + (f" and at most {high:g}" if high < math.inf else "")
        self.fault(f"must be a {'whole ' if whole else ''}number {span}, not {value!r}", flag(name))

    def choice(self, name: str, value: object, choices: Collection[str]) -> None:
        if not isinstance(value, str) or value not in choices:
            self.fault(f"'{value}' is not one of {', '.join(choices)}", flag(name))

    def algorithm(self, name: str, given: Any, others: str = "", *, fronts: bool = False) -> Algorithm | None:
        """A name with any parameters, or an object of the user's own."""
        try:
            if isinstance(given, str):
                return make_algorithm(given, fronts=fronts)
            if callable(getattr(given, "run", None)) and not isinstance(given, type):
                return given
            self.fault("an algorithm of your own is an object with a method run(evaluate, rng)", flag(name))
        except ParameterError as error:
            self.fault(str(error).replace("the algorithms ", others), flag(name))
        return None

    def buses(self, name: str, names: Buses, network: Network) -> list[int]:
        """The places in the grid of the buses that an option names."""
        index, found = network.grid.index, []
        for bus in bus_names(names) or ():
            if bus in index:
                found.append(index[bus])
            elif bus in network.graph:
                self.fault(f"bus '{bus}' is out of service or cut off", flag(name))
            else:
                hint = suggestion(bus, index) if not bus.isdigit() else ""
                self.fault(f"unknown bus '{bus}'{hint or f'; the buses are {listed(index, 8)}'}", flag(name))
        return found

    def load(self, read: Callable[[object], Loaded], case: object) -> Loaded:
        """Read the case. If it is bad, its faults are raised together with those found so far."""
        try:
            return read(case)
        except InputError as error:
            self.faults += error.faults
            self.warnings += getattr(error, "__notes__", [])
        self.raise_faults()
        raise AssertionError("an InputError always holds a fault")
