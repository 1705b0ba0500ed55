"""Trees whose internal nodes are ordered in time."""

import itertools
from array import array
from collections.abc import Hashable, Iterable, Sequence
from typing import Self

from enumerate.exact.arguments import checked_sequence, quoted
from enumerate.exact.ranking import insertion_positions, permutation_by_insertion
from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, WordArray, ints
from enumerate.structures.canonical import canonical
from enumerate.structures.heights import heights_of
from enumerate.structures.level_vectors import gaps_of
from enumerate.structures.newick.writer import write
from enumerate.structures.nodes import Nodes, parents_of
from enumerate.structures.tree import PlaneTree, Tree, check_rooted, tree_of


def levels_of(nodes: Nodes) -> list[int]:
    """The rank of each node's height among the distinct heights, from 1; 0 for the leaves."""
    heights = heights_of(nodes)
    for node, parent in enumerate(parents_of(nodes.arities)):
        if node and nodes.arities[node] and heights[node] == heights[parent]:
            raise ValueError(f"{nodes.describe(node)} is level with its parent")
    distinct = sorted({height for arity, height in zip(nodes.arities, heights) if arity})
    level = {height: i for i, height in enumerate(distinct, 1)}
    return [level[height] if arity else 0 for arity, height in zip(nodes.arities, heights)]


def leveled_key(nodes: Nodes, levels: Iterable[object]) -> str:
    """Equal for two trees exactly if they agree in topology, labels and levels."""
    triples = zip(nodes.arities, nodes.names, levels)
    names = [str(level) if arity else name for arity, name, level in triples]
    return write(canonical(Nodes(nodes.arities, names)))


class RankedTree(Tree):
    """An ultrametric tree, of which only the order of the heights matters.

    `topology()` drops the levels.

    >>> RankedTree("((a:1,b:1):2,(c:2,d:2):1);") == RankedTree("((a:2,b:2):1,(c:1,d:1):2);")
    False
    """

    def _check(self) -> None:
        check_rooted(self)
        levels_of(self._nodes)

    def _identity(self) -> Hashable:
        return "ranked", leveled_key(self._nodes, levels_of(self._nodes))

    def _node_levels(self) -> Iterable[int]:
        return levels_of(self._nodes)


def schroeder_block(steps: WordArray, n: int, rows: int = 1) -> Block:
    """The Schröder trees with these steps in the gaps between their leaves."""
    return Block(*kernels.levels.stepped(steps, n, rows))._replace(inner="steps")


def check_strong(steps: Sequence[int], nodes: Nodes) -> None:
    if max(steps, default=0) != len(nodes.arities) - nodes.arities.count(0):
        raise ValueError("the tree is not strongly increasing: two nodes have the same step")


def strong_block(digits: WordArray, n: int, rows: int = 1) -> Block:
    """The trees of Algorithm 1 of Bodini et al., given its choice for each leaf from the third."""
    return schroeder_block(kernels.levels.strong_steps(digits, n, rows), n, rows)


def strong_digits(steps: Sequence[int]) -> list[int]:
    """The inverse of `strong_block`, from the gaps."""
    gaps = sorted(range(len(steps)), key=steps.__getitem__)
    places = insertion_positions(sorted(range(len(steps)), key=gaps.__getitem__))
    pairs = enumerate(itertools.pairwise(gaps), 1)
    return [i + 1 if steps[gap] == steps[before] else places[i] for i, (before, gap) in pairs]


class SchroederTree(PlaneTree):
    """A plane tree whose internal labels are steps: 1, 2, ..., rising from the root.

    >>> tree = SchroederTree("((,)2,,)1;")
    >>> tree.permutation(), tree.ordered_partition()
    ((4, 1, 2, 3), ((2, 3), (1,)))
    """

    def _check(self) -> None:
        check_rooted(self)
        steps_of(self._nodes)

    def _identity(self) -> Hashable:
        return "schroeder", self.labels, tuple(steps_of(self._nodes))

    def _level_count(self) -> int:
        return max(steps_of(self._nodes), default=0)

    @classmethod
    def from_permutation(cls, permutation: Sequence[int]) -> Self:
        """The strongly increasing tree of a permutation of 1 to n that has 1 before 2.

        >>> SchroederTree.from_permutation([4, 1, 2, 3])
        SchroederTree('((,)2,,)1;')
        """
        values = checked_sequence(permutation, "a permutation")
        if not values or sorted(values) != list(range(1, len(values) + 1)):
            raise ValueError("a permutation must hold each of 1 to n once")
        places = insertion_positions([value - 1 for value in values])
        if places[1:2] == [0]:
            raise ValueError("the permutation must have 1 before 2")
        return tree_of(Nodes.of_block(strong_block(array("q", places[2:]), len(values))), True, cls)

    def permutation(self) -> tuple[int, ...]:
        """The inverse of `from_permutation`."""
        steps = steps_of(self._nodes)
        check_strong(steps, self._nodes)
        places = [0, 1, *strong_digits(steps)][: len(steps) + 1]
        return tuple(value + 1 for value in permutation_by_insertion(places))

    @classmethod
    def from_ordered_partition(cls, blocks: Iterable[Iterable[int]]) -> Self:
        """The weakly increasing tree of an ordered partition of 1 to n − 1.

        Block i holds the gaps between leaves that open at step i.

        >>> SchroederTree.from_ordered_partition([{3, 4}, {1, 5, 7}, {2, 6}])
        SchroederTree('((,(,)3)2,,(,(,)3,)2)1;')
        """
        parts = [list(block) for block in checked_sequence(blocks, "the blocks")]
        gaps = sorted((gap, step) for step, block in enumerate(parts, 1) for gap in block)
        if not all(parts) or [gap for gap, _ in gaps] != list(range(1, len(gaps) + 1)):
            raise ValueError("the blocks must not be empty, and must hold each of 1 to m once")
        block = schroeder_block(ints(step for _, step in gaps), len(gaps) + 1)
        return tree_of(Nodes.of_block(block), True, cls)

    def ordered_partition(self) -> tuple[tuple[int, ...], ...]:
        """The inverse of `from_ordered_partition`."""
        steps = steps_of(self._nodes)
        blocks: list[list[int]] = [[] for _ in range(max(steps, default=0))]
        for gap, step in enumerate(steps, 1):
            blocks[step - 1].append(gap)
        return tuple(map(tuple, blocks))


def steps_of(nodes: Nodes) -> list[int]:
    """The gaps of a tree whose internal labels must be the steps of a Schröder tree."""
    steps = [0] * len(nodes.arities)
    for node, parent in enumerate(parents_of(nodes.arities)):
        if nodes.arities[node]:
            name = nodes.names[node]
            if not (name.isascii() and name.isdigit() and len(name) < 19):
                raise ValueError(f"{nodes.describe(node)} has the label {quoted(name)}, not a step")
            steps[node] = int(name)
            if node and steps[node] <= steps[parent]:
                raise ValueError(f"the step of {nodes.describe(node)} is not after its parent's")
    gaps = gaps_of(nodes.arities, steps)
    if missing := set(range(1, len(set(gaps)) + 1)).difference(gaps):
        raise ValueError(
            f"the steps must be 1, 2, ... without a gap, and {min(missing)} is missing"
        )
    return gaps
