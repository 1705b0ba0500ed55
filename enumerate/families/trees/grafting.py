"""The encoding of labeled trees by stepwise addition of their leaves.

Leaves and internal nodes are numbered in the order in which they arise. Leaf 1 has number 0. Each
later leaf j has number 2j − 2, and the internal node that comes with it has number 2j − 3.

A binary tree is encoded by one digit for each leaf from the second on: the number of the leaf or
internal node above which that leaf is grafted.
"""

from collections.abc import Iterator

from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, WordArray
from enumerate.structures.nodes import Nodes, parents_of


def radices(leaves: int) -> WordArray:
    """Return the radix of each digit: 1, 3, 5, ..., 2·leaves − 3."""
    return kernels.successors.progression(1, 2, 0, max(leaves - 1, 0))


def grafted(digits: WordArray, leaves: int, rows: int = 1) -> Block:
    """Build `rows` rooted binary trees from their concatenated digits."""
    return Block(*kernels.growth.grafted(digits, leaves, rows))


def prunings(nodes: Nodes) -> Iterator[tuple[bool, int]]:
    """Remove the leaves from the last down to the second, and yield where each was attached.

    The result is (True, number of the sibling) if the leaf's parent disappears with it, and (False,
    number of the parent) if the parent is a polytomy and stays.
    """
    arities, parents = list(nodes.arities), list(parents_of(nodes.arities))
    leaves = [node for node, arity in enumerate(arities) if not arity]
    leaves.sort(key=lambda node: int(nodes.names[node]))
    # A node arises with the second of the leaves that reach it by different children.
    # The sum of a node's children identifies the last child once the others are removed.
    numbers, reached, child_sums = [0] * len(arities), [0] * len(arities), [0] * len(arities)
    for leaf, node in enumerate(leaves):
        numbers[node] = 2 * leaf
        while (parent := parents[node]) >= 0:
            child_sums[parent] += node
            reached[parent] += 1
            if reached[parent] == 2:
                numbers[parent] = 2 * leaf - 1
            if reached[parent] > 1:
                break
            node = parent
    for node in leaves[:0:-1]:
        parent = parents[node]
        arities[parent] -= 1
        child_sums[parent] -= node
        if arities[parent] > 1:
            yield False, numbers[parent]
            continue
        sibling = child_sums[parent]
        parents[sibling] = parents[parent]
        if parents[sibling] >= 0:
            child_sums[parents[sibling]] += sibling - parent
        yield True, numbers[sibling]


def digits_of(nodes: Nodes) -> list[int]:
    """Return the digits of a rooted binary tree. This is the inverse of `grafted`."""
    return [number for _, number in prunings(nodes)][::-1]
