"""Sum any toll over all rootings of unrooted binary trees, in Python and in linear time.

This serves the tolls that `kernels/rootings.py` cannot hold: those that are real, too large for a
machine word, or beyond its table. Moving the root across a node changes only that node's toll.
"""

from functools import cache
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from enumerate.statistics.statistic import Shapes
from enumerate.statistics.tolls import Toll


def exact_sums_at_every_root(toll: Toll, shapes: Shapes, n: int) -> list[Any]:
    """Return the sum of the tolls for each position of the root, tree after tree.

    Each tree has n leaves. The root is placed above each node except the first, in preorder.
    """

    @cache
    def toll_of(a: int, b: int) -> Any:
        # Real tolls are added as fractions, so that each sum is rounded only once.
        value = toll(min(a, b), max(a, b))
        return value if type(value) is int else mpq(value)

    values = []
    for start, end in pairwise(shapes.starts):
        sizes = shapes.leaf_counts[start:end].tolist()
        # A subtree of m leaves has 2m − 1 nodes, which locates its next sibling.
        forks = [
            (node, node + 1, node + 2 * sizes[node + 1])
            for node, size in enumerate(sizes)
            if node and size > 1
        ]
        total = sum(toll_of(sizes[left], sizes[right]) for _, left, right in forks)
        # The sum of all tolls but that of the root, when the root is above each node.
        sums = [total] * len(sizes)
        second = 2 * sizes[1]
        third = second + 2 * sizes[second] - 1
        for child, left, right in (1, second, third), (second, 1, third), (third, 1, second):
            sums[child] += toll_of(sizes[left], sizes[right])
        for node, left, right in forks:
            others, above = sums[node] - toll_of(sizes[left], sizes[right]), n - sizes[node]
            sums[left] = others + toll_of(sizes[right], above)
            sums[right] = others + toll_of(sizes[left], above)
        values += [rest + toll_of(size, n - size) for rest, size in zip(sums[1:], sizes[1:])]
    return [value if type(value) is int else float(value) for value in values]
