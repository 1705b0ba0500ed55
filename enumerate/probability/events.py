"""The probability of an event such as `cherries<=3`."""

from typing import Any

from gmpy2 import mpq

from enumerate.exact.limits import LimitError
from enumerate.exact.magnitude import DEFAULT_DIGITS, Magnitude, checked_digits, precision, rounded
from enumerate.families.duplication import DuplicationTrees
from enumerate.families.family import (
    APPROX_LIMIT,
    Family,
    class_of,
    log_count,
    with_null_model,
)
from enumerate.families.trees import Trees
from enumerate.probability.null_laws import (
    INVERSION_LIMIT,
    QUICKLY_EXACT,
    InvertedLaw,
    can_invert,
)
from enumerate.recurrences.arities import Arities
from enumerate.statistics.statistic import Statistic, statistic_name
from enumerate.structures.events import Event

DUPLICATION_TREE = "duplication-tree"
# Past this size, the share of duplication trees comes from the logarithms of the counts.
_MOST_LEAVES_FOR_EXACT_COUNTS = 2_000


def _duplication_trees(family: Family[Any]) -> DuplicationTrees:
    """Return the duplication trees among the family's members."""
    if not (isinstance(family, Trees) and family.labeled and Arities.of(family.arities).allows(2)):
        raise ValueError(f"the event {DUPLICATION_TREE} is for uniform labeled trees: `trees`")
    return DuplicationTrees(family.n, family.rooted)


def event_probability(
    family: Family[Any], event: str, *, null: str | None = None, statistic: Statistic | None = None
) -> mpq:
    """Return the exact probability of an event for a random member of a family.

    Parameters
    ----------
    family : Family
        The family whose members are drawn.
    event : str
        A comparison of a statistic with one or two numbers, or `duplication-tree`.
    null : str, optional
        A model to draw from, instead of uniformly.
    statistic : AdditiveStatistic, optional
        The statistic that the event names, if it is your own.

    Returns
    -------
    mpq
        The probability.

    Raises
    ------
    ValueError
        If the event cannot be read, or does not apply to the family.
    LimitError
        If the problem is too large for the method.

    Examples
    --------
    >>> [event_probability(Trees(6), event) for event in ("cherries >= 2", "1 < cherries < 3")]
    [mpq(13,21), mpq(4,7)]
    >>> event_probability(Trees(9, rooted=False), "duplication-tree")
    mpq(578,15015)
    """
    family = with_null_model(family, null)
    if statistic_name(event) == DUPLICATION_TREE:
        favourable = _duplication_trees(family)
        try:
            return mpq(class_of(favourable).count(family.n), class_of(family).count(family.n))
        except LimitError as refusal:
            size = approx_probability(family, event)
            raise LimitError(f"{refusal} The probability is about {size} (--approx).") from None
    parsed = Event.parse(event)
    distribution = family.distribution(parsed.subject(statistic))
    favourable_count = sum(
        count for value, count in distribution.counts.items() if parsed.holds(value)
    )
    return mpq(favourable_count, distribution.total)


def _is_impossible(family: Family[Any], statistic: Statistic, event: Event) -> bool:
    """Tell whether it can be shown that no member satisfies the event."""
    from enumerate.laws.support import is_impossible

    n, binary = family.n, class_of(family).binary
    spans = event.spans(*family.extremes(statistic))
    return all(is_impossible(statistic, n, binary, *span) for span in spans)


def _by_inversion(
    family: Family[Any], statistic: Statistic, event: Event, digits: int
) -> Magnitude | None:
    """Return the probability, or None if the exact distribution can give more of its digits."""
    has_exact_law = class_of(family).has_distribution(family.n, statistic)
    INVERSION_LIMIT.check(family.n)
    try:
        probability = InvertedLaw(family, statistic, digits).chance(event)
    except LimitError:
        if _is_impossible(family, statistic, event):
            return Magnitude.of(0, digits)
        if has_exact_law:
            return None
        raise
    return None if has_exact_law and probability.digits < digits else probability


def approx_probability(
    family: Family[Any],
    event: str,
    digits: int = DEFAULT_DIGITS,
    *,
    null: str | None = None,
    statistic: Statistic | None = None,
) -> Magnitude:
    """Return the rounded probability of an event, far past the sizes of exact distributions.

    Parameters
    ----------
    family : Family
        The family whose members are drawn.
    event : str
        A comparison of a statistic with one or two numbers, or `duplication-tree`.
    digits : int
        The number of significant digits of a result that is not exact.
    null : str, optional
        A model to draw from, instead of uniformly.
    statistic : AdditiveStatistic, optional
        The statistic that the event names, if it is your own.

    Returns
    -------
    Magnitude
        The probability, as mantissa and exponent.

    Raises
    ------
    ValueError
        If the event cannot be read, or does not apply to the family.
    LimitError
        If the problem is too large for the method.

    Examples
    --------
    >>> str(approx_probability(Trees(10**9, rooted=False), "duplication-tree"))
    '1.775155e-8037431739'
    >>> str(approx_probability(Trees(60), "sackin >= 1000", null="yule"))
    '4.846012e-15'
    """
    family, digits, n = with_null_model(family, null), checked_digits(digits), family.n
    if statistic_name(event) != DUPLICATION_TREE:
        parsed = Event.parse(event)
        subject = class_of(family).statistic(parsed.subject(statistic))
        if can_invert(family, subject) and n > QUICKLY_EXACT:
            probability = _by_inversion(family, subject, parsed, digits)
            if probability is not None:
                return probability
    elif n > _MOST_LEAVES_FOR_EXACT_COUNTS:
        favourable = _duplication_trees(family)
        APPROX_LIMIT.check(n)
        with precision(digits, n):
            return rounded(log_count(favourable, digits).over(log_count(family, digits)), digits)
    return Magnitude.of(event_probability(family, event, statistic=statistic), digits)
