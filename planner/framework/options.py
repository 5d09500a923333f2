"""How an option is declared.

A study's options are the fields of one dataclass. Each field gives the name, the type and the default, and its `Option`
gives the unit, the help, the check and the group. The Python function, the command and the manual's table of options
are all made from that dataclass.
Declarations import nothing heavy, since `planner --help` reads them all.
"""

import dataclasses
import functools
import inspect
import math
import numbers
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple, ParamSpec, TypeVar, get_args

from networks.arguments import argument
from networks.errors import Findings, suggestion
from planner.framework.threads import threads_limited

Arguments = ParamSpec("Arguments")
Declared = TypeVar("Declared")
Returned = TypeVar("Returned")

# A check returns what is wrong with a value, or None.
Check = Callable[[Any], str | None]
LARGEST_NUMBER = 1e19


@dataclass(frozen=True)
class Number:
    """A check on a number. With `above`, `low` itself is not allowed."""

    low: float
    high: float = math.inf
    above: bool = False
    whole: bool = False

    def __call__(self, value: object) -> str | None:
        if value is None or self._allows(value):
            return None
        kind = "whole number" if self.whole else "number"
        span = f"above {self.low:g}" if self.above else f"at least {self.low:g}"
        if self.high < math.inf:
            span += f" and at most {self.high:g}"
        return f"must be a {kind} {span}, not {value!r}"

    def _allows(self, value: object) -> bool:
        kind = numbers.Integral if self.whole else numbers.Real
        if not isinstance(value, kind) or isinstance(value, bool):
            return False
        number = float(value)
        if self.above and number == self.low:
            return False
        return self.low <= number <= self.high and abs(number) < LARGEST_NUMBER


class OneOf:
    """A check on a choice."""

    def __init__(self, *choices: str) -> None:
        self.choices = choices

    def __call__(self, value: object) -> str | None:
        if isinstance(value, str) and value in self.choices:
            return None
        return f"'{value}' is not one of {', '.join(self.choices)}"


class Group(Enum):
    """The headings under which options are listed, in `--help` and in the manual, in this order."""

    QUESTION = "What to study"
    UNITS = "New units"
    SITES = "Which buses"
    LIMITS = "Network limits"
    PERIODS = "A day or a year"
    OBJECTIVE = "What to minimise"
    PRICES = "Prices"
    OPENDSS = "OpenDSS feeders"
    SERIES = "Files to join"
    TIMES = "Times"
    SOLVING = "How it is solved"
    RUNS = "Runs"
    OUTPUT = "Output"


@dataclass(frozen=True)
class Option:
    """`unit` is the word that stands for the value in help, such as KW. A switch has none.

    In `help`, another option's name goes in backticks, and the command line shows it as a flag. Where the
    default is not a plain value, `help` ends with it in words, after "Default: ".
    """

    unit: str
    help: str
    check: Check | None = None
    group: Group = Group.QUESTION
    short_flag: str | None = None
    # On the command line: the option may be repeated, and each value may list several names with commas between them.
    is_repeatable: bool = False
    has_commas: bool = False
    is_python_only: bool = False


class Declaration(NamedTuple):
    name: str
    type: Any
    default: Any
    is_positional: bool
    option: Option


def declarations(kind: Any) -> Iterator[Declaration]:
    """The options of a dataclass, or of one of its instances. `default` is `Parameter.empty` where there is none."""
    for field in sorted(dataclasses.fields(kind), key=lambda field: bool(field.kw_only)):
        value_type, option = get_args(field.type)
        default = inspect.Parameter.empty if field.default is dataclasses.MISSING else field.default
        yield Declaration(field.name, value_type, default, is_positional=not field.kw_only, option=option)


def check_declared(options: Any, findings: Findings) -> None:
    """Apply each option's own check."""
    for declared in declarations(options):
        check = declared.option.check
        if check is None:
            continue
        cause = check(getattr(options, declared.name))
        if cause:
            findings.fault(cause, argument(declared.name))


def part_of(options: Any, kind: type[Declared]) -> Declared:
    """One part of a study's options, such as its question. Any that the study does not have keep their defaults."""
    names = inspect.signature(kind).parameters
    return kind(**{name: getattr(options, name) for name in names if hasattr(options, name)})


def not_at_default(options: Any, among: Any = None) -> dict[str, Any]:
    """The options that were given. What is built on these stays the same when a release adds an option.

    `among` is a dataclass whose options are the only ones to look at.
    """
    defaults = {field.name: field.default for field in dataclasses.fields(options)}
    values = {field.name: getattr(options, field.name) for field in dataclasses.fields(among or options)}
    return {name: value for name, value in values.items() if not _is_default(value, defaults[name])}


def _is_default(value: object, default: object) -> bool:
    # A frame or an array cannot be compared as a whole, and is never a default.
    return value is default or (isinstance(value, str | numbers.Number | tuple) and bool(value == default))


def asked(kind: type[Declared], given: Mapping[str, Any], findings: Findings) -> Declared:
    """One study's question, from the options that `compare` or `pareto` was given."""
    refuse_unknown(given, inspect.signature(kind).parameters)
    question = kind(**given)
    check_declared(question, findings)
    return question


def refuse_unknown(given: Collection[str], known: Collection[str]) -> None:
    """Raises TypeError, as Python does, but with a hint."""
    for name in given:
        if name not in known:
            hint = suggestion(name, known) or f"; the study takes {', '.join(known)}"
            raise TypeError(f"unexpected keyword argument '{name}'{hint}")


def takes(
    kind: Callable[Arguments, Declared],
) -> Callable[[Callable[[Declared], Returned]], Callable[Arguments, Returned]]:
    """Turn a function of one dataclass of options into the public function whose arguments are those options."""

    def decorate(study: Callable[[Declared], Returned]) -> Callable[Arguments, Returned]:
        signature = inspect.Signature(
            [_parameter(declared) for declared in declarations(kind)],
            return_annotation=inspect.signature(study).return_annotation,
        )

        @functools.wraps(study)
        def public(*positional: Arguments.args, **named: Arguments.kwargs) -> Returned:
            refuse_unknown(named, signature.parameters)
            signature.bind(*positional, **named)  # for Python's own message on a missing argument
            options = kind(*positional, **named)
            with threads_limited(getattr(options, "jobs", None)):
                return study(options)

        vars(public)["__signature__"] = signature
        public.__annotations__ = {name: parameter.annotation for name, parameter in signature.parameters.items()}
        public.__annotations__["return"] = signature.return_annotation
        public.__doc__ = _with_arguments(inspect.getdoc(study) or "", kind)
        return public

    return decorate


def _parameter(declared: Declaration) -> inspect.Parameter:
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD if declared.is_positional else inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(declared.name, kind, default=declared.default, annotation=declared.type)


def _with_arguments(docstring: str, kind: Any) -> str:
    lines = [f"    {declared.name}: {declared.option.help}" for declared in declarations(kind)]
    return "\n".join([docstring, "", "Args:", *lines])
