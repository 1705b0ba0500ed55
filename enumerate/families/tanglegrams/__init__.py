"""Tanglegrams and tangled chains (Billey, Konvalinka and Matsen 2017)."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.arguments import brief, whole
from enumerate.exact.limits import Limit, LimitError
from enumerate.exact.magnitude import Estimate
from enumerate.families.family import APPROX_LIMIT, Family, flag, option
from enumerate.families.kind import Kind
from enumerate.families.tanglegrams import listing
from enumerate.families.tanglegrams.cycle_types import Symmetries, Symmetry, draw_by_rejection
from enumerate.families.tanglegrams.fixed_trees import fixed_text, twisted_pair
from enumerate.families.tree_kind import check_size
from enumerate.recurrences import moved_leaves, tanglegram
from enumerate.recurrences.tanglegram import Species
from enumerate.structures.labels import Labels
from enumerate.structures.newick_parser import parse_text
from enumerate.structures.nodes import Nodes
from enumerate.structures.tanglegram import TangledChain, Tanglegram

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms

_NO_RANKING = (
    "No efficient ranking is known, so ranks go through the listing; sampling has no need of it."
)
_MOST_LISTED = 600_000
# Draws of up to so many leaves are put in their least form, so equal ones have the same text.
LARGEST_CANONICAL = 12
_LENGTH_LIMIT = Limit("listing or sampling tangled chains", 10_000, "length")


class _Tangled(Kind):
    largest_drawn = 4_000_000

    def __init__(self, species: Species, chains: bool) -> None:
        self.species, self.rooted, self._chains = species, species.rooted, chains
        adjectives = "unrooted " * (not species.rooted) + "unordered " * (not species.ordered)
        self.name = "tangled chains" if chains else f"{adjectives}tanglegrams"

    @property
    def statistics(self) -> tuple[str, ...]:
        # They are those of the first tree, and an unordered pair has none.
        return super().statistics if self.species.ordered else ()

    def count(self, n: int) -> mpz:
        return tanglegram.count(n, self.species) if n > 2 else mpz(1)

    def table(self, n: int) -> Sequence[mpz]:
        return tanglegram.table(n, self.species)

    def is_quick_to_count(self, n: int) -> bool:
        length = self.species.length
        if length == 1:
            return n <= EXACT_UP_TO
        return n <= 2 or (n <= moved_leaves.RARE_FROM and n * length <= 100_000)

    def growth(self, n: int, digits: int) -> Estimate:
        APPROX_LIMIT._replace(measure="length").check(self.species.length)
        if self.species.length == 1:
            return growth.binary_shapes.estimate(n, digits)
        return growth.tangled(n, digits, self.species)

    def forms(self) -> "Forms":
        from enumerate.asymptotics.symbolic import tangled_forms

        return tangled_forms(self.species)

    def limits(self) -> dict[str, int]:
        counts = enumerate(self.table(20))
        return {
            "count": tanglegram.largest_size(tanglegram.COUNT_LIMIT, self.species.length),
            "table": tanglegram.largest_size(tanglegram.TABLE_LIMIT, self.species.length),
            "rank": max(n for n, count in counts if count <= _MOST_LISTED),
            "sample": self.largest_drawn // self.species.length,
        }

    def check_ranked(self, n: int) -> None:
        _LENGTH_LIMIT.check(self.species.length)
        job = f"ranking and listing {self.name}"
        # Two bytes hold a cluster, and far fewer leaves exhaust any memory.
        if n > (16 if self.species.length > 1 else 40):
            largest = self.limits()["rank"]
            raise LimitError(
                f"{job} is limited to n = {largest}, and this is {brief(n)}. {_NO_RANKING}"
            )
        Limit(job, _MOST_LISTED, "members", _NO_RANKING).check(self.count(n))

    def check_drawn(self, n: int) -> None:
        length = self.species.length
        _LENGTH_LIMIT.check(length)
        # One tree alone has many symmetries, and needs their table.
        largest = self.largest_drawn // length if length > 1 else 5_000
        Limit(f"sampling {self.name}", largest).check(n)

    def members(self, texts: Iterable[str]) -> Iterator[TangledChain]:
        kind = TangledChain if self._chains else Tanglegram
        return (kind._of_text(text, self.species.rooted, self.species.ordered) for text in texts)

    def text(self, n: int, rank: mpz) -> str:
        return listing.text_of(listing.forms(n, self.species)[rank], n, self.species)

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[Nodes]:
        length, rooted, ordered = self.species
        if isinstance(candidate, str) and self._chains:
            candidate = TangledChain(candidate)
        elif isinstance(candidate, str):
            candidate = Tanglegram(candidate, rooted=rooted, ordered=ordered)
        if not isinstance(candidate, TangledChain):
            raise TypeError(f"expected {self.name} or their text, not {type(candidate).__name__}")
        if (candidate._rooted, candidate._ordered) != (rooted, ordered):
            raise ValueError(f"{self.name} need a member with rooted={rooted}, ordered={ordered}")
        check_size(length, len(candidate.trees), "the chain has", "trees")
        check_size(n, candidate.n, "each tree has")
        return [tree._nodes for tree in candidate.trees]

    def rank(self, n: int, accepted: list[Nodes]) -> mpz:
        form = listing.form_of(accepted, self.species)
        return mpz(bisect_left(listing.forms(n, self.species), form))

    def _fixed_by(self, n: int, symmetry: Symmetry, rng: Random) -> str:
        length, rooted, _ = self.species
        if symmetry.twisted:
            text = " ".join(twisted_pair(symmetry.cycles, rooted, rng))
        else:
            text = " ".join([fixed_text(symmetry.cycles, rooted, rng) for _ in range(length)])
        if n > LARGEST_CANONICAL and length > 1:
            return text
        form = listing.form_of([nodes for nodes, _ in parse_text(text)], self.species)
        return listing.text_of(form, n, self.species)

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        length = self.species.length
        # The table of a long chain holds huge numbers, and its symmetries are all plain.
        if length == 1 or (length <= 20 and n < moved_leaves.RARE_FROM):
            return self.draws_by_table(n, rng, draws)
        return self.draws_by_rejection(n, rng, draws)

    def draws_by_table(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        symmetries = Symmetries(n, self.species)
        return (self._fixed_by(n, symmetries.draw(rng), rng) for _ in range(draws))

    def draws_by_rejection(
        self, n: int, rng: Random, draws: int, rare_bits: int = moved_leaves.RARE_BITS
    ) -> Iterator[str]:
        for _ in range(draws):
            yield self._fixed_by(n, draw_by_rejection(n, self.species, rng, rare_bits), rng)


class Tanglegrams(Family[Tanglegram]):
    """Pairs of binary trees with matched leaves, up to renaming. If not `ordered`, a pair is the
    same with its sides swapped.

    >>> Tanglegrams(4).count(), Tanglegrams(3)[1]
    (mpz(13), Tanglegram('((1,2),3); ((1,3),2);'))
    """

    __slots__ = ()

    def __init__(self, n: int, rooted: bool = True, ordered: bool = True) -> None:
        rooted, ordered = flag(rooted, "rooted"), flag(ordered, "ordered")
        kind = _Tangled(Species(2, rooted, ordered), chains=False)
        super().__init__(n, kind, rooted=rooted, ordered=ordered)

    rooted = option("rooted")
    ordered = option("ordered")


class TangledChains(Family[TangledChain]):
    """Rows of `length` rooted binary trees with matched leaves, up to renaming.

    >>> TangledChains(4, 3).count()
    mpz(151)
    """

    __slots__ = ()

    def __init__(self, n: int, length: int) -> None:
        length = whole(length, "length", 1)
        super().__init__(n, _Tangled(Species(length), chains=True), length=length)

    length = option("length")
