"""How a message names an argument. A caller with other names for them, such as a command line, gives its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Spelling:
    """As the arguments are written in Python."""

    def name(self, argument_name: str) -> str:
        return argument_name

    def mention(self, argument_name: str, value: object) -> str:
        return f"`{argument_name}`" if value is None else f"`{argument_name}={value!r}`"


_PYTHON = Spelling()
_SPELLING: ContextVar[Spelling] = ContextVar("spelling of arguments", default=_PYTHON)


def argument(name: str) -> str:
    """An argument as the place of a fault."""
    return _SPELLING.get().name(name)


def mention(name: str, value: object = None) -> str:
    """An argument within a sentence, with the value to give it if there is one."""
    return _SPELLING.get().mention(name, value)


@contextmanager
def spelled_by(spelling: Spelling) -> Iterator[None]:
    token = _SPELLING.set(spelling)
    try:
        yield
    finally:
        _SPELLING.reset(token)
