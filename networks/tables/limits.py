"""How much input is read before it is refused. Each limit is well above real use."""

from pathlib import Path

from networks.errors import Fault, InputError

FILE_BYTES = 64_000_000
UNPACKED_BYTES = 256_000_000
ROWS = 500_000
COLUMNS = 2_000
CELLS = 8_000_000
# A MATPOWER file is slower to read than a table, and holds no long profile.
MATRIX_ROWS = 250_000
MATRIX_CELLS = 5_000_000
NESTING = 32
# Numbers, names and brackets in a MATPOWER file, apart from its rows of plain numbers.
TERMS = 250_000


def past_limit(place: str, what: str, limit: int, row: int | None = None) -> InputError:
    return InputError(Fault(f"more than {limit:,} {what}, which is the limit", place, row))


def read_bytes(path: Path) -> bytes:
    """The whole of an ordinary file that is within the size limit."""
    try:
        if not path.is_file():
            raise InputError(Fault("this is not an ordinary file", str(path)))
        if path.stat().st_size > FILE_BYTES:
            raise past_limit(path.name, "bytes in the file", FILE_BYTES)
        return path.read_bytes()
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(path))) from error
