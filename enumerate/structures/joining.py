"""The Newick text of a labeled binary tree, children by least label, without building the tree.

Each leaf j but the first brings one node, whose second child has j as its least leaf. In the text
that child is a bracket of its own: it opens with `,((…j` and closes with `)`. So a text is an order
of tokens: 2j − 2 opens leaf j, and 2j − 3 closes it. The order is kept as a linked list.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence

END = -1


def linked_text(following: Sequence[int], tokens: Sequence[str]) -> str:
    parts, token = [], 0
    while token != END:
        parts.append(tokens[token])
        token = following[token]
    return "".join(parts)


def plain_tokens(depths: Sequence[int], first: int = 1) -> list[str]:
    """The tokens for leaves `first`, `first + 1`, ..., each the least below so many nodes."""
    tokens = [")"] * (2 * len(depths) - 1)
    tokens[::2] = [f",{'(' * depth}{leaf}" for leaf, depth in enumerate(depths, first)]
    tokens[0] = tokens[0][1:]
    return tokens


def joined_text(
    n: int, merges: Iterable[tuple[int, int]], levels: bool = False, first: int = 1
) -> str:
    """The tree that arises as subtrees merge in turn, each named by its least leaf from 0.

    The lesser comes first in each pair. With `levels`, the i-th merge has height i.
    """
    # The merges jump about, and arrays miss the cache far less often than lists.
    following, last = array("i", [END]) * (2 * n - 1), array("i", range(0, 2 * n, 2))
    depths, heights, left_lengths, right_lengths = (array("i", [0]) * n for _ in range(4))
    for level, (left, right) in enumerate(merges, 1):
        following[last[left]] = 2 * right
        following[last[right]] = last[left] = 2 * right - 1
        depths[left] += 1
        left_lengths[right], right_lengths[right] = level - heights[left], level - heights[right]
        heights[left] = level
    if not levels:
        return linked_text(following, plain_tokens(depths, first)) + ";"
    tokens = ["(" * depths[0] + str(first)] * (2 * n - 1)
    tokens[1::2] = [f":{length})" for length in right_lengths[1:]]
    openings = zip(range(first + 1, first + n), left_lengths[1:], depths[1:])
    tokens[2::2] = [f":{length},{'(' * depth}{leaf}" for leaf, length, depth in openings]
    return linked_text(following, tokens) + ";"


def hung_from_first_leaf(text: str) -> str:
    """The unrooted tree in which leaf 1 joins the root of a tree on the other leaves."""
    return f"(1,{text[1:]};" if text[0] == "(" else f"(1,{text});"


def unrooted_text(n: int, merges: Iterable[tuple[int, int]]) -> str:
    """As `joined_text`, but unrooted. What merges with the first leaf merges in reverse instead."""

    def rehung() -> Iterator[tuple[int, int]]:
        branches = []
        for left, right in merges:
            if left:
                yield left - 1, right - 1
            else:
                branches.append(right - 1)
        least = branches.pop()
        for branch in reversed(branches):
            yield min(least, branch), max(least, branch)
            least = min(least, branch)

    return hung_from_first_leaf(joined_text(n - 1, rehung(), first=2)[:-1]) if n > 1 else "1;"
