"""The triplet and quartet distances: on how many sets of three or four leaves two trees differ.

A set that one tree resolves and the other leaves as a polytomy counts as a difference. The counting
is done by `kernels/subtrees.py`.
"""

from collections.abc import Sequence
from math import comb

from enumerate.exact.limits import Limit, LimitError
from enumerate.exact.progress import track
from enumerate.kernels import kernels
from enumerate.structures.blocks import Block
from enumerate.structures.nodes import Nodes, children_of, leaf_counts, without_unary
from enumerate.structures.pairs import numbered_alike

_LEAVES_LIMIT = Limit("a triplet or quartet distance", 20_000)
_TABLE_LIMIT = Limit(
    "a triplet or quartet distance with such wide polytomies", 10**8, "leaves times children"
)
# The kernel's values reach n⁴, which has to stay below 2^63.
_MOST_LEAVES = 50_000
# One call of the kernel visits about this many pairs of nodes, so that Ctrl-C is heard.
PAIRS_PER_CALL = 10**7
# A comparison of two small trees takes about as long as this many more pairs of leaves.
_STEPS_TO_START = 100


def steps_of_comparison(n: int) -> int:
    """Return the approximate cost of one triplet or quartet distance on n leaves."""
    return n * n + _STEPS_TO_START


def subtree_count(n: int, quartets: bool) -> int:
    """Return the number of quartets, or else of triplets, among n leaves."""
    return comb(n, 4 if quartets else 3)


def overlap_counts(
    tree: Block, others: Block, quartets: bool, with_further: bool = False
) -> tuple[list[int], list[int]]:
    """Count the triplets or quartets that a tree and each of the others resolve alike.

    If `with_further` is set, the second list counts the triplets that neither tree resolves, or
    the quartets that both resolve but differently.
    """
    n, size = tree.arities.count(0), len(tree.arities)
    if n > _MOST_LEAVES:
        raise LimitError(
            f"a triplet or quartet distance is counted in 64 bits, which allows {_MOST_LEAVES}"
            f" leaves at any limit factor, and these trees have {n}"
        )
    _LEAVES_LIMIT.check(n)
    _TABLE_LIMIT.check(n * max(tree.arities))
    overlaps = kernels.subtrees.Overlaps(tree.arities, tree.marks, n, max(others.arities))
    step = max(PAIRS_PER_CALL // n, 1)
    firsts = range(0, size, step)
    parts = [
        overlaps.counts(*others[:3], quartets, with_further, first, min(first + step, size))
        for first in (track(firsts, "groups of nodes") if size > step else firsts)
    ]
    shared, further = (list(map(sum, zip(*counts))) for counts in zip(*parts))
    if quartets:
        return [count // 2 for count in shared], [count // 4 for count in further]
    return shared, further


def _resolved_count(arities: Sequence[int], quartets: bool) -> int:
    """Count the triplets or quartets that a tree resolves."""
    sizes = leaf_counts(arities)
    n, order = sizes[0], 4 if quartets else 3
    unresolved = 0
    for node, children in enumerate(children_of(arities)):
        if len(children) > 2:
            branches = [sizes[child] for child in children]
            if quartets:
                branches.append(n - sizes[node])
            # Entry k counts the ways to take k leaves from different branches.
            ways = [1] + [0] * order
            for size in branches:
                for k in range(order, 0, -1):
                    ways[k] += ways[k - 1] * size
            unresolved += ways[order]
    return subtree_count(n, quartets) - unresolved


class SubtreeDistances:
    """The triplet or quartet distances between trees on the same taxa."""

    def __init__(self, trees: Sequence[Nodes], names: Sequence[str], quartets: bool) -> None:
        block = numbered_alike(list(map(without_unary, trees)), names)
        self.trees = [block.row(row) for row in range(block.rows)]
        self.total = subtree_count(trees[0].leaf_count(), quartets)
        self._quartets = quartets
        self._widest = [max(tree.arities) for tree in self.trees]
        self._resolved = [_resolved_count(tree.arities, quartets) for tree in self.trees]

    def compared(self, first: int, second: int) -> tuple[int, int]:
        """Return the distance of two trees, and the number of subtrees that they resolve alike."""
        # The kernel's table grows with the widest node of the tree that comes first.
        if self._widest[first] > self._widest[second]:
            first, second = second, first
        both_unresolved = max(self._resolved[first], self._resolved[second]) < self.total
        [shared], [further] = overlap_counts(
            self.trees[first], self.trees[second], self._quartets, both_unresolved
        )
        if self._quartets and both_unresolved:
            return self._resolved[first] + self._resolved[second] - 2 * shared - further, shared
        return self.total - shared - further, shared

    def between(self, first: int, second: int) -> int:
        """Return the distance between the trees with these two indices."""
        return self.compared(first, second)[0]
