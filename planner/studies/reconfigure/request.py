"""A user's question about switching, checked and turned into a problem."""

import os
from dataclasses import dataclass, replace

from networks.arguments import argument, mention
from networks.errors import warnings_noted
from networks.reading import Network
from networks.sources import Format, Source, open_source
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import Outputs
from planner.framework.options import not_at_default, part_of
from planner.studies.place import api as place
from planner.studies.place.options import PlaceQuestion
from planner.studies.reconfigure.options import ReconfigureQuestion
from planner.studies.reconfigure.problem.definition import Problem
from planner.studies.reconfigure.problem.links import find_links

ABOUT_UNITS = (
    "siting",
    "candidates",
    "exclude",
    "power_factor",
    "max_size_kw",
    "step_kw",
    "max_penetration",
    "technology",
    "level_kv",
)


@dataclass(frozen=True, eq=False)
class Study:
    """`placement` is the same question asked of the network as it is given."""

    question: ReconfigureQuestion
    placement: place.Study
    problem: Problem
    warnings: tuple[str, ...]

    @property
    def network(self) -> Network:
        network = self.placement.network
        assert isinstance(network, Network)
        return network

    def as_asked(self, clock: Clock) -> "Study":
        """Aiming at the question's objective or weights. Finding the scales of a mix takes some of the clock's time."""
        placement = self.placement.as_asked(clock)
        warnings = (*self.warnings, *placement.scales.warnings) if placement.scales else self.warnings
        return Study(self.question, placement, replace(self.problem, placement=placement.problem), warnings)


def prepare(case: object, question: ReconfigureQuestion, checks: InputChecks, outputs: Outputs) -> Study:
    """With no time limit, so that the same question always gives the same study."""
    return read_study(case, question, checks, outputs).as_asked(Clock())


def read_study(case: object, question: ReconfigureQuestion, checks: InputChecks, outputs: Outputs) -> Study:
    """`checks` has seen the options' own checks. Raises InputError with every fault, its earlier ones among them."""
    if isinstance(case, str | os.PathLike):
        case = checks.load(open_source, case)
    if isinstance(case, Source) and case.format is Format.OPENDSS:
        checks.fault(
            "this is an unbalanced feeder, and only balanced networks can be reconfigured: neither the search nor the "
            "bounds model which phases a tie carries, or how regulators act when their flow reverses",
            case.name,
        )
        checks.raise_faults()
    has_units = _has_units(question)
    if not has_units:
        _refuse_options_of_units(question, checks)
    placement = place.build_study(place.checked_request(case, _for_placement(question), checks, outputs))
    # The placement has put lists of buses and the profile into their plain forms.
    plain = {
        name: getattr(placement.question, name) for name in ("sites", "candidates", "exclude", "weights", "profile")
    }
    return study_of(placement, replace(question, **plain))


def study_of(placement: place.Study, question: ReconfigureQuestion) -> Study:
    network = placement.network
    assert isinstance(network, Network)
    checks = InputChecks()
    links = find_links(network, checks, ties_are_rated=not question.ignore_ratings)
    allowed = question.max_switchings
    if allowed is not None and allowed < links.loop_count:
        cause = f"the network is given with closed loops, and opening them takes {links.loop_count}, not {allowed}"
        checks.fault(cause, argument("max_switchings"))
    with warnings_noted(network.warnings):
        checks.raise_faults()
    problem = Problem(links=links, placement=placement.problem, has_units=_has_units(question), max_switchings=allowed)
    return Study(question, placement, problem, (*network.warnings, *checks.warnings))


def _has_units(question: ReconfigureQuestion) -> bool:
    if question.units is None:
        return question.sites is not None
    return bool(question.units)


def _refuse_options_of_units(question: ReconfigureQuestion, checks: InputChecks) -> None:
    given = not_at_default(question)
    for name in (*ABOUT_UNITS, "sites", "weights"):
        if name in given:
            checks.fault(f"applies only to new units, so give {mention('units')} too", argument(name))
    if question.objective == "investment":
        checks.fault(f"without {mention('units')} nothing is invested", argument("objective"))


def _for_placement(question: ReconfigureQuestion) -> PlaceQuestion:
    asked = part_of(question, PlaceQuestion)
    if _has_units(question):
        return asked
    # A placement always has a unit. This one needs nothing of the case or the profile, and is never built.
    return replace(asked, units=None, max_size_kw=1.0, technology=None if asked.profile is None else "firm")
