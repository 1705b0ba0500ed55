"""A combinatorial class: one kind of tree, for every size at once.

A class counts, ranks and draws its members, and knows the exact laws of their statistics. Members
are passed around in blocks, which hold many trees in flat arrays. `ByDigits` and `BySuccessors`
implement the two common ways to list them.
"""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpz

from enumerate.asymptotics.growth import Growth
from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.arguments import unknown_name_error
from enumerate.exact.cache import memoised
from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit, Limited, LimitError, unlimited
from enumerate.exact.magnitude import Estimate
from enumerate.exact.randomness import uniform_rank
from enumerate.exact.ranking import unrank_digits
from enumerate.families.by_value.strategies import Ranking
from enumerate.kernels import kernels
from enumerate.laws.law import Law, Moments
from enumerate.null_models.model import NullModel
from enumerate.statistics.statistic import NotIntegerError, Statistic
from enumerate.structures.blocks import Block, NameTable, WordArray
from enumerate.structures.labels import Labels, checked_labels
from enumerate.structures.member import Member
from enumerate.structures.newick.writer import texts_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.exact.linear_recurrence import LinearRecurrence
    from enumerate.kernels.bits import Bits

SAMPLE_INSTEAD = "Estimate it by sampling instead: `tally --draws K`, or samples() in Python."
_APPROXIMATE_INSTEAD = f"`prob --approx` and `test` give its tails as decimals. {SAMPLE_INSTEAD}"


class Counting(NamedTuple):
    """The functions of n that give a count, the counts for 0 to n leaves, and a log count."""

    count: Limited[mpz]
    table: Limited[tuple[mpz, ...]]
    growth: Growth


