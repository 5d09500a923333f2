"""The options --profile and --technology, which several studies share."""

from networks.profiles.periods import Periods, apply_profile
from networks.profiles.profile import Profile
from networks.profiles.reading import load_profile
from networks.reading import Network
from planner.options import Options


def read_periods(
    source: object, technology: str | None, network: Network, options: Options
) -> tuple[Profile | None, Periods | None]:
    if source is None:
        if technology is not None:
            options.fault("applies only with --profile", "--technology")
        return None, None
    profile = options.load(lambda source: load_profile(source, network.origin), source)
    options.warnings += profile.warnings
    return profile, apply_profile(profile, network, technology and str(technology), options)
