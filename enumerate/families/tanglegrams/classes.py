"""The combinatorial classes of tanglegrams, tangled chains and planar tanglegrams.

The counts are those of Billey, Konvalinka and Matsen (2017, Theorems 1 and 3). A sample draws a
symmetry (`cycle_types`) and then trees that it fixes (`fixed_trees`). Ranks follow the order of
canonical forms (`listing` and `by_left_shape`). Planar tanglegrams have their own methods.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.asymptotics import corrections, growth
from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.arguments import abbreviated_int
from enumerate.exact.limits import Limit, LimitError
from enumerate.exact.magnitude import Estimate
from enumerate.families.by_value.strategies import Ranking
from enumerate.families.combinatorial_class import BySuccessors
from enumerate.families.family import APPROX_LIMIT
from enumerate.families.tanglegrams import by_left_shape, listing, planar
from enumerate.families.tanglegrams.cycle_types import Symmetries, Symmetry, draw_by_rejection
from enumerate.families.tanglegrams.fixed_trees import fixed_tree, twisted_pair
from enumerate.families.tree_class import check_size
from enumerate.families.trees.binary_shapes import BinaryShapes
from enumerate.laws.law import Law
from enumerate.recurrences import moved_leaves, planar as planar_counts, tanglegram
from enumerate.recurrences.tanglegram import Tangling
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block
from enumerate.structures.labels import Labels
from enumerate.structures.layouts import best_layout
from enumerate.structures.member import Member
from enumerate.structures.newick.writer import texts_of
from enumerate.structures.nodes import Nodes
from enumerate.structures.pairs import RobinsonFouldsDistances
from enumerate.structures.tanglegram import TangledChain, Tanglegram, chain_of
from enumerate.structures.tree import nodes_of, tree_of, trees_of_block

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits


_NO_RANKING = (
    "No efficient ranking is known, so ranks are found by listing. Sampling does not need ranks."
)
# The most members that are held in memory as a complete list.
_MAX_LISTED = 600_000
# A form holds each cluster in two bytes. A single tree has no clusters, but its list outgrows
# memory. Beyond these sizes the members are not even counted before ranking is refused.
_MAX_FORM_LEAVES = 15
_MAX_SINGLE_TREE_LEAVES = 40
# Samples with at most this many leaves are put in canonical form, so equal ones have equal text.
_MAX_CANONICAL_LEAVES = 12
# A single tree has many symmetries, so it is always sampled from their table.
_MAX_SINGLE_TREE_SAMPLE = 5_000
# The table of a longer chain holds huge numbers, and all of its symmetries are plain.
_MAX_TABULATED_LENGTH = 20
# An exact count is considered quick up to this many leaves in all trees together.
_MAX_QUICK_LEAVES = 100_000
_LENGTH_LIMIT = Limit("listing or sampling tangled chains", 10_000, "length")


class TangledClass(BySuccessors):
    """Tanglegrams or tangled chains. In a block, each member takes one row for each tree."""

    largest_drawn = 4_000_000

    def __init__(self, tangling: Tangling, chains: bool) -> None:
        self.tangling, self.rooted, self._chains = tangling, tangling.rooted, chains
        self.trees_per_member = tangling.length
        self.largest_ranked = 10 if tangling.rooted else 11
        self.name = "tangled chains" if chains else "tanglegrams"
        if not tangling.ordered:
            self.name = f"unordered {self.name}"
        if not tangling.rooted:
            self.name = f"unrooted {self.name}"

    def applies(self, statistic: Statistic) -> bool:
        # The statistics of the first tree do not apply to an unordered pair.
        return self.tangling.ordered and super().applies(statistic)

    @property
    def statistics(self) -> tuple[Statistic, ...]:
        from enumerate.statistics.registry import OF_PAIRS

        return super().statistics if self._chains else super().statistics + OF_PAIRS

    def find_law(self, statistic: Statistic) -> Law | None:
        if self.tangling != Tangling(2):
            return None
        from enumerate.laws.tanglegram_cherries import LAWS

        return LAWS.get(statistic)

    def ranking_by(self, statistic: Statistic) -> Ranking:
        raise ValueError(
            f"{self.name} cannot be selected or weighted by {statistic}, because no ranking within"
            " its values is known. `dist` and `prob` count those with each value"
        )

    def _is_walked(self, n: int) -> bool:
        """Tell whether ranks come from `by_left_shape`, instead of from a complete list."""
        return self.tangling.length == 2 and n > 3

    def count(self, n: int) -> mpz:
        return tanglegram.count(n, self.tangling) if n > 2 else mpz(1)

    def table(self, n: int) -> Sequence[mpz]:
        return tanglegram.table(n, self.tangling)

    def is_quick_to_count(self, n: int) -> bool:
        length = self.tangling.length
        if length == 1:
            return n <= EXACT_UP_TO
        return n <= 2 or (n <= moved_leaves.RARE_FROM and n * length <= _MAX_QUICK_LEAVES)

    def growth(self, n: int, digits: int) -> Estimate:
        APPROX_LIMIT._replace(measure="length").check(self.tangling.length)
        if self.tangling.length == 1:
            return growth.binary_shapes.estimate(n, digits)
        return growth.tangled(n, digits, self.tangling)

    def sizes(self, n: int) -> tuple[int, ...]:
        return n, self.tangling.length

    def forms(self) -> "Forms":
        from sympy import Rational, exp, factorial, factorial2

        from enumerate.asymptotics.partition_sum import tangled_chains
        from enumerate.asymptotics.symbolic import Forms, n

        length, rooted, ordered = self.tangling
        if length == 1:
            return BinaryShapes().forms()
        trees = factorial2(2 * n - (3 if rooted else 5))
        cherries = exp(Rational(1, 8)) if length == 2 else 1
        form = cherries * trees**length / (self.tangling.side_symmetries * factorial(n))
        return Forms(
            form,
            formula=tangled_chains(length) if rooted and ordered else None,
            corrections=partial(corrections.tangled, tangling=self.tangling),
        )

    def limits(self) -> dict[str, int]:
        listed = max(n for n, count in enumerate(self.table(20)) if count <= _MAX_LISTED)
        return {
            "count": tanglegram.largest_size(tanglegram.COUNT_LIMIT, self.tangling.length),
            "table": tanglegram.largest_size(tanglegram.TABLE_LIMIT, self.tangling.length),
            "rank": self.largest_ranked if self.tangling.length == 2 else listed,
            "sample": self.largest_drawn // self.tangling.length,
        }

    def check_ranked(self, n: int) -> None:
        _LENGTH_LIMIT.check(self.tangling.length)
        job = f"ranking and listing {self.name}"
        if n > (_MAX_FORM_LEAVES if self.tangling.length > 1 else _MAX_SINGLE_TREE_LEAVES):
            largest = self.limits()["rank"]
            problem = f"{job} is limited to n = {largest}, and this is {abbreviated_int(n)}."
            raise LimitError(f"{problem} {_NO_RANKING}")
        if self.tangling.length == 2:
            Limit(job, self.largest_ranked, advice=_NO_RANKING).check(n)
        else:
            Limit(job, _MAX_LISTED, "members", _NO_RANKING).check(self.count(n))

    def check_drawn(self, n: int) -> None:
        length = self.tangling.length
        _LENGTH_LIMIT.check(length)
        largest = self.largest_drawn // length if length > 1 else _MAX_SINGLE_TREE_SAMPLE
        Limit(f"sampling {self.name}", largest).check(n)

    def members(self, n: int, block: Block) -> Iterator[TangledChain]:
        member_class = TangledChain if self._chains else Tanglegram
        length, rooted, ordered = self.tangling
        for trees in zip(*[trees_of_block(block, rooted)] * length):
            yield chain_of(member_class, trees, rooted, ordered)

    def texts(self, n: int, block: Block) -> list[str]:
        texts_by_member = zip(*[iter(texts_of(block))] * self.tangling.length)
        return list(map(" ".join, texts_by_member))

    def values(self, block: Block, statistic: Statistic) -> Sequence[Any]:
        from enumerate.statistics.registry import OF_PAIRS

        if statistic not in OF_PAIRS:
            return super().values(block, statistic)[:: self.tangling.length]
        if statistic.name == "rf":
            distances = RobinsonFouldsDistances(block, self.rooted)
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
        """Draw the trees of a uniform member among those that a symmetry fixes."""
        length, rooted, _ = self.tangling
        if symmetry.twisted:
            trees = twisted_pair(symmetry.cycles, rooted, bits)
        else:
            trees = [fixed_tree(symmetry.cycles, rooted, bits) for _ in range(length)]
        return self._canonical(n, trees)

    def _canonical(self, n: int, trees: list[Block]) -> list[Block]:
        """Put the trees of a member in canonical form, if they are small enough."""
        if n > _MAX_CANONICAL_LEAVES and len(trees) > 1:
            return trees
        form = listing.form_of(list(map(Nodes.of_block, trees)), self.tangling)
        return listing.trees_of(form, n, self.tangling)

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        length = self.tangling.length
        if length == 1 or (length <= _MAX_TABULATED_LENGTH and n < moved_leaves.RARE_FROM):
            return self.drawn_by_table(n, bits, rows)
        return self.drawn_by_rejection(n, bits, rows)

    def drawn_by_table(self, n: int, bits: "Bits", rows: int) -> Block:
        """Draw uniform members, choosing their symmetries from an exact table."""
        symmetries = Symmetries(n, self.tangling)
        drawn = (symmetries.draw(bits) for _ in range(rows))
        return Block.joined(
            [tree for symmetry in drawn for tree in self._fixed_by(n, symmetry, bits)]
        )

    def drawn_by_rejection(
        self, n: int, bits: "Bits", rows: int, rare_bits: int = moved_leaves.RARE_BITS
    ) -> Block:
        """Draw uniform members, choosing their symmetries by rejection sampling."""
        drawn = (draw_by_rejection(n, self.tangling, bits, rare_bits) for _ in range(rows))
        return Block.joined(
            [tree for symmetry in drawn for tree in self._fixed_by(n, symmetry, bits)]
        )


class PlanarClass(TangledClass):
    """Tanglegrams that can be drawn without a crossing. `planar` ranks and samples them."""

    largest_drawn = 2_000

    def __init__(self) -> None:
        super().__init__(Tangling(2), chains=False)
        self.name = "planar tanglegrams"

    def find_law(self, statistic: Statistic) -> Law | None:
        # The laws of all tanglegrams do not hold for the planar ones.
        return None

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
        pairs = (self._canonical(n, planar.unranked(n, start + row)) for row in range(rows))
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
        pairs = (self._canonical(n, planar.drawn(n, bits)) for _ in range(rows))
        return Block.joined([tree for pair in pairs for tree in pair])
