"""Plane trees: rooted unlabeled trees whose children are ordered.

A tree is encoded by the arities of its nodes in preorder, and trees are in lexicographic order of
these words. After any prefix, what remains is a forest, so ranking adds up counts of forests. Draws
come from `renewal`.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from gmpy2 import divexact, mpz

from enumerate.asymptotics import growth
from enumerate.asymptotics.corrections import stirling
from enumerate.exact.linear_recurrence import LinearRecurrence
from enumerate.exact.progress import track
from enumerate.exact.ranking import first_rank_of, locate
from enumerate.exact.triangle import entry
from enumerate.families.by_value.strategies import Graded, Ranking
from enumerate.families.combinatorial_class import BySuccessors, Counting
from enumerate.families.family import Family, checked_bool, option
from enumerate.families.renewal import renewal_block
from enumerate.families.tree_class import TreeClass
from enumerate.kernels import kernels
from enumerate.laws import cherries, multifurcating
from enumerate.null_models.uniform import UNIFORM
from enumerate.recurrences import plane
from enumerate.recurrences.arities import ANY, BINARY, arities_of
from enumerate.statistics.cherries import CHERRIES
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, ints
from enumerate.structures.nodes import Nodes
from enumerate.structures.tree import PlaneTree, tree_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits


class _Plane(BySuccessors, TreeClass):
    """What binary and multifurcating plane trees share: listing and drawing."""

    member_class = PlaneTree
    largest_drawn = 10_000_000

    @abstractmethod
    def arities(self, n: int, rank: mpz) -> list[int]:
        """Return the arities, in preorder, of the tree with this rank."""

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        first = ints(self.arities(n, start))
        return Block.of(kernels.successors.plane_trees(first, n, rows, self.binary), rows=rows)

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        return renewal_block(n, BINARY if self.binary else ANY, False, bits, rows)


def _starting_with_a_node(forests: mpz, nodes: int, trees: int) -> mpz:
    """Count the binary forests whose first tree is not a leaf.

    `forests` is the number of all forests that have `trees` trees and `nodes` internal nodes.
    """
    return divexact(forests * ((trees + 1) * nodes), trees * (2 * nodes + trees - 1))


class _PlaneBinary(_Plane):
    """The binary plane trees. In their order, an internal node comes before a leaf."""

    name = "plane binary trees"
    counting = Counting(plane.binary, plane.binary_table, growth.plane_binary)
    laws = MappingProxyType({CHERRIES: cherries.PLANE})
    null_model = UNIFORM
    largest_ranked = 200_000

    def recurrence(self) -> LinearRecurrence:
        """Return n·a(n) = (4n − 6)·a(n − 1), from the ratio of two Catalan numbers."""
        return LinearRecurrence(((0, 1), (6, -4)), 2)

    def forms(self) -> "Forms":
        from sympy import binomial, pi, sqrt

        from enumerate.asymptotics.symbolic import Forms, n, x

        catalan = binomial(2 * n - 2, n - 1) / n
        return Forms(
            4 ** (n - 1) / sqrt(pi * n**3),
            (1 - sqrt(1 - 4 * x)) / 2,
            catalan,
            partial(stirling, above=[-0.5], below=[1]),
        )

    def arities(self, n: int, rank: mpz) -> list[int]:
        arities, forests, nodes, trees = [], self.count(n), n - 1, 1
        for _ in track(range(2 * n - 2), "nodes"):
            branching = _starting_with_a_node(forests, nodes, trees)
            if rank < branching:
                arities.append(2)
                forests, nodes, trees = branching, nodes - 1, trees + 1
            else:
                arities.append(0)
                forests, rank, trees = forests - branching, rank - branching, trees - 1
        return [*arities, 0]

    def rank(self, n: int, accepted: Nodes) -> mpz:
        rank, forests, nodes, trees = mpz(0), self.count(n), n - 1, 1
        for arity in track(accepted.arities[:-1], "nodes"):
            branching = _starting_with_a_node(forests, nodes, trees)
            if arity:
                forests, nodes, trees = branching, nodes - 1, trees + 1
            else:
                forests, rank, trees = forests - branching, rank + branching, trees - 1
        return rank


def _by_first_arity(
    table: Sequence[Sequence[mpz]], leaves: int, trees: int
) -> Iterator[tuple[int, mpz]]:
    """Yield each arity of the first root with its number of forests of this size."""
    yield 0, entry(table[leaves - 1], trees - 1)
    for arity in range(2, leaves - trees + 2):
        yield arity, table[leaves][trees - 1 + arity]


class _ByNodes(Graded):
    """The ranking within each number of internal nodes, taken from the grammar of these trees."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        from enumerate.families.trees.by_arities import of_arities

        super().__init__(of_arities("SEQ", ANY), n, statistic)

    def rank(self, accepted: Any, value: int) -> mpz:
        return super().rank(self._class.accept(self._n, tree_of(accepted), None), value)


