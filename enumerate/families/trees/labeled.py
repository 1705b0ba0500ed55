"""Labeled binary and multifurcating trees, ranked by stepwise addition of their leaves.

`grafting` defines the encoding. An unrooted tree is stored as a rooted tree on the leaves 2 to n,
with leaf 1 attached at its root.
"""

from functools import partial
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.asymptotics.corrections import stirling, times, with_a_leaf_fewer
from enumerate.exact.linear_recurrence import LinearRecurrence
from enumerate.exact.ranking import rank_digits
from enumerate.exact.triangle import Move
from enumerate.families.by_value.strategies import InOrder, Ranking
from enumerate.families.combinatorial_class import ByDigits, BySuccessors, Counting
from enumerate.families.renewal import renewal_block
from enumerate.families.tree_class import TreeClass
from enumerate.families.trees.grafting import digits_of, grafted, prunings, radices
from enumerate.kernels import kernels
from enumerate.laws import cherries, multifurcating
from enumerate.null_models.multifurcating import MULTIFURCATING
from enumerate.null_models.uniform import UNIFORM
from enumerate.recurrences import labeled
from enumerate.recurrences.arities import ANY
from enumerate.statistics.cherries import CHERRIES
from enumerate.statistics.internal_nodes import INTERNAL_NODES
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray, from_parent_arrays
from enumerate.structures.canonical import rooted_at_first_leaf
from enumerate.structures.nodes import Nodes

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits


class _Labeled(TreeClass):
    """Labeled trees, where the unrooted ones are reduced to rooted ones with one leaf fewer."""

    labeled = True

    def _rooted_size(self, n: int) -> int:
        """Return the number of leaves of the rooted tree that encodes a member."""
        return n if self.rooted or n == 1 else n - 1

    def _with_first_leaf(self, n: int, block: Block) -> Block:
        """Turn rooted trees into members, by attaching leaf 1 if the class is unrooted."""
        return block.attach_leaf_at_root() if self._rooted_size(n) < n else block

    def _rooted_nodes(self, nodes: Nodes) -> Nodes:
        """Return the rooted tree that encodes a member."""
        return nodes if self.rooted else rooted_at_first_leaf(nodes)


class LabeledBinary(ByDigits, _Labeled):
    """Labeled binary trees, whose rank is the mixed-radix number of their grafting digits."""

    largest_ranked = 2_000_000
    largest_drawn = 10_000_000

    def __init__(self, rooted: bool) -> None:
        self.rooted = rooted
        if rooted:
            self.name = "labeled binary trees"
            self.laws = {CHERRIES: cherries.LABELED}
            self.null_model = UNIFORM
            self.counting = Counting(labeled.binary, labeled.binary_table, growth.labeled_binary)
        else:
            self.name = "unrooted labeled binary trees"
            self.laws = {CHERRIES: cherries.UNROOTED_LABELED}
            self.counting = Counting(
                labeled.unrooted_binary,
                labeled.unrooted_binary_table,
                growth.unrooted_from_rooted(growth.labeled_binary),
            )

    def recurrence(self) -> LinearRecurrence:
        """Return a(n) = (2n − 3)·a(n − 1), or 2n − 5 without a root: leaf n joins any edge."""
        if self.rooted:
            return LinearRecurrence(((1,), (3, -2)), 2)
        return LinearRecurrence(((1,), (5, -2)), 3)

    def forms(self) -> "Forms":
        from sympy import E, Rational, factorial2, sqrt

        from enumerate.asymptotics.symbolic import Forms, n, x

        asymptotic = sqrt(2) * (2 / E) ** n * n ** (n - 1) / 2
        if self.rooted:
            return Forms(
                asymptotic,
                1 - sqrt(1 - 2 * x),
                factorial2(2 * n - 3),
                partial(stirling, above=[-0.5]),
            )
        function = 2 * x + ((1 - 2 * x) ** Rational(3, 2) - 1) / 3
        return Forms(
            asymptotic / (2 * n), function, factorial2(2 * n - 5), partial(stirling, above=[-1.5])
        )

    def rooted_class(self) -> "LabeledBinary":
        """Return the class of the rooted trees that hang from leaf 1."""
        return LabeledBinary(rooted=True)

    def extremes(self, n: int, statistic: Statistic) -> tuple[int, int]:
        return statistic.known_extremes(n, True, self.rooted) or super().extremes(n, statistic)

    def radices(self, n: int) -> WordArray:
        return radices(self._rooted_size(n))

    def built(self, n: int, digits: WordArray, rows: int) -> Block:
        return self._with_first_leaf(n, grafted(digits, self._rooted_size(n), rows))

    def rank(self, n: int, accepted: Nodes) -> mpz:
        if n < 3:
            return mpz(0)
        return rank_digits(digits_of(self._rooted_nodes(accepted)), radices(self._rooted_size(n)))


