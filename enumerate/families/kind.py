"""What a family needs to know about one kind of tree, for every size at once."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, takewhile
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpz

from enumerate.asymptotics.growth import Growth
from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.limits import Limit, Limited
from enumerate.exact.magnitude import Estimate
from enumerate.exact.randomness import uniform_rank
from enumerate.recurrences.laws.law import Law
from enumerate.structures.labels import Labels
from enumerate.structures.member import Member
from enumerate.structures.statistics import NAMES, UNROOTED

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms


class Counting(NamedTuple):
    """One count, the table of counts from 0 leaves, and the logarithm of a large count."""

    count: Limited[mpz]
    table: Limited[tuple[mpz, ...]]
    growth: Growth


class Kind(ABC):
    """Members travel as their canonical text. `Family` has checked every argument."""

    name: str
    counting: Counting
    laws: Mapping[str, Law] = {}
    rooted = True
    binary = True
    has_levels = False
    takes_labels = True
    largest_ranked: int
    largest_drawn: int

    @property
    def statistics(self) -> tuple[str, ...]:
        """Those that apply to every member."""
        if not self.rooted:
            return tuple(UNROOTED)
        applies = {"colless": self.binary, "levels": self.has_levels}
        return tuple(name for name in NAMES if applies.get(name, True))

    def count(self, n: int) -> mpz:
        return self.counting.count(n)

    def table(self, n: int) -> Sequence[mpz]:
        return self.counting.table(n)

    def is_quick_to_count(self, n: int) -> bool:
        return n <= EXACT_UP_TO

    def growth(self, n: int, digits: int) -> Estimate:
        return self.counting.growth(n, digits)

    def forms(self) -> "Forms":
        from enumerate.asymptotics.symbolic import FORMS

        return FORMS[self.name]()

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
    def members(self, texts: Iterable[str]) -> Iterator[Member]:
        """The values for texts that this kind wrote."""

    @abstractmethod
    def text(self, n: int, rank: mpz) -> str:
        """The member with this rank."""

    @abstractmethod
    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Any:
        """What `rank` needs to know of a member; a ValueError with the reason for a non-member."""

    @abstractmethod
    def rank(self, n: int, accepted: Any) -> mpz: ...

    def texts(self, n: int, start: mpz) -> Iterator[str]:
        """The members from this rank on."""
        total = self.count(n)
        return (self.text(n, rank) for rank in takewhile(total.__gt__, count(start)))

    def draws_by_rank(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        total = self.count(n)
        return (self.text(n, uniform_rank(rng, total)) for _ in range(draws))

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        """Independent uniform members. Fewer draws from the same seed are the first of more."""
        return self.draws_by_rank(n, rng, draws)
