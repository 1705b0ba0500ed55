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


def _duplication_trees(family: Family[Any]) -> DuplicationTrees:
    if not (isinstance(family, Trees) and family.labeled and Arities.of(family.arities).allows(2)):
        raise ValueError(f"the event {DUPLICATION_TREE} is for uniform labeled trees: `trees`")
    return DuplicationTrees(family.n, family.rooted)


def event_probability(
    family: Family[Any], event: str, *, null: str | None = None, statistic: Statistic | None = None
) -> mpq:
    """The exact chance of an event for a uniform member, or under a `null` model.

    An event compares a statistic with one or two numbers, or is `duplication-tree`. An event about
    an `AdditiveStatistic` needs it as `statistic`.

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
    held = sum(count for value, count in distribution.counts.items() if parsed.holds(value))
    return mpq(held, distribution.total)


def _is_impossible(family: Family[Any], statistic: Statistic, event: Event) -> bool:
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
        chance = InvertedLaw(family, statistic, digits).chance(event)
    except LimitError:
        if _is_impossible(family, statistic, event):
            return Magnitude.of(0, digits)
        if has_exact_law:
            return None
        raise
    return None if has_exact_law and chance.digits < digits else chance


def approx_probability(
    family: Family[Any],
    event: str,
    digits: int = DEFAULT_DIGITS,
    *,
    null: str | None = None,
    statistic: Statistic | None = None,
) -> Magnitude:
    """The same chance as mantissa and exponent, far past the sizes of exact distributions.

    >>> str(approx_probability(Trees(10**9, rooted=False), "duplication-tree"))
    '1.775155e-8037431739'
    >>> str(approx_probability(Trees(1000), "sackin >= 22555", null="yule"))
    '4.773614e-13'
    """
    family, digits, n = with_null_model(family, null), checked_digits(digits), family.n
    if statistic_name(event) != DUPLICATION_TREE:
        parsed = Event.parse(event)
        subject = class_of(family).statistic(parsed.subject(statistic))
        if can_invert(family, subject) and n > QUICKLY_EXACT:
            chance = _by_inversion(family, subject, parsed, digits)
            if chance is not None:
                return chance
    elif n > 2_000:
        favourable = _duplication_trees(family)
        APPROX_LIMIT.check(n)
        with precision(digits, n):
            return rounded(log_count(favourable, digits).over(log_count(family, digits)), digits)
    return Magnitude.of(event_probability(family, event, statistic=statistic), digits)
