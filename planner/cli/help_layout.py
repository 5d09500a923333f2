"""How `--help` is laid out: commands and options under headings.

Typer groups them only when it draws with rich, which is slow to import. So these classes write plain sections. The
context and the formatter are click's, or in newer releases Typer's own copies, so their types are left open.
"""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from typer.core import TyperCommand, TyperGroup

from planner.framework.options import Group

Row = tuple[str, str]


class GroupedCommand(TyperCommand):
    """Lists each option under its group, which Typer carries as `rich_help_panel`."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [*(argument.metavar for argument in self._arguments()), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        # An old Typer with a new click loses an argument's help.
        arguments = [(argument.metavar, argument.help or "") for argument in self._arguments()]
        sections: dict[str, list[Row]] = {"Arguments": arguments}
        sections |= {group.value: [] for group in Group}
        for parameter in self.get_params(ctx):
            row = parameter.get_help_record(ctx)
            if parameter.param_type_name == "option" and row is not None:
                # Only --help itself has no group.
                heading = getattr(parameter, "rich_help_panel", None) or Group.OUTPUT.value
                sections[heading].append(row)
        _write_sections(sections, formatter)

    def _arguments(self) -> list[Any]:
        return [parameter for parameter in self.params if parameter.param_type_name == "argument"]


class GroupedCommands(TyperGroup):
    """Lists the commands that `headings` names, under those headings."""

    headings: ClassVar[Mapping[str, Sequence[str]]]

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        sections = {
            heading: [(name, self.commands[name].short_help or "") for name in names]
            for heading, names in self.headings.items()
        }
        _write_sections(sections, formatter)


def _write_sections(sections: Mapping[str, Sequence[Row]], formatter: Any) -> None:
    """The texts of all the sections start in one column."""
    width = max(len(term) for rows in sections.values() for term, _ in rows)
    for heading, rows in sections.items():
        if rows:
            with formatter.section(heading):
                formatter.write_dl([(term.ljust(width), text) for term, text in rows])
