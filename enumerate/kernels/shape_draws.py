"""The shapes of uniform and Yule trees, without labels and with their children in any order.

Each function returns `rows` binary trees of n leaves, as the arities of their nodes in preorder.
docs/methods.md shows that the distributions are exact.
"""

from typing import Any

import cython

from enumerate.kernels.bits import Bits
from enumerate.kernels.words import Int, Ints, Long, zeros

__all__ = ["Bits", "uniform_shapes", "yule_shapes"]


def uniform_shapes(bits: Bits, n: Int, rows: Int) -> Any:
    """Draw uniform plane binary trees, by the cycle lemma.

    A coin makes each of 2n − 1 places a fork or a leaf. Uniformly chosen places of the kind that is
    in excess are then changed, until n − 1 are forks. No step favours a place, so the word is
    uniform, and exactly one of its 2n − 1 rotations is a tree.
    """
    size: Int = 2 * n - 1
    result = zeros("i", rows * size)
    arities: Ints = result
    # The coins come 16 at a time, so the word has room to spare.
    is_fork: Ints = zeros("i", size + 16)
    with cython.nogil:
        for row in range(rows):
            for group in range((size + 15) // 16):
                coins: Long = bits.half()
                for i in range(16):
                    is_fork[16 * group + i] = coins >> i & 1
            excess: Int = 1 - n
            for i in range(size):
                excess += is_fork[i]
            while excess:
                place: Int = bits.below(size)
                wanted: Int = 1 if excess < 0 else 0
                excess += wanted - is_fork[place]
                is_fork[place] = wanted
            # The tree starts after the first lowest point of the walk.
            height: Int = 0
            lowest: Int = 0
            cut: Int = 0
            for i in range(size):
                height += 2 * is_fork[i] - 1
                if height < lowest:
                    lowest, cut = height, i + 1
            start: Int = row * size
            for i in range(cut, size):
                arities[start + i - cut] = 2 * is_fork[i]
            for i in range(cut):
                arities[start + size - cut + i] = 2 * is_fork[i]
    return result


def yule_shapes(bits: Bits, n: Int, rows: Int) -> Any:
    """Draw trees in which the first side of m leaves has 1, ..., m − 1 with equal probability."""
    result = zeros("i", rows * (2 * n - 1))
    arities: Ints = result
    # The first node and the number of leaves of each subtree that is still to be split.
    nodes: Ints = zeros("i", n + 2)
    sizes: Ints = zeros("i", n + 2)
    with cython.nogil:
        for row in range(rows):
            nodes[0], sizes[0] = row * (2 * n - 1), n
            pending: Int = 1
            while pending:
                pending -= 1
                node: Int = nodes[pending]
                m: Int = sizes[pending]
                if m < 4:
                    # Only the entire tree can be this small.
                    for i in range(m - 1):
                        arities[node + i] = 2
                    continue
                first: Int = 1 + bits.below(m - 1)
                arities[node] = 2
                pending += _begin(arities, nodes, sizes, pending, node + 2 * first, m - first)
                pending += _begin(arities, nodes, sizes, pending, node + 1, first)
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _begin(arities: Ints, nodes: Ints, sizes: Ints, pending: Int, node: Int, m: Int) -> Int:
    """Write a subtree of m leaves if it has only one shape, and else return 1 to keep it pending.

    There is no branch here, because none could be predicted.
    """
    arities[node + (m == 3)] = 2
    arities[node] = 2 * (m > 1)
    nodes[pending], sizes[pending] = node, m
    return m > 3
