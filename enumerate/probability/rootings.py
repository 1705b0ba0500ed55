"""A statistic of each rooting of a tree, in linear time for all of them together."""

from collections.abc import Sequence
from heapq import nlargest

from enumerate.recurrences.laws.splits import TOLLS
from enumerate.structures.heights import edge_heights
from enumerate.structures.nodes import Nodes, children_of, leaf_counts, without_root


def values_at_every_root(nodes: Nodes, statistic: str) -> list[int]:
    """With the root on the edge above each node of the unrooted tree, of three leaves or more.

    A pass up gives the value of the subtree below each edge, and a pass down that of the rest.
    """
    arities = without_root(nodes).arities
    return _heights(arities) if statistic == "height" else _sums(arities, statistic)


def _heights(arities: Sequence[int]) -> list[int]:
    children, below = children_of(arities), edge_heights(arities)
    above = [-1] * len(children)
    for node, own in enumerate(children):
        highest = nlargest(2, [above[node], *(below[child] for child in own)])
        for child in own:
            above[child] = 1 + highest[below[child] == highest[0]]
    return [1 + max(pair) for pair in zip(below, above)][1:]


def _sums(arities: Sequence[int], statistic: str) -> list[int]:
    children, sizes, toll = children_of(arities), leaf_counts(arities), TOLLS[statistic]
    n, below, above = sizes[0], [0] * len(sizes), [0] * len(sizes)

    def at_fork(*sides: int) -> int:
        return toll.smaller(min(sides)) + toll.larger(max(sides))

    # A child of a polytomy adds what it would as a smaller side. Colless has no polytomies.
    for node, own in reversed(list(enumerate(children))):
        sides = [sizes[child] for child in own]
        added = at_fork(*sides) if len(own) == 2 else sum(map(toll.smaller, sides))
        below[node] = added + sum(below[child] for child in own)
    for node, own in enumerate(children):
        sides = [sizes[child] for child in own] + [n - sizes[node]] * (node > 0)
        around, every = above[node] + sum(below[v] for v in own), sum(map(toll.smaller, sides))
        for i, child in enumerate(own):
            is_fork = len(sides) == 3
            added = (
                at_fork(*sides[:i], *sides[i + 1 :]) if is_fork else every - toll.smaller(sides[i])
            )
            above[child] = around - below[child] + added
    return [below[v] + above[v] + at_fork(sizes[v], n - sizes[v]) for v in range(1, len(sizes))]
