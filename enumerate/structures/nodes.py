"""One tree as flat sequences in preorder, and the basic operations on that form.

Node 0 is the root, and each node comes before its descendants. A loop from the last node to the
first therefore visits children before their parents, so nothing here recurses, however deep the
tree is.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress
from math import isnan, nan
from operator import not_
from typing import Any, NamedTuple

from enumerate.exact.arguments import quoted
from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, NameTable, ints

Children = list[tuple[int, ...]]


class Precision(NamedTuple):
    """How some numbers are written: the most decimal places, and the most significant digits."""

    places: int
    digits: int


class Names(Sequence[str]):
    """The name of each node in a block of one tree, computed from its marks on first use."""

    def __init__(self, block: Block) -> None:
        self.block = block

    @cached_property
    def _all(self) -> list[str]:
        arities, marks, _, inner, table, *_ = self.block
        marks = self.block.topologies().marks if inner == "levels" else marks
        if table is None:
            return [str(mark) if mark else "" for mark in marks]
        names = ["", *table.names]
        if inner == "steps":
            return [str(mark) if arity else names[mark] for arity, mark in zip(arities, marks)]
        return list(map(names.__getitem__, marks))

    @cached_property
    def leaf_list(self) -> Sequence[str] | None:
        """The table's names if they are just the leaves from left to right, and otherwise None."""
        arities, marks, starts, inner, table, *_ = self.block
        if table is None or inner != "names" or len(table.names) != marks[-1]:
            return None
        numbers = kernels.measures.numbered(arities, ints([0]) * len(marks), starts)
        return table.names if marks == numbers else None

    def __len__(self) -> int:
        return len(self.block.marks)

    def __getitem__(self, node: Any) -> Any:
        return self._all[node]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def index(self, *arguments: Any) -> int:
        return self._all.index(*arguments)


class Nodes(NamedTuple):
    """One tree, with an entry for each node in preorder.

    Attributes
    ----------
    arities
        The number of children of each node.
    names
        The name of each node, or '' for none.
    lengths
        The length of the edge above each node, or NaN where there is none.
    precision
        How precisely the lengths were written, which floats do not record.
    heights
        The heights whose rounded differences the lengths are, if they are known.
    weight
        The weight of the tree in its file, from a `[&W]` comment.
    """

    arities: Sequence[int]
    names: Sequence[str]
    lengths: Sequence[float] | None = None
    precision: Precision | None = None
    heights: Sequence[float] | None = None
    weight: Fraction | None = None

    @classmethod
    def unnamed(cls, arities: Sequence[int]) -> "Nodes":
        """Build the tree that has these arities and no names."""
        return cls(arities, [""] * len(arities))

    @classmethod
    def of_block(cls, block: Block) -> "Nodes":
        """Convert a block of one tree. Levels, if it has them, become branch lengths."""
        lengths = block.lengths
        if block.inner == "levels" and len(block.arities) > 1:
            lengths = kernels.measures.level_lengths(block.arities, block.marks)
        return cls(block.arities, Names(block), lengths)

    def block(self) -> Block:
        """Convert the tree to a block of one row."""
        lengths = self.lengths
        lengths = lengths if lengths is None or isinstance(lengths, array) else array("d", lengths)
        if not isinstance(self.names, Names):
            block = Block.of(self.arities, range(1, len(self.arities) + 1))
            return block._replace(table=NameTable(self.names), lengths=lengths)
        block = self.names.block
        return (block.topologies() if block.inner == "levels" else block)._replace(lengths=lengths)

    def leaf_count(self) -> int:
        return kernels.measures.tally_of(ints(self.arities), 0)

    def leaf_names(self) -> list[str]:
        """Return the names of the leaves from left to right."""
        if isinstance(self.names, Names) and self.names.leaf_list:
            return list(self.names.leaf_list)
        return list(compress(self.names, map(not_, self.arities)))

    def with_leaf_names(self, names: Sequence[str]) -> "Nodes":
        """Return a copy whose leaves have these names from left to right."""
        if isinstance(self.names, Names) and self.names.leaf_list:
            block = self.names.block._replace(table=NameTable(list(names)))
            return self._replace(names=Names(block))
        new_names = iter(names)
        pairs = zip(self.arities, self.names)
        return self._replace(names=[name if arity else next(new_names) for arity, name in pairs])

    def topology(self) -> "Nodes":
        """Return the tree without lengths or internal names."""
        if isinstance(self.names, Names):
            return Nodes.of_block(self.names.block.topologies())
        pairs = zip(self.arities, self.names)
        return Nodes(self.arities, ["" if arity else name for arity, name in pairs])

    def describe(self, node: int) -> str:
        """Name a node in an error message, by the first and the last leaf below it."""
        if node == 0:
            return "the root"
        end = subtree_end(self.arities, node)
        below = Nodes(self.arities[node:end], self.names[node:end]).leaf_names()
        if len(below) == 1 and below[0]:
            return f"the leaf {quoted(below[0])}"
        if below[0] and below[-1]:
            return f"the common ancestor of {quoted(below[0])} and {quoted(below[-1])}"
        first = self.arities[:node].count(0) + 1
        if len(below) == 1:
            return f"leaf {first} from the left"
        return f"the common ancestor of leaves {first} to {first + len(below) - 1} from the left"


