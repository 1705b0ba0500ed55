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
from enumerate.exact.arguments import unknown
from enumerate.exact.limits import Limit, Limited, unlimited
from enumerate.exact.magnitude import Estimate
from enumerate.exact.randomness import uniform_rank
from enumerate.exact.ranking import unrank_digits
from enumerate.kernels import kernels
from enumerate.recurrences.laws.law import Law
from enumerate.recurrences.laws.models import SplitModel
from enumerate.structures.blocks import Array, Block, NameTable
from enumerate.structures.labels import Labels, checked_labels
from enumerate.structures.member import Member
from enumerate.structures.newick.writer import texts_of
from enumerate.structures.statistics import NAMES, OF_PAIRS, UNROOTED, values_of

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
    laws: Mapping[str, Law] = {}
    rooted = True
    binary = True
    has_levels = False
    trees_per_member = 1
    # The law of a uniform member's shape, if that is one of splits.
    split_model: SplitModel | None = None
    largest_ranked: int
    largest_drawn: int

    @property
    def statistics(self) -> tuple[str, ...]:
        """Those that apply to every member."""
        if not self.rooted:
            return tuple(UNROOTED)
        applies = {"colless": self.binary, "levels": self.has_levels}
        return tuple(name for name in NAMES if applies.get(name, True))

    def check_applies(self, statistic: str) -> None:
        known = self.statistics
        if statistic in known:
            return
        if known and statistic not in (*NAMES, *OF_PAIRS):
            raise unknown("statistic", str(statistic), known)
        those = f"Those that do: {', '.join(known)}" if known else "In Python, pass a function"
        raise ValueError(f"the statistic {statistic} does not apply to {self.name}. {those}")

    def law_of(self, statistic: str) -> Law:
        if statistic in self.laws:
            return self.laws[statistic]
        if statistic not in (*NAMES, *self.statistics):
            raise unknown("statistic", str(statistic), self.laws or NAMES)
        known = f" Known for them: {', '.join(self.laws)}." if self.laws else ""
        advice = f" {SAMPLE_INSTEAD}" if statistic in self.statistics else ""
        raise ValueError(f"{self.name} have no exact distribution of {statistic}.{known}{advice}")

    def distribution_limit(self, statistic: str) -> Limit:
        advice = _APPROXIMATE_INSTEAD if self.split_model else SAMPLE_INSTEAD
        job = f"the distribution of {statistic} for {self.name}"
        return Limit(job, self.law_of(statistic).largest, advice=advice)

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

    def values(self, block: Block, statistic: str) -> Sequence[int]:
        """One for each member."""
        return values_of(block, statistic, self.rooted)

    def value_of(self, n: int, candidate: Any, accepted: Any, statistic: str) -> int:
        """Of a member that `accept` has passed."""
        raise NotImplementedError

    def parent_rows(self, n: int, block: Block, width: int) -> Array:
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


class ByDigits(CombinatorialClass):
    """A class whose count is a product, so that a member is a string of mixed-radix digits."""

    @abstractmethod
    def radices(self, n: int) -> Array: ...

    @abstractmethod
    def built(self, n: int, digits: Array, rows: int) -> Block: ...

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
