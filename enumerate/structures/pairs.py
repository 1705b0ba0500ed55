"""Trees on the same taxa: their leaves matched by label, and their Robinson-Foulds distances."""

from collections.abc import Sequence
from contextlib import suppress

from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, ints
from enumerate.structures.labels import check_distinct, positions, relaxed_spelling
from enumerate.structures.nodes import Nodes

HOW_TO_SHARE = "--shared (in Python, shared=True) prunes them to the taxa that they have in common"


def common_taxa(lists: Sequence[Sequence[str]]) -> list[set[str]]:
    """For each list of labels, those that all have, in its own spelling."""
    for spelled in (str, relaxed_spelling):
        common = set(map(spelled, lists[0])).intersection(*(map(spelled, own) for own in lists))
        kept = [{label for label in own if spelled(label) in common} for own in lists]
        if spelled is str:
            exactly = kept
    if not common:
        raise ValueError("they have no taxon in common")
    return kept if all(len(own) == len(common) for own in kept) else exactly


def matched_positions(
    labels: Sequence[str], known: Sequence[str], first: str, second: str
) -> list[int]:
    """As `positions`, with the way on in its error."""
    check_distinct(labels, first)
    try:
        return positions(labels, known, first, second)
    except ValueError as error:
        raise ValueError(f"{error}. {HOW_TO_SHARE}") from None


def numbered_alike(trees: Sequence[Nodes], names: Sequence[str]) -> Block:
    """With the leaves marked by their places in the first tree."""
    known = trees[0].leaf_names()
    leaves = ints(range(1, len(known) + 1))
    marks = dict(zip(known, leaves))
    if len(marks) < len(known) or "" in marks:
        check_distinct(known, names[0])
    arities = ints(trees[0].arities)[:]
    for tree, name in zip(trees[1:], names[1:]):
        labels, unseen = tree.leaf_names(), marks.copy()
        own = None
        with suppress(KeyError):
            own = ints(map(unseen.pop, labels))
        if own is None or unseen:
            own = ints(place + 1 for place in matched_positions(labels, known, name, names[0]))
        arities += ints(tree.arities)
        leaves += own
    return Block.of(arities, kernels.measures.with_leaf_marks(arities, leaves), len(trees))


class Distances:
    """Between the trees of a block whose leaves are marked 1 to n."""

    def __init__(self, block: Block, rooted: bool) -> None:
        n = block.arities[: block.starts[1]].count(0)
        self._clusters = kernels.clusters.Clusters(*block[:3], n, rooted)
        self.counts: Sequence[int] = self._clusters.counts

    def shared(self, first: int, start: int, stop: int) -> Sequence[int]:
        """The clusters or splits that the tree `first` has in common with each of a range."""
        return self._clusters.shared(first, start, stop)

    def between(self, first: int, second: int) -> int:
        [common] = self.shared(first, second, second + 1)
        return self.counts[first] + self.counts[second] - 2 * common
