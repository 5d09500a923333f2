"""The options of `dea`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import Outputs, ShowsProgress, names_option
from planner.framework.options import OneOf, Option


@dataclass(frozen=True)
class OnTable:
    table: Annotated[object, Option("FILE", "A workbook or a CSV file. Its first column names the rows to score.")]


@dataclass(frozen=True, kw_only=True)
class DeaQuestion:
    inputs: Annotated[Iterable[str] | str, names_option("A,B", "The columns in which less is better.")]
    outputs: Annotated[Iterable[str] | str, names_option("C,D", "The columns in which more is better.")]
    model: Annotated[
        str,
        Option(
            "super|ccr",
            "With 'super', the best rows can score above 1, which ranks them. With 'ccr', they all score 1.",
            OneOf("super", "ccr"),
        ),
    ] = "super"
    returns: Annotated[
        str,
        Option(
            "constant|variable",
            "With 'constant', twice the inputs should give twice the outputs. With 'variable', they need not.",
            OneOf("constant", "variable"),
        ),
    ] = "constant"
    orientation: Annotated[
        str,
        Option(
            "input|output",
            "Score a row by how far its inputs could shrink, or by how far its outputs could grow.",
            OneOf("input", "output"),
        ),
    ] = "input"
    sheet: Annotated[str | None, Option("NAME", "The sheet to read. Default: the one that has these columns.")] = None


@dataclass(frozen=True, kw_only=True)
class DeaOptions(ShowsProgress, Outputs, DeaQuestion, OnTable):
    pass
