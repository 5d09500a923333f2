"""Make a command from a study's declared options."""

import csv
import inspect
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Annotated, Any

import typer

import planner
from planner.cli.help_layout import GroupedCommand
from planner.cli.running import run
from planner.framework.flags import flag
from planner.framework.options import Declaration, Group, Option, declarations

TYPES_OF_THE_PARSER = (bool, int, float, int | None, float | None)
JSON_SWITCH = Declaration(
    name="json",
    type=bool,
    default=False,
    is_positional=False,
    option=Option("", "Print one JSON object instead of the summary.", group=Group.OUTPUT),
)


@dataclass(frozen=True)
class Command:
    """`options` names dataclasses of declared options, as module:class within `planner`.

    They are imported only for the command that is run, to keep `--help` quick. `without` names any to leave out.

    `call` gets the options that the user gave. By default it is the public function of the command's name.
    """

    name: str
    help: str
    options: Sequence[str] = ()
    without: Collection[str] = ()
    call: Callable[[dict[str, Any]], Any] | None = None

    def list_in(self, app: typer.Typer) -> None:
        """Only its name and its help, for the list of commands."""
        replace(self, options=()).add_to(app)

    def shown_options(self) -> list[Declaration]:
        """What can be typed after the command's name."""
        offered = [declared for declared in self._declared().values() if declared.name not in self.without]
        return [*(declared for declared in offered if not declared.option.is_python_only), JSON_SWITCH]

    def add_to(self, app: typer.Typer) -> None:
        shown = {declared.name: declared for declared in self.shown_options()}

        def execute(*, json: bool, **values: Any) -> None:
            given = {}
            for name, parsed in values.items():
                value = _from_parser(shown[name], parsed)
                if value is not None and value != shown[name].default:
                    given[name] = value
            if "progress" in self._declared():
                given["progress"] = True
            run(lambda: self._call(given), as_json=json)

        parameters = [_parameter(declared) for declared in shown.values()]
        vars(execute)["__signature__"] = inspect.Signature(parameters)
        execute.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        text = inspect.cleandoc(self.help)
        # The short help is given in full, since the list of commands would otherwise cut it short.
        app.command(self.name, cls=GroupedCommand, help=text, short_help=text.splitlines()[0])(execute)

    def _declared(self) -> dict[str, Declaration]:
        kinds = [resolve_name(f"planner.{name}") for name in self.options]
        return {declared.name: declared for kind in kinds for declared in declarations(kind)}

    def _call(self, given: dict[str, Any]) -> Any:
        if self.call is not None:
            return self.call(given)
        return getattr(planner, self.name)(**given)


@dataclass(frozen=True)
class ParentCommand:
    """A command that has a subcommand for each study."""

    name: str
    help: str
    commands: Sequence[Command]

    def list_in(self, app: typer.Typer) -> None:
        Command(self.name, self.help).add_to(app)

    def add_to(self, app: typer.Typer) -> None:
        parent = typer.Typer(help=self.help, no_args_is_help=True)
        for command in self.commands:
            command.add_to(parent)
        app.add_typer(parent, name=self.name, short_help=self.help)


def help_with_flags(option: Option) -> str:
    """The option's help, with any other option that it names spelled as a flag."""
    return re.sub(r"`(\w+)`", lambda match: f"`{flag(match[1])}`", option.help)


def _parameter(declared: Declaration) -> inspect.Parameter:
    option = declared.option
    text = help_with_flags(option)
    if declared.is_positional:
        parsed_as = typer.Argument(metavar=option.unit, help=text)
    else:
        flags = [flag(declared.name)]
        if option.short_flag:
            flags.append(option.short_flag)
        parsed_as = typer.Option(*flags, metavar=option.unit or None, help=text, rich_help_panel=option.group.value)
    default = declared.default
    is_required = default is inspect.Parameter.empty
    if _parser_type(declared) not in TYPES_OF_THE_PARSER and not is_required and not isinstance(default, str):
        default = None  # Python's own default, such as an empty tuple, is not text
    annotation = Annotated[_parser_type(declared), parsed_as]  # type: ignore[valid-type]
    return inspect.Parameter(declared.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _parser_type(declared: Declaration) -> Any:
    """Whatever Python may give as an object, such as a case or a path, is text on the command line."""
    if declared.option.is_repeatable:
        return list[str] | None
    return declared.type if declared.type in TYPES_OF_THE_PARSER else str | None


def _from_parser(declared: Declaration, value: Any) -> Any:
    if not declared.option.is_repeatable:
        return value
    if not value:
        return None
    return _names(value) if declared.option.has_commas else value


def _names(values: list[str]) -> list[str]:
    """Names with commas between them. A name that holds a comma goes in double quotes."""
    rows = csv.reader((" ".join(value.splitlines()) for value in values), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]
