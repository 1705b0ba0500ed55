"""Distances that compare branch lengths: the weighted Robinson-Foulds and the branch score.

A tree is a vector with the length of each split or cluster, those of the leaves included, and 0 for
one that it lacks. The distances are the sum of the absolute differences, and the square root of the
sum of their squares.
"""

import math
from collections.abc import Sequence

from enumerate.exact.limits import Limit
from enumerate.structures.nodes import Nodes, parents_of
from enumerate.structures.pairs import numbered_alike

# A split is a set of n bits, so the memory grows as n².
_LEAVES_LIMIT = Limit("a distance with branch lengths", 50_000)
_MEMORY_LIMIT = Limit("the table of the lengths of splits", 1500, "megabytes")
# What a distinct split takes beside its bits, and what its length takes in each tree that has it.
_BYTES_PER_SPLIT, _BYTES_PER_LENGTH = 130, 70


def _split_lengths(
    tree: Nodes, marks: Sequence[int], name: str, rooted: bool
) -> dict[bytes, float]:
    """Return the length of each split or cluster, which is given by the bits of its leaves.

    Edges with the same split, such as the two at the root of an unrooted tree, are added up. An
    edge above all the leaves separates nothing, and is ignored.
    """
    everything = (1 << tree.leaf_count()) - 1
    parents = parents_of(tree.arities)
    below = [0 if arity else 1 << (mark - 1) for arity, mark in zip(tree.arities, marks)]
    lengths: dict[bytes, float] = {}
    for node in range(len(below) - 1, 0, -1):
        leaves = below.pop()
        below[parents[node]] |= leaves
        if leaves == everything:
            continue
        if tree.lengths is None:
            raise ValueError(
                f"{name} has no branch lengths; the metrics rf, triplet and quartet need none"
            )
        if not math.isfinite(length := tree.lengths[node]):
            fault = "no length" if math.isnan(length) else "an infinite length"
            raise ValueError(f"in {name}, the edge above {tree.describe(node)} has {fault}")
        if not rooted:
            leaves = min(leaves, leaves ^ everything)
        # As integers these would collide, because Python hashes the powers of 2 to 61 values.
        split = leaves.to_bytes((leaves.bit_length() + 7) // 8)
        lengths[split] = lengths.get(split, 0.0) + length
    return lengths


class LengthDistances:
    """The branch scores if `squared` is set, and else the weighted Robinson-Foulds distances."""

    def __init__(
        self, trees: Sequence[Nodes], names: Sequence[str], rooted: bool, squared: bool
    ) -> None:
        n = trees[0].leaf_count()
        _LEAVES_LIMIT.check(n)
        block = numbered_alike(trees, names)
        self._squared = squared
        # Each distinct split gets a small number, which is quicker to look up than its bits.
        numbers: dict[bytes, int] = {}
        self._lengths = []
        bytes_of_lengths = 0
        for row, (tree, name) in enumerate(zip(trees, names)):
            lengths = _split_lengths(tree, block.row(row).marks, name, rooted).items()
            self._lengths.append(
                {numbers.setdefault(split, len(numbers)): length for split, length in lengths}
            )
            bytes_of_lengths += len(lengths) * _BYTES_PER_LENGTH
            bytes_of_splits = len(numbers) * (_BYTES_PER_SPLIT + n // 8)
            _MEMORY_LIMIT.check((bytes_of_splits + bytes_of_lengths) // 10**6)

    def between(self, first: int, second: int) -> float:
        """Return the distance between the trees with these two indices."""
        one, other = self._lengths[first], self._lengths[second]
        differences = [abs(length - other.get(split, 0.0)) for split, length in one.items()]
        differences += [abs(other[split]) for split in other.keys() - one.keys()]
        # Sorting makes the rounding independent of the order of the trees and their nodes.
        return math.hypot(*sorted(differences)) if self._squared else math.fsum(differences)
