"""Dendrograms with real fusion levels (Lapointe and Legendre 1991).

A dendrogram is stored as its leaves in a row and its packed level vector, which holds the level at
which each leaf fuses with the next. `level_vectors.py` converts that to a tree, and `matrices.py`
to a matrix or a linkage.
"""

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
    """A hierarchy of labeled objects that fuse at real levels.

    Dendrograms are equal if each two labels fuse at the same level in both.

    Parameters
    ----------
    levels : iterable of float
        The packed level vector: the n − 1 levels at which each leaf fuses with the next.
    labels : iterable, optional
        The n distinct labels, from left to right. The default is 1 to n.

    Raises
    ------
    ValueError
        If a level is negative or not finite, or the labels do not fit.

    References
    ----------
    Lapointe and Legendre (1991), "The generation of random ultrametric matrices representing
    dendrograms".

    Examples
    --------
    >>> dendrogram = Dendrogram([1, 3], "abc")
    >>> dendrogram.newick(), dendrogram == Dendrogram([3, 1], "cba")
    ('((a:1,b:1):2,c:3);', True)
    """

    def __init__(self, levels: Iterable[float], labels: Labels | None = None) -> None:
        # Adding 0.0 turns −0.0 into 0.0.
        self._levels = tuple(float(level) + 0.0 for level in checked_sequence(levels, "the levels"))
        for level in self._levels:
            if not 0 <= level < math.inf:
                raise ValueError(f"a fusion level must be finite and not negative, not {level}")
        n = len(self._levels) + 1
        self._labels = tuple(numerals(n) if labels is None else checked_labels(labels, n))

    @property
    def levels(self) -> tuple[float, ...]:
        """The level at which each leaf fuses with the next."""
        return self._levels

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels of the leaves, from left to right."""
        return self._labels

    @property
    def n(self) -> int:
        """The number of leaves."""
        return len(self._labels)

    @property
    def has_ties(self) -> bool:
        """Whether two fusions have the same level."""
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
        """Build the dendrogram whose levels are the heights of an ultrametric tree.

        Parameters
        ----------
        tree : Tree, str or path
            A tree with branch lengths.
        tolerance : float, optional
            How much the depths of the leaves may differ. The default allows for the rounding that
            the branch lengths show.

        Returns
        -------
        Dendrogram
            The dendrogram, with its leaves in the order of the tree.

        Raises
        ------
        ValueError
            If the tree is not ultrametric.

        Examples
        --------
        >>> Dendrogram.from_tree("((a:1,b:1):2,c:3);")
        Dendrogram([1.0, 3.0], ['a', 'b', 'c'])
        """
        nodes = nodes_of(as_tree(tree))
        levels, labels = gaps_of(nodes.arities, heights_of(nodes, tolerance)), nodes.leaf_names()
        if any(labels):
            check_distinct(labels)
        return cls(levels, labels if any(labels) else None)

    def tree(self) -> Tree:
        """Convert the dendrogram to a tree with branch lengths.

        Returns
        -------
        Tree
            The tree whose nodes have the fusion levels as their heights.

        Examples
        --------
        >>> Dendrogram([1, 3], "abc").tree()
        Tree('((a:1,b:1):2,c:3);')
        """
        nodes, heights = self._nodes_and_heights()
        lengths = lengths_between(nodes.arities, heights)
        return tree_of(nodes._replace(lengths=lengths, heights=list(map(float, heights))))

    def newick(self) -> str:
        """Return the dendrogram as one line of Newick text.

        Returns
        -------
        str
            The text of `tree()`.

        Examples
        --------
        >>> Dendrogram([2]).newick()
        '(1:2,2:2);'
        """
        return self.tree().newick()

    def _rows(self, labels: Labels | None) -> Sequence[int]:
        """Return the row of each leaf in a matrix whose rows are in the order of `labels`."""
        order = naturally_sorted(self._labels) if labels is None else checked_labels(labels, self.n)
        return positions(self._labels, order, "the dendrogram", "the list of labels")

    @classmethod
    def from_matrix(
        cls, matrix: Any, labels: Labels | None = None, tolerance: float | None = None
    ) -> Self:
        """Build a dendrogram from its cophenetic matrix.

        Parameters
        ----------
        matrix : array_like, data frame or DistanceMatrix
            The distances, square or condensed.
        labels : iterable, optional
            The label of each row. The default is the labels of the matrix, or else 1 to n.
        tolerance : float, optional
            How far an entry may exceed its fusion level. The default allows for rounding.

        Returns
        -------
        Dendrogram
            The dendrogram in which each two labels fuse at their distance.

        Raises
        ------
        ValueError
            If the matrix is not ultrametric.

        Examples
        --------
        >>> Dendrogram.from_matrix([[0, 3, 1], [3, 0, 3], [1, 3, 0]], "abc").newick()
        '((a:1,c:1):2,b:3);'
        """
        from enumerate.structures.matrices import DistanceMatrix, packed_matrix

        if not isinstance(matrix, DistanceMatrix) or labels is not None:
            matrix = DistanceMatrix(matrix, labels)
        return cls(*packed_matrix(matrix, tolerance))

    def matrix(self, labels: Labels | None = None) -> "FloatArray":
        """Return the cophenetic matrix, which holds the level at which each two leaves fuse.

        Parameters
        ----------
        labels : iterable, optional
            The labels in the order of the rows. By default they are sorted.

        Returns
        -------
        numpy.ndarray
            The square matrix.

        Examples
        --------
        >>> Dendrogram([1, 3], "acb").matrix().tolist()
        [[0.0, 3.0, 1.0], [3.0, 0.0, 3.0], [1.0, 3.0, 0.0]]
        """
        from enumerate.structures.matrices import cophenetic_matrix

        return cophenetic_matrix(self._levels, self._rows(labels))

    @classmethod
    def from_linkage(cls, linkage: Any, labels: Labels | None = None) -> Self:
        """Build a dendrogram from a SciPy linkage.

        Parameters
        ----------
        linkage : array_like
            The n − 1 rows of four columns that `scipy.cluster.hierarchy.linkage` returns.
        labels : iterable, optional
            The label of each observation. The default is 1 to n.

        Returns
        -------
        Dendrogram
            The dendrogram with the same clusters and levels.

        Raises
        ------
        ValueError
            If the linkage is malformed, or a cluster lies above the one that contains it.

        Examples
        --------
        >>> Dendrogram.from_linkage([[0, 2, 1, 2], [1, 3, 3, 3]], "abc").newick()
        '(b:3,(a:1,c:1):2);'
        """
        from enumerate.structures.matrices import packed_linkage

        return cls(*packed_linkage(linkage, labels))

    def linkage(self, labels: Labels | None = None) -> "FloatArray":
        """Convert the dendrogram to a SciPy linkage.

        Parameters
        ----------
        labels : iterable, optional
            The labels in the order of the observations. By default they are sorted.

        Returns
        -------
        numpy.ndarray
            One row for each fusion: the two clusters, their level and their number of leaves.

        Examples
        --------
        >>> Dendrogram([1, 3], "acb").linkage().tolist()
        [[0.0, 2.0, 1.0, 2.0], [1.0, 3.0, 3.0, 3.0]]
        """
        from enumerate.structures.matrices import linkage_of

        return linkage_of(self._levels, self._rows(labels))
