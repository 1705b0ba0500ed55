"""Ranking of tanglegrams without a complete list of them.

The order is that of the canonical forms of `listing`, which begin with the left shape. Burnside's
lemma counts the tanglegrams on each left shape (Billey, Konvalinka and Matsen 2017, equation 2),
and `kernels.orbits` walks through those of one shape in order. Some of the forms are kept as
checkpoints, from which later walks start.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from math import comb, prod
from typing import Any, NamedTuple

from gmpy2 import double_fac

from enumerate.exact.cache import memoised
from enumerate.families.tanglegrams.listing import (
    Form,
    Frame,
    cluster_count,
    clusters_of,
    frame_of,
    moved,
    packed,
)
from enumerate.families.trees import Trees
from enumerate.kernels import kernels
from enumerate.recurrences.tanglegram import Tangling, z
from enumerate.structures.blocks import WordArray, ints
from enumerate.structures.labels import numerals
from enumerate.structures.nodes import Nodes
from enumerate.structures.tree import nodes_of

# The distance between checkpoints, in forms.
_STEP = 128
# The checkpoints that one call of the kernel finds. Python handles Ctrl-C between calls.
_CHECKPOINTS_PER_CALL = 20_000
# `kernels.orbits` packs a shape as its number times this, plus its leaves minus one.
_SIZE_RADIX = 16
Permutation = tuple[int, ...]


def _automorphisms(frame: Frame) -> list[Permutation]:
    """Return each automorphism of a shape as the images of its leaves, the identity first."""
    n = len(frame.labels)
    images = [mask.bit_length() - 1 for mask in moved(frame, [1 << leaf for leaf in range(n)])]
    return list(dict.fromkeys(zip(*[iter(images)] * n)))


def _cycle_type(permutation: Permutation) -> tuple[int, ...]:
    """Return the lengths of the cycles of a permutation, in increasing order."""
    images, lengths = dict(enumerate(permutation)), []
    while images:
        (start, leaf), length = images.popitem(), 1
        while leaf != start:
            leaf, length = images.pop(leaf), length + 1
        lengths.append(length)
    return tuple(sorted(lengths))


def _square_roots(cycles: tuple[int, ...]) -> int:
    """Count the permutations whose square is a given permutation of this cycle type.

    Cycles of equal length are merged in pairs, and a cycle of odd length may also stay alone.
    """
    return prod(
        sum(
            comb(m, 2 * j) * double_fac(max(2 * j - 1, 0)) * length**j
            for j in range(m // 2 + 1)
            if length % 2 or 2 * j == m
        )
        for length, m in Counter(cycles).items()
    )


class _Shapes(NamedTuple):
    """The left shapes in order, and the first rank of each."""

    frames: list[Frame]
    starts: list[int]


@memoised
def _shapes(n: int, tangling: Tangling) -> _Shapes:
    """Return the left shapes in order, with the rank of the first tanglegram on each."""
    shapes = Trees(n, tangling.rooted, labeled=False)
    frames = sorted((frame_of(nodes_of(s), tangling.rooted) for s in shapes), key=Frame.prefix)
    types = [Counter(map(_cycle_type, _automorphisms(frame))) for frame in frames]

    def pairs_on(left: Counter[Any], right: Counter[Any]) -> int:
        """Count the ordered tanglegrams on two shapes, given their automorphisms by type."""
        fixed = sum(z(cycles) * times * right[cycles] for cycles, times in left.items())
        return fixed // (left.total() * right.total())

    counts = []
    for i, left in enumerate(types):
        if tangling.ordered:
            counts.append(sum(pairs_on(left, right) for right in types))
        else:
            # The right shape comes no earlier. If it is the same, swapping the sides is a symmetry.
            symmetric = sum(times * _square_roots(c) for c, times in left.items()) // left.total()
            on_later_shapes = sum(pairs_on(left, right) for right in types[i + 1 :])
            counts.append((pairs_on(left, left) + symmetric) // 2 + on_later_shapes)
    return _Shapes(frames, list(accumulate(map(int, counts), initial=0)))


@memoised
def _right_shapes(n: int, rooted: bool) -> tuple[WordArray, dict[int, Frame]]:
    """Assign numbers to the rooted shapes as `kernels.orbits` does.

    Return the table that gives the shape made of each pair of shapes, and the frame of each shape
    that has all the leaves.
    """
    leaves, shapes, joined = n - (not rooted), [[0]], {}
    for size in range(2, leaves + 1):
        sizes = [shape.count(0) for shape in shapes]
        for high, low in ((a, b) for a in range(len(sizes)) for b in range(a + 1)):
            if sizes[high] + sizes[low] == size:
                joined[comb(high + 1, 2) + low] = _SIZE_RADIX * len(shapes) + size - 1
                shapes.append([2, *shapes[high], *shapes[low]])
    frames = {
        number: frame_of(
            Nodes.unnamed(shape if rooted else [3, 0, *shape[1:]]).with_leaf_names(numerals(n)),
            rooted,
        )
        for number, shape in enumerate(shapes)
        if shape.count(0) == leaves
    }
    return ints(joined.get(pair, 0) for pair in range(max(joined) + 1)), frames


def _swap_tables(frame: Frame, n: int, rooted: bool) -> tuple[WordArray, ...]:
    """Return the tables with which the kernel compares a tanglegram with its swapped form.

    They hold the shape made of each pair of shapes, how each right shape compares with the left
    one, the canonical positions of each right shape's leaves, and the clusters of the left tree.
    """
    joined, frames = _right_shapes(n, rooted)
    comparisons, places = ints([0]) * (max(frames) + 1), ints([0]) * (n * (max(frames) + 1))
    for number, other in frames.items():
        comparisons[number] = (other.prefix() > frame.prefix()) - (other.prefix() < frame.prefix())
        places[number * n : (number + 1) * n] = ints(map(other.labels.index, numerals(n)))
    bits = {label: 1 << i for i, label in enumerate(numerals(n))}
    left_clusters = clusters_of(
        Nodes.unnamed(frame.arities).with_leaf_names(numerals(n)), bits, rooted
    )
    return joined, comparisons, places, ints(left_clusters)


@memoised
def _walk_of(n: int, tangling: Tangling, shape: int) -> tuple[tuple[Any, ...], WordArray]:
    """Return the arguments of the kernel for one left shape, and that shape's checkpoints."""
    (frames, starts), rooted = _shapes(n, tangling), tangling.rooted
    group, images = _automorphisms(frames[shape]), ints(())
    for permutation in group:
        masks = [0]
        for image in permutation:
            masks += [mask | 1 << image for mask in masks]
        images.extend(masks if rooted else [m ^ masks[-1] if m & 1 else m for m in masks])
    inverses = ints(group.index(tuple(map(g.index, range(n)))) for g in group)
    sides = None if tangling.ordered else _swap_tables(frames[shape], n, rooted)
    arguments, checkpoints = (n, rooted, images, inverses, sides), ints(())
    length = cluster_count(n, rooted)
    wanted = (starts[shape + 1] - starts[shape] + _STEP - 1) // _STEP
    while len(checkpoints) // length < wanted:
        # Each call starts at the last checkpoint of the call before.
        start = checkpoints[-length:] or ints([0]) * length
        checkpoints[-length:] = kernels.orbits.Orbits(*arguments).walk(
            start, _CHECKPOINTS_PER_CALL, _STEP
        )
    return arguments, checkpoints


