"""The choice among the three ways to find a null distribution: exact, inversion and sampled."""

from typing import Any

from enumerate.exact.arguments import unknown
from enumerate.exact.distribution import Distribution
from enumerate.exact.randomness import Seed
from enumerate.families.family import Family, class_of
from enumerate.probability.null_laws import (
    INVERSION_LIMIT,
    QUICKLY_EXACT,
    ExactLaw,
    InvertedLaw,
    Measure,
    NullLaw,
    can_invert,
)
from enumerate.probability.sampled_laws import SampledLaw

METHODS = ("exact", "inversion", "sampled")
_DRAWS_FOR_A_PLOT = 4000


def _usual_method(family: Family[Any], statistic: Measure, prefers_fractions: bool) -> str:
    if callable(statistic):
        return "sampled"
    trees, n = class_of(family), family.n
    inverts = can_invert(family, statistic) and INVERSION_LIMIT.allows(n)
    if trees.has_distribution(n, statistic):
        if n <= QUICKLY_EXACT or not inverts:
            return "exact"
        # With a parameter or with polytomies, the fractions soon have thousands of digits.
        if prefers_fractions and trees.null_model.counts_trees and trees.null_model.is_binary:
            return "exact"
    return "inversion" if inverts else "sampled"


def null_law(
    family: Family[Any],
    statistic: Measure,
    method: str | None,
    draws: int | None,
    seed: Seed,
    digits: int,
    prefers_fractions: bool = True,
) -> NullLaw:
    if method is None:
        method = _usual_method(family, statistic, prefers_fractions) if draws is None else "sampled"
    if method not in METHODS:
        raise unknown("method", str(method), METHODS)
    if method == "sampled":
        return SampledLaw.drawn(family, statistic, draws, seed)
    if draws is not None or callable(statistic):
        what = "a function as the statistic" if callable(statistic) else "a number of draws"
        raise ValueError(f"{what} needs the method sampled, and this is {method}")
    if method == "exact":
        return ExactLaw(family, statistic)
    if not can_invert(family, statistic):
        raise ValueError(
            f"{statistic} of {class_of(family).name} has no inversion; use --exact or --draws K"
        )
    return InvertedLaw(family, statistic, digits)


def outline_of(law: NullLaw) -> Distribution:
    """Return what a plot of the law shows. A law that knows only its tails is sampled."""
    if (outline := law.outline()) is not None:
        return outline
    return SampledLaw.drawn(law.family, law.statistic, _DRAWS_FOR_A_PLOT, seed=0).outline()
