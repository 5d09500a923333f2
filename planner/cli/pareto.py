"""planner pareto, with one subcommand for each study."""

import planner
from planner.cli.commands import Command, Group

# A front takes several objectives instead.
SINGLE_OBJECTIVE = ("objective", "weights", "normalise", "penalty_factor")
PLACE_HELP = """By default loss against investment.

Example:  planner pareto place ieee69 --units 2 -o front.xlsx
"""
DISPATCH_HELP = """By default cost against emission.

Example:  planner pareto dispatch abido6 -o front.xlsx
"""

HELP = "Show the trade-off among several objectives, as a Pareto front."


def _subcommand(study: str, text: str, *question: str) -> Command:
    options = [
        "framework.common_options:OnCase",
        *question,
        "studies.pareto.options:FrontObjectives",
        "studies.pareto.options:ParetoSolving",
    ]
    return Command(study, text, options, SINGLE_OBJECTIVE, lambda given: planner.pareto(study, **given))


PLACE = _subcommand(
    "place", PLACE_HELP, "studies.place.options:PlaceQuestion", "studies.pareto.options:OverOutputRange"
)
DISPATCH = _subcommand("dispatch", DISPATCH_HELP, "studies.dispatch.options:DispatchQuestion")
GROUP = Group("pareto", HELP, [PLACE, DISPATCH])