def _walk_from(
    n: int, tangling: Tangling, shape: int, place: int, count: int
) -> list[Sequence[int]]:
    """Return the right clusters of up to `count` forms on a left shape, from index `place` on."""
    arguments, checkpoints = _walk_of(n, tangling, shape)
    length = cluster_count(n, tangling.rooted)
    checkpoint, skipped = divmod(place, _STEP)
    masks = kernels.orbits.Orbits(*arguments).walk(
        checkpoints[checkpoint * length : (checkpoint + 1) * length], skipped + count, 1
    )
    return [masks[i : i + length] for i in range(skipped * length, len(masks), length)]


def forms_from(n: int, tangling: Tangling, start: int, count: int) -> list[Form]:
    """Return `count` consecutive canonical forms, beginning at rank `start`."""
    (frames, starts), found = _shapes(n, tangling), list[Form]()
    while len(found) < count:
        rank = int(start) + len(found)
        shape = bisect_right(starts, rank) - 1
        right_trees = _walk_from(n, tangling, shape, rank - starts[shape], count - len(found))
        found += [packed(frames[shape], masks) for masks in right_trees]
    return found


def rank_of(form: Form, n: int, tangling: Tangling) -> int:
    """Return the rank of a canonical form."""
    frames, starts = _shapes(n, tangling)
    shape = bisect_right(frames, form, key=Frame.prefix) - 1
    _, checkpoints = _walk_of(n, tangling, shape)
    length = cluster_count(n, tangling.rooted)
    checkpoint = bisect_right(
        range(0, len(checkpoints), length),
        form,
        key=lambda i: packed(frames[shape], checkpoints[i : i + length]),
    )
    place = (checkpoint - 1) * _STEP
    near = _walk_from(n, tangling, shape, place, _STEP)
    return starts[shape] + place + bisect_left(near, form, key=lambda m: packed(frames[shape], m))
