"""The ranks of tanglegrams without their whole list: Burnside's lemma counts those on each left
shape, and `kernels.orbits` walks through those of one."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from math import comb, prod
from typing import Any, NamedTuple

from gmpy2 import double_fac

from enumerate.exact.cache import memoised
from enumerate.families.tanglegrams.listing import Form, Frame, clusters_of, frame_of, moved, packed
from enumerate.families.trees import Trees
from enumerate.kernels import kernels
from enumerate.recurrences.tanglegram import Tangling, z
from enumerate.structures.blocks import WordArray, ints
from enumerate.structures.labels import numerals
from enumerate.structures.nodes import Nodes
from enumerate.structures.tree import nodes_of

# Every so many-th form of a shape is kept, and the others are reached from there.
_STEP = 128
Permutation = tuple[int, ...]


def _group(frame: Frame) -> list[Permutation]:
    """Each symmetry as the images of the leaves, the identity first."""
    n = len(frame.labels)
    images = [mask.bit_length() - 1 for mask in moved(frame, [1 << leaf for leaf in range(n)])]
    return list(dict.fromkeys(zip(*[iter(images)] * n)))


def _cycle_type(permutation: Permutation) -> tuple[int, ...]:
    images, lengths = dict(enumerate(permutation)), []
    while images:
        (start, at), length = images.popitem(), 1
        while at != start:
            at, length = images.pop(at), length + 1
        lengths.append(length)
    return tuple(sorted(lengths))


def _square_roots(cycles: tuple[int, ...]) -> int:
    """Cycles of one length pair up, and one of odd length may stay alone."""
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
    shapes = Trees(n, tangling.rooted, labeled=False)
    frames = sorted((frame_of(nodes_of(s), tangling.rooted) for s in shapes), key=Frame.prefix)
    types = [Counter(map(_cycle_type, _group(frame))) for frame in frames]

    def on(a: Counter[Any], b: Counter[Any]) -> int:
        return sum(z(cycles) * times * b[cycles] for cycles, times in a.items()) // (
            a.total() * b.total()
        )

    counts = []
    for i, own in enumerate(types):
        if tangling.ordered:
            counts.append(sum(on(own, other) for other in types))
        else:
            symmetric = sum(times * _square_roots(c) for c, times in own.items()) // own.total()
            counts.append((on(own, own) + symmetric) // 2 + sum(on(own, b) for b in types[i + 1 :]))
    return _Shapes(frames, list(accumulate(map(int, counts), initial=0)))


@memoised
def _right_shapes(n: int, rooted: bool) -> tuple[WordArray, dict[int, Frame]]:
    """By the numbers of `kernels.orbits`: the shape of each pair, and whole trees' frames."""
    leaves, shapes, joined = n - (not rooted), [[0]], {}
    for size in range(2, leaves + 1):
        sizes = [shape.count(0) for shape in shapes]
        for high, low in ((a, b) for a in range(len(sizes)) for b in range(a + 1)):
            if sizes[high] + sizes[low] == size:
                joined[comb(high + 1, 2) + low] = 16 * len(shapes) + size - 1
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


def _sides(frame: Frame, n: int, rooted: bool) -> tuple[WordArray, ...]:
    joined, frames = _right_shapes(n, rooted)
    verdicts, places = ints([0]) * (max(frames) + 1), ints([0]) * (n * (max(frames) + 1))
    for number, other in frames.items():
        verdicts[number] = (other.prefix() > frame.prefix()) - (other.prefix() < frame.prefix())
        places[number * n : (number + 1) * n] = ints(map(other.labels.index, numerals(n)))
    bits = {label: 1 << i for i, label in enumerate(numerals(n))}
    own = clusters_of(Nodes.unnamed(frame.arities).with_leaf_names(numerals(n)), bits, rooted)
    return joined, verdicts, places, ints(own)


@memoised
def _walk_of(n: int, tangling: Tangling, shape: int) -> tuple[tuple[Any, ...], WordArray]:
    """The arguments of the kernel, and the forms that are kept."""
    (frames, starts), rooted = _shapes(n, tangling), tangling.rooted
    group, images = _group(frames[shape]), ints(())
    for permutation in group:
        masks = [0]
        for image in permutation:
            masks += [mask | 1 << image for mask in masks]
        images.extend(masks if rooted else [m ^ masks[-1] if m & 1 else m for m in masks])
    inverses = ints(group.index(tuple(map(g.index, range(n)))) for g in group)
    sides = None if tangling.ordered else _sides(frames[shape], n, rooted)
    arguments, kept = (n, rooted, images, inverses, sides), ints(())
    length, left = n - 3 + rooted, -((starts[shape] - starts[shape + 1]) // _STEP)
    while left > len(kept) // length:
        # In pieces, for Ctrl-C. Each starts with the last of the one before.
        start = kept[-length:] or ints([0]) * length
        kept[-length:] = kernels.orbits.Orbits(*arguments).walk(start, 20_000, _STEP)
    return arguments, kept


def _from(n: int, tangling: Tangling, shape: int, place: int, count: int) -> list[Sequence[int]]:
    (arguments, kept), length = _walk_of(n, tangling, shape), n - 3 + tangling.rooted
    at, skipped = divmod(place, _STEP)
    masks = kernels.orbits.Orbits(*arguments).walk(
        kept[at * length : (at + 1) * length], skipped + count, 1
    )
    return [masks[i : i + length] for i in range(skipped * length, len(masks), length)]


def forms_from(n: int, tangling: Tangling, start: int, count: int) -> list[Form]:
    (frames, starts), found = _shapes(n, tangling), list[Form]()
    while len(found) < count:
        shape = bisect_right(starts, rank := int(start) + len(found)) - 1
        own = _from(n, tangling, shape, rank - starts[shape], count - len(found))
        found += [packed(frames[shape], masks) for masks in own]
    return found


def rank_of(form: Form, n: int, tangling: Tangling) -> int:
    frames, starts = _shapes(n, tangling)
    shape = bisect_right(frames, form, key=Frame.prefix) - 1
    kept, length = _walk_of(n, tangling, shape)[1], n - 3 + tangling.rooted
    at = bisect_right(
        range(0, len(kept), length), form, key=lambda i: packed(frames[shape], kept[i : i + length])
    )
    near = _from(n, tangling, shape, place := (at - 1) * _STEP, _STEP)
    return starts[shape] + place + bisect_left(near, form, key=lambda m: packed(frames[shape], m))
