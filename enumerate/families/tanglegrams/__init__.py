"""Tanglegrams and tangled chains (Billey, Konvalinka and Matsen 2017)."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.asymptotics import corrections, growth
from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.arguments import abbreviated_int, checked_int
from enumerate.exact.limits import Limit, LimitError
from enumerate.exact.magnitude import Estimate
from enumerate.families.combinatorial_class import BySuccessors
from enumerate.families.family import APPROX_LIMIT, Family, checked_bool, option
from enumerate.families.tanglegrams import by_left_shape, listing, planar
from enumerate.families.tanglegrams.cycle_types import Symmetries, Symmetry, draw_by_rejection
from enumerate.families.tanglegrams.fixed_trees import fixed_tree, twisted_pair
from enumerate.families.tree_class import check_size
from enumerate.families.trees.binary_shapes import BinaryShapes
from enumerate.recurrences import moved_leaves, planar as planar_counts, tanglegram
from enumerate.recurrences.tanglegram import Tangling
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block
from enumerate.structures.labels import Labels
from enumerate.structures.layouts import best_layout
from enumerate.structures.member import Member
from enumerate.structures.newick.writer import texts_of
from enumerate.structures.nodes import Nodes
from enumerate.structures.pairs import Distances
from enumerate.structures.tanglegram import TangledChain, Tanglegram, chain_of
from enumerate.structures.tree import nodes_of, tree_of, trees_of_block

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits


_NO_RANKING = (
    "No efficient ranking is known, so ranks go through a listing; sampling has no need of it."
)
_MOST_LISTED = 600_000
# Draws of up to so many leaves are put in their least form, so equal ones have the same text.
LARGEST_CANONICAL = 12
_LENGTH_LIMIT = Limit("listing or sampling tangled chains", 10_000, "length")


class _Tangled(BySuccessors):
    largest_drawn = 4_000_000

    def __init__(self, tangling: Tangling, chains: bool) -> None:
        self.tangling, self.rooted, self._chains = tangling, tangling.rooted, chains
        self.trees_per_member, self.largest_ranked = tangling.length, 11 - tangling.rooted
        adjectives = "unrooted " * (not tangling.rooted) + "unordered " * (not tangling.ordered)
        self.name = "tangled chains" if chains else f"{adjectives}tanglegrams"

    def applies(self, statistic: Statistic) -> bool:
        # The statistics of the first tree do not apply to an unordered pair.
        return self.tangling.ordered and super().applies(statistic)

    @property
    def statistics(self) -> tuple[Statistic, ...]:
        from enumerate.statistics.registry import OF_PAIRS

        return super().statistics if self._chains else super().statistics + OF_PAIRS

    def _is_walked(self, n: int) -> bool:
        """Rather than listed whole."""
        return self.tangling.length == 2 and n > 3

    def count(self, n: int) -> mpz:
        return tanglegram.count(n, self.tangling) if n > 2 else mpz(1)

    def table(self, n: int) -> Sequence[mpz]:
        return tanglegram.table(n, self.tangling)

    def is_quick_to_count(self, n: int) -> bool:
        length = self.tangling.length
        if length == 1:
            return n <= EXACT_UP_TO
        return n <= 2 or (n <= moved_leaves.RARE_FROM and n * length <= 100_000)

    def growth(self, n: int, digits: int) -> Estimate:
        APPROX_LIMIT._replace(measure="length").check(self.tangling.length)
        if self.tangling.length == 1:
            return growth.binary_shapes.estimate(n, digits)
        return growth.tangled(n, digits, self.tangling)

    def sizes(self, n: int) -> tuple[int, ...]:
        return n, self.tangling.length

    def forms(self) -> "Forms":
        from sympy import Rational, exp, factorial, factorial2

        from enumerate.asymptotics.symbolic import Forms, n

        length, rooted, _ = self.tangling
        if length == 1:
            return BinaryShapes().forms()
        trees = factorial2(2 * n - (3 if rooted else 5))
        cherries = exp(Rational(1, 8)) if length == 2 else 1
        form = cherries * trees**length / (self.tangling.side_symmetries * factorial(n))
        return Forms(form, corrections=partial(corrections.tangled, tangling=self.tangling))

    def limits(self) -> dict[str, int]:
        listed = max(n for n, count in enumerate(self.table(20)) if count <= _MOST_LISTED)
        return {
            "count": tanglegram.largest_size(tanglegram.COUNT_LIMIT, self.tangling.length),
            "table": tanglegram.largest_size(tanglegram.TABLE_LIMIT, self.tangling.length),
            "rank": self.largest_ranked if self.tangling.length == 2 else listed,
            "sample": self.largest_drawn // self.tangling.length,
        }

    def check_ranked(self, n: int) -> None:
        _LENGTH_LIMIT.check(self.tangling.length)
        job = f"ranking and listing {self.name}"
        # Two bytes hold a cluster, and far fewer leaves exhaust any memory.
        if n > (15 if self.tangling.length > 1 else 40):
            largest = self.limits()["rank"]
            raise LimitError(
                f"{job} is limited to n = {largest}, and this is {abbreviated_int(n)}. {_NO_RANKING}"
            )
        if self.tangling.length == 2:
            Limit(job, self.largest_ranked, advice=_NO_RANKING).check(n)
        else:
            Limit(job, _MOST_LISTED, "members", _NO_RANKING).check(self.count(n))

    def check_drawn(self, n: int) -> None:
        length = self.tangling.length
        _LENGTH_LIMIT.check(length)
        # One tree alone has many symmetries, and needs their table.
        largest = self.largest_drawn // length if length > 1 else 5_000
        Limit(f"sampling {self.name}", largest).check(n)

    def members(self, n: int, block: Block) -> Iterator[TangledChain]:
        kind = TangledChain if self._chains else Tanglegram
        length, rooted, ordered = self.tangling
        for trees in zip(*[trees_of_block(block, rooted)] * length):
            yield chain_of(kind, trees, rooted, ordered)

    def texts(self, n: int, block: Block) -> list[str]:
        return list(map(" ".join, zip(*[iter(texts_of(block))] * self.tangling.length)))

    def values(self, block: Block, statistic: Statistic) -> Sequence[Any]:
        from enumerate.statistics.registry import OF_PAIRS

        if statistic not in OF_PAIRS:
            return super().values(block, statistic)[:: self.tangling.length]
        if statistic.name == "rf":
            distances = Distances(block, self.rooted)
            return [distances.between(row, row + 1) for row in range(0, block.rows, 2)]
        return [pair.statistic(statistic.name) for pair in self.members(0, block)]

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        if self._is_walked(n):
            forms: Sequence[bytes] = by_left_shape.forms_from(n, self.tangling, start, rows)
        else:
            forms = listing.forms(n, self.tangling)[start : start + rows]
        return Block.joined([t for form in forms for t in listing.trees_of(form, n, self.tangling)])

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[Nodes]:
        length, rooted, ordered = self.tangling
        if not isinstance(candidate, Member) and self._chains:
            candidate = TangledChain(candidate)
        elif not isinstance(candidate, Member):
            candidate = Tanglegram(candidate, rooted=rooted, ordered=ordered)
        if not isinstance(candidate, TangledChain):
            raise TypeError(f"expected {self.name} or their text, not {type(candidate).__name__}")
        if (candidate.rooted, candidate.ordered) != (rooted, ordered):
            raise ValueError(f"{self.name} need a member with rooted={rooted}, ordered={ordered}")
        check_size(length, len(candidate.trees), "the chain has", "trees")
        check_size(n, candidate.n, "each tree has")
        return [nodes_of(tree) for tree in candidate.trees]

    def rank(self, n: int, accepted: list[Nodes]) -> mpz:
        form = listing.form_of(accepted, self.tangling)
        if self._is_walked(n):
            return mpz(by_left_shape.rank_of(form, n, self.tangling))
        return mpz(bisect_left(listing.forms(n, self.tangling), form))

    def _fixed_by(self, n: int, symmetry: Symmetry, bits: "Bits") -> list[Block]:
        length, rooted, _ = self.tangling
        if symmetry.twisted:
            trees = twisted_pair(symmetry.cycles, rooted, bits)
        else:
            trees = [fixed_tree(symmetry.cycles, rooted, bits) for _ in range(length)]
        return self._written(n, trees)

    def _written(self, n: int, trees: list[Block]) -> list[Block]:
        if n > LARGEST_CANONICAL and len(trees) > 1:
            return trees
        form = listing.form_of(list(map(Nodes.of_block, trees)), self.tangling)
        return listing.trees_of(form, n, self.tangling)

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        length = self.tangling.length
        # The table of a long chain holds huge numbers, and its symmetries are all plain.
        if length == 1 or (length <= 20 and n < moved_leaves.RARE_FROM):
            return self.drawn_by_table(n, bits, rows)
        return self.drawn_by_rejection(n, bits, rows)

    def drawn_by_table(self, n: int, bits: "Bits", rows: int) -> Block:
        symmetries = Symmetries(n, self.tangling)
        drawn = (symmetries.draw(bits) for _ in range(rows))
        return Block.joined([tree for one in drawn for tree in self._fixed_by(n, one, bits)])

    def drawn_by_rejection(
        self, n: int, bits: "Bits", rows: int, rare_bits: int = moved_leaves.RARE_BITS
    ) -> Block:
        drawn = (draw_by_rejection(n, self.tangling, bits, rare_bits) for _ in range(rows))
        return Block.joined([tree for one in drawn for tree in self._fixed_by(n, one, bits)])


class _Planar(_Tangled):
    largest_drawn = 2_000

    def __init__(self) -> None:
        super().__init__(Tangling(2), chains=False)
        self.name = "planar tanglegrams"

    def count(self, n: int) -> mpz:
        return planar_counts.count(n)

    def table(self, n: int) -> Sequence[mpz]:
        return planar_counts.table(n)

    def is_quick_to_count(self, n: int) -> bool:
        return n <= EXACT_UP_TO

    def growth(self, n: int, digits: int) -> Estimate:
        return growth.planar_tanglegrams.estimate(n, digits)

    def forms(self) -> "Forms":
        from sympy import Eq, S, hyper

        from enumerate.asymptotics.symbolic import F, Forms, leading, x

        inner = 2 * x + F(x**2) - F(x)
        pairs = (hyper((-S.Half, -S.Half), (1,), 16 * inner) - 1) / 4
        return Forms(leading(growth.planar_tanglegrams, S(-3)), Eq(F(x), pairs))

    def limits(self) -> dict[str, int]:
        largest = planar_counts.table.limit.size
        return {
            "count": largest,
            "table": largest,
            "rank": self.largest_ranked,
            "sample": self.largest_drawn,
        }

    def check_drawn(self, n: int) -> None:
        Limit(f"sampling {self.name}", self.largest_drawn).check(n)

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        pairs = (self._written(n, planar.unranked(n, start + row)) for row in range(rows))
        return Block.joined([tree for pair in pairs for tree in pair])

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[Nodes]:
        left, right = map(tree_of, super().accept(n, candidate, labels))
        layout = best_layout(left, right, [(label, label) for label in left.labels])
        if layout.crossings:
            raise ValueError("the tanglegram is not planar: each of its layouts has a crossing")
        return [nodes_of(layout.left), nodes_of(layout.right)]

    def rank(self, n: int, accepted: list[Nodes]) -> mpz:
        return planar.rank_of([side.arities for side in accepted])

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        pairs = (self._written(n, planar.drawn(n, bits)) for _ in range(rows))
        return Block.joined([tree for pair in pairs for tree in pair])


class Tanglegrams(Family[Tanglegram]):
    """Pairs of binary trees with matched leaves, up to renaming. If not `ordered`, a pair is the
    same with its sides swapped. A `planar` one can be drawn without a crossing.

    >>> Tanglegrams(4).count(), Tanglegrams(3)[1]
    (mpz(13), Tanglegram('((1,2),3); ((1,3),2);'))
    """

    __slots__ = ()

    def __init__(
        self, n: int, rooted: bool = True, ordered: bool = True, planar: bool = False
    ) -> None:
        rooted, ordered = checked_bool(rooted, "rooted"), checked_bool(ordered, "ordered")
        if checked_bool(planar, "planar"):
            if not (rooted and ordered):
                raise ValueError("planar tanglegrams are rooted and ordered")
            super().__init__(n, _Planar(), rooted=True, ordered=True, planar=True)
            return
        kind = _Tangled(Tangling(2, rooted, ordered), chains=False)
        super().__init__(n, kind, rooted=rooted, ordered=ordered)

    rooted = option("rooted")
    ordered = option("ordered")
    planar = option("planar", False)


class TangledChains(Family[TangledChain]):
    """Rows of `length` rooted binary trees with matched leaves, up to renaming.

    >>> TangledChains(4, 3).count()
    mpz(151)
    """

    __slots__ = ()

    def __init__(self, n: int, length: int) -> None:
        length = checked_int(length, "length", 1)
        super().__init__(n, _Tangled(Tangling(length), chains=True), length=length)

    length = option("length")
