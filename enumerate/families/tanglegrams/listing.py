"""Canonical forms of small tanglegrams and tangled chains, and their complete lists.

The canonical form gives each member one text and one rank. The first tree is written as its
canonical shape, with its leaves numbered from left to right. Each other tree is the sorted list of
its clusters, as bit masks. Of all the lists that the automorphisms of the first tree turn those
into, the form takes the lexicographically least.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, product
from typing import NamedTuple

from enumerate.exact.cache import memoised
from enumerate.exact.progress import track
from enumerate.families.trees import Trees
from enumerate.recurrences.tanglegram import Tangling
from enumerate.structures.blocks import Block, from_merges, ints
from enumerate.structures.canonical import rooted_at_centre, subtree_classes
from enumerate.structures.labels import numerals
from enumerate.structures.nodes import Nodes, leaf_counts, preorder, without_root
from enumerate.structures.tree import nodes_of

# A byte for each node of the first tree, holding 3 minus its arity; then two for each mask.
Form = bytes


class Frame(NamedTuple):
    """The first tree of a member: its canonical shape, and its labels in that order.

    `swaps` generates its automorphisms. Each (mask, width) exchanges the `width` leaves in `mask`
    with the `width` leaves that follow them.
    """

    arities: list[int]
    labels: list[str]
    swaps: list[tuple[int, int]]

    def prefix(self) -> bytes:
        """Return the bytes with which every form on this shape begins."""
        return bytes(3 - arity for arity in self.arities)


def cluster_count(n: int, rooted: bool) -> int:
    """Return the number of internal edges of a binary tree, each of which has one cluster."""
    return max(0, n - 2 if rooted else n - 3)


def frame_of(nodes: Nodes, rooted: bool) -> Frame:
    """Return the frame of a tree. An unrooted tree is first rooted at its centroid."""
    if not rooted and len(nodes.arities) > 3:
        nodes = rooted_at_centre(nodes)
    children, classes = subtree_classes(Nodes.unnamed(nodes.arities))
    order, sizes = preorder(children, 0), leaf_counts(nodes.arities)
    labels: list[str] = []
    swaps = []
    for node in order:
        below = children[node]
        if not below:
            labels.append(nodes.names[node])
        start, node_swaps = len(labels), []
        for first, second in pairwise(below):
            if classes[first] == classes[second]:
                node_swaps.append(((1 << sizes[first]) - 1 << start, sizes[first]))
            start += sizes[first]
        # All six orders of three equal branches come from (01), (12), (01), each taken or not.
        swaps += node_swaps + node_swaps[: len(node_swaps) - 1]
    return Frame([len(children[node]) for node in order], labels, swaps[::-1])


def clusters_of(nodes: Nodes, bits: dict[str, int], rooted: bool) -> list[int]:
    """Return the mask of the leaves below each internal edge, given the bit of each label.

    For an unrooted tree, the mask may be that of either side of the edge.
    """
    arities, names, *_ = nodes if rooted else without_root(nodes)
    done: list[int] = []
    clusters = []
    for arity, name in zip(arities[:0:-1], names[:0:-1]):
        if arity:
            clusters.append(done.pop() | done.pop())
        done.append(clusters[-1] if arity else bits[name])
    return clusters


def moved(frame: Frame, masks: list[int]) -> list[int]:
    """Return the images of the masks under each automorphism of the frame, concatenated."""
    for low, width in frame.swaps:
        # A delta swap: t has the bits in which the two runs of leaves differ.
        masks = masks + [m ^ (t := (m >> width ^ m) & low) ^ t << width for m in masks]
    return masks


def _orbit(frame: Frame, masks: list[int], tree_count: int, rooted: bool) -> list[tuple[int, ...]]:
    """Return the image, under each automorphism, of the clusters of `tree_count` trees."""
    length = len(masks)
    if not length:
        return [()]
    masks = moved(frame, masks)
    if not rooted:
        # An edge is represented by the side that lacks the first leaf.
        all_leaves = (1 << len(frame.labels)) - 1
        masks = [mask ^ all_leaves if mask & 1 else mask for mask in masks]
    per_tree = length // tree_count
    masks = [
        mask for i in range(0, len(masks), per_tree) for mask in sorted(masks[i : i + per_tree])
    ]
    return list(zip(*[iter(masks)] * length))


def packed(frame: Frame, masks: Sequence[int]) -> Form:
    """Encode a first tree and the clusters of the other trees as a form."""
    return frame.prefix() + b"".join([mask.to_bytes(2) for mask in masks])


def _ordered_form(trees: Sequence[Nodes], rooted: bool) -> Form:
    """Return the canonical form of trees that keep their order."""
    frame = frame_of(trees[0], rooted)
    bits = {label: 1 << i for i, label in enumerate(frame.labels)}
    masks = [mask for tree in trees[1:] for mask in clusters_of(tree, bits, rooted)]
    return packed(frame, min(_orbit(frame, masks, len(trees) - 1, rooted)))


def form_of(trees: Sequence[Nodes], tangling: Tangling) -> Form:
    """Return the canonical form of a member, given its trees."""
    sides = [trees] if tangling.ordered else [trees, trees[::-1]]
    return min(_ordered_form(side, tangling.rooted) for side in sides)


def trees_of(form: Form, n: int, tangling: Tangling) -> list[Block]:
    """Decode a form into its trees."""
    per_tree = cluster_count(n, tangling.rooted)
    split = len(form) - 2 * per_tree * (tangling.length - 1)
    first = Nodes.unnamed([3 - byte for byte in form[:split]])
    masks = [int.from_bytes(form[i : i + 2]) for i in range(split, len(form), 2)]
    trees = [Block.of((first if tangling.rooted else without_root(first)).arities).numbered()]
    for i in range(tangling.length - 1):
        merges = _merges(n, masks[i * per_tree : (i + 1) * per_tree], tangling.rooted)
        trees.append(from_merges(ints(chain.from_iterable(merges)), n, 1, tangling.rooted))
    return trees


def _merges(n: int, clusters: list[int], rooted: bool) -> Iterator[tuple[int, int]]:
    """Yield the merges that build a tree from its sorted clusters, as pairs of least leaves.

    A cluster is a greater number than those inside it, so increasing order goes from the bottom up.
    """
    all_leaves = (1 << n) - 1
    # A bit stays set while its leaf is the least of its subtree.
    least = all_leaves
    for cluster in [*clusters, *([] if rooted else [all_leaves - 1]), all_leaves]:
        pair = cluster & least
        if pair & pair - 1:
            yield (pair & -pair).bit_length() - 1, pair.bit_length() - 1
            least ^= 1 << pair.bit_length() - 1


@memoised
def forms(n: int, tangling: Tangling) -> tuple[Form, ...]:
    """Return the canonical forms of all members, in increasing order."""
    rooted, others = tangling.rooted, tangling.length - 1
    bits = {label: 1 << i for i, label in enumerate(numerals(n))}
    labeled = Trees(n, rooted) if others else ()
    trees = [sorted(clusters_of(nodes_of(tree), bits, rooted)) for tree in labeled]
    if not rooted:
        trees = [sorted(m ^ (1 << n) - 1 if m & 1 else m for m in masks) for masks in trees]
    found = []
    for shape in track(list(Trees(n, rooted, labeled=False)), "shapes"):
        frame, seen = frame_of(nodes_of(shape), rooted), set()
        for chosen in product(trees, repeat=others):
            masks = [mask for clusters in chosen for mask in clusters]
            if tuple(masks) not in seen:
                orbit = _orbit(frame, masks, others, rooted)
                seen.update(orbit)
                found.append(packed(frame, min(orbit)))
    if not tangling.ordered:
        found = [form for form in track(found, "sides") if _is_least_side(form, n, tangling)]
    return tuple(sorted(found))


def _is_least_side(form: Form, n: int, tangling: Tangling) -> bool:
    """Tell whether swapping the two trees gives no smaller form."""
    left, right = map(Nodes.of_block, trees_of(form, n, tangling))
    return form <= _ordered_form([right, left], tangling.rooted)