def subtree_end(arities: Sequence[int], node: int) -> int:
    """Return the index of the first node after the subtree of `node`."""
    pending = 1
    while pending:
        pending += arities[node] - 1
        node += 1
    return node


def children_of(arities: Sequence[int]) -> Children:
    """Return the children of each node, from left to right."""
    children: Children = [()] * len(arities)
    roots: list[int] = []
    for node in range(len(arities) - 1, -1, -1):
        arity = arities[node]
        if arity == 2:
            children[node] = (roots.pop(), roots.pop())
        elif arity:
            children[node] = tuple(roots[: -arity - 1 : -1])
            del roots[-arity:]
        roots.append(node)
    return children


def parents_of(arities: Sequence[int]) -> Sequence[int]:
    """Return the parent of each node, with −1 for the root."""
    return kernels.measures.parents_of(ints(arities))


def leaf_counts(arities: Sequence[int]) -> Sequence[int]:
    """Count the leaves at or below each node."""
    return kernels.measures.leaf_counts(ints(arities))


def sums_below(arities: Sequence[int], values: Iterable[int]) -> list[int]:
    """Sum the values at or below each node."""
    sums, parents = list(map(int, values)), parents_of(arities)
    for node in range(len(sums) - 1, 0, -1):
        sums[parents[node]] += sums[node]
    return sums


def preorder(children: Sequence[Sequence[int]], root: int) -> list[int]:
    """List the nodes at or below `root`, each before its children."""
    order, pending = [], [root]
    while pending:
        node = pending.pop()
        order.append(node)
        pending += children[node][::-1]
    return order


def from_children(
    children: Sequence[Sequence[int]],
    root: int,
    names: Sequence[str],
    lengths: Sequence[float] | None = None,
) -> Nodes:
    """Build the tree below `root`, given the children, name and length of each node."""
    order = preorder(children, root)
    return Nodes(
        [len(children[node]) for node in order],
        [names[node] for node in order],
        None if lengths is None else [lengths[node] for node in order],
    )


def _joined_length(first: float, second: float) -> float:
    """Add the lengths of two edges, either of which may be missing (NaN)."""
    if isnan(first):
        return second
    return first if isnan(second) else first + second


def unary_count(nodes: Nodes) -> int:
    """Count the nodes that have exactly one child."""
    return kernels.measures.tally_of(ints(nodes.arities), 1)


def without_unary(nodes: Nodes) -> Nodes:
    """Suppress each node of one child, joining its two edges into one."""
    arities, names, lengths = nodes[:3]
    if not unary_count(nodes):
        return nodes
    kept = [node for node, arity in enumerate(arities) if arity != 1]
    if lengths is not None:
        lengths = list(lengths)
        for node, arity in enumerate(arities):
            if arity == 1:
                lengths[node + 1] = _joined_length(lengths[node], lengths[node + 1])
        lengths = [lengths[node] for node in kept]
    arities, names = [arities[node] for node in kept], [names[node] for node in kept]
    return Nodes(arities, names, lengths, nodes.precision, weight=nodes.weight)


def without_root(nodes: Nodes) -> Nodes:
    """Suppress a root of two children, joining its two edges, unless both lead to leaves."""
    if nodes.arities[0] != 2 or len(nodes.arities) == 3:
        return nodes
    arities, names, lengths = ints(nodes.arities), list(nodes.names), list(nodes.lengths or ())
    # The first child that is not a leaf becomes the root, and the leaves keep their order.
    root, other = (1, subtree_end(arities, 1)) if arities[1] else (2, 1)
    if lengths:
        lengths[root], lengths[other] = nan, _joined_length(lengths[root], lengths[other])

    def moved(items: Any) -> Any:
        return items[root : root + 1] + items[1:root] + items[root + 1 :]

    arities = moved(arities)
    arities[0] += 1
    return Nodes(arities, moved(names), moved(lengths) or None, nodes.precision)


def turn_towards(children: Children, parents: Sequence[int], node: int) -> None:
    """Reverse the path from the root to `node` in `children`, so that `node` is the root."""
    while (parent := parents[node]) >= 0:
        children[parent] = tuple(child for child in children[parent] if child != node)
        children[node] += (parent,)
        node = parent


def rooted_at(nodes: Nodes, node: int) -> Nodes:
    """Reroot the topology at an internal node."""
    children = children_of(nodes.arities)
    turn_towards(children, parents_of(nodes.arities), node)
    return without_unary(from_children(children, node, nodes.topology().names))


def rooted_above(nodes: Nodes, node: int) -> Nodes:
    """Reroot the topology on the edge above `node`, which becomes the root's first child."""
    children, parents = children_of(nodes.arities), parents_of(nodes.arities)
    parent = parents[node]
    children[parent] = tuple(child for child in children[parent] if child != node)
    turn_towards(children, parents, parent)
    children.append((node, parent))
    return without_unary(from_children(children, len(parents), [*nodes.topology().names, ""]))
