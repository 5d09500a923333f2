"""planner place."""

from planner.cli.commands import Command

HELP = """Find where to build new units, and how large, for the least loss or cost.

On a radial feeder the answer comes with a proven bound. Ctrl-C gives the best plan so far.

Example:  planner place ieee69 --units 3 -o plan.xlsx
"""
COMMAND = Command("place", HELP, ["studies.place.options:PlaceOptions"])
