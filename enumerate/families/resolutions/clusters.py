"""Rooted trees encoded as lists of clusters.

A cluster is the bit mask of the leaves below an internal node. Each cluster is listed after those
that it contains. For a ranked tree, the list is in order of level, from the leaves to the root.
"""

from collections.abc import Iterator, Sequence

from enumerate.structures.blocks import Block, from_parent_arrays, ints
from enumerate.structures.nodes import children_of


def bits_in(mask: int) -> Iterator[int]:
    """Yield each set bit of a mask as a mask of its own, the lowest first."""
    while mask:
        yield (lowest := mask & -mask)
        mask ^= lowest


def masks_below(arities: Sequence[int], leaves: Sequence[int]) -> list[int]:
    """Return the mask of the leaves below each node, given the leaves' bits from the left."""
    masks, bits = [0] * len(arities), list(leaves)
    for node, below in reversed(list(enumerate(children_of(arities)))):
        masks[node] = sum(masks[child] for child in below) if below else bits.pop()
    return masks


def clusters_of(
    arities: Sequence[int], leaves: Sequence[int], levels: Sequence[int] | None
) -> list[int]:
    """Return the clusters of a tree, in order of level if `levels` is given."""
    masks = masks_below(arities, leaves)
    nodes = [node for node in reversed(range(len(arities))) if arities[node]]
    return [masks[node] for node in (sorted(nodes, key=levels.__getitem__) if levels else nodes)]


def block_of(clusters: Sequence[int], n: int, ranked: bool) -> Block:
    """Build the tree on n leaves that has these clusters."""
    # tops[leaf] is the highest node so far whose least leaf this is, with its cluster.
    parents, tops = [-1] * (2 * n - 1), [(leaf, 1 << leaf) for leaf in range(n)]
    for node, cluster in enumerate(clusters, n):
        rest = cluster
        while rest:
            child, below = tops[(rest & -rest).bit_length() - 1]
            parents[child], rest = node, rest ^ below
        tops[(cluster & -cluster).bit_length() - 1] = node, cluster
    block = from_parent_arrays(ints(parents), n, range(1, n) if ranked else None)
    return block._replace(inner="levels") if ranked else block


def restricted(clusters: Sequence[int], leaves: int) -> list[int]:
    """Return the clusters of the tree that is induced on the mask `leaves`."""
    kept = dict.fromkeys(cluster & leaves for cluster in clusters)
    return [cluster for cluster in kept if cluster & cluster - 1]


def highest(clusters: Sequence[int], leaves: int) -> list[int]:
    """Return the maximal subtrees into which the clusters divide `leaves`, by increasing mask."""
    found = []
    for cluster in reversed(clusters):
        if cluster & leaves:
            found.append(cluster)
            leaves ^= cluster
    return sorted([*found, *bits_in(leaves)])


def grafting_places(leaves: int, ranked: bool) -> int:
    """Count the places at which a new leaf can join a binary tree with this many leaves."""
    return leaves * (leaves + 1) // 2 if ranked else 2 * leaves - 1


def grafted(clusters: list[int], leaves: int, leaf: int, digit: int, ranked: bool) -> list[int]:
    """Return the clusters after grafting `leaf` at the place that `digit` selects.

    The places are the subtrees, by increasing mask. If `ranked`, they are the lineages of each time
    interval in turn.
    """
    if ranked:
        time, lineages = 0, leaves.bit_count()
        while digit >= lineages - time:
            digit, time = digit - lineages + time, time + 1
        host = highest(clusters[:time], leaves)[digit]
    else:
        host = sorted([*clusters, *bits_in(leaves)])[digit]
        time = clusters.index(host) + 1 if host & host - 1 else 0
    later = (cluster | leaf if cluster & host else cluster for cluster in clusters[time:])
    return [*clusters[:time], host | leaf, *later]


def pruned(clusters: Sequence[int], leaves: int, leaf: int, ranked: bool) -> tuple[list[int], int]:
    """Undo `grafted`: return the clusters on the remaining `leaves`, and the digit of `leaf`."""
    time = next(i for i, cluster in enumerate(clusters) if cluster & leaf)
    host, rest = clusters[time] ^ leaf, [c & leaves for i, c in enumerate(clusters) if i != time]
    if not ranked:
        return rest, sorted([*rest, *bits_in(leaves)]).index(host)
    earlier_places = time * leaves.bit_count() - time * (time - 1) // 2
    return rest, earlier_places + highest(rest[:time], leaves).index(host)
