"""The nodes of the branch and bound, and how each is split."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from planner.studies.invest.problem.definition import Plan, Site
from planner.studies.invest.proof.cuts import Cuts

# A relative error below this is rounding.
WHOLE = 1e-6


class Stretch(NamedTuple):
    """Neighbouring sites of one technology, of which at most `most` are built."""

    sites: tuple[Site, ...]
    most: int


class SizeRange(NamedTuple):
    """Of a site that is built."""

    low_kw: float
    high_kw: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Node:
    stretches: tuple[Stretch, ...]
    built: dict[Site, SizeRange] = field(default_factory=dict)
    bound: float = -math.inf
    cuts: Cuts

    @property
    def sites(self) -> list[Site]:
        return [site for stretch in self.stretches if stretch.most for site in stretch.sites]


def children_of(node: Node, plan: Plan) -> Iterator[Node]:
    """There are none if the node's relaxed plan keeps to the counts, the fixed costs, the least sizes and the steps."""
    size_of = dict(zip(plan.sites, plan.sizes_kw.tolist(), strict=True))
    sizes_kw = [np.array([size_of.get(site, 0.0) for site in stretch.sites]) for stretch in node.stretches]
    surplus_kw = list(map(_surplus_kw, node.stretches, sizes_kw))
    if any(surplus_kw):
        place = int(np.argmax(surplus_kw))
        for halves in _splits(node.stretches[place], sizes_kw[place]):
            yield replace(node, stretches=(*node.stretches[:place], *halves, *node.stretches[place + 1 :]))
        return
    for site, size_kw in sorted(size_of.items(), key=lambda item: -item[1]):
        if site not in node.built and _is_partly_built(site, size_kw):
            yield _with_size(node, site, 0, site.max_size_kw)
            yield _without(node, site)
            return
        if _is_between_steps(site, size_kw):
            yield from _by_steps(node, site, size_kw)
            return


def _surplus_kw(stretch: Stretch, sizes_kw: Floats) -> float:
    """The size of all but the largest units that the stretch allows."""
    largest_first = np.sort(sizes_kw)[::-1]
    return float(largest_first[stretch.most :].sum())


def _is_partly_built(site: Site, size_kw: float) -> bool:
    """The relaxation may pay only a part of a fixed cost, and may build less than the least size."""
    is_underpaid = site.fixed_capital > 0 and size_kw < site.max_size_kw * (1 - WHOLE)
    is_too_small = size_kw < site.technology.min_size_kw * (1 - WHOLE)
    return size_kw > 0 and (is_underpaid or is_too_small)


def _is_between_steps(site: Site, size_kw: float) -> bool:
    if not site.technology.step_kw:
        return False
    steps = size_kw / site.technology.step_kw
    return abs(steps - round(steps)) > WHOLE


def _by_steps(node: Node, site: Site, size_kw: float) -> Iterator[Node]:
    """At least the step above, at most the step below, or not built at all."""
    step_kw = site.technology.step_kw
    low_kw, high_kw = node.built.get(site, SizeRange(0, site.max_size_kw))
    below_kw = math.floor(size_kw / step_kw) * step_kw
    yield _with_size(node, site, below_kw + step_kw, high_kw)
    if below_kw:
        yield _with_size(node, site, max(low_kw, step_kw), below_kw)
    if not low_kw:
        yield _without(node, site)


def _with_size(node: Node, site: Site, low_kw: float, high_kw: float) -> Node:
    return replace(node, built=node.built | {site: SizeRange(low_kw, high_kw)})


def _splits(stretch: Stretch, sizes_kw: Floats) -> Iterator[tuple[Stretch, Stretch]]:
    """Into two halves of about equal size built, in each way of sharing the units between them."""
    used = np.flatnonzero(sizes_kw)
    middle = int(np.clip(np.searchsorted(np.cumsum(sizes_kw), sizes_kw.sum() / 2), used[0] + 1, used[-1]))
    left, right = stretch.sites[:middle], stretch.sites[middle:]
    for most in range(max(stretch.most - len(right), 0), min(stretch.most, len(left)) + 1):
        yield Stretch(left, most), Stretch(right, stretch.most - most)


def _without(node: Node, site: Site) -> Node:
    stretches = []
    for stretch in node.stretches:
        sites = tuple(other for other in stretch.sites if other != site)
        stretches.append(Stretch(sites, min(stretch.most, len(sites))))
    built = {other: size_range for other, size_range in node.built.items() if other != site}
    return replace(node, stretches=tuple(stretches), built=built)


def rounded(node: Node, plan: Plan) -> Plan:
    """The largest units of each stretch, as many as it allows."""
    devices = []
    for stretch in node.stretches:
        members = [plan.sites.index(site) for site in stretch.sites] if stretch.most else []
        members.sort(key=lambda device: -plan.sizes_kw[device])
        devices += [device for device in members[: stretch.most] if plan.sizes_kw[device]]
    return plan.only(np.array(devices, dtype=np.int64))
