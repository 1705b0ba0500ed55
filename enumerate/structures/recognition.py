"""The test of Gascuel et al. for duplication trees: undo the leftmost visible event, and repeat."""

from collections.abc import Sequence
from typing import NamedTuple

from enumerate.structures.nodes import Nodes, parents_of

# (k, r): r adjacent segments are copied, with k segments to the right of the copies.
Event = tuple[int, int]


class Reduction(NamedTuple):
    """A history, and the nodes at which more than one segment was copied."""

    events: list[Event]
    multiple: set[int]


def reduction(nodes: Nodes, places: Sequence[int], rooted: bool) -> Reduction | None:
    """How a binary tree arises, its leaves at these places along the locus; None if it cannot.

    An unrooted tree must come without a root of two children. Its history is that of the rooting
    nearest to the last segment. The time is linear, as an event of r segments costs O(r).
    """
    n, size = len(places), len(nodes.arities)
    if n <= 2:
        return Reduction([(0, 1)] * (n - 1), set())
    # The xor of the neighbours that a node has left. For a segment, that is its parent.
    link = parents_of(nodes.arities)
    link[0] = size if rooted else 0
    for node, parent in enumerate(link[1:], 1):
        link[parent] ^= node
    unread = [0] * n
    for leaf, place in zip((node for node, arity in enumerate(nodes.arities) if not arity), places):
        unread[n - 1 - place] = leaf
    # For each segment read: how far left its twin is, and how many in a row have that distance.
    read, distances, runs = [0], [0], [0]
    first_child = [0] * (size + 1)
    events, multiple = [], set()
    while unread and n > (1 if rooted else 3):
        segment = unread.pop()
        twin = first_child[link[segment]]
        r = len(read) - twin if twin else 0
        if not twin:
            first_child[link[segment]] = len(read)
        run = runs[-1] + 1 if r == distances[-1] else 1
        read.append(segment)
        if run != r:
            distances.append(r)
            runs.append(run)
            continue
        events.append((len(unread), r))
        for i in range(1, r + 1):
            left, right = read[-r - i], read[-i]
            parent = link[right]
            link[parent] ^= left ^ right
            unread.append(parent)
        if r > 1:
            multiple.update(unread[-r:])
        del read[-2 * r :], distances[len(read) :], runs[len(read) :]
        n -= r
    if n > (1 if rooted else 3):
        return None
    return Reduction([(0, 1), (1, 1)][: n - 1] + events[::-1], multiple)
