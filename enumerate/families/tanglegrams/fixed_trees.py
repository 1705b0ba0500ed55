"""Uniform sampling of the binary trees that a permutation of the leaves fixes, in linear time.

The construction is Fusy's ("On symmetries in phylogenetic trees"), expressed in the digits of
`trees.grafting`. The cycles are taken shortest first, and each lies on consecutive leaves.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from enumerate.exact.randomness import below, uniform_digits
from enumerate.families.trees.grafting import grafted, radices
from enumerate.structures.blocks import Block, WordArray, ints
from enumerate.structures.nodes import Nodes, without_root

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

Cycles = Sequence[Sequence[int]]


def _fixed_digits(lengths: Sequence[int], bits: "Bits") -> tuple[WordArray, int]:
    """Draw a rooted tree that is fixed by cycles of these increasing lengths.

    Return its digits, and the number of edges that are fixed once its root is removed.

    For each cycle one node is chosen. The first leaves of the cycle are grafted above the orbit of
    that node, and then its leaves are doubled until the cycle is complete.
    """
    leaves = lengths.count(1)
    digits = bits.digits(radices(leaves), 1)
    # The orbit of each node that moves. The numbers in an orbit go up in steps of two.
    orbits: dict[int, range] = {}
    for length in lengths[leaves:]:
        placed = 1
        if leaves:
            node = below(bits, 2 * leaves - 1)
            orbit = orbits.get(node, range(node, node + 1))
            turn, placed = orbit.index(node), len(orbit)
            digits.extend([*orbit[turn:], *orbit[:turn]])
            _record_orbit(orbits, 2 * leaves - 1, placed)
        while placed < length:
            digits.extend(range(2 * leaves, 2 * (leaves + placed), 2))
            _record_orbit(orbits, 2 * (leaves + placed) - 1, placed)
            placed *= 2
        _record_orbit(orbits, 2 * leaves, length)
        leaves += length
    # Without the root its two edges are one, which is fixed also if they are swapped.
    return digits, max(1, 2 * leaves - 3 - len(orbits))


def _record_orbit(orbits: dict[int, range], first: int, size: int) -> None:
    """Record the orbit of `size` nodes that begins at `first`, unless it is a fixed point."""
    if size > 1:
        orbit = range(first, first + 2 * size, 2)
        orbits.update(dict.fromkeys(orbit, orbit))


def consecutive_cycles(lengths: Sequence[int]) -> list[range]:
    """Divide the leaves 1, 2, ... into consecutive cycles of these lengths."""
    cycles, start = [], 1
    for length in lengths:
        cycles.append(range(start, start + length))
        start += length
    return cycles


def fixed_tree(lengths: Sequence[int], rooted: bool, bits: "Bits") -> Block:
    """Draw a uniform tree among those fixed by consecutive cycles of these increasing lengths.

    The cycles must fix at least one tree.
    """
    n = sum(lengths)
    if rooted or n == 1:
        return grafted(_fixed_digits(lengths, bits)[0], n)
    if lengths[0] == 1:
        return grafted(_fixed_digits(lengths[1:], bits)[0], n - 1).attach_leaf_at_root()
    if lengths[0] % 3 == 0:
        return _rotated(consecutive_cycles(lengths), bits)
    while True:
        # An unrooted tree has one fixed rooting for each of its fixed edges.
        digits, fixed_edges = _fixed_digits(lengths, bits)
        if not below(bits, fixed_edges):
            nodes = without_root(Nodes.of_block(grafted(digits, n)))
            return Block.of(nodes.arities, (int(name or 0) for name in nodes.names))


def _renumbered(tree: Block, numbers: Iterable[int]) -> Block:
    """Replace each leaf i of a tree by the i-th of `numbers`."""
    return tree._replace(marks=ints(map([0, *numbers].__getitem__, tree.marks)))


def _rotated(cycles: Cycles, bits: "Bits") -> Block:
    """Draw an unrooted tree whose three central branches the permutation rotates.

    Each branch holds every third leaf of each cycle.
    """
    turns = [0, *uniform_digits(bits, [3] * (len(cycles) - 1))]
    branch, marks = fixed_tree([len(cycle) // 3 for cycle in cycles], True, bits), [0]
    for i in range(3):
        leaves = (
            cycle[(turn + i + step) % len(cycle)]
            for cycle, turn in zip(cycles, turns)
            for step in range(0, len(cycle), 3)
        )
        marks += _renumbered(branch, leaves).marks
    return Block.of([3, *branch.arities * 3], marks)


def tree_fixed_by(cycles: Cycles, rooted: bool, bits: "Bits") -> Block:
    """Draw a uniform tree among those fixed by the permutation that has these cycles."""
    cycles = sorted(cycles, key=len)
    tree = fixed_tree([len(cycle) for cycle in cycles], rooted, bits)
    return _renumbered(tree, chain.from_iterable(cycles))


def twisted_pair(lengths: Sequence[int], rooted: bool, bits: "Bits") -> list[Block]:
    """Draw a tree fixed by the square of a permutation, and return it with its image."""
    cycles = consecutive_cycles(lengths)
    squared: list[Sequence[int]] = []
    for cycle in cycles:
        even, odd = cycle[::2], cycle[1::2]
        squared += [[*even, *odd]] if len(cycle) % 2 else [even, odd]
    left = tree_fixed_by(squared, rooted, bits)
    return [left, _renumbered(left, (leaf for c in cycles for leaf in (*c[1:], c[0])))]
