"""The contract of every family: count, number, list, sample, and ask for distributions."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from typing import Any, Generic, TypeVar, overload

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from enumerate.exact.arguments import brief, unknown, whole
from enumerate.exact.cache import memoised
from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit, LimitError, unlimited
from enumerate.exact.magnitude import (
    DEFAULT_DIGITS,
    Estimate,
    Magnitude,
    checked_digits,
    precision,
    rounded,
)
from enumerate.exact.randomness import Seed, generator
from enumerate.families.kind import Kind
from enumerate.recurrences.laws.law import Law, Moments
from enumerate.structures import statistics
from enumerate.structures.labels import Labels, checked_labels
from enumerate.structures.member import Member

Item = TypeVar("Item", bound=Member)

APPROX_LIMIT = Limit("an approximate count", 10**100)
# Up to here an exact count takes seconds at most, so it stands in when a series has too few digits.
_COUNT_FOR_DIGITS = 2_000
_SAMPLE_INSTEAD = "Estimate it by sampling instead: `tally --draws K`, or samples() in Python."


def flag(value: Any, name: str) -> bool:
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def option(name: str) -> property:
    """An argument of a family as its read-only attribute."""
    return property(lambda family: family._options[name])


class Family(Generic[Item]):
    """A finite set of trees of one size: immutable, hashable, and cheap to make.

    >>> from enumerate import Trees
    >>> family = Trees(4)
    >>> family.count(), family[7], family.rank("((1,3),(2,4));")
    (mpz(15), Tree('((1,(2,4)),3);'), mpz(2))
    """

    __slots__ = ("_kind", "_n", "_options")

    def __init__(self, n: int, kind: Kind, **options: Hashable) -> None:
        self._n, self._kind, self._options = whole(n, "n", 1), kind, options

    @property
    def n(self) -> int:
        """The number of leaves."""
        return self._n

    def _arguments(self) -> tuple[Any, ...]:
        return (self._n, *self._options.values())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __repr__(self) -> str:
        options = "".join(f", {name}={value}" for name, value in self._options.items())
        return f"{type(self).__name__}({brief(self._n)}{options})"

    def count(self) -> mpz:
        """The exact number of members."""
        try:
            return self._kind.count(self._n)
        except LimitError as refusal:
            size = None
            with suppress(ValueError):
                size = self._estimate(DEFAULT_DIGITS)
            hint = f" The count is about {size} (--approx; in Python, approx())." if size else ""
            raise LimitError(f"{refusal}{hint}") from None

    def counts(self) -> tuple[mpz, ...]:
        """The counts of this kind of tree for 1, 2, ..., n leaves, as one table.

        >>> from enumerate import Trees
        >>> [int(count) for count in Trees(7, labeled=False).counts()]
        [1, 1, 1, 2, 3, 6, 11]
        """
        return tuple(self._kind.table(self._n)[1:])

    def approx(self, digits: int = DEFAULT_DIGITS) -> Magnitude:
        """The count as mantissa and exponent, to `digits` digits or as many as are sure.

        >>> from enumerate import Trees
        >>> Trees(10**18, labeled=False).approx()
        <Magnitude 9.190459e+395021062582979044, error estimated>
        """
        digits = checked_digits(digits)
        size = self._estimate(digits)
        if size.digits < digits and self._n <= _COUNT_FOR_DIGITS:
            with suppress(LimitError):
                return Magnitude.of(self._kind.count(self._n), digits)
        return size

    def _estimate(self, digits: int) -> Magnitude:
        APPROX_LIMIT.check(self._n)
        if self._kind.is_quick_to_count(self._n):
            return Magnitude.of(unlimited(self._kind.count, self._n), digits)
        with precision(digits, *self._arguments()):
            return rounded(self._log_count(digits), digits)

    def _log_count(self, digits: int) -> Estimate:
        """Call it inside a `precision` block."""
        APPROX_LIMIT.check(self._n)
        if self._kind.is_quick_to_count(self._n):
            return Estimate(gmpy2.log(mpfr(unlimited(self._kind.count, self._n))))
        return self._kind.growth(self._n, digits)

    def formula(self) -> Any:
        """The count as a SymPy expression in n, valid from n = 3 on; None if there is none.

        >>> from enumerate import Trees
        >>> Trees(9).formula()
        factorial2(2*n - 3)
        """
        return self._kind.forms().formula

    def asymptotic(self) -> Any:
        """The leading term of the count, as a SymPy expression in n."""
        return self._kind.forms().asymptotic

    def generating_function(self) -> Any:
        """The generating function in x, or an equation for it as F(x); None if neither is known.

        It is exponential for labeled trees, ranked trees and Schröder trees.
        """
        return self._kind.forms().generating_function

    def _members(self, texts: Iterable[str], labels: Labels | None) -> Iterator[Item]:
        members: Iterator[Any] = self._kind.members(texts)
        if labels is None:
            return members
        if not self._kind.takes_labels:
            raise ValueError(f"{self._kind.name} take no labels")
        names = checked_labels(labels, self._n)
        return (member.relabeled(names) for member in members)

    def _checked_rank(self, rank: int, past_end: int = 0) -> mpz:
        rank = whole(rank, "the rank", None)
        self._kind.check_ranked(self._n)
        total = self._kind.count(self._n)
        if not 0 <= rank < total + past_end:
            raise IndexError(
                f"the rank {brief(rank)} is out of range: the ranks of {self!r} are"
                f" 0 to {brief(total - 1)}"
            )
        return mpz(rank)

    def unrank(self, rank: int, labels: Labels | None = None) -> Item:
        """The member with this rank, from 0. `labels` names its leaves.

        >>> from enumerate import Trees
        >>> Trees(3).unrank(1, labels=["cat", "dog", "owl"])
        Tree('((cat,dog),owl);')
        """
        return next(self._members([self._kind.text(self._n, self._checked_rank(rank))], labels))

    def rank(self, member: Item | str, labels: Labels | None = None) -> mpz:
        """The inverse of `unrank`, for a member or its text. A ValueError says why it is none."""
        self._kind.check_ranked(self._n)
        return mpz(self._kind.rank(self._n, self._kind.accept(self._n, member, labels)))

    def list(
        self, start: int = 0, stop: int | None = None, labels: Labels | None = None
    ) -> Iterator[Item]:
        """The members with start ≤ rank < stop, lazily and in order.

        >>> from enumerate import Trees
        >>> [str(tree) for tree in Trees(3).list(1)]
        ['((1,2),3);', '(1,(2,3));']
        """
        first = self._checked_rank(start, past_end=1)
        last = self.count() if stop is None else self._checked_rank(stop, past_end=1)
        if last < first:
            raise ValueError(f"start is {brief(first)}, which lies after stop, {brief(last)}")
        texts = self._kind.texts(self._n, first) if first < last else iter(())
        if stop is not None:
            texts = (text for _, text in zip(range(last - first), texts))
        return self._members(texts, labels)

    def __iter__(self) -> Iterator[Item]:
        return self.list()

    @overload
    def __getitem__(self, rank: int) -> Item: ...
    @overload
    def __getitem__(self, rank: slice) -> Iterator[Item]: ...
    def __getitem__(self, rank: int | slice) -> Item | Iterator[Item]:
        if not isinstance(rank, slice):
            return self.unrank(rank)
        if rank.step not in (None, 1):
            raise ValueError("a slice of a family takes no step")
        return self.list(rank.start or 0, rank.stop)

    def __contains__(self, candidate: object) -> bool:
        try:
            self._kind.accept(self._n, candidate, None)
        except LimitError:
            raise
        except (TypeError, ValueError):
            return False
        return True

    def sample(self, seed: Seed = None, labels: Labels | None = None) -> Item:
        """One exactly uniform member. `seed` is an int, a `random.Random` or a NumPy Generator."""
        return next(self.samples(1, seed, labels))

    def samples(
        self, count: int, seed: Seed = None, labels: Labels | None = None
    ) -> Iterator[Item]:
        """Independent uniform members, lazily.

        >>> from enumerate import Trees
        >>> all(tree in Trees(30) for tree in Trees(30).samples(100, seed=1))
        True
        """
        count = whole(count, "the number of draws")
        self._kind.check_drawn(self._n)
        return self._members(self._kind.draws(self._n, generator(seed), count), labels)

    def _law(self, statistic: str) -> Law:
        laws = self._kind.laws
        if statistic in laws:
            return laws[statistic]
        if statistic not in statistics.NAMES:
            raise unknown("statistic", str(statistic), laws or statistics.NAMES)
        known = f" Known for them: {', '.join(laws)}." if laws else ""
        advice = f" {_SAMPLE_INSTEAD}" if statistic in self._kind.statistics else ""
        raise ValueError(
            f"{self._kind.name} have no exact distribution of {statistic}.{known}{advice}"
        )

    def distribution(self, statistic: str) -> Distribution:
        """How many members have each value of the statistic, by recurrence."""
        law = self._law(statistic)
        job = f"the distribution of {statistic} for {self._kind.name}"
        Limit(job, law.largest, advice=_SAMPLE_INSTEAD).check(self._n)
        return Distribution(dict(enumerate(_counts(law, self._n))))

    def _moments(self, statistic: str) -> Moments:
        law = self._law(statistic)
        if law.moments is None:
            distribution = self.distribution(statistic)
            return distribution.mean(), distribution.variance()
        job = f"the mean and variance of {statistic} for {self._kind.name}"
        Limit(job, law.largest_for_moments, advice=_SAMPLE_INSTEAD).check(self._n)
        return _moments(law, self._n)

    def mean(self, statistic: str) -> mpq:
        """The exact mean, at sizes that the whole distribution does not reach.

        >>> from enumerate import Trees
        >>> Trees(10).mean("cophenetic")
        mpq(185517,2431)
        """
        return self._moments(statistic)[0]

    def variance(self, statistic: str) -> mpq:
        return self._moments(statistic)[1]


@memoised
def _counts(law: Law, n: int) -> tuple[mpz, ...]:
    return tuple(unlimited(law.counts, n))


@memoised
def _moments(law: Law, n: int) -> Moments:
    assert law.moments is not None
    return unlimited(law.moments, n)
