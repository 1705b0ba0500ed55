"""The exact law of any statistic under any null model, by the best method for the pair."""

from collections.abc import Callable
from functools import partial

from gmpy2 import fac, gcd

from enumerate.exact.cache import memoised
from enumerate.laws import additive, height, multifurcating, symmetric_nodes
from enumerate.laws.law import Counts, Law
from enumerate.null_models.model import NullModel
from enumerate.statistics.additive import Additive, AdditiveStatistic
from enumerate.statistics.height import HEIGHT
from enumerate.statistics.statistic import Statistic
from enumerate.statistics.symmetric_nodes import SYMMETRIC_NODES

# The largest n of the moments: by a closed form, by integers, and by a parameter's fractions.
_BY_CLOSED_FORM, _BY_INTEGERS, _BY_FRACTIONS = 1_000_000, 3_000, 200


def _additive_law(statistic: Additive, model: NullModel) -> Law:
    """Return the law of an additive statistic, with closed-form moments if it has them."""
    has_parameter = not model.counts_trees
    law = Law(
        partial(additive.counts, statistic=statistic, model=model),
        statistic.largest_exact_with_parameter if has_parameter else statistic.largest_exact,
        partial(additive.moments, statistic=statistic, model=model),
        _BY_FRACTIONS if has_parameter else _BY_INTEGERS,
        first=lambda n: additive.value_range(statistic, n)[0],
    )
    if closed_form := statistic.closed_moments.get(model):
        law = law._replace(moments=closed_form, largest_for_moments=_BY_CLOSED_FORM)
    if isinstance(statistic, AdditiveStatistic):
        # The limits of the built-in statistics already allow for their ranges.
        law = law._replace(check=partial(additive.check_width, statistic=statistic, model=model))
    return law


def _binary_law(statistic: Statistic, model: NullModel) -> Law | None:
    """Return a law whose counts add up to the model's total."""
    if isinstance(statistic, Additive):
        return _additive_law(statistic, model)
    if statistic == HEIGHT and model in height.BY_SERIES:
        return Law(partial(height.counts_by_series, model=model), 1_000)
    if statistic == HEIGHT:
        return Law(partial(height.counts_by_chances, model=model), 80)
    if statistic == SYMMETRIC_NODES:
        return symmetric_nodes.LAWS.get(model)
    return None


def _labeled(counts: Callable[[int], Counts], n: int) -> Counts:
    """Label the leaves of plane trees in n! ways, and forget 2^(n − 1) orders of children."""
    labelings = fac(n)
    return [count * labelings >> n - 1 for count in counts(n)]


def _reduced(counts: Callable[[int], Counts], n: int) -> Counts:
    """Return the counts at size n, divided by their greatest common divisor."""
    unreduced = counts(n)
    divisor = gcd(*unreduced)
    return [count // divisor for count in unreduced]


@memoised
def law_under(statistic: Statistic, model: NullModel, labeled: bool) -> Law | None:
    """Return the exact law of a statistic under a model, or None if none is known.

    If the model is the uniform law of a family, the counts are those of its members, which are
    `labeled` or not. Otherwise they are the probabilities over their least denominator.
    """
    if not model.is_binary:
        return multifurcating.labeled_law(statistic)
    if (law := _binary_law(statistic, model)) is None:
        return None
    if not model.counts_trees:
        return law._replace(counts=partial(_reduced, law.counts))
    return law._replace(counts=partial(_labeled, law.counts)) if labeled else law
