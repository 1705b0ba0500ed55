"""Canonical forms: one order of children, and one root, for all the ways to write a tree.

Trees with distinct labels are sorted by their least labels. All others are sorted by the tree
isomorphism algorithm of Aho, Hopcroft and Ullman.
"""

from collections.abc import Sequence
from itertools import groupby

from enumerate.structures.labels import are_distinct, naturally_sorted
from enumerate.structures.nodes import (
    Children,
    Nodes,
    children_of,
    from_children,
    leaf_counts,
    parents_of,
    rooted_above,
    rooted_at,
)


def canonical(nodes: Nodes, rooted: bool = True) -> Nodes:
    """Return a form that two trees share exactly when they are isomorphic, names included.

    Branch lengths are dropped. With distinct labels, children are sorted by their least label, and
    an unrooted tree is rooted at the neighbour of its least leaf. Otherwise larger children come
    first, and an unrooted tree is rooted at its centre.
    """
    labels = nodes.leaf_names()
    needs_rerooting = not rooted and len(labels) > 2
    if are_distinct(labels):
        order = naturally_sorted(labels)
        if needs_rerooting:
            nodes = nodes.topology()
            nodes = rooted_at(nodes, parents_of(nodes.arities)[nodes.names.index(order[0])])
            # The old root may have been that neighbour, and is gone if it had two children.
            if nodes.arities[0] == 2:
                nodes = rooted_at(nodes, 2 if nodes.arities[1] == 0 else 1)
        return from_children(_by_least_label(nodes, order), 0, nodes.names)
    if needs_rerooting:
        nodes = rooted_at_centre(nodes)
    return from_children(subtree_classes(nodes)[0], 0, nodes.names)


def rooted_at_first_leaf(nodes: Nodes) -> Nodes:
    """Remove the least leaf of an unrooted tree, and root the rest where it was attached."""
    arities, names, *_ = canonical(nodes.topology(), rooted=False)
    if len(arities) == 3:
        return Nodes([0], names[2:])
    return Nodes([arities[0] - 1, *arities[2:]], ["", *names[2:]])


def _by_least_label(nodes: Nodes, order: Sequence[str]) -> Children:
    """Return the children of each node, sorted by the first label of `order` below each."""
    place = {label: i for i, label in enumerate(order)}
    children = children_of(nodes.arities)
    least = [0] * len(children)
    for node in range(len(children) - 1, -1, -1):
        below = children[node]
        if not below:
            least[node] = place[nodes.names[node]]
            continue
        if len(below) > 2 or least[below[0]] > least[below[-1]]:
            below = children[node] = tuple(sorted(below, key=least.__getitem__))
        least[node] = least[below[0]]
    return children


def subtree_classes(nodes: Nodes) -> tuple[Children, list[int]]:
    """Return the children of each node by decreasing class, and the class of each node.

    Isomorphic subtrees share a class. Classes increase with the number of leaves, and within one
    size with the classes of the children (the method of Aho, Hopcroft and Ullman).
    """
    children, sizes = children_of(nodes.arities), leaf_counts(nodes.arities)
    classes = [0] * len(children)
    class_of, class_count = classes.__getitem__, 0
    by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
    for _, same_size in groupby(by_size, sizes.__getitem__):
        keys = {}
        for node in same_size:
            if children[node]:
                children[node] = tuple(sorted(children[node], key=class_of, reverse=True))
            keys[node] = (tuple(map(class_of, children[node])), nodes.names[node])
        numbers = {key: i for i, key in enumerate(sorted(set(keys.values())), class_count)}
        class_count += len(numbers)
        for node, key in keys.items():
            classes[node] = numbers[key]
    return children, classes


def rooted_at_centre(nodes: Nodes) -> Nodes:
    """Root a tree of at least three leaves at its centroid.

    That is the edge that halves the leaves if there is one, and otherwise the node whose branches
    each hold less than half of them.
    """
    sizes = leaf_counts(nodes.arities)
    node = max(node for node, size in enumerate(sizes) if 2 * size >= sizes[0])
    return rooted_above(nodes, node) if 2 * sizes[node] == sizes[0] else rooted_at(nodes, node)
