"""Trees whose internal nodes are ordered in time: ranked trees and Schröder trees.

A ranked tree takes the order from the heights of its nodes. A Schröder tree labels each internal
node with the step that created it, and is encoded by the step in each gap between two neighbouring
leaves (see `level_vectors.py`). The bijections with permutations and ordered partitions follow
Bodini, Genitrini and Naima, "Ranked Schröder trees".
"""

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

# A step of this many digits still fits a 64-bit integer.
_MAX_STEP_DIGITS = 18


def levels_of(nodes: Nodes) -> list[int]:
    """Rank each internal node among the distinct heights, from 1. Leaves get level 0."""
    heights = heights_of(nodes)
    for node, parent in enumerate(parents_of(nodes.arities)):
        if node and nodes.arities[node] and heights[node] == heights[parent]:
            raise ValueError(f"{nodes.describe(node)} is level with its parent")
    distinct = sorted({height for arity, height in zip(nodes.arities, heights) if arity})
    level = {height: i for i, height in enumerate(distinct, 1)}
    return [level[height] if arity else 0 for arity, height in zip(nodes.arities, heights)]


def leveled_key(nodes: Nodes, levels: Iterable[object]) -> str:
    """Return a key that two trees share exactly when topology, labels and levels all agree."""
    triples = zip(nodes.arities, nodes.names, levels)
    names = [str(level) if arity else name for arity, name, level in triples]
    return write(canonical(Nodes(nodes.arities, names)))


class RankedTree(Tree):
    """An ultrametric tree, of whose heights only the order matters.

    Use `topology()` to drop the levels.

    Parameters
    ----------
    newick : str
        The Newick text of one tree with branch lengths.
    rooted : bool, optional
        Pass True to override a `[&U]` comment in the text.

    Raises
    ------
    ValueError
        If the tree is not rooted and ultrametric, or an internal node is level with its parent.

    Examples
    --------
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
    """Build the Schröder trees that have these steps in the gaps between their leaves."""
    return Block(*kernels.levels.stepped(steps, n, rows))._replace(inner="steps")


def check_strong(steps: Sequence[int], nodes: Nodes) -> None:
    """Raise ValueError unless every internal node has a step of its own."""
    if max(steps, default=0) != len(nodes.arities) - nodes.arities.count(0):
        raise ValueError("the tree is not strongly increasing: two nodes have the same step")


def strong_block(digits: WordArray, n: int, rows: int = 1) -> Block:
    """Build strongly increasing trees by Algorithm 1 of Bodini et al.

    For each tree, `digits` holds the algorithm's choice for each leaf from the third on.
    """
    return schroeder_block(kernels.levels.strong_steps(digits, n, rows), n, rows)


def strong_digits(steps: Sequence[int]) -> list[int]:
    """Recover the digits that `strong_block` takes from the steps in a tree's gaps."""
    gaps = sorted(range(len(steps)), key=steps.__getitem__)
    places = insertion_positions(sorted(range(len(steps)), key=gaps.__getitem__))
    pairs = enumerate(itertools.pairwise(gaps), 1)
    return [i + 1 if steps[gap] == steps[before] else places[i] for i, (before, gap) in pairs]


class SchroederTree(PlaneTree):
    """A plane tree whose internal labels are steps 1, 2, ..., which rise from the root.

    Parameters
    ----------
    newick : str
        The Newick text of one tree, with a step as the label of each internal node.
    rooted : bool, optional
        Pass True to override a `[&U]` comment in the text.

    Raises
    ------
    ValueError
        If a step is missing, or is not greater than that of the parent.

    References
    ----------
    Bodini, Genitrini and Naima, "Ranked Schröder trees".

    Examples
    --------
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
        """Build the strongly increasing tree that corresponds to a permutation.

        Parameters
        ----------
        permutation : sequence of int
            The numbers 1 to n, with 1 before 2.

        Returns
        -------
        SchroederTree
            A tree with n leaves.

        Raises
        ------
        ValueError
            If the sequence is not such a permutation.

        Examples
        --------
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
        """Return the permutation that `from_permutation` turns into this tree.

        Returns
        -------
        tuple of int
            The numbers 1 to n, with 1 before 2.

        Raises
        ------
        ValueError
            If two nodes have the same step.

        Examples
        --------
        >>> SchroederTree("((,)2,,)1;").permutation()
        (4, 1, 2, 3)
        """
        steps = steps_of(self._nodes)
        check_strong(steps, self._nodes)
        places = [0, 1, *strong_digits(steps)][: len(steps) + 1]
        return tuple(value + 1 for value in permutation_by_insertion(places))

    @classmethod
    def from_ordered_partition(cls, blocks: Iterable[Iterable[int]]) -> Self:
        """Build the weakly increasing tree that corresponds to an ordered partition.

        Parameters
        ----------
        blocks : sequence of iterables of int
            A partition of 1 to n − 1. Block i holds the gaps between leaves that open at step i.

        Returns
        -------
        SchroederTree
            A tree with n leaves.

        Raises
        ------
        ValueError
            If the blocks are not such a partition.

        Examples
        --------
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
        """Return the blocks that `from_ordered_partition` turns into this tree.

        Returns
        -------
        tuple of tuples of int
            For each step, the gaps between leaves that open at that step.

        Examples
        --------
        >>> SchroederTree("((,)2,,)1;").ordered_partition()
        ((2, 3), (1,))
        """
        steps = steps_of(self._nodes)
        blocks: list[list[int]] = [[] for _ in range(max(steps, default=0))]
        for gap, step in enumerate(steps, 1):
            blocks[step - 1].append(gap)
        return tuple(map(tuple, blocks))


def steps_of(nodes: Nodes) -> list[int]:
    """Return the step in each gap between leaves, after checking the internal labels."""
    steps = [0] * len(nodes.arities)
    for node, parent in enumerate(parents_of(nodes.arities)):
        if nodes.arities[node]:
            name = nodes.names[node]
            if not (name.isascii() and name.isdigit() and len(name) <= _MAX_STEP_DIGITS):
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
