"""The form in which trees travel: flat arrays for a block of them."""

import math
from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise, repeat
from random import Random
from typing import Any, Literal, NamedTuple

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes

# At run time an array takes no subscript before Python 3.12.
WordArray = Any


def ints(items: Iterable[int]) -> WordArray:
    """As the kernels take them."""
    return items if isinstance(items, array) else array("i", items)


class NameTable:
    """The name of each mark from 1: a list, or UTF-8 with a NUL after each."""

    def __init__(self, names: Sequence[str] | bytes) -> None:
        self._given = names
        # The writer keeps its form of the names here.
        self.written: Any = None

    @cached_property
    def names(self) -> Sequence[str]:
        given = self._given
        if isinstance(given, bytes):
            return given.decode(errors="surrogatepass").split("\0")[:-1]
        return given


class Block(NamedTuple):
    """Trees in preorder: the children of each node, its mark, and where each tree starts.

    A mark of 0 is none. That of a leaf is its number, which `table` may name. `inner` says what
    the marks of the other nodes are. A length of NaN is none. A block of duplication histories
    holds their trees, and their `events`.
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
        words = ints(arities)
        starts = kernels.measures.starts_of(words, rows) if rows != 1 else ints((0, len(words)))
        return cls(words, ints([0]) * len(words) if marks is None else ints(marks), starts)

    @classmethod
    def joined(cls, blocks: Sequence["Block"]) -> "Block":
        """Of blocks without lengths, whose marks mean the same."""
        if len(blocks) == 1:
            return blocks[0]
        arities, marks = array("i"), array("i")
        for block in blocks:
            arities += block.arities
            marks += block.marks
        whole = cls.of(arities, marks, sum(block.rows for block in blocks))
        return whole._replace(inner=blocks[0].inner, table=blocks[0].table)

    @property
    def rows(self) -> int:
        return len(self.starts) - 1

    def row(self, row: int) -> "Block":
        """The block of one of its trees."""
        if self.rows == 1:
            return self
        own = slice(self.starts[row], self.starts[row + 1])
        lengths = self.lengths and self.lengths[own]
        starts = ints((0, own.stop - own.start))
        return Block(self.arities[own], self.marks[own], starts, self.inner, self.table, lengths)

    def shapes(self, rooted: bool = True) -> Shapes:
        """Return the trees in the form that statistics measure."""
        return Shapes(self.arities, self.marks, self.starts, rooted)

    def topologies(self) -> "Block":
        """Without lengths, and without the marks of inner nodes."""
        marks = kernels.measures.marks_of(self.arities, self.marks, True)
        return Block(self.arities, marks, self.starts, "names", self.table)

    def numbered(self) -> "Block":
        """Leaves without numbers count from the left."""
        # The last node is a leaf.
        if self.marks[-1]:
            return self
        return self._replace(marks=kernels.measures.numbered(*self[:3]))

    def named(self, table: NameTable) -> "Block":
        """With leaf i named by the i-th name."""
        return self.numbered()._replace(table=table)

    def isomorphism_classes(self, kinds: bytes = b"") -> Any:
        """Its `kernels.isomorphism.Sorted`."""
        return kernels.isomorphism.Sorted(*self[:3], kinds)

    def in_order(self, kinds: bytes = b"") -> "Block":
        """With the children in the order of the ranks of shapes, falling."""
        arities, marks = self.isomorphism_classes(kinds).arrays()
        return self._replace(arities=arities, marks=marks)

    def unmarked(self) -> "Block":
        return Block(self.arities, ints([0]) * len(self.arities), self.starts)

    def attach_leaf_at_root(self) -> "Block":
        """The unrooted trees in which a new leaf 1 joins each root."""
        return Block(*kernels.growth.attach_leaf_at_root(self.arities, self.marks, self.starts))

    def parent_rows(self, n: int, width: int) -> WordArray:
        """As `Tree.parents` orders them, filled up with −1."""
        return kernels.measures.parent_rows(*self[:3], n, width, self.inner == "levels")


def from_merges(merges: WordArray, n: int, rows: int = 1, rooted: bool = True) -> Block:
    """The binary trees whose subtrees merge in turn, each merge being their least leaves from 0."""
    if rooted or n == 1:
        return Block(*kernels.growth.merged(merges, n, rows, False))
    return from_merges(
        kernels.growth.without_first_leaf(merges, n, rows), n - 1, rows
    ).attach_leaf_at_root()


def from_parent_arrays(
    parents: WordArray, n: int, inner_marks: Iterable[int] | None = None
) -> Block:
    """The trees of rows of 2n − 1 parents, leaves first, with children by their least leaf."""
    marks = ints(range(1, n + 1)) + ints(inner_marks or ())
    marks += ints([0]) * (2 * n - 1 - len(marks))
    return Block(*kernels.growth.arranged(parents, n, marks))


def with_lengths(
    block: Block, rng: Random, draw: Callable[[Random], float] = Random.random
) -> Block:
    """The topologies, with one draw as the length of each edge."""
    lengths = array("d")
    for start, end in pairwise(block.starts):
        lengths.append(0)
        lengths.extend(map(float, map(draw, repeat(rng, end - start - 1))))
    if draw is not Random.random and not all(map(math.isfinite, lengths)):
        raise ValueError("a branch length must be a finite number, and `draw` gave another")
    for start in block.starts[:-1]:
        lengths[start] = math.nan
    return block.topologies()._replace(lengths=lengths)
