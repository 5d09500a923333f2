"""A feeder from an OpenDSS script, as the network of a study. This is plain data, and quick to import."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from networks.coordinates import Coordinates, Line, checked, look_geographic
from networks.model import Limits
from networks.opendss.records import OpenDssCase
from networks.opendss.writing import plan_script
from networks.unbalanced.feeder import Feeder
from networks.unbalanced.outline import GroupColumns, Outline

ABOUT_BUNDLED = {
    "ieee13": {
        "description": "IEEE 13-node feeder: unbalanced, with a regulator, as an OpenDSS script",
        "source": "Kersting, Radial distribution test feeders, IEEE PES Winter Meeting, 2001",
    }
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FeederNetwork:
    """`columns` ties the devices to a profile, if there is one. The rest is as in a balanced Network."""

    case: OpenDssCase
    layout: Outline
    limits: Limits
    columns: GroupColumns | None = None
    warnings: tuple[str, ...]
    origin: str
    files: tuple[Path, ...]
    coordinates: Coordinates | None = None

    @classmethod
    def of(cls, case: OpenDssCase, origin: str) -> "FeederNetwork":
        layout = Outline(case.feeder)
        limits = layout.usual_limits()
        warnings = list(case.warnings)
        coordinates = checked(_given_coordinates(case.feeder), warnings)
        return cls(
            case=case,
            layout=layout,
            limits=limits,
            warnings=tuple(warnings),
            origin=origin,
            files=case.files,
            coordinates=coordinates,
        )

    @property
    def name(self) -> str:
        """Most scripts are called Master, and then their folder says more."""
        name = self.case.feeder.name
        folder = self.case.files[0].parent.name
        return folder if name.lower() == "master" and folder else name

    @property
    def source(self) -> str | None:
        return self.settings.get("source")

    @property
    def settings(self) -> dict[str, Any]:
        """A script has none, but a bundled one has a description and a source."""
        return {"name": self.name, **ABOUT_BUNDLED.get(self.origin, {})}

    @property
    def closed_edges(self) -> list[tuple[int, int]]:
        return self.layout.closed_edges

    @property
    def open_edges(self) -> list[tuple[int, int]]:
        return self.layout.open_edges

    def place_of(self, bus_name: str) -> int | None:
        """None unless the bus is live. As in a script, the case of the letters does not matter."""
        place = self.layout.index.get(bus_name.lower())
        return place if place is not None and self.case.feeder.buses[place].nodes else None

    def has_bus(self, bus_name: str) -> bool:
        return bus_name.lower() in self.layout.index

    def identity(self) -> tuple[object, ...]:
        """By which saved comparison runs are matched."""
        script = self.case.script
        digest = hashlib.sha256("\n".join(script.commands).encode())
        for content in script.data_files.values():
            digest.update(content)
        return (digest.hexdigest(),)

    def plan_script(self, sites: Sequence[int], power_kva: Sequence[complex], *, controls_act: bool) -> str:
        return plan_script(self.case.feeder, sites, power_kva, controls_act)


def _given_coordinates(feeder: Feeder) -> Coordinates:
    """Scripts often give longitude and latitude as plain BusCoords."""
    points = {bus.name: bus.coordinates for bus in feeder.buses if bus.coordinates is not None}
    lines = (Line(line.buses[0], line.buses[1], line.length_km) for line in feeder.series_elements)
    return Coordinates(points, feeder.is_geographic or look_geographic(points, lines))
