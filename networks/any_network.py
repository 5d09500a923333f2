"""Read a network of either kind: a balanced one, or an unbalanced feeder from an OpenDSS script."""

import os

from networks.garbage import collector_paused
from networks.opendss.network import FeederNetwork
from networks.reading import Network, load_network
from networks.sources import Format, Source, open_source

AnyNetwork = Network | FeederNetwork


@collector_paused()
def load_any_network(case: object, *, q_limits: bool = False) -> AnyNetwork:
    if isinstance(case, str | os.PathLike):
        case = open_source(case)
    if isinstance(case, Source) and case.format is Format.OPENDSS:
        from networks.opendss.reading import read_opendss  # its solvers are slow to import

        return FeederNetwork.of(read_opendss(case.path), case.origin)
    return load_network(case, q_limits=q_limits)
