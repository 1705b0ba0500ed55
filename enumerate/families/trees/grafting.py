"""Labeled trees grown a leaf at a time.

Number the leaves and nodes of a tree as they arise: leaf 1 is 0; then leaf j brings a node, which
is 2j − 3, and is itself 2j − 2. A binary tree is a string of digits: for each leaf from the second,
the number of the leaf or node above which it is grafted.
"""

from collections.abc import Iterator

from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, WordArray
from enumerate.structures.nodes import Nodes, parents_of


def radices(leaves: int) -> WordArray:
    return kernels.successors.progression(1, 2, 0, max(leaves - 1, 0))


def grafted(digits: WordArray, leaves: int, rows: int = 1) -> Block:
    return Block(*kernels.growth.grafted(digits, leaves, rows))


def prunings(nodes: Nodes) -> Iterator[tuple[bool, int]]:
    """Take off the leaves, from the largest number down to the second.

    Yields whether each took a node with it; and if so the number of its sibling, else its parent.
    """
    arities, parents = list(nodes.arities), list(parents_of(nodes.arities))
    leaves = [node for node, arity in enumerate(arities) if not arity]
    leaves.sort(key=lambda node: int(nodes.names[node]))
    # A node arises with the second of the leaves that reach it by different children.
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
    """The inverse of `grafted`."""
    return [number for _, number in prunings(nodes)][::-1]
