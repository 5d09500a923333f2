"""What the script itself says of its objects, where the engine cannot tell that from its own defaults."""

import re
from collections.abc import Sequence

from networks.errors import Fault
from networks.opendss.language import Word
from networks.opendss.records import Place

RATINGS = frozenset({"normamps", "normhkva", "kva", "kvas"})
# A property that copies another object's rating, and the class of that object.
RATING_COMES_WITH = {
    "linecode": "linecode",
    "geometry": "linegeometry",
    "xfmrcode": "xfmrcode",
    "wire": "wiredata",
    "wires": "wiredata",
    "cncable": "cndata",
    "cncables": "cndata",
    "tscable": "tsdata",
    "tscables": "tsdata",
}


class Statements:
    """Objects are named in lower case, like `line.650632`."""

    def __init__(self) -> None:
        self.places: dict[str, Place] = {}
        self._ratings: dict[str, frozenset[str]] = {}
        self._has_conductor: set[str] = set()

    def record(self, name: str, words: Sequence[Word]) -> None:
        kind = name.partition(".")[0]
        for word in words:
            if word.name in RATINGS:
                self._ratings[name] = self.ratings(name) | {word.name}
            elif word.name == "like":
                self._ratings[name] = self.ratings(f"{kind}.{word.value.lower()}")
            elif word.name in RATING_COMES_WITH:
                first = re.split(r"[\s,]+", word.value.strip().lower())[0].strip("\"'")
                self._inherit(name, f"{RATING_COMES_WITH[word.name]}.{first}")

    def _inherit(self, name: str, origin: str) -> None:
        if origin.startswith(("linecode.", "linegeometry.", "xfmrcode.")):
            self._ratings[name] = self.ratings(origin)
        elif name not in self._has_conductor:
            # Only the first conductor gives the rating: the last is often a thin neutral.
            self._has_conductor.add(name)
            self._ratings[name] = self.ratings(name) | self.ratings(origin)

    def ratings(self, name: str) -> frozenset[str]:
        """Those of RATINGS that the script gives this object."""
        return self._ratings.get(name, frozenset())

    def fault(self, name: str, message: str) -> Fault:
        """At the line that made the object."""
        place = self.places.get(name)
        return Fault(message) if place is None else place.fault(message)
