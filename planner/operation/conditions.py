"""The options --profile and --technology, which several studies share."""

from networks.profiles.applying import apply_profile
from networks.profiles.periods import Periods
from networks.profiles.profile import Profile
from networks.profiles.reading import load_profile
from networks.reading import Network
from planner.framework.checks import InputChecks


def read_periods(
    source: object, technology: str | None, network: Network, checks: InputChecks, *, has_new_units: bool = True
) -> tuple[Profile | None, Periods | None]:
    """`has_new_units` is False where no unit would follow `technology`."""
    if source is None:
        if technology is not None:
            checks.fault("applies only with --profile", "--technology")
        return None, None
    profile = checks.load(lambda source: load_profile(source, network.origin), source)
    checks.warnings += profile.warnings
    technology = str(technology) if technology else None
    return profile, apply_profile(profile, network, technology, checks, has_new_units=has_new_units)
