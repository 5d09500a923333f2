"""A profile as data: named factors and a length for each period."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from networks.arrays import Floats
from networks.tables.schema import plain

SAME_NAMES = {"pv": "solar", "sun": "solar", "demand": "load"}


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """`hours` is the time that each period stands for. `origin` is what to type to read it again."""

    name: str
    labels: list[str]
    hours: Floats
    factors: dict[str, Floats]
    warnings: tuple[str, ...] = ()
    origin: str = "PROFILE"
    files: tuple[Path, ...] = ()

    def __str__(self) -> str:
        return self.origin

    def __repr__(self) -> str:
        content = np.concatenate([self.hours, *self.factors.values()]).tobytes()
        return f"Profile({list(self.factors)}, {hashlib.sha256(content).hexdigest()})"


def factor_name(text: str) -> str:
    """`PV factor`, `pv_pu` and `Solar (%)` are all solar, and `load_shops` is shops."""
    name = re.sub("(factors?|profile|multiplier)?(pu|pct|percent)?$", "", plain(text))
    name = name.removeprefix("load") or name or "load"
    return SAME_NAMES.get(name, name)
