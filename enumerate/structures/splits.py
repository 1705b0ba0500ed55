"""The splits and clades of trees on one list of taxa, as the sets of `kernels/taxon_sets.py`.

A split is written as its smaller side, or of two equal sides as the one with the first taxon.
The splits and clades that every tree has, such as a single leaf, are left out.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

from enumerate.exact.limits import Limit
from enumerate.kernels import kernels
from enumerate.structures.blocks import ints
from enumerate.structures.labels import check_distinct, naturally_sorted, positions
from enumerate.structures.nodes import Nodes, from_children

# The sets of one tree take n²/8 bytes, and are held three times while they are made.
_TAXON_LIMIT = Limit("listing the splits of a tree", 50_000)
# A label in a frozenset takes up to about 60 bytes, and the clades of a comb hold n²/2 labels.
_LABEL_LIMIT = Limit("listing splits or clades as sets", 30_000_000, "labels in all")


class Taxa:
    """The taxa of a tree in natural order. Messages call that tree `owner`."""

    def __init__(self, nodes: Nodes, owner: str = "the tree") -> None:
        labels = nodes.leaf_names()
        check_distinct(labels, owner)
        _TAXON_LIMIT.check(len(labels))
        self.labels, self.owner, self.n = naturally_sorted(labels), owner, len(labels)
        self._numbers = {label: number for number, label in enumerate(self.labels)}

    def sets_of(self, nodes: Nodes, rooted: bool, owner: str = "the tree") -> list[bytes]:
        """Return the clades or the splits of a tree, which must have just these taxa."""
        labels = nodes.leaf_names()
        if len(labels) == self.n and self._numbers.keys() == set(labels):
            numbers = list(map(self._numbers.__getitem__, labels))
        else:
            check_distinct(labels, owner)
            try:
                numbers = positions(labels, self.labels, owner, self.owner)
            except ValueError as error:
                advice = "--shared, or shared=True, keeps the taxa that all the trees have"
                raise ValueError(f"{error}. {advice}") from None
        return kernels.taxon_sets.of_tree(ints(nodes.arities), ints(numbers), rooted)

    def labels_in(self, taxon_set: bytes) -> list[str]:
        """Return the labels of the taxa of a set, in order."""
        return kernels.taxon_sets.members(taxon_set, self.labels)

    def frozensets(self, taxon_sets: Collection[bytes]) -> list[frozenset[str]]:
        """Return the labels of each set, or raise a LimitError if they are too many in all."""
        _LABEL_LIMIT.check(sum(int.from_bytes(taxon_set).bit_count() for taxon_set in taxon_sets))
        return [frozenset(self.labels_in(taxon_set)) for taxon_set in taxon_sets]

    def set_of(self, labels: Iterable[str]) -> bytes:
        """Return the set of the taxa with these labels."""
        taxon_set = bytearray((self.n + 7) // 8)
        for label in labels:
            byte, bit = divmod(self._numbers[label], 8)
            taxon_set[byte] |= 1 << 7 - bit
        return bytes(taxon_set)

    def tree_with(self, names: Mapping[bytes, str]) -> Nodes:
        """Build the tree with a named node for each set. Any two must be nested or disjoint."""
        numbers = list(range(self.n))
        children: list[Sequence[int]] = [()] * self.n
        by_size = sorted(names, key=lambda taxon_set: int.from_bytes(taxon_set).bit_count())
        # The highest node that has been built above each taxon.
        highest = numbers[:]
        for taxon_set in by_size:
            taxa = kernels.taxon_sets.members(taxon_set, numbers)
            below = list(dict.fromkeys(highest[taxon] for taxon in taxa))
            for taxon in taxa:
                highest[taxon] = len(children)
            children.append(below)
        if self.n > 1:
            children.append(list(dict.fromkeys(highest)))
        node_names = [*self.labels, *(names[taxon_set] for taxon_set in by_size), ""]
        return from_children(children, len(children) - 1, node_names)


def label_sets(nodes: Nodes, rooted: bool) -> set[frozenset[str]]:
    """Return the labels of each clade, or of each split, of one tree."""
    taxa = Taxa(nodes)
    return set(taxa.frozensets(taxa.sets_of(nodes, rooted)))
