"""A profile's table: its columns of times and of values, and what is known of where it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from enum import Enum
from typing import Self

from networks.errors import Fault
from networks.profiles.quantities import Quantity
from networks.tables.schema import plain


class Role(Enum):
    DATE = "date"
    CLOCK = "clock"
    PERIOD = "period"
    DAY_NAME = "day"
    DAY_WEIGHT = "days"
    DURATION = "duration_h"
    VALUE = "value"


@dataclass(frozen=True)
class Cells:
    """One column. `rows` has each cell's row in the sheet, for messages."""

    quantity: Quantity
    role: Role
    values: Sequence[object]
    sheet: str
    rows: Sequence[int]
    letter: str

    @property
    def header(self) -> str:
        return self.quantity.header

    def fault(self, index: int, message: str) -> Fault:
        return Fault(message, self.sheet, self.rows[index], self.letter)

    def column_fault(self, message: str) -> Fault:
        return Fault(message, self.sheet, None, self.letter)

    def only(self, indices: Sequence[int]) -> Self:
        return replace(self, values=[self.values[i] for i in indices], rows=[self.rows[i] for i in indices])


@dataclass(frozen=True)
class ProfileTable:
    """`preamble` is the text above the header. `service` names the service that a download came from."""

    label: str
    columns: Sequence[Cells]
    preamble: str = ""
    delimiter: str | None = None
    service: str | None = None
    zone: tzinfo | None = None
    # A typical year has no year of its own, and its clock is local standard time.
    is_typical_year: bool = False
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def having(self, *roles: Role) -> list[Cells]:
        return [column for role in roles for column in self.columns if column.role is role]

    def first(self, *roles: Role) -> Cells | None:
        return next(iter(self.having(*roles)), None)

    def headed(self, header: str) -> Cells | None:
        return next((column for column in self.columns if plain(column.header) == plain(header)), None)

    def only(self, indices: Sequence[int]) -> Self:
        return replace(self, columns=[column.only(indices) for column in self.columns])
