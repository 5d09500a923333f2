"""For a study whose result is a placement with more to say."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, TypeVar

from planner.studies.place.result import PlaceResult

Extended = TypeVar("Extended", bound=PlaceResult)


def extend_result(result: PlaceResult, kind: type[Extended], changes: Mapping[str, Any]) -> Extended:
    """The same placement as a `kind`. `changes` has the fields that `kind` adds, and any that it replaces."""
    inherited = {field.name: getattr(result, field.name) for field in fields(result)}
    return kind(**{**inherited, **changes})
