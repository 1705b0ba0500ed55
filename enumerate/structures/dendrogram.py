"""Dendrograms with real fusion levels (Lapointe and Legendre 1991)."""

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self

from enumerate.exact.arguments import checked_sequence
from enumerate.structures.heights import heights_of, lengths_between
from enumerate.structures.labels import (
    Labels,
    check_distinct,
    checked_labels,
    naturally_sorted,
    numerals,
    positions,
)
from enumerate.structures.level_vectors import gaps_of, tree_of_gaps
from enumerate.structures.member import Member
from enumerate.structures.nodes import Nodes
from enumerate.structures.ranked import leveled_key
from enumerate.structures.tree import (
    Tree,
    TreeSource,
    as_tree,
    nodes_of,
    tree_of,
)

if TYPE_CHECKING:
    from enumerate.structures.matrices import FloatArray


class Dendrogram(Member):
    """Leaves in a row, and the fusion level of each leaf with the next: the packed level vector.

    Dendrograms are equal if each two labels fuse at the same level in both.

    >>> dendrogram = Dendrogram([1, 3], "abc")
    >>> dendrogram.newick(), dendrogram == Dendrogram([3, 1], "cba")
    ('((a:1,b:1):2,c:3);', True)
    """

    def __init__(self, levels: Iterable[float], labels: Labels | None = None) -> None:
        self._levels = tuple(float(level) + 0.0 for level in checked_sequence(levels, "the levels"))
        for level in self._levels:
            if not 0 <= level < math.inf:
                raise ValueError(f"a fusion level must be finite and not negative, not {level}")
        n = len(self._levels) + 1
        self._labels = tuple(numerals(n) if labels is None else checked_labels(labels, n))

    @property
    def levels(self) -> tuple[float, ...]:
        return self._levels

    @property
    def labels(self) -> tuple[str, ...]:
        return self._labels

    @property
    def n(self) -> int:
        return len(self._labels)

    @property
    def has_ties(self) -> bool:
        return len(set(self._levels)) < len(self._levels)

    def _nodes_and_heights(self) -> tuple[Nodes, list[float]]:
        arities, heights = tree_of_gaps(self._levels)
        return Nodes.unnamed(arities).with_leaf_names(self._labels), heights

    def _identity(self) -> Hashable:
        return "dendrogram", leveled_key(*self._nodes_and_heights())

    def __str__(self) -> str:
        return self.newick()

    def __repr__(self) -> str:
        return f"Dendrogram({list(self._levels)}, {list(self._labels)})"

    @classmethod
    def from_tree(cls, tree: TreeSource, tolerance: float | None = None) -> Self:
        """The dendrogram whose levels are the heights of an ultrametric tree.

        The default tolerance allows for the rounding that the branch lengths show.

        >>> Dendrogram.from_tree("((a:1,b:1):2,c:3);")
        Dendrogram([1.0, 3.0], ['a', 'b', 'c'])
        """
        nodes = nodes_of(as_tree(tree))
        levels, labels = gaps_of(nodes.arities, heights_of(nodes, tolerance)), nodes.leaf_names()
        if any(labels):
            check_distinct(labels)
        return cls(levels, labels if any(labels) else None)

    def tree(self) -> Tree:
        """The tree whose nodes have the fusion levels as heights."""
        nodes, heights = self._nodes_and_heights()
        lengths = lengths_between(nodes.arities, heights)
        return tree_of(nodes._replace(lengths=lengths, heights=list(map(float, heights))))

    def newick(self) -> str:
        return self.tree().newick()

    def _rows(self, labels: Labels | None) -> Sequence[int]:
        """The row of each leaf, for rows in the order of `labels`."""
        order = naturally_sorted(self._labels) if labels is None else checked_labels(labels, self.n)
        return positions(self._labels, order, "the dendrogram", "the list of labels")

    @classmethod
    def from_matrix(
        cls, matrix: Any, labels: Labels | None = None, tolerance: float | None = None
    ) -> Self:
        """From a cophenetic matrix, square or condensed, which must be ultrametric.

        >>> Dendrogram.from_matrix([[0, 3, 1], [3, 0, 3], [1, 3, 0]], "abc").newick()
        '((a:1,c:1):2,b:3);'
        """
        from enumerate.structures.matrices import DistanceMatrix, packed_matrix

        if not isinstance(matrix, DistanceMatrix) or labels is not None:
            matrix = DistanceMatrix(matrix, labels)
        return cls(*packed_matrix(matrix, tolerance))

    def matrix(self, labels: Labels | None = None) -> "FloatArray":
        """The square cophenetic matrix, with rows in the order of `labels`, by default sorted.

        >>> Dendrogram([1, 3], "acb").matrix().tolist()
        [[0.0, 3.0, 1.0], [3.0, 0.0, 3.0], [1.0, 3.0, 0.0]]
        """
        from enumerate.structures.matrices import cophenetic_matrix

        return cophenetic_matrix(self._levels, self._rows(labels))

    @classmethod
    def from_linkage(cls, linkage: Any, labels: Labels | None = None) -> Self:
        """From a SciPy linkage, whose observation i has the i-th label; by default, i + 1.

        >>> Dendrogram.from_linkage([[0, 2, 1, 2], [1, 3, 3, 3]], "abc").newick()
        '(b:3,(a:1,c:1):2);'
        """
        from enumerate.structures.matrices import packed_linkage

        return cls(*packed_linkage(linkage, labels))

    def linkage(self, labels: Labels | None = None) -> "FloatArray":
        """The SciPy linkage, with observations in the order of `labels`, by default sorted.

        >>> Dendrogram([1, 3], "acb").linkage().tolist()
        [[0.0, 2.0, 1.0, 2.0], [1.0, 3.0, 3.0, 3.0]]
        """
        from enumerate.structures.matrices import linkage_of

        return linkage_of(self._levels, self._rows(labels))
