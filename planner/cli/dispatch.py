"""planner dispatch."""

from planner.cli.commands import Command

HELP = """Share a demand among running thermal units, for the least cost or emission.

Example:  planner dispatch valve40 --objective combined -o dispatch.xlsx
"""
COMMAND = Command("dispatch", HELP, ["studies.dispatch.options:DispatchOptions"])
