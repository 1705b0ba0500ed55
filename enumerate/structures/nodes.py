"""A tree as flat lists in preorder, so that nothing recurses as deep as the tree."""

from collections.abc import Sequence
from typing import NamedTuple

from enumerate.exact.arguments import quoted

Children = list[tuple[int, ...]]


class Precision(NamedTuple):
    """How some numbers are written: the most decimal places, and the most significant digits."""

    places: int
    digits: int


class Nodes(NamedTuple):
    """For each node: its number of children, its name, and the length of the edge above it.

    Floats forget two things, which are kept where they are known: the `precision` with which the
    lengths were written, and the `heights` whose rounded differences they are.
    """

    arities: Sequence[int]
    names: Sequence[str]
    lengths: Sequence[float | None] | None = None
    precision: Precision | None = None
    heights: Sequence[float] | None = None

    @classmethod
    def unnamed(cls, arities: Sequence[int]) -> "Nodes":
        return cls(arities, [""] * len(arities))

    def leaf_names(self) -> list[str]:
        return [name for arity, name in zip(self.arities, self.names) if not arity]

    def with_leaf_names(self, names: Sequence[str]) -> "Nodes":
        fresh = iter(names)
        pairs = zip(self.arities, self.names)
        return self._replace(names=[name if arity else next(fresh) for arity, name in pairs])

    def topology(self) -> "Nodes":
        """Without lengths and internal names."""
        pairs = zip(self.arities, self.names)
        return Nodes(self.arities, ["" if arity else name for arity, name in pairs])

    def describe(self, node: int) -> str:
        """A node for a message, by the first and the last leaf below it."""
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
    """The first node after the subtree of `node`."""
    pending = 1
    while pending:
        pending += arities[node] - 1
        node += 1
    return node


def children_of(arities: Sequence[int]) -> Children:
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


def parents_of(arities: Sequence[int]) -> list[int]:
    """The parent of each node; −1 for the root."""
    parents, slots = [], [-1]
    for node, arity in enumerate(arities):
        parents.append(slots.pop())
        if arity:
            slots += [node] * arity
    return parents


def leaf_counts(arities: Sequence[int]) -> list[int]:
    """The number of leaves at or below each node."""
    counts = [0 if arity else 1 for arity in arities]
    parents = parents_of(arities)
    for node in range(len(arities) - 1, 0, -1):
        counts[parents[node]] += counts[node]
    return counts


def preorder(children: Sequence[Sequence[int]], root: int) -> list[int]:
    order, pending = [], [root]
    while pending:
        node = pending.pop()
        order.append(node)
        pending += children[node][::-1]
    return order


def assembled(
    children: Sequence[Sequence[int]],
    root: int,
    names: Sequence[str],
    lengths: Sequence[float | None] | None = None,
) -> Nodes:
    """The tree in which node i has these children, name and length."""
    order = preorder(children, root)
    return Nodes(
        [len(children[node]) for node in order],
        [names[node] for node in order],
        None if lengths is None else [lengths[node] for node in order],
    )


def _joined(first: float | None, second: float | None) -> float | None:
    return second if first is None else first if second is None else first + second


def without_unary(nodes: Nodes) -> Nodes:
    """With the two edges at each node of one child made one."""
    arities, names, lengths = nodes[:3]
    if 1 not in arities:
        return nodes
    kept = [node for node, arity in enumerate(arities) if arity != 1]
    if lengths is not None:
        lengths = list(lengths)
        for node, arity in enumerate(arities):
            if arity == 1:
                lengths[node + 1] = _joined(lengths[node], lengths[node + 1])
        lengths = [lengths[node] for node in kept]
    return Nodes([arities[v] for v in kept], [names[v] for v in kept], lengths, nodes.precision)


def without_root(nodes: Nodes) -> Nodes:
    """With the two edges at a root of two children made one, unless both are leaves."""
    if nodes.arities[0] != 2 or len(nodes.arities) == 3:
        return nodes
    children = children_of(nodes.arities)
    first, second = children[0]
    root, other = (first, second) if children[first] else (second, first)
    children[root] = (*children[root], other) if root == first else (other, *children[root])
    lengths = None if nodes.lengths is None else list(nodes.lengths)
    if lengths is not None:
        lengths[root], lengths[other] = None, _joined(lengths[root], lengths[other])
    return assembled(children, root, nodes.names, lengths)._replace(precision=nodes.precision)


def _turn_towards(children: Children, parents: Sequence[int], node: int) -> None:
    """Reverse the path from the root to `node`."""
    while (parent := parents[node]) >= 0:
        children[parent] = tuple(child for child in children[parent] if child != node)
        children[node] += (parent,)
        node = parent


def rooted_at(nodes: Nodes, node: int) -> Nodes:
    """The same unrooted topology, hung from an internal node."""
    children = children_of(nodes.arities)
    _turn_towards(children, parents_of(nodes.arities), node)
    return without_unary(assembled(children, node, nodes.topology().names))


def rooted_above(nodes: Nodes, node: int) -> Nodes:
    """The same unrooted topology, with a new root on the edge above `node`, its first child."""
    children, parents = children_of(nodes.arities), parents_of(nodes.arities)
    parent = parents[node]
    children[parent] = tuple(child for child in children[parent] if child != node)
    _turn_towards(children, parents, parent)
    children.append((node, parent))
    return without_unary(assembled(children, len(parents), [*nodes.topology().names, ""]))
