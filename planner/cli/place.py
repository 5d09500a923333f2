"""planner place."""

from planner.cli.commands import Command

HELP = """Find where to build generators, and how large, for the least loss or cost.

Where it can be proven, the answer says how far the plan is from the best possible. Ctrl-C gives the best plan so far.

Example:  planner place ieee69 --units 3 -o plan.xlsx
"""
COMMAND = Command("place", HELP, ["studies.place.options:PlaceOptions"])