class CombinatorialClass(ABC):
    """The algorithms for one kind of tree.

    Every method takes the number of leaves, n. `Family` has already checked the user's arguments.
    """

    name: str
    counting: Counting
    # The exact laws that are specific to this class, besides those of its null model.
    laws: Mapping[Statistic, Law] = {}
    labeled = False
    rooted = True
    binary = True
    has_levels = False
    trees_per_member = 1
    # The model that gives the shape of a uniform member, if there is one.
    null_model: NullModel | None = None
    # The greatest n at which members are ranked and listed, and at which they are drawn.
    largest_ranked: int
    largest_drawn: int

    @property
    def statistics(self) -> tuple[Statistic, ...]:
        """The named statistics that apply to every member."""
        from enumerate.statistics.registry import STATISTICS

        return tuple(filter(self.applies, STATISTICS))

    def applies(self, statistic: Statistic) -> bool:
        """Tell whether every member has what a statistic of trees needs."""
        return (
            (self.rooted or not statistic.needs_root)
            and (self.binary or not statistic.needs_binary)
            and (self.has_levels or not statistic.needs_levels)
        )

    def statistic(self, given: str | Statistic) -> Statistic:
        """Return the statistic that a user has named or made, if it applies to every member."""
        from enumerate.statistics.registry import OF_PAIRS, STATISTICS, names

        known = self.statistics
        if isinstance(given, Statistic):
            if given in known or self.applies(given):
                return given
        elif given in names(known):
            return known[names(known).index(given)]
        elif known and given not in names((*STATISTICS, *OF_PAIRS)):
            raise unknown_name_error("statistic", str(given), names(known))
        advice = "In Python, pass a function"
        if known:
            advice = f"Those that do: {', '.join(names(known))}"
        raise ValueError(f"the statistic {given} does not apply to {self.name}. {advice}")

    def find_law(self, statistic: Statistic) -> Law | None:
        """Return the exact law of a statistic that applies, or None if none is known."""
        if statistic in self.laws or self.null_model is None:
            return self.laws.get(statistic)
        from enumerate.laws.registry import law_under

        return law_under(statistic, self.null_model, self.labeled)

    def exact_laws(self) -> dict[Statistic, Law]:
        """Return the law of each named statistic that has one."""
        found = {
            statistic: self.find_law(statistic) for statistic in (*self.laws, *self.statistics)
        }
        return {statistic: law for statistic, law in found.items() if law is not None}

    def law_of(self, statistic: Statistic) -> Law:
        """Return the exact law of a statistic that applies, or say which statistics have one."""
        if (law := self.find_law(statistic)) is not None:
            return law
        others = ", ".join(map(str, self.exact_laws()))
        known = f" Known for them: {others}." if others else ""
        raise ValueError(
            f"{self.name} have no exact distribution of {statistic}.{known} {SAMPLE_INSTEAD}"
        )

    def check_distribution(self, n: int, statistic: Statistic) -> None:
        """Refuse at once if the exact distribution is unknown or out of reach."""
        law = self.law_of(statistic)
        has_tails = self.null_model is not None and statistic.is_inverted
        job = f"the distribution of {statistic} for {self.name}"
        advice = _APPROXIMATE_INSTEAD if has_tails else SAMPLE_INSTEAD
        Limit(job, law.largest, advice=advice).check(n)
        law.check(n)

    def has_distribution(self, n: int, statistic: Statistic) -> bool:
        """Tell whether the exact distribution is known and within reach."""
        if self.find_law(statistic) is None:
            return False
        try:
            self.check_distribution(n, statistic)
        except (LimitError, NotIntegerError):
            return False
        return True

    def distribution(self, n: int, statistic: Statistic) -> Distribution:
        """Return how many members have each value."""
        self.check_distribution(n, statistic)
        self.check_members(n)
        return Distribution(dict(_frequencies(self.law_of(statistic), n)))

    def moments(self, n: int, statistic: Statistic) -> Moments:
        """Return the exact mean and variance."""
        law = self.law_of(statistic)
        if law.moments is None:
            distribution = self.distribution(n, statistic)
            return distribution.mean(), distribution.variance()
        job = f"the mean and variance of {statistic} for {self.name}"
        Limit(job, law.largest_for_moments, advice=SAMPLE_INSTEAD).check(n)
        self.check_members(n)
        return _moments(law, n)

    def extremes(self, n: int, statistic: Statistic) -> tuple[int, int]:
        """Return the least and the greatest value that a member has."""
        from enumerate.laws.extremes import extremes

        if self.null_model is not None and (found := extremes(statistic, n, self.binary)):
            return found
        values = list(self.distribution(n, statistic).counts)
        return values[0], values[-1]

    def ranking_by(self, statistic: Statistic) -> Ranking:
        """Return how to rank the members within each value of a statistic that has a law."""
        from enumerate.families.by_value.splitting import by_splits

        return by_splits(self, statistic)

    def unrestricted(self) -> "CombinatorialClass":
        """Return the class of which this one selects a part by an event, or else this class."""
        return self

    def check_members(self, n: int) -> None:
        """Raise a ValueError if no member has n leaves."""
        if self.is_empty(n):
            raise self.emptiness(n)

    def count(self, n: int) -> mpz:
        """Return the exact number of members with n leaves."""
        return self.counting.count(n)

    def table(self, n: int) -> Sequence[mpz]:
        """Return the counts for 0, 1, ..., n leaves."""
        return self.counting.table(n)

    def recurrence(self) -> "LinearRecurrence | None":
        """Return a proven recurrence for the count at n leaves, or None if none is known."""
        return None

    def is_quick_to_count(self, n: int) -> bool:
        """Tell whether an approximation may as well come from the exact count."""
        return n <= EXACT_UP_TO

    def quick_count(self, n: int) -> mpz:
        """Return a count that is known to be quick, even if the user has lowered the limits."""
        return unlimited(self.count, n)

    def growth(self, n: int, digits: int) -> Estimate:
        """Estimate the natural logarithm of the count, aiming for `digits` digits of the count."""
        return self.counting.growth(n, digits)

    def sizes(self, n: int) -> tuple[int, ...]:
        """Return the numbers that the log count grows with, which set the working precision."""
        return (n,)

    @abstractmethod
    def forms(self) -> "Forms":
        """Return the symbolic formulas for the count. SymPy is imported only now."""

    def asymptotic(self, n: int, terms: int) -> Any:
        """Return the leading term of the count with `terms` corrections, as a SymPy expression."""
        from enumerate.asymptotics.symbolic import corrected

        forms = self.forms()
        if not terms:
            return forms.asymptotic
        if forms.corrections is None:
            raise ValueError(f"the count of {self.name} has no known series in 1/n")
        return corrected(forms.asymptotic, forms.corrections(terms))

    def is_empty(self, n: int) -> bool:
        """Tell whether it is known that no member has n leaves."""
        return False

    def emptiness(self, n: int) -> ValueError:
        """Return the error that says that no member has n leaves."""
        return ValueError(f"the family is empty: of {self.name}, none has {n} leaves")

    def limits(self) -> dict[str, int]:
        """Return the greatest n for each job, by the job's name."""
        return {
            "count": self.counting.count.limit.size,
            "table": self.counting.table.limit.size,
            "rank": self.largest_ranked,
            "sample": self.largest_drawn,
        }

    def check_ranked(self, n: int) -> None:
        """Raise an error if members with n leaves cannot be ranked or listed."""
        Limit(f"ranking and listing {self.name}", self.largest_ranked).check(n)

    def check_drawn(self, n: int) -> None:
        """Raise an error if members with n leaves cannot be drawn."""
        Limit(f"sampling {self.name}", self.largest_drawn).check(n)

    @abstractmethod
    def members(self, n: int, block: Block) -> Iterable[Member]:
        """Return a Python object for each member in the block."""

    def texts(self, n: int, block: Block) -> Sequence[str]:
        """Return the text of each member in the block, without making the members."""
        return texts_of(block)

    def values(self, block: Block, statistic: Statistic) -> Sequence[Any]:
        """Return the value of the statistic for each member of the block."""
        return statistic.values(block.shapes(self.rooted))

    def accept_with_value(
        self, n: int, candidate: Any, labels: Labels | None, statistic: Statistic
    ) -> tuple[Any, int]:
        """Return what `accept` does, and the member's value of the statistic."""
        raise NotImplementedError

    def parent_rows(self, n: int, block: Block, width: int) -> WordArray:
        """Return the parent arrays of the block's trees end to end, each padded to `width`."""
        return block.parent_rows(n, width)

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        """Check the user's labels, and return a function that puts them on a block's leaves."""
        return partial(Block.named, table=NameTable(checked_labels(labels, n)))

    @abstractmethod
    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        """Return a block of the members that have these ranks."""

    @abstractmethod
    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Any:
        """Return a member in the form that `rank` takes.

        If the candidate is not a member, raise a ValueError that gives the reason.
        """

    @abstractmethod
    def rank(self, n: int, accepted: Any) -> mpz:
        """Return the rank of a member that `accept` has returned."""

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        """Return a block of `rows` consecutive members, from the rank `start` on."""
        return self.unranked(n, [start + row for row in range(rows)])

    def drawn_by_rank(self, n: int, bits: "Bits", rows: int) -> Block:
        """Draw `rows` uniform members by unranking uniform random ranks."""
        if not (total := self.count(n)):
            raise self.emptiness(n)
        return self.unranked(n, [uniform_rank(bits, total) for _ in range(rows)])

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        """Draw `rows` independent uniform members.

        Each draw takes all its random bits before the next one starts, so the draws do not depend
        on the sizes of the blocks.
        """
        return self.drawn_by_rank(n, bits, rows)