class PlaneMultifurcating(_Plane):
    """The plane trees of any arities. A leaf comes first, then the nodes by increasing arity."""

    name = "plane multifurcating trees"
    counting = Counting(
        plane.multifurcating, plane.multifurcating_table, growth.plane_multifurcating.estimate
    )
    laws = multifurcating.PLANE
    binary = False
    largest_ranked = 1_500

    def ranking_by(self, statistic: Statistic) -> Ranking:
        return Ranking(_ByNodes, 200)

    def recurrence(self) -> LinearRecurrence:
        """Return n·a(n) = (6n − 9)·a(n − 1) − (n − 3)·a(n − 2).

        The root y = √(1 − 6x + x²) in the generating function has (1 − 6x + x²)·y′ = (x − 3)·y.
        Its coefficients are −4·a(n) from n = 2 on, and at n = 3 the factor of a(1) vanishes.
        """
        return LinearRecurrence(((0, 1), (9, -6), (-3, 1)), 3)

    def forms(self) -> "Forms":
        from sympy import Sum, binomial, pi, sqrt

        from enumerate.asymptotics.symbolic import Forms, fitted_corrections, k, n, x

        return Forms(
            sqrt((3 * sqrt(2) - 4) / (pi * n**3)) * (3 + 2 * sqrt(2)) ** n / 4,
            (1 + x - sqrt(1 - 6 * x + x**2)) / 4,
            Sum(binomial(n - 2, k - 1) * binomial(n + k - 1, k - 1) / k, (k, 1, n - 1)),
            fitted_corrections(growth.plane_multifurcating),
        )

    def arities(self, n: int, rank: mpz) -> list[int]:
        table, arities, leaves, trees = plane.forest_table(n), [], n, 1
        while trees:
            arity, rank = locate(rank, _by_first_arity(table, leaves, trees))
            arities.append(arity)
            trees += arity - 1
            if arity == 0:
                leaves -= 1
        return arities

    def rank(self, n: int, accepted: Nodes) -> mpz:
        table, rank, leaves, trees = plane.forest_table(n), mpz(0), n, 1
        for arity in accepted.arities:
            rank += first_rank_of(arity, _by_first_arity(table, leaves, trees))
            trees += arity - 1
            if arity == 0:
                leaves -= 1
        return rank


_CLASSES = {BINARY: _PlaneBinary(), ANY: PlaneMultifurcating()}


class PlaneTrees(Family[PlaneTree]):
    """Rooted unlabeled trees whose children are ordered.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    binary : bool, default True
        Whether every internal node has two children. Otherwise it has two or more.
    arities : str or iterable of int, optional
        The numbers of children that a node may have, such as "2,3", "2-4" or "3-".

    Examples
    --------
    >>> [str(tree) for tree in PlaneTrees(3)]
    ['((,),);', '(,(,));']
    """

    __slots__ = ()

    def __init__(self, n: int, binary: bool = True, arities: Any = None) -> None:
        allowed = arities_of(arities, checked_bool(binary, "binary"))
        if allowed in _CLASSES:
            super().__init__(n, _CLASSES[allowed], binary=allowed == BINARY)
        else:
            from enumerate.families.trees.by_arities import of_arities

            super().__init__(n, of_arities("SEQ", allowed), binary=False, arities=str(allowed))

    binary = option("binary")
    arities = property(lambda self: self._options.get("arities", "2" if self.binary else "2-"))
