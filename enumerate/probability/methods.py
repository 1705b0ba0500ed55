"""The choice among the three ways to find a null distribution: exact, inversion and sampled."""

from typing import Any

from gmpy2 import mpq

from enumerate.exact.arguments import unknown_name_error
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
# Only moments with a closed form have a limit as high as this.
_LIMIT_OF_A_CLOSED_FORM = 100_000
# A recurrence for the moments is quick up to this fraction of its limit.
_QUICK_SHARE = 0.1


def _usual_method(family: Family[Any], statistic: Measure, prefers_fractions: bool) -> str:
    """Return the method to use at this size when the caller names none."""
    if callable(statistic):
        return "sampled"
    combinatorial_class, n = class_of(family), family.n
    inverts = can_invert(family, statistic) and INVERSION_LIMIT.allows(n)
    if combinatorial_class.has_distribution(n, statistic):
        if n <= QUICKLY_EXACT or not inverts:
            return "exact"
        # With a parameter or with polytomies, the fractions soon have thousands of digits.
        if (
            prefers_fractions
            and combinatorial_class.null_model.counts_trees
            and combinatorial_class.null_model.is_binary
        ):
            return "exact"
    return "inversion" if inverts else "sampled"


def chosen_method(
    family: Family[Any],
    statistic: Measure,
    method: str | None,
    draws: int | None,
    prefers_fractions: bool = True,
) -> str:
    """Return the method that the caller asked for, or else the usual one at this size."""
    if method is None:
        return _usual_method(family, statistic, prefers_fractions) if draws is None else "sampled"
    if method not in METHODS:
        raise unknown_name_error("method", str(method), METHODS)
    return method


def null_law(
    family: Family[Any],
    statistic: Measure,
    method: str | None,
    draws: int | None,
    seed: Seed,
    digits: int,
    prefers_fractions: bool = True,
) -> NullLaw:
    """Return the statistic's null distribution, by the method that `chosen_method` gives."""
    method = chosen_method(family, statistic, method, draws, prefers_fractions)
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


def quick_mean(family: Family[Any], statistic: Measure) -> mpq | None:
    """Return the exact mean if it has a closed form or is cheap to compute, and else None."""
    combinatorial_class, n = class_of(family), family.n
    if callable(statistic) or (law := combinatorial_class.find_law(statistic)) is None:
        return None
    if law.moments is None:
        is_quick = n <= QUICKLY_EXACT and combinatorial_class.has_distribution(n, statistic)
    elif law.largest_for_moments >= _LIMIT_OF_A_CLOSED_FORM:
        is_quick = n <= law.largest_for_moments
    else:
        is_quick = n <= _QUICK_SHARE * law.largest_for_moments
    return combinatorial_class.moments(n, statistic)[0] if is_quick else None
