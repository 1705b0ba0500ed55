"""A rooted tree as the list of its clusters: bit masks of leaves, each after those within it.

For a ranked tree, that is their order in time.
"""

from collections.abc import Iterator, Sequence

from enumerate.structures.blocks import Block, from_parent_arrays, ints
from enumerate.structures.nodes import children_of


def bits_in(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask)
        mask ^= lowest


def masks_below(arities: Sequence[int], leaves: Sequence[int]) -> list[int]:
    """For each node, given the bit of each leaf from the left."""
    masks, bits = [0] * len(arities), list(leaves)
    for node, below in reversed(list(enumerate(children_of(arities)))):
        masks[node] = sum(masks[child] for child in below) if below else bits.pop()
    return masks


def clusters_of(
    arities: Sequence[int], leaves: Sequence[int], levels: Sequence[int] | None
) -> list[int]:
    masks = masks_below(arities, leaves)
    nodes = [node for node in reversed(range(len(arities))) if arities[node]]
    return [masks[node] for node in (sorted(nodes, key=levels.__getitem__) if levels else nodes)]


def block_of(clusters: Sequence[int], n: int, ranked: bool) -> Block:
    # For each least leaf, the highest node so far, and its cluster.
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
    kept = dict.fromkeys(cluster & leaves for cluster in clusters)
    return [cluster for cluster in kept if cluster & cluster - 1]


def highest(clusters: Sequence[int], leaves: int) -> list[int]:
    """The subtrees that these clusters make of the leaves, by rising mask."""
    found = []
    for cluster in reversed(clusters):
        if cluster & leaves:
            found.append(cluster)
            leaves ^= cluster
    return sorted([*found, *bits_in(leaves)])


def grafting_places(leaves: int, ranked: bool) -> int:
    return leaves * (leaves + 1) // 2 if ranked else 2 * leaves - 1


def grafted(clusters: list[int], leaves: int, leaf: int, digit: int, ranked: bool) -> list[int]:
    """The digit counts the subtrees by rising mask; if `ranked`, those of each time in turn."""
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
    """The inverse of `grafted`: the tree on these other leaves, and the digit."""
    time = next(i for i, cluster in enumerate(clusters) if cluster & leaf)
    host, rest = clusters[time] ^ leaf, [c & leaves for i, c in enumerate(clusters) if i != time]
    if not ranked:
        return rest, sorted([*rest, *bits_in(leaves)]).index(host)
    return rest, time * leaves.bit_count() - time * (time - 1) // 2 + highest(
        rest[:time], leaves
    ).index(host)
