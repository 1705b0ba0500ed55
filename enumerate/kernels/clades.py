"""Sum a function of the size of each clade, in one pass over trees with or without polytomies.

A block is the number of children of each node in preorder, and the node at which each tree starts.
"""

from typing import Any

import cython

from enumerate.kernels.words import Int, Ints, Long, Longs, zeros


def sums(arities: Ints, starts: Ints, per_leaf: Long, per_pair: Long) -> Any:
    """Sum per_leaf·m + per_pair·C(m, 2) over the nodes but the root, where a node has m leaves.

    The caller makes sure that the totals fit in a machine word.
    """
    result = zeros("q", len(starts) - 1)
    totals: Longs = result
    # Nodes are read backwards. For each finished subtree, this has the leaves read before it.
    before: Ints = zeros("i", len(arities) + 1)
    with cython.nogil:
        for row in range(len(totals)):
            top: Int = 0
            leaves: Int = 0
            sizes: Long = 0
            pairs: Long = 0
            for node in range(starts[row + 1] - 1, starts[row], -1):
                before[top] = leaves
                leaves += arities[node] == 0
                top += 1 - arities[node]
                size: Long = leaves - before[top - 1]
                sizes += size
                pairs += size * (size - 1) >> 1
            totals[row] = per_leaf * sizes + per_pair * pairs
    return result
