"""Operations that move the root of a tree, collapse its short edges or prune its leaves.

Unlike the rerooting in `nodes.py`, these keep branch lengths and support values.
"""

import math
import re
from collections.abc import Container, Sequence

from enumerate.exact.arguments import first_few
from enumerate.structures.heights import complete_lengths
from enumerate.structures.labels import relaxed_spelling
from enumerate.structures.nodes import (
    Nodes,
    children_of,
    from_children,
    leaf_counts,
    parents_of,
    subtree_end,
    sums_below,
    turn_towards,
    without_root,
    without_unary,
)

# An internal label that is a support value, such as `95`, `0.99` or `80/100`, or that is empty.
_SUPPORT = re.compile(r"[\d.eE+/%-]*")


def _rooted_on_edge(nodes: Nodes, node: int, distance: float | None = None) -> Nodes:
    """Put the root on the edge above `node`, at `distance` from it or by default halfway.

    A support value belongs to its edge, and moves with it. Any other name stays on its node.
    """
    children, parents = children_of(nodes.arities), parents_of(nodes.arities)
    path = [node]
    while path[-1]:
        path.append(parents[path[-1]])
    children[path[1]] = tuple(child for child in children[path[1]] if child != node)
    turn_towards(children, parents, path[1])
    children.append((node, path[1]))
    names, lengths = [*nodes.names, ""], [*nodes.lengths, math.nan] if nodes.lengths else None
    supports = [names[v] if nodes.arities[v] else "" for v in path]
    if all(map(_SUPPORT.fullmatch, supports)):
        for upper, support in zip(path[1:], supports):
            names[upper] = support
    if lengths:
        for upper, length in zip(path[1:], [lengths[v] for v in path]):
            lengths[upper] = length
        lengths[node] = lengths[node] / 2 if distance is None else distance
        lengths[path[1]] -= lengths[node]
    return without_unary(from_children(children, len(parents), names, lengths))


def _marked_below(nodes: Nodes, names: Container[str]) -> list[int]:
    """Count the leaves at or below each node whose names are in `names`."""
    marked = (not arity and name in names for arity, name in zip(nodes.arities, nodes.names))
    return sums_below(nodes.arities, marked)


def _matching_labels(names: Sequence[str], labels: Sequence[str]) -> set[str]:
    """Return the labels that the names of an outgroup refer to, preferring exact matches."""
    spelling = {relaxed_spelling(label): label for label in labels}
    spelling |= {label: label for label in labels}
    if absent := [name for name in names if not {name, relaxed_spelling(name)} & spelling.keys()]:
        raise ValueError(f"the outgroup is not in the tree: no leaf is named {first_few(absent)}")
    return {spelling.get(name) or spelling[relaxed_spelling(name)] for name in names}


def rooted_on(nodes: Nodes, names: Sequence[str]) -> Nodes:
    """Put the root halfway along the edge between the named outgroup and the other leaves."""
    if not all(names) or not names:
        raise ValueError("the outgroup needs the name of a leaf, and no empty name")
    wanted = _matching_labels(names, nodes.leaf_names())
    marked, sizes = _marked_below(nodes, wanted), leaf_counts(nodes.arities)
    total, n = marked[0], sizes[0]
    if total == n:
        raise ValueError("the outgroup holds every leaf, so nothing is left to root")
    # The root may already separate the outgroup from the rest.
    if nodes.arities[0] == 2 and (marked[1], sizes[1]) in ((total, total), (0, n - total)):
        return nodes
    nodes = without_root(nodes)
    marked, sizes = _marked_below(nodes, wanted), leaf_counts(nodes.arities)
    # List each side of an edge that holds the entire outgroup: its number of leaves, the node
    # below the edge, and whether it is the lower side.
    sides = [(size, v, True) for v, size in enumerate(sizes) if marked[v] == total]
    sides += [(n - size, v, False) for v, size in enumerate(sizes) if not marked[v]]
    size, node, is_below = min(sides)
    if size > total:
        end = subtree_end(nodes.arities, node)
        leaves = (v for v, arity in enumerate(nodes.arities) if not arity and not marked[v])
        others = [nodes.names[v] for v in leaves if (node <= v < end) == is_below]
        raise ValueError(
            f"the outgroup {first_few(names)} is no clade: the least group that holds it also holds"
            f" {first_few(others)}"
        )
    return _rooted_on_edge(nodes, node)


def midpoint_rooted(nodes: Nodes) -> Nodes:
    """Put the root halfway along the longest path between two leaves.

    A negative length counts as 0.
    """
    complete_lengths(nodes, "it has no midpoint")
    if len(nodes.arities) == 1:
        return nodes
    nodes = without_root(nodes)
    lengths = [0.0, *(max(length, 0) for length in complete_lengths(nodes))]
    parents = parents_of(nodes.arities)
    # For each node, the farthest leaf below and how far it is.
    farthest = [(-math.inf if arity else 0.0, node) for node, arity in enumerate(nodes.arities)]
    longest, deeper_end = 0.0, 0
    for node in range(len(parents) - 1, 0, -1):
        via_node = farthest[node][0] + lengths[node], farthest[node][1]
        via_sibling = farthest[parents[node]]
        farthest[parents[node]] = max(via_node, via_sibling)
        if via_node[0] + via_sibling[0] > longest:
            longest, deeper_end = via_node[0] + via_sibling[0], max(via_node, via_sibling)[1]
    if not 0 < longest < math.inf:
        raise ValueError(f"the tree has no midpoint: its longest path has the length {longest:g}")
    node, remaining = deeper_end, longest / 2
    while remaining > lengths[node] and parents[node]:
        node, remaining = parents[node], remaining - lengths[node]
    return _rooted_on_edge(nodes, node, min(remaining, lengths[node]))


def collapsed(nodes: Nodes, length: float) -> Nodes:
    """Remove each internal edge of at most this length.

    The children of a removed node take on its length, so distances from the root do not change.
    """
    if not length >= 0:
        raise ValueError(f"the length to collapse must not be negative, and this is {length}")
    if nodes.lengths is None:
        raise ValueError("the tree has no branch lengths, so none can be collapsed")
    arities, lengths = list(nodes.arities), list(nodes.lengths)
    is_removed = [
        False,
        *(arity > 0 and above <= length for arity, above in zip(arities[1:], lengths[1:])),
    ]
    kept_above = list(parents_of(arities))
    for node, parent in enumerate(kept_above[1:], 1):
        if is_removed[parent]:
            kept_above[node], lengths[node] = kept_above[parent], lengths[node] + lengths[parent]
        if is_removed[node]:
            arities[kept_above[node]] += arities[node] - 1
    kept = [node for node, removed in enumerate(is_removed) if not removed]
    names = [nodes.names[v] for v in kept]
    return Nodes([arities[v] for v in kept], names, [lengths[v] for v in kept], nodes.precision)


def pruned(nodes: Nodes, kept: Container[str]) -> Nodes:
    """Restrict the tree to the leaves named in `kept`, of which it must have at least one."""
    marked = _marked_below(nodes, kept)
    children = [tuple(v for v in below if marked[v]) for below in children_of(nodes.arities)]
    rest = from_children(children, 0, nodes.names, nodes.lengths)
    return without_unary(rest._replace(precision=nodes.precision))
