"""Trees on the same taxa: matching their leaves by label, and Robinson-Foulds distances.

The distance between two trees is the number of clusters (or splits, if they are unrooted) that only
one of them has. `kernels/clusters.py` counts those that they share.
"""

from collections.abc import Sequence
from contextlib import suppress

from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, ints
from enumerate.structures.labels import check_distinct, positions, relaxed_spelling
from enumerate.structures.nodes import Nodes

HOW_TO_SHARE = "--shared (in Python, shared=True) prunes them to the taxa that they have in common"


def common_taxa(lists: Sequence[Sequence[str]]) -> list[set[str]]:
    """Find the taxa that all the lists share, and return them as each list spells them.

    Labels are matched by their relaxed spelling, unless that would merge two labels of one list.
    """
    for spelled in (str, relaxed_spelling):
        common = set(map(spelled, lists[0])).intersection(
            *(map(spelled, labels) for labels in lists)
        )
        kept = [{label for label in labels if spelled(label) in common} for labels in lists]
        if spelled is str:
            exactly = kept
    if not common:
        raise ValueError("they have no taxon in common")
    return kept if all(len(labels) == len(common) for labels in kept) else exactly


def matched_positions(
    labels: Sequence[str], known: Sequence[str], first: str, second: str
) -> list[int]:
    """Match labels as `positions` does, adding to its error how to prune to the shared taxa."""
    check_distinct(labels, first)
    try:
        return positions(labels, known, first, second)
    except ValueError as error:
        raise ValueError(f"{error}. {HOW_TO_SHARE}") from None


def numbered_alike(trees: Sequence[Nodes], names: Sequence[str]) -> Block:
    """Put the trees in one block, numbering each leaf by its position in the first tree.

    `names` says what to call each tree in an error message.
    """
    known = trees[0].leaf_names()
    leaves = ints(range(1, len(known) + 1))
    marks = dict(zip(known, leaves))
    if len(marks) < len(known) or "" in marks:
        check_distinct(known, names[0])
    arities = ints(trees[0].arities)[:]
    for tree, name in zip(trees[1:], names[1:]):
        labels, unseen = tree.leaf_names(), marks.copy()
        numbers = None
        with suppress(KeyError):
            numbers = ints(map(unseen.pop, labels))
        if numbers is None or unseen:
            numbers = ints(place + 1 for place in matched_positions(labels, known, name, names[0]))
        arities += ints(tree.arities)
        leaves += numbers
    return Block.of(arities, kernels.measures.with_leaf_marks(arities, leaves), len(trees))


class RobinsonFouldsDistances:
    """Robinson-Foulds distances between the trees of a block whose leaves are marked 1 to n.

    `counts` holds the number of clusters or splits of each tree.
    """

    def __init__(self, block: Block, rooted: bool) -> None:
        n = block.arities[: block.starts[1]].count(0)
        self._clusters = kernels.clusters.Clusters(*block[:3], n, rooted)
        self.counts: Sequence[int] = self._clusters.counts

    def shared(self, first: int, start: int, stop: int) -> Sequence[int]:
        """Count the clusters or splits that tree `first` shares with each in range(start, stop)."""
        return self._clusters.shared(first, start, stop)

    def between(self, first: int, second: int) -> int:
        """Return the distance between the trees with these two indices."""
        [common] = self.shared(first, second, second + 1)
        return self.counts[first] + self.counts[second] - 2 * common
