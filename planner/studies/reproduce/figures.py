"""A figure of ours beside a published one, and the rules that say whether it reproduces."""

from decimal import Decimal
from typing import NamedTuple

# Means of a few runs on these problems scatter widely, so errors within this factor count as alike.
ALIKE = 3.0
# As in the CEC competitions, a smaller error counts as none.
NEGLIGIBLE_ERROR = 1e-8
# Papers print an optimum that is far from zero only to about this share of its size.
NEGLIGIBLE_SHARE = 1e-7
NOT_JUDGED = "not judged"


class Figure(NamedTuple):
    """`published` is None where the paper makes the claim in words or in a picture.

    `ours` is None, with no `runs`, for a rival that is only quoted.
    """

    experiment: str
    problem: str
    algorithm: str
    published: float | None
    ours: float | None
    reproduces: str
    runs: int = 1


def yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def judge(published: Decimal, ours: float, optimum: float) -> str:
    """Errors above the optimum are compared, as far as the printed digits allow."""
    last_digit = 10.0 ** int(published.as_tuple().exponent) if published else 0.0
    least_error = max(last_digit, NEGLIGIBLE_ERROR, NEGLIGIBLE_SHARE * abs(optimum))
    published_error = max(float(published) - optimum, least_error)
    our_error = max(ours - optimum, least_error)
    return judge_by_factor(published_error, our_error)


def judge_by_factor(published: float, ours: float) -> str:
    """For figures of which less is better. If ours is NaN, it is worse."""
    if published > ALIKE * ours:
        return "no, better"
    if ours <= ALIKE * published:
        return "yes"
    return "no, worse"
