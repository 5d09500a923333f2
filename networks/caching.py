"""A cached property for objects that several threads each have their own of."""

from functools import cached_property
from typing import Any, TypeVar

Value = TypeVar("Value")


class unlocked_cached_property(cached_property[Value]):
    """In Python 3.11, all objects of a class share one lock for a `cached_property`, so threads would take turns."""

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self
        value = self.func(instance)
        vars(instance)[self.attrname] = value
        return value
