"""Labeled trees grown a leaf at a time.

Number the leaves and nodes of a tree as they arise: leaf 1 is 0; then leaf j brings a node, which
is 2j − 3, and is itself 2j − 2. A binary tree is a string of digits: for each leaf from the second,
the number of the leaf or node above which it is grafted. These numbers are also the tokens of
`structures.joining`, and the bracket of the new leaf goes right after the token that it names.
"""

from collections.abc import Iterator, Sequence

from enumerate.structures.joining import END, linked_text, plain_tokens
from enumerate.structures.nodes import Nodes, parents_of


def radices(leaves: int) -> range:
    return range(1, 2 * leaves - 2, 2)


def _grafted(digits: Sequence[int], first: int) -> tuple[list[int], list[str]]:
    following = [END] * (2 * len(digits) + 1)
    # The leaf in whose bracket a bracket lands, if it goes after this token.
    hosts, depths = [0], [0] * (len(digits) + 1)
    for leaf, digit in enumerate(digits, 1):
        opening, host = 2 * leaf, hosts[digit]
        following[opening], following[opening - 1] = opening - 1, following[digit]
        following[digit] = opening
        hosts += (host, leaf)
        depths[host] += 1
    return following, plain_tokens(depths, first)


def grafted_text(digits: Sequence[int], first: int = 1) -> str:
    """The tree of these digits on the leaves from `first` up, without a semicolon."""
    return linked_text(*_grafted(digits, first))


def successors(digits: Sequence[int], first: int) -> list[str]:
    """The texts for these digits and each possible next digit."""
    following, tokens = _grafted(digits, first)
    starts, ends = [0] * len(tokens), [0] * len(tokens)
    brackets: list[int] = []
    token = at = 0
    while token != END:
        end = at + len(tokens[token])
        if token % 2:
            starts[token], ends[token] = brackets.pop(), end
        else:
            label = end - len(tokens[token].lstrip(",("))
            brackets += range(at + (token > 0), label)
            starts[token], ends[token] = label, end
        token, at = following[token], end
    text, leaf = linked_text(following, tokens), f",{first + len(digits) + 1})"
    return [f"{text[:a]}({text[a:b]}{leaf}{text[b:]}" for a, b in zip(starts, ends)]


def prunings(nodes: Nodes) -> Iterator[tuple[bool, int]]:
    """Take off the leaves, from the largest number down to the second.

    Yields whether each took a node with it; and if so the number of its sibling, else its parent.
    """
    arities, parents = list(nodes.arities), parents_of(nodes.arities)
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
    """The inverse of `grafted_text`."""
    return [number for _, number in prunings(nodes)][::-1]
