"""The manual's tables of options, made from their declarations.

A page asks for one with `<!-- options: hosting -->`, followed by `<!-- end -->`. With
`<!-- options: weigh; shared with: place -->`, the options that `place` declares in the same way are only named, with a
link to its table.
"""

import inspect
import re
from itertools import chain

from planner.cli import COMMANDS
from planner.cli.commands import ParentCommand, help_with_flags
from planner.framework.flags import flag
from planner.framework.options import Group

MARKED_TABLE = re.compile(
    r"(?P<mark><!-- options: (?P<command>[\w ]+)(?:; shared with: (?P<others>[\w, ]+))? -->\n).*?(?=<!-- end -->)",
    re.DOTALL,
)


def all_commands():
    """By the words that are typed, such as "pareto place"."""
    found = {}
    for command in chain(*COMMANDS.values()):
        if isinstance(command, ParentCommand):
            found |= {f"{command.name} {subcommand.name}": subcommand for subcommand in command.commands}
        else:
            found[command.name] = command
    return found


def with_fresh_tables(text, page_of_command):
    def fresh(match):
        others = match["others"].split(", ") if match["others"] else []
        return match["mark"] + section(match["command"], others, page_of_command)

    return MARKED_TABLE.sub(fresh, text)


def section(name, others, page_of_command):
    commands = all_commands()
    remaining = commands[name].shown_options()
    sentences = []
    for other in others:
        shared = [each for each in remaining if each in commands[other].shown_options() and not each.is_positional]
        remaining = [each for each in remaining if each not in shared]
        link = f"[`{other}`]({page_of_command[other]}#planner-{other.replace(' ', '-')})"
        flags = ", ".join(f"`{flag(each.name)}`" for each in shared)
        sentences += ["", f"It shares these options with {link}: {flags}."]

    lines = [f"### `planner {name}`", "", "| Option | Meaning | Default |", "|---|---|---|"]
    lines += [row(each) for each in remaining if each.is_positional]
    for group in Group:
        rows = [row(each) for each in remaining if each.option.group is group and not each.is_positional]
        if rows:
            lines += [f"| **{group.value}** | | |", *rows]
    return "\n".join([*lines, *sentences, ""])


def row(declared):
    option = declared.option
    typed = option.unit
    if not declared.is_positional:
        typed = f"{flag(declared.name)} {option.unit}".strip()
    if option.short_flag:
        typed = f"{option.short_flag}, {typed}"

    meaning, _, default_in_words = help_with_flags(option).partition(" Default: ")
    cells = [f"`{typed}`", meaning, default_in_words.removesuffix(".") or plain_default(declared.default)]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def plain_default(default):
    if default is inspect.Parameter.empty:
        return "needed"
    if isinstance(default, str):
        return f"`{default}`"
    if default is None or default is False or default == ():
        return ""
    return f"{default:g}"
