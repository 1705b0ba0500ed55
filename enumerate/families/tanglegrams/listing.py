"""The least form of a small tangled structure, which gives it one text and one place in a list.

The first tree is written as its canonical shape with its leaves numbered from left to right. Each
other tree is the sorted list of its clusters, as bit masks. The form is the least that a symmetry
of the first tree turns those lists into.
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

# A byte for each node of the first tree, 3 less its arity; then two bytes for each mask.
Form = bytes


class Frame(NamedTuple):
    """A first tree: its canonical shape, its labels in that order, and its basic symmetries, each
    of which swaps the `width` leaves under `mask` with the next as many."""

    arities: list[int]
    labels: list[str]
    swaps: list[tuple[int, int]]

    def prefix(self) -> bytes:
        return bytes(3 - arity for arity in self.arities)


def frame_of(nodes: Nodes, rooted: bool) -> Frame:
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
        start, own = len(labels), []
        for first, second in pairwise(below):
            if classes[first] == classes[second]:
                own.append(((1 << sizes[first]) - 1 << start, sizes[first]))
            start += sizes[first]
        # All six orders of three equal branches come from (01), (12), (01), each taken or not.
        swaps += own + own[: len(own) - 1]
    return Frame([len(children[node]) for node in order], labels, swaps[::-1])


def clusters_of(nodes: Nodes, bits: dict[str, int], rooted: bool) -> list[int]:
    """Of each edge that ends in no leaf. For an unrooted tree, either side."""
    arities, names, *_ = nodes if rooted else without_root(nodes)
    done: list[int] = []
    clusters = []
    for arity, name in zip(arities[:0:-1], names[:0:-1]):
        if arity:
            clusters.append(done.pop() | done.pop())
        done.append(clusters[-1] if arity else bits[name])
    return clusters


def moved(frame: Frame, masks: list[int]) -> list[int]:
    """The masks under each symmetry in turn."""
    for low, width in frame.swaps:
        masks = masks + [m ^ (t := (m >> width ^ m) & low) ^ t << width for m in masks]
    return masks


def _orbit(frame: Frame, masks: list[int], trees: int, rooted: bool) -> list[tuple[int, ...]]:
    """What each symmetry of the frame makes of the clusters of so many trees."""
    length = len(masks)
    if not length:
        return [()]
    masks = moved(frame, masks)
    if not rooted:
        # The side without the first leaf.
        every = (1 << len(frame.labels)) - 1
        masks = [mask ^ every if mask & 1 else mask for mask in masks]
    each = length // trees
    masks = [mask for i in range(0, len(masks), each) for mask in sorted(masks[i : i + each])]
    return list(zip(*[iter(masks)] * length))


def packed(frame: Frame, masks: Sequence[int]) -> Form:
    return frame.prefix() + b"".join([mask.to_bytes(2) for mask in masks])


def _ordered_form(trees: Sequence[Nodes], rooted: bool) -> Form:
    frame = frame_of(trees[0], rooted)
    bits = {label: 1 << i for i, label in enumerate(frame.labels)}
    masks = [mask for tree in trees[1:] for mask in clusters_of(tree, bits, rooted)]
    return packed(frame, min(_orbit(frame, masks, len(trees) - 1, rooted)))


def form_of(trees: Sequence[Nodes], tangling: Tangling) -> Form:
    sides = [trees] if tangling.ordered else [trees, trees[::-1]]
    return min(_ordered_form(side, tangling.rooted) for side in sides)


def trees_of(form: Form, n: int, tangling: Tangling) -> list[Block]:
    each = max(0, n - 2 if tangling.rooted else n - 3)
    split = len(form) - 2 * each * (tangling.length - 1)
    first = Nodes.unnamed([3 - byte for byte in form[:split]])
    masks = [int.from_bytes(form[i : i + 2]) for i in range(split, len(form), 2)]
    trees = [Block.of((first if tangling.rooted else without_root(first)).arities).numbered()]
    for i in range(tangling.length - 1):
        merges = _merges(n, masks[i * each : (i + 1) * each], tangling.rooted)
        trees.append(from_merges(ints(chain.from_iterable(merges)), n, 1, tangling.rooted))
    return trees


def _merges(n: int, clusters: list[int], rooted: bool) -> Iterator[tuple[int, int]]:
    """A cluster is a greater number than those inside it, so rising order is bottom up."""
    every = (1 << n) - 1
    # A bit stays set while its leaf is the least of its subtree.
    least = every
    for cluster in [*clusters, *([] if rooted else [every - 1]), every]:
        pair = cluster & least
        if pair & pair - 1:
            yield (pair & -pair).bit_length() - 1, pair.bit_length() - 1
            least ^= 1 << pair.bit_length() - 1


@memoised
def forms(n: int, tangling: Tangling) -> tuple[Form, ...]:
    """Every class once, in rising order of its least form."""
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
    left, right = map(Nodes.of_block, trees_of(form, n, tangling))
    return form <= _ordered_form([right, left], tangling.rooted)
