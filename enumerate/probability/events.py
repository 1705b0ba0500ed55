"""The probability of an event such as `cherries<=3`. Events are parsed, never evaluated."""

import operator
import re
from typing import Any

from gmpy2 import mpq

from enumerate.exact.arguments import parse_number, quoted
from enumerate.exact.limits import LimitError
from enumerate.exact.magnitude import DEFAULT_DIGITS, Magnitude, checked_digits, precision, rounded
from enumerate.families.duplication import DuplicationTrees
from enumerate.families.family import APPROX_LIMIT, Family, class_of, log_count
from enumerate.families.trees import Trees
from enumerate.structures.statistics import statistic_name

DUPLICATION_TREE = "duplication-tree"

_RELATIONS = {
    "<=": operator.le,
    "≤": operator.le,
    ">=": operator.ge,
    "≥": operator.ge,
    "==": operator.eq,
    "=": operator.eq,
    "!=": operator.ne,
    "≠": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
_RELATION = re.compile(f"({'|'.join(_RELATIONS)})")
_STATISTIC = re.compile(r"[a-z][a-z_-]*")


def _duplication_trees(family: Family[Any]) -> DuplicationTrees:
    if not (isinstance(family, Trees) and family.labeled):
        raise ValueError(f"the event {DUPLICATION_TREE} is for labeled trees: the family `trees`")
    return DuplicationTrees(family.n, family.rooted)


def event_probability(family: Family[Any], event: str) -> mpq:
    """The exact chance of an event for a uniform member.

    An event compares a statistic with one or two numbers, or is `duplication-tree`.

    >>> [event_probability(Trees(6), event) for event in ("cherries >= 2", "1 < cherries < 3")]
    [mpq(13,21), mpq(4,7)]
    >>> event_probability(Trees(9, rooted=False), "duplication-tree")
    mpq(578,15015)
    """
    if statistic_name(event) == DUPLICATION_TREE:
        favourable = _duplication_trees(family)
        try:
            return mpq(class_of(favourable).count(family.n), class_of(family).count(family.n))
        except LimitError as refusal:
            size = approx_probability(family, event)
            raise LimitError(f"{refusal} The probability is about {size} (--approx).") from None
    pieces = _RELATION.split(event)
    terms = [statistic_name(piece) for piece in pieces[::2]]
    names = [term for term in terms if _STATISTIC.fullmatch(term)]
    if len(names) != 1 or not (len(terms) == 2 or (len(terms) == 3 and terms[1] == names[0])):
        raise ValueError(
            f"cannot read the event {quoted(event)}: write one such as 'cherries<=3', 'height==4',"
            f" '10<colless<20' or '{DUPLICATION_TREE}', in quotes for the shell"
        )
    bounds = [
        None if statistic_name(t) in names else parse_number(t, "a bound") for t in pieces[::2]
    ]
    relations = [_RELATIONS[mark] for mark in pieces[1::2]]

    def holds(value: int) -> bool:
        sides = [value if bound is None else bound for bound in bounds]
        return all(relation(a, b) for relation, a, b in zip(relations, sides, sides[1:]))

    distribution = family.distribution(names[0])
    return mpq(
        sum(c for value, c in distribution.counts.items() if holds(value)), distribution.total
    )


def approx_probability(family: Family[Any], event: str, digits: int = DEFAULT_DIGITS) -> Magnitude:
    """The same chance as mantissa and exponent; for `duplication-tree`, at any size.

    >>> str(approx_probability(Trees(10**9, rooted=False), "duplication-tree"))
    '1.775155e-8037431739'
    """
    digits, n = checked_digits(digits), family.n
    if statistic_name(event) != DUPLICATION_TREE or n <= 2_000:
        return Magnitude.of(event_probability(family, event), digits)
    favourable = _duplication_trees(family)
    APPROX_LIMIT.check(n)
    with precision(digits, n):
        return rounded(log_count(favourable, digits).over(log_count(family, digits)), digits)
