"""Plane trees, in the order of their arities read in preorder."""

from collections.abc import Iterator, Sequence
from random import Random

from gmpy2 import divexact, mpz

from enumerate.asymptotics import growth
from enumerate.exact.progress import track
from enumerate.exact.ranking import locate, offset
from enumerate.exact.triangle import entry
from enumerate.families.family import Family, flag, option
from enumerate.families.kind import Counting
from enumerate.families.tree_kind import TreeKind
from enumerate.recurrences import plane
from enumerate.recurrences.laws import binary, multifurcating
from enumerate.structures.newick_writer import nested
from enumerate.structures.nodes import Nodes
from enumerate.structures.tree import PlaneTree

# Past here a draw by the cycle lemma is quicker than one by rank, NumPy's import aside.
_LARGEST_DRAWN_BY_RANK = 200


def _starting_with_a_node(forests: mpz, nodes: int, trees: int) -> mpz:
    """Of these forests of so many binary trees and nodes, those whose first tree is no leaf."""
    return divexact(forests * ((trees + 1) * nodes), trees * (2 * nodes + trees - 1))


class _PlaneBinary(TreeKind):
    """A node comes before a leaf."""

    name = "plane binary trees"
    counting = Counting(plane.binary, plane.binary_table, growth.plane_binary)
    laws = binary.PLANE
    member_class = PlaneTree
    largest_ranked = 200_000
    largest_drawn = 10_000_000

    def text(self, n: int, rank: mpz) -> str:
        arities, forests, nodes, trees = [], self.count(n), n - 1, 1
        for _ in track(range(2 * n - 2), "nodes"):
            branching = _starting_with_a_node(forests, nodes, trees)
            if rank < branching:
                arities.append(2)
                forests, nodes, trees = branching, nodes - 1, trees + 1
            else:
                arities.append(0)
                forests, rank, trees = forests - branching, rank - branching, trees - 1
        return nested([*arities, 0]) + ";"

    def rank(self, n: int, accepted: Nodes) -> mpz:
        rank, forests, nodes, trees = mpz(0), self.count(n), n - 1, 1
        for arity in track(accepted.arities[:-1], "nodes"):
            branching = _starting_with_a_node(forests, nodes, trees)
            if arity:
                forests, nodes, trees = branching, nodes - 1, trees + 1
            else:
                forests, rank, trees = forests - branching, rank + branching, trees - 1
        return rank

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        method = self.draws_by_rank if n <= _LARGEST_DRAWN_BY_RANK else self.draws_by_cycle_lemma
        return method(n, rng, draws)

    def draws_by_cycle_lemma(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        from enumerate.exact.bulk_random import excursion

        return (nested((2 * excursion(rng, n - 1, 1)[0]).tolist()) + ";" for _ in range(draws))


def _by_first_arity(
    table: Sequence[Sequence[mpz]], leaves: int, trees: int
) -> Iterator[tuple[int, mpz]]:
    yield 0, entry(table[leaves - 1], trees - 1)
    for arity in range(2, leaves - trees + 2):
        yield arity, table[leaves][trees - 1 + arity]


class _PlaneMultifurcating(TreeKind):
    """A leaf comes first, and then the nodes by rising arity."""

    name = "plane multifurcating trees"
    counting = Counting(
        plane.multifurcating, plane.multifurcating_table, growth.plane_multifurcating.estimate
    )
    laws = multifurcating.PLANE
    member_class = PlaneTree
    binary = False
    largest_ranked = largest_drawn = 1_500

    def text(self, n: int, rank: mpz) -> str:
        table, arities, leaves, trees = plane.forest_table(n), [], n, 1
        while trees:
            arity, rank = locate(rank, _by_first_arity(table, leaves, trees))
            arities.append(arity)
            leaves, trees = leaves - (not arity), trees - 1 + arity
        return nested(arities) + ";"

    def rank(self, n: int, accepted: Nodes) -> mpz:
        table, rank, leaves, trees = plane.forest_table(n), mpz(0), n, 1
        for arity in accepted.arities:
            rank += offset(arity, _by_first_arity(table, leaves, trees))
            leaves, trees = leaves - (not arity), trees - 1 + arity
        return rank


_KINDS = {True: _PlaneBinary(), False: _PlaneMultifurcating()}


class PlaneTrees(Family[PlaneTree]):
    """Rooted unlabeled trees whose children are ordered.

    >>> [str(tree) for tree in PlaneTrees(3)]
    ['((,),);', '(,(,));']
    """

    __slots__ = ()

    def __init__(self, n: int, binary: bool = True) -> None:
        binary = flag(binary, "binary")
        super().__init__(n, _KINDS[binary], binary=binary)

    binary = option("binary")
