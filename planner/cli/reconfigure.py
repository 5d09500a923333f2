"""planner reconfigure."""

from planner.cli.commands import Command
from planner.studies.reconfigure.not_offered import NOT_OFFERED

HELP = """Find which switches to open for the least loss, alone or with new units.

The answer is radial and supplies every bus. Where it can be proven, it says how far it is from the best possible.
Ctrl-C gives the best answer so far.

Example:  planner reconfigure ieee33 -o switching.xlsx
"""
COMMAND = Command("reconfigure", HELP, ["studies.reconfigure.options:ReconfigureOptions"], without=NOT_OFFERED)
