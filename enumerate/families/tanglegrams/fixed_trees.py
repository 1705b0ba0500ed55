"""A uniform binary tree among those that a permutation of the leaves fixes, in linear time.

The construction is Fusy's ("On symmetries in phylogenetic trees"), put in the digits of
`trees.grafting`. The cycles come shortest first, each on consecutive leaves.
"""

from collections.abc import Sequence
from itertools import chain
from random import Random

from enumerate.exact.randomness import below, uniform_digits
from enumerate.families.trees.grafting import radices
from enumerate.families.trees.labeled import binary_text
from enumerate.structures.tree import Tree

Cycles = Sequence[Sequence[int]]


def _fixed_digits(lengths: Sequence[int], rng: Random) -> tuple[list[int], int]:
    """The digits of a rooted tree for cycles of these rising lengths, and its fixed edges.

    For each cycle one node is chosen. The cycle's first leaves go above that node's orbit, and
    then all of its leaves so far are doubled, again and again.
    """
    leaves = lengths.count(1)
    digits = uniform_digits(rng, radices(leaves))
    # For each leaf or node that moves: its orbit, in which all numbers differ by two.
    orbits: dict[int, range] = {}
    for length in lengths[leaves:]:
        placed = 1
        if leaves:
            node = below(rng, 2 * leaves - 1)
            orbit = orbits.get(node, range(node, node + 1))
            turn, placed = orbit.index(node), len(orbit)
            digits += [*orbit[turn:], *orbit[:turn]]
            _record(orbits, 2 * leaves - 1, placed)
        while placed < length:
            digits += range(2 * leaves, 2 * (leaves + placed), 2)
            _record(orbits, 2 * (leaves + placed) - 1, placed)
            placed *= 2
        _record(orbits, 2 * leaves, length)
        leaves += length
    # Without the root its two edges are one, which is fixed also if they are swapped.
    return digits, max(1, 2 * leaves - 3 - len(orbits))


def _record(orbits: dict[int, range], first: int, size: int) -> None:
    if size > 1:
        orbit = range(first, first + 2 * size, 2)
        orbits.update(dict.fromkeys(orbit, orbit))


def consecutive_cycles(lengths: Sequence[int]) -> list[range]:
    cycles, start = [], 1
    for length in lengths:
        cycles.append(range(start, start + length))
        start += length
    return cycles


def fixed_text(lengths: Sequence[int], rooted: bool, rng: Random) -> str:
    """For consecutive cycles of these rising lengths, which must fix some tree."""
    if rooted or lengths == [1]:
        return binary_text(_fixed_digits(lengths, rng)[0], True)
    if lengths[0] == 1:
        return binary_text(_fixed_digits(lengths[1:], rng)[0], False)
    if lengths[0] % 3 == 0:
        return _rotated_text(consecutive_cycles(lengths), rng)
    while True:
        # An unrooted tree has one fixed rooting for each of its fixed edges.
        digits, fixed_edges = _fixed_digits(lengths, rng)
        if not below(rng, fixed_edges):
            return Tree._of_text(binary_text(digits, True)).unrooted().newick()


def _rotated_text(cycles: Cycles, rng: Random) -> str:
    """Three branches that turn into each other. One holds every third leaf of each cycle."""
    turns = [0, *uniform_digits(rng, [3] * (len(cycles) - 1))]
    branch = Tree._of_text(fixed_text([len(cycle) // 3 for cycle in cycles], True, rng))
    branches = []
    for i in range(3):
        leaves = [
            cycle[(turn + i + step) % len(cycle)]
            for cycle, turn in zip(cycles, turns)
            for step in range(0, len(cycle), 3)
        ]
        branches.append(branch.newick(leaves)[:-1])
    return f"({','.join(branches)});"


def tree_fixed_by(cycles: Sequence[Sequence[object]], rooted: bool, rng: Random) -> Tree:
    cycles = sorted(cycles, key=len)
    tree = Tree._of_text(fixed_text([len(cycle) for cycle in cycles], rooted, rng), rooted)
    return tree.relabeled(chain.from_iterable(cycles))


def twisted_pair(lengths: Sequence[int], rooted: bool, rng: Random) -> list[str]:
    """A tree that the square of the permutation fixes, and its image under the permutation."""
    cycles = consecutive_cycles(lengths)
    squared: list[Sequence[int]] = []
    for cycle in cycles:
        even, odd = cycle[::2], cycle[1::2]
        squared += [[*even, *odd]] if len(cycle) % 2 else [even, odd]
    left = tree_fixed_by(squared, rooted, rng)
    return [left.newick(), left.newick([leaf for c in cycles for leaf in (*c[1:], c[0])])]
