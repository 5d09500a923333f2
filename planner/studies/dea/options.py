"""The options of `dea`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import Outputs, ShowsProgress, names_option
from planner.framework.options import OneOf, Option


@dataclass(frozen=True)
class OnTable:
    table: Annotated[object, Option("FILE", "A workbook or CSV. Its first column names the units.")]


@dataclass(frozen=True, kw_only=True)
class DeaQuestion:
    inputs: Annotated[Iterable[str] | str, names_option("A,B", "Columns of which less is better.")]
    outputs: Annotated[Iterable[str] | str, names_option("C,D", "Columns of which more is better.")]
    model: Annotated[str, Option("super|ccr", "super lets an efficient unit score above 1.", OneOf("super", "ccr"))] = (
        "super"
    )
    returns: Annotated[str, Option("constant|variable", "Returns to scale.", OneOf("constant", "variable"))] = (
        "constant"
    )
    orientation: Annotated[str, Option("input|output", "Which side is scaled.", OneOf("input", "output"))] = "input"
    sheet: Annotated[str | None, Option("NAME", "Default: the one with these columns.")] = None


@dataclass(frozen=True, kw_only=True)
class DeaOptions(ShowsProgress, Outputs, DeaQuestion, OnTable):
    pass