@memoised
def _frequencies(law: Law, n: int) -> tuple[tuple[int, mpz], ...]:
    return tuple(unlimited(law.frequencies, n).items())


@memoised
def _moments(law: Law, n: int) -> Moments:
    assert law.moments is not None
    return unlimited(law.moments, n)


class ByDigits(CombinatorialClass):
    """A class whose count is a product, so that a member is a string of mixed-radix digits."""

    @abstractmethod
    def radices(self, n: int) -> WordArray:
        """Return the radix of each digit. Their product is the count."""

    @abstractmethod
    def built(self, n: int, digits: WordArray, rows: int) -> Block:
        """Return the members that `rows` strings of digits encode, given end to end."""

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        radices = self.radices(n)
        digits = chain.from_iterable(unrank_digits(rank, radices) for rank in ranks)
        return self.built(n, array("q", digits), len(ranks))

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        radices = self.radices(n)
        first = array("q", unrank_digits(start, radices))
        return self.built(n, kernels.successors.digit_strings(first, radices, rows), rows)

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        return self.built(n, bits.digits(self.radices(n), rows), rows)


class BySuccessors(CombinatorialClass):
    """A class that is listed by unranking one member and stepping to its successors."""

    @abstractmethod
    def listed(self, n: int, start: mpz, rows: int) -> Block:
        """Return a block of `rows` consecutive members, from the rank `start` on."""

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        return Block.joined([self.listed(n, rank, 1) for rank in ranks])
