"""The contract of every family: count, number, list, sample, and ask for distributions."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from enumerate.exact.arguments import abbreviated_int, checked_int, checked_sequence
from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit, LimitError
from enumerate.exact.magnitude import (
    DEFAULT_DIGITS,
    Estimate,
    Magnitude,
    checked_digits,
    precision,
    rounded,
)
from enumerate.exact.randomness import Seed, bits_of
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.statistics.statistic import Statistic, TollError
from enumerate.structures.blocks import Block
from enumerate.structures.events import Event
from enumerate.structures.labels import Labels
from enumerate.structures.member import Member

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import numpy as np
    from numpy.typing import NDArray

Item = TypeVar("Item", bound=Member)

APPROX_LIMIT = Limit("an approximate count", 10**100)
_TERMS_LIMIT = Limit("an asymptotic series", 20, "terms")
ARRAY_LIMIT = Limit("an array of draws", 500_000_000, "entries", "Draw in several parts.")
# So many leaves of a block stay in the processor's cache.
_BLOCK_LEAVES = 8_000
# Up to here an exact count takes seconds at most, so it stands in when a series has too few digits.
_COUNT_FOR_DIGITS = 2_000


def checked_bool(value: Any, name: str) -> bool:
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def option(name: str, default: Any = None) -> property:
    """An argument as a read-only attribute. One with a default is stored only if it is set."""
    return property(lambda family: family._options.get(name, default))


class Family(Generic[Item]):
    """A finite set of trees of one size: immutable, hashable, and cheap to make.

    >>> from enumerate import Trees
    >>> family = Trees(4)
    >>> family.count(), family[7], family.rank("((1,3),(2,4));")
    (mpz(15), Tree('((1,(2,4)),3);'), mpz(2))
    """

    __slots__ = ("_class", "_n", "_options")

    def __init__(self, n: int, trees: CombinatorialClass, **options: Hashable) -> None:
        self._n, self._class, self._options = checked_int(n, "n", 1), trees, options

    @property
    def n(self) -> int:
        """The number of leaves."""
        return self._n

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._n, *self._options.values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._options.items())
        return f"{type(self).__name__}({abbreviated_int(self._n)}{options})"

    def count(self) -> mpz:
        """The exact number of members."""
        try:
            return self._class.count(self._n)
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
        return tuple(self._class.table(self._n)[1:])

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
                return Magnitude.of(self._class.count(self._n), digits)
        return size

    def _estimate(self, digits: int) -> Magnitude:
        APPROX_LIMIT.check(self._n)
        if self._class.is_quick_to_count(self._n):
            return Magnitude.of(self._class.quick_count(self._n), digits)
        if self._class.is_empty(self._n):
            return Magnitude.of(0, digits)
        with working_precision(self, digits):
            estimate = self._class.growth(self._n, digits)
            # A class may fall back on the exact count, and only then find that it is 0.
            if estimate.log == float("-inf"):
                return Magnitude.of(0, digits)
            return rounded(estimate, digits)

    def formula(self) -> Any:
        """The count as a SymPy expression in n, valid from n = 3 on; None if there is none.

        >>> from enumerate import Trees
        >>> Trees(9).formula()
        factorial2(2*n - 3)
        """
        return self._class.forms().formula

    def asymptotic(self, terms: int = 0) -> Any:
        """The leading term of the count, times so many corrections, as a SymPy expression in n.

        >>> from enumerate import Tanglegrams
        >>> Tanglegrams(9).asymptotic(terms=2) / Tanglegrams(9).asymptotic()
        1 + 1/(4*n) + 137/(256*n**2)
        """
        _TERMS_LIMIT.check(terms := checked_int(terms, "terms"))
        return self._class.asymptotic(self._n, terms)

    def where(self, event: str, *, statistic: Statistic | None = None) -> "Family[Item]":
        """Return the family of the members for which an event holds.

        Parameters
        ----------
        event : str
            A comparison such as `cherries == 3` or `10 < colless < 20`. Its statistic must have an
            exact distribution.
        statistic : AdditiveStatistic, optional
            A statistic of your own, which the event calls by its name.

        Returns
        -------
        Family
            The members, ordered by their values first.

        Raises
        ------
        ValueError
            If the event cannot be read, or its statistic has no exact distribution.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(6).where("cherries == 3").count()
        mpz(45)
        """
        return Where(self, event) if statistic is None else Where(self, event, statistic)

    def generating_function(self) -> Any:
        """The generating function in x, or an equation for it as F(x); None if neither is known.

        It is exponential for labeled trees, ranked trees and Schröder trees. Equations that build
        on one another, like those of a grammar, come as a tuple.
        """
        return self._class.forms().generating_function

    def _members(self, blocks: Iterable[Block]) -> Iterator[Any]:
        return chain.from_iterable(map(partial(self._class.members, self._n), blocks))

    def _checked_rank(self, rank: int, past_end: int = 0) -> mpz:
        rank = checked_int(rank, "the rank", None)
        self._class.check_ranked(self._n)
        total = self._class.count(self._n)
        if not total + past_end:
            raise IndexError(str(self._class.emptiness(self._n)))
        if not 0 <= rank < total + past_end:
            raise IndexError(
                f"the rank {abbreviated_int(rank)} is out of range: the ranks of {self!r} are"
                f" 0 to {abbreviated_int(total - 1)}"
            )
        return mpz(rank)

    def unrank(self, rank: int, labels: Labels | None = None) -> Item:
        """The member with this rank, from 0. `labels` names its leaves.

        >>> from enumerate import Trees
        >>> Trees(3).unrank(1, labels=["cat", "dog", "owl"])
        Tree('((cat,dog),owl);')
        """
        return next(self._members([unranked_block(self, rank, labels)]))

    def rank(self, member: Item | str, labels: Labels | None = None) -> mpz:
        """The inverse of `unrank`, for a member or its text. A ValueError says why it is none."""
        self._class.check_ranked(self._n)
        return mpz(self._class.rank(self._n, self._class.accept(self._n, member, labels)))

    def list(
        self, start: int = 0, stop: int | None = None, labels: Labels | None = None
    ) -> Iterator[Item]:
        """The members with start ≤ rank < stop, lazily and in order.

        >>> from enumerate import Trees
        >>> [str(tree) for tree in Trees(3).list(1)]
        ['((1,2),3);', '(1,(2,3));']
        """
        return self._members(listed_blocks(self, start, stop, labels))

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
            self._class.accept(self._n, candidate, None)
        except (LimitError, TollError):
            raise
        except (TypeError, ValueError, FileNotFoundError):
            return False
        return True

    def _with_null_model(self, null: str) -> "Family[Item]":
        raise ValueError(
            f"the model {null} is not one of {self._class.name}; null models are for the family"
            " `trees`, rooted and binary"
        )

    def sample(
        self, seed: Seed = None, labels: Labels | None = None, *, null: str | None = None
    ) -> Item:
        """One exactly uniform member. `seed` is an int, a `random.Random` or a NumPy Generator.

        Here and below, `null` puts a model such as `beta:-1` in the place of the uniform law.
        """
        return next(self.samples(1, seed, labels, null=null))

    def samples(
        self,
        count: int,
        seed: Seed = None,
        labels: Labels | None = None,
        *,
        null: str | None = None,
    ) -> Iterator[Item]:
        """Independent uniform members, lazily.

        >>> from enumerate import Trees
        >>> all(tree in Trees(30) for tree in Trees(30).samples(100, seed=1))
        True
        """
        return self._members(drawn_blocks(with_null_model(self, null), count, seed, labels))

    def sample_statistics(
        self,
        names: str | Statistic | Iterable[str | Statistic],
        count: int,
        seed: Seed = None,
        *,
        null: str | None = None,
    ) -> "NDArray[Any]":
        """The statistics of the draws of `samples`: a row for each draw, a column for each name.

        >>> from enumerate import Trees
        >>> Trees(3).sample_statistics(["cherries", "sackin"], 2).tolist()
        [[1, 5], [1, 5]]
        """
        import numpy as np

        given = (
            [names] if isinstance(names, str | Statistic) else checked_sequence(names, "the names")
        )
        family = with_null_model(self, null)
        wanted = list(map(family._class.statistic, given))
        blocks = drawn_blocks(family, count, seed)
        ARRAY_LIMIT.check(count * len(wanted))
        are_integers = all(statistic.is_integer for statistic in wanted)
        table = np.empty((count, len(wanted)), dtype=np.int64 if are_integers else np.float64)
        done = 0
        for block in blocks:
            rows = block.rows // self._class.trees_per_member
            for column, statistic in enumerate(wanted):
                values = self._class.values(block, statistic)
                if isinstance(values, list) and table.dtype == np.int64:
                    table = table.astype(_type_for(values), copy=False)
                table[done : done + rows, column] = values
            done += rows
        return table

    def sample_parents(
        self, count: int, seed: Seed = None, *, null: str | None = None
    ) -> "NDArray[np.int32]":
        """`Tree.parents` of the draws of `samples`, a row each, filled up with −1.

        A tanglegram or chain has a row for each of its trees, along a middle axis.

        >>> from enumerate import RankedTrees
        >>> RankedTrees(2).sample_parents(2).tolist()
        [[2, 2, -1], [2, 2, -1]]
        """
        import numpy as np

        n = self._n
        trees = self._class.trees_per_member
        blocks = drawn_blocks(with_null_model(self, null), count, seed)
        width = 2 * n - 1 - (n > 2 and not self._class.rooted)
        ARRAY_LIMIT.check(count * trees * width)
        table, done = np.empty(count * trees * width, dtype=np.int32), 0
        for block in blocks:
            rows = self._class.parent_rows(n, block, width)
            table[done : done + len(rows)] = rows
            done += len(rows)
        return table.reshape((count, trees, width) if trees > 1 else (count, width))

    def distribution(
        self,
        statistic: str | Statistic,
        *,
        null: str | None = None,
        jobs: int | None = None,
        executor: "Executor | None" = None,
    ) -> Distribution:
        """How many members have each value of the statistic, by recurrence.

        The primes of a balance index are shared out among `jobs` processes, or over an `executor`.
        """
        from enumerate.exact.workers import spread_over

        kind = with_null_model(self, null)._class
        with spread_over(jobs, executor):
            return kind.distribution(self._n, kind.statistic(statistic))

    def _moments(self, statistic: str | Statistic) -> tuple[mpq, mpq]:
        return self._class.moments(self._n, self._class.statistic(statistic))

    def extremes(self, statistic: str | Statistic) -> tuple[int, int]:
        """Return the least and the greatest value of a statistic among the members.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution.

        Returns
        -------
        tuple of int
            The two values. For rooted binary trees they reach far past the distribution's limit.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(100).extremes("rogers")
        (2, 98)
        """
        return self._class.extremes(self._n, self._class.statistic(statistic))

    def mean(self, statistic: str | Statistic, *, null: str | None = None) -> mpq:
        """The exact mean, at sizes that the whole distribution does not reach.

        >>> from enumerate import Trees
        >>> Trees(10).mean("cophenetic")
        mpq(185517,2431)
        """
        return with_null_model(self, null)._moments(statistic)[0]

    def variance(self, statistic: str | Statistic, *, null: str | None = None) -> mpq:
        return with_null_model(self, null)._moments(statistic)[1]


class Where(Family[Item]):
    """The members of a family for which some events hold. Internal: users call `Family.where`.

    The conditions are the texts of the events, and a user's statistic if they are about one.
    """

    __slots__ = ("_conditions", "_family")

    def __init__(self, family: Family[Item], *conditions: Any) -> None:
        from enumerate.families.by_value.conditioned import Conditioned

        self._family, self._conditions = family, conditions
        texts = [text for text in conditions if isinstance(text, str)]
        given = [other for other in conditions if not isinstance(other, str)]
        events = tuple(map(Event.parse, texts))
        if not events:
            raise TypeError("an event is text, such as 'cherries == 3'")
        if len({event.statistic for event in events}) > 1 or any(s != given[0] for s in given):
            raise ValueError(
                "no recurrence follows two statistics at once, so a family takes events on one"
            )
        statistic = family._class.statistic(events[0].subject(given[0] if given else None))
        super().__init__(
            family.n, Conditioned(family._class, statistic, events, " and ".join(texts))
        )

    def where(self, event: str, *, statistic: Statistic | None = None) -> Family[Item]:
        added = [event] if statistic is None else [event, statistic]
        return Where(self._family, *self._conditions, *added)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._family, *self._conditions)

    def __repr__(self) -> str:
        text = repr(self._family)
        for item in self._conditions:
            if isinstance(item, str):
                text += f".where({item!r})"
            else:
                text = f"{text.removesuffix(')')}, statistic={item!r})"
        return text


def _type_for(values: Sequence[Any]) -> Any:
    """Return the type of an array that holds these values without loss."""
    if any(isinstance(value, float) for value in values):
        return "float64"
    return "int64" if max(map(abs, values), default=0) < 2**63 else object


# The way in for the package's own modules.


def class_of(family: Family[Any]) -> Any:
    return family._class


def with_null_model(family: Family[Item], null: str | None) -> Family[Item]:
    return family if null is None else family._with_null_model(null)


def check_members(family: Family[Any]) -> None:
    family._class.check_members(family.n)


def working_precision(family: Family[Any], digits: int) -> AbstractContextManager[Any]:
    return precision(digits, *family._class.sizes(family.n))


def log_count(family: Family[Any], digits: int) -> Estimate:
    """Call it inside a `precision` block."""
    APPROX_LIMIT.check(family.n)
    check_members(family)
    if family._class.is_quick_to_count(family.n):
        return Estimate(gmpy2.log(mpfr(family._class.quick_count(family.n))))
    estimate = family._class.growth(family.n, digits)
    if estimate.log == float("-inf"):
        raise family._class.emptiness(family.n)
    return estimate


def _spans(family: Family[Any], total: int) -> Iterator[tuple[int, int]]:
    """The start and size of each block. The first are small, as few members may be looked at."""
    most = max(1, _BLOCK_LEAVES // (family.n * family._class.trees_per_member))
    done, rows = 0, 1
    while done < total:
        yield done, int(min(rows, total - done))
        done, rows = done + rows, min(8 * rows, most)


def _named(family: Family[Any], blocks: Iterable[Block], labels: Labels | None) -> Iterable[Block]:
    return blocks if labels is None else map(family._class.naming(family.n, labels), blocks)


def unranked_block(family: Family[Any], rank: int, labels: Labels | None = None) -> Block:
    [block] = _named(
        family, [family._class.unranked(family.n, [family._checked_rank(rank)])], labels
    )
    return block


def listed_blocks(
    family: Family[Any], start: int, stop: int | None, labels: Labels | None = None
) -> Iterable[Block]:
    first = family._checked_rank(start, past_end=1)
    last = family.count() if stop is None else family._checked_rank(stop, past_end=1)
    if last < first:
        raise ValueError(
            f"start is {abbreviated_int(first)}, which lies after stop, {abbreviated_int(last)}"
        )
    spans = _spans(family, last - first)
    blocks = (family._class.listed(family.n, first + done, rows) for done, rows in spans)
    return _named(family, blocks, labels)


def drawn_blocks(
    family: Family[Any], count: int, seed: Seed, labels: Labels | None = None
) -> Iterable[Block]:
    spans = _spans(family, checked_int(count, "the number of draws"))
    family._class.check_drawn(family.n)
    bits = bits_of(seed)
    return _named(family, (family._class.drawn(family.n, bits, rows) for _, rows in spans), labels)
