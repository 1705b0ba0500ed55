"""A combinatorial class: one kind of tree, for every size at once."""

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
    from enumerate.kernels.bits import Bits

SAMPLE_INSTEAD = "Estimate it by sampling instead: `tally --draws K`, or samples() in Python."
_APPROXIMATE_INSTEAD = f"`prob --approx` and `test` give its tails as decimals. {SAMPLE_INSTEAD}"


class Counting(NamedTuple):
    """One count, the table of counts from 0 leaves, and the logarithm of a large count."""

    count: Limited[mpz]
    table: Limited[tuple[mpz, ...]]
    growth: Growth


class CombinatorialClass(ABC):
    """Members travel in blocks of arrays. `Family` has checked every argument."""

    name: str
    counting: Counting
    # The exact laws that the class has of its own, beside those of its null model.
    laws: Mapping[Statistic, Law] = {}
    labeled = False
    rooted = True
    binary = True
    has_levels = False
    trees_per_member = 1
    # The model that gives the shape of a uniform member, if there is one.
    null_model: NullModel | None = None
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
        those = (
            f"Those that do: {', '.join(names(known))}" if known else "In Python, pass a function"
        )
        raise ValueError(f"the statistic {given} does not apply to {self.name}. {those}")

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
        Limit(job, law.largest, advice=_APPROXIMATE_INSTEAD if has_tails else SAMPLE_INSTEAD).check(
            n
        )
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

    def check_members(self, n: int) -> None:
        """Raise a ValueError if no member has n leaves."""
        if self.is_empty(n):
            raise self.emptiness(n)

    def count(self, n: int) -> mpz:
        return self.counting.count(n)

    def table(self, n: int) -> Sequence[mpz]:
        return self.counting.table(n)

    def is_quick_to_count(self, n: int) -> bool:
        return n <= EXACT_UP_TO

    def quick_count(self, n: int) -> mpz:
        """Where it is quick, lowered limits do not stand in its way."""
        return unlimited(self.count, n)

    def growth(self, n: int, digits: int) -> Estimate:
        return self.counting.growth(n, digits)

    def sizes(self, n: int) -> tuple[int, ...]:
        """The numbers that the logarithm of the count grows with."""
        return (n,)

    @abstractmethod
    def forms(self) -> "Forms":
        """SymPy is imported here, and not before."""

    def asymptotic(self, n: int, terms: int) -> Any:
        from enumerate.asymptotics.symbolic import corrected

        forms = self.forms()
        if terms and forms.corrections is None:
            raise ValueError(f"the count of {self.name} has no known series in 1/n")
        return (
            corrected(forms.asymptotic, forms.corrections(terms))
            if forms.corrections and terms
            else forms.asymptotic
        )

    def is_empty(self, n: int) -> bool:
        return False

    def emptiness(self, n: int) -> ValueError:
        return ValueError(f"the family is empty: of {self.name}, none has {n} leaves")

    def limits(self) -> dict[str, int]:
        return {
            "count": self.counting.count.limit.size,
            "table": self.counting.table.limit.size,
            "rank": self.largest_ranked,
            "sample": self.largest_drawn,
        }

    def check_ranked(self, n: int) -> None:
        Limit(f"ranking and listing {self.name}", self.largest_ranked).check(n)

    def check_drawn(self, n: int) -> None:
        Limit(f"sampling {self.name}", self.largest_drawn).check(n)

    @abstractmethod
    def members(self, n: int, block: Block) -> Iterable[Member]: ...

    def texts(self, n: int, block: Block) -> Sequence[str]:
        """Those of the members, without making them."""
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
        return block.parent_rows(n, width)

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        return partial(Block.named, table=NameTable(checked_labels(labels, n)))

    @abstractmethod
    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block: ...

    @abstractmethod
    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Any:
        """What `rank` needs to know of a member; a ValueError with the reason for a non-member."""

    @abstractmethod
    def rank(self, n: int, accepted: Any) -> mpz: ...

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        """So many members from this rank on."""
        return self.unranked(n, [start + row for row in range(rows)])

    def drawn_by_rank(self, n: int, bits: "Bits", rows: int) -> Block:
        if not (total := self.count(n)):
            raise self.emptiness(n)
        return self.unranked(n, [uniform_rank(bits, total) for _ in range(rows)])

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        """Independent uniform members. Each takes its bits before the next does."""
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
    def radices(self, n: int) -> WordArray: ...

    @abstractmethod
    def built(self, n: int, digits: WordArray, rows: int) -> Block: ...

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
    """A class that is listed from any rank, so that one member is a list of one."""

    @abstractmethod
    def listed(self, n: int, start: mpz, rows: int) -> Block: ...

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        return Block.joined([self.listed(n, rank, 1) for rank in ranks])
