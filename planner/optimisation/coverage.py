"""What the studies' lists of proofs share. A problem with a trait that a proof does not cover gets no bound from it."""

from collections.abc import Mapping, Set
from typing import Protocol

from networks.flow.balanced import BalancedModel
from networks.flow.feeder import Feeder
from networks.flow.solve import PowerFlow
from networks.model import NetworkModel


class NetworkProblem(Protocol):
    @property
    def model(self) -> NetworkModel: ...


def first_obstacle(traits: Mapping[str, str], covered: Set[str]) -> str:
    """The reason that comes with the first trait that is not covered, if there is one."""
    for trait, reason in traits.items():
        if trait not in covered:
            return reason
    return ""


def power_flow_of(problem: NetworkProblem) -> PowerFlow:
    """For a proof that covers the problem, and so may look behind the network's interface."""
    assert isinstance(problem.model, BalancedModel)
    return problem.model.power_flow


def feeder_of(problem: NetworkProblem) -> Feeder:
    feeder = power_flow_of(problem).feeder
    assert feeder is not None
    return feeder
