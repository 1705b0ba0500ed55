"""Blocks: many trees in a few flat arrays, the form in which kernels take and return them.

The nodes of each tree are listed in preorder, and the trees follow one another. The number of
children of each node, its arity, is enough to determine the shape: `((a,b),c);` has the arities 2,
2, 0, 0, 0.
"""

import math
from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise, repeat
from random import Random
from typing import Any, Literal, NamedTuple

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes

# This stands for `array.array`, which cannot be subscripted at run time before Python 3.12.
WordArray = Any


def ints(items: Iterable[int]) -> WordArray:
    """Return the items as an array of C ints, which kernels take. An array is not copied."""
    return items if isinstance(items, array) else array("i", items)


class NameTable:
    """The names of the marks 1, 2, ..., given as a list or as UTF-8 with a NUL after each."""

    def __init__(self, names: Sequence[str] | bytes) -> None:
        self._given = names
        # The Newick writer caches the quoted and encoded names here.
        self.written: Any = None

    @cached_property
    def names(self) -> Sequence[str]:
        """The names as strings, decoded when they are first needed."""
        given = self._given
        if isinstance(given, bytes):
            return given.decode(errors="surrogatepass").split("\0")[:-1]
        return given


class Block(NamedTuple):
    """Several trees, called rows, in flat preorder arrays.

    Attributes
    ----------
    arities
        The number of children of each node.
    marks
        An integer for each node, or 0 for none. The mark of a leaf is its number.
    starts
        The index of the root of each tree, followed by the total number of nodes.
    inner
        What the marks of internal nodes mean: names, steps of a Schröder tree, or levels.
    table
        The names that the marks stand for. Without it, a mark is written as a number.
    lengths
        The length of the edge above each node, or NaN where there is none.
    events
        For a block of duplication histories, the events that built its trees.
    """

    arities: WordArray
    marks: WordArray
    starts: WordArray
    inner: Literal["names", "steps", "levels"] = "names"
    table: NameTable | None = None
    lengths: WordArray | None = None
    events: WordArray | None = None

    @classmethod
    def of(
        cls, arities: Iterable[int], marks: Iterable[int] | None = None, rows: int = 1
    ) -> "Block":
        """Build a block of `rows` trees from their arities, finding where each tree starts."""
        words = ints(arities)
        starts = kernels.measures.starts_of(words, rows) if rows != 1 else ints((0, len(words)))
        return cls(words, ints([0]) * len(words) if marks is None else ints(marks), starts)

    @classmethod
    def joined(cls, blocks: Sequence["Block"]) -> "Block":
        """Concatenate blocks that have no lengths, and whose marks mean the same."""
        if len(blocks) == 1:
            return blocks[0]
        arities, marks = array("i"), array("i")
        for block in blocks:
            arities += block.arities
            marks += block.marks
        combined = cls.of(arities, marks, sum(block.rows for block in blocks))
        return combined._replace(inner=blocks[0].inner, table=blocks[0].table)

    @property
    def rows(self) -> int:
        """The number of trees."""
        return len(self.starts) - 1

    def row(self, row: int) -> "Block":
        """Return a block that holds only the tree with this index."""
        if self.rows == 1:
            return self
        span = slice(self.starts[row], self.starts[row + 1])
        lengths = self.lengths and self.lengths[span]
        starts = ints((0, span.stop - span.start))
        return Block(self.arities[span], self.marks[span], starts, self.inner, self.table, lengths)

    def shapes(self, rooted: bool = True) -> Shapes:
        """Return the trees in the form that statistics measure."""
        return Shapes(self.arities, self.marks, self.starts, rooted)

    def topologies(self) -> "Block":
        """Return the trees without lengths, and without the marks of internal nodes."""
        marks = kernels.measures.marks_of(self.arities, self.marks, True)
        return Block(self.arities, marks, self.starts, "names", self.table)

    def numbered(self) -> "Block":
        """Assign numbers to the leaves from left to right, unless they have numbers already."""
        # The last node is a leaf.
        if self.marks[-1]:
            return self
        return self._replace(marks=kernels.measures.numbered(*self[:3]))

    def named(self, table: NameTable) -> "Block":
        """Name leaf i by the i-th name of the table."""
        return self.numbered()._replace(table=table)

    def isomorphism_classes(self, kinds: bytes = b"") -> Any:
        """Classify the subtrees up to isomorphism, as a `kernels.isomorphism.Sorted`."""
        return kernels.isomorphism.Sorted(*self[:3], kinds)

    def in_order(self, kinds: bytes = b"") -> "Block":
        """Sort the children of each node by the ranks of their shapes, in decreasing order."""
        arities, marks = self.isomorphism_classes(kinds).arrays()
        return self._replace(arities=arities, marks=marks)

    def unmarked(self) -> "Block":
        """Return the shapes alone, without marks or lengths."""
        return Block(self.arities, ints([0]) * len(self.arities), self.starts)

    def attach_leaf_at_root(self) -> "Block":
        """Return the unrooted trees in which a new leaf 1 joins each root."""
        return Block(*kernels.growth.attach_leaf_at_root(self.arities, self.marks, self.starts))

    def parent_rows(self, n: int, width: int) -> WordArray:
        """Return each tree's parents as `Tree.parents` orders them, padded to `width` with −1."""
        return kernels.measures.parent_rows(*self[:3], n, width, self.inner == "levels")


def from_merges(merges: WordArray, n: int, rows: int = 1, rooted: bool = True) -> Block:
    """Build binary trees on n leaves from the sequence in which their subtrees merge.

    Each merge is a pair: the least leaf of each of the two subtrees, counted from 0.
    """
    if rooted or n == 1:
        return Block(*kernels.growth.merged(merges, n, rows, False))
    other_merges = kernels.growth.without_first_leaf(merges, n, rows)
    return from_merges(other_merges, n - 1, rows).attach_leaf_at_root()


def from_parent_arrays(
    parents: WordArray, n: int, inner_marks: Iterable[int] | None = None
) -> Block:
    """Build binary trees from rows of 2n − 1 parents, in which the leaves come first.

    The children of each node are sorted by their least leaf.
    """
    marks = ints(range(1, n + 1)) + ints(inner_marks or ())
    marks += ints([0]) * (2 * n - 1 - len(marks))
    return Block(*kernels.growth.arranged(parents, n, marks))


def with_lengths(
    block: Block, rng: Random, draw: Callable[[Random], float] = Random.random
) -> Block:
    """Return the topologies of a block, with one call of `draw` as the length of each edge."""
    lengths = array("d")
    for start, end in pairwise(block.starts):
        lengths.append(0)
        lengths.extend(map(float, map(draw, repeat(rng, end - start - 1))))
    if draw is not Random.random and not all(map(math.isfinite, lengths)):
        raise ValueError("a branch length must be a finite number, and `draw` gave another")
    for start in block.starts[:-1]:
        lengths[start] = math.nan
    return block.topologies()._replace(lengths=lengths)