class LabeledMultifurcating(BySuccessors, _Labeled):
    """Labeled trees of any arities, ranked as paths through the triangle of Ward numbers.

    Each new leaf either joins an internal node, or is grafted above a leaf or an internal node. The
    candidates are counted in the order in which they arose, and an internal node comes just before
    the leaf that it came with.
    """

    binary = False
    largest_ranked = 1_000
    largest_drawn = 10_000_000

    def __init__(self, rooted: bool) -> None:
        self.rooted = rooted
        if rooted:
            self.name, self.laws = "labeled multifurcating trees", multifurcating.LABELED
            self.null_model = MULTIFURCATING
            self.counting = Counting(
                labeled.multifurcating,
                labeled.multifurcating_table,
                growth.labeled_multifurcating.estimate,
            )
        else:
            self.name = "unrooted labeled multifurcating trees"
            self.laws = multifurcating.UNROOTED_LABELED
            self.counting = Counting(
                labeled.unrooted_multifurcating,
                labeled.unrooted_multifurcating_table,
                growth.unrooted_from_rooted(growth.labeled_multifurcating.estimate),
            )

    def forms(self) -> "Forms":
        from sympy import Eq, S, exp, log, sqrt

        from enumerate.asymptotics.symbolic import F, Forms, fitted_corrections, n, x

        asymptotic = n ** (n - 1) / (sqrt(2) * exp(n) * (2 * log(2) - 1) ** (n - S.Half))

        def without_factorial(series: list[Any]) -> list[Any]:
            series = times(series, stirling(len(series) - 1, [1]))
            return series if self.rooted else with_a_leaf_fewer(series)

        corrections = fitted_corrections(growth.labeled_multifurcating, without_factorial)
        if self.rooted:
            return Forms(asymptotic, Eq(2 * F(x), x - 1 + exp(F(x))), None, corrections)
        equation = Eq(2 * F(x).diff(x), x + 1 + exp(F(x).diff(x) - 1))
        return Forms(asymptotic.subs(n, n - 1), equation, None, corrections)

    def ranking_by(self, statistic: Statistic) -> Ranking:
        if statistic == INTERNAL_NODES:
            return Ranking(InOrder, self.largest_ranked)
        return super().ranking_by(statistic)

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        leaves = self._rooted_size(n)
        parents = kernels.growth.ward_parents(labeled.WARD.paths(leaves, start, rows), leaves, rows)
        return self._with_first_leaf(n, from_parent_arrays(parents, leaves))

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        return self._with_first_leaf(n, renewal_block(self._rooted_size(n), ANY, True, bits, rows))

    def rank(self, n: int, accepted: Nodes) -> mpz:
        if n < 3:
            return mpz(0)
        moves: list[Move] = []
        # These map a node's number to its position among all nodes, or among the internal ones.
        among_all, among_internal = {0: 0}, dict[int, int]()
        additions = list(prunings(self._rooted_nodes(accepted)))[::-1]
        for leaf, (adds_node, number) in enumerate(additions, 1):
            candidates = among_all if adds_node else among_internal
            moves.append(Move(adds_node, candidates[number]))
            if adds_node:
                among_all[2 * leaf - 1] = len(among_all)
                among_internal[2 * leaf - 1] = len(among_internal)
            among_all[2 * leaf] = len(among_all)
        return labeled.WARD.rank_in_row(moves)
