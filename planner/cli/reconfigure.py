"""planner reconfigure."""

from planner.cli.commands import Command
from planner.studies.reconfigure.not_offered import NOT_OFFERED

HELP = """Find which switches to open for the least loss, alone or with new units.

The answer is radial, supplies every bus, and comes with a proven bound. Ctrl-C gives the best so far.

Example:  planner reconfigure ieee33 -o switching.xlsx
"""
COMMAND = Command("reconfigure", HELP, ["studies.reconfigure.options:ReconfigureOptions"], without=NOT_OFFERED)
