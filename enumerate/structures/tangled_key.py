"""Canonical forms and symmetries of tanglegrams and tangled chains.

The trees are glued at their matched leaves into one colored graph, and the BLISS algorithm (in
igraph) numbers its vertices canonically or counts its automorphisms.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

from enumerate.structures.canonical import rooted_at_centre
from enumerate.structures.nodes import Nodes, leaf_counts, parents_of, without_root

# Up to this many leaves, BLISS is quick without colors on the leaves.
_LARGEST_UNCOLORED = 16


def _twin_ancestors(nodes: Nodes) -> dict[str, tuple[int, ...]]:
    """Map each leaf to those of its ancestors that have a sibling with as many leaves.

    A leaf has at most log₂ n such ancestors.
    """
    parents_and_sizes = list(zip(parents_of(nodes.arities), leaf_counts(nodes.arities)))
    occurrences, chains = Counter(parents_and_sizes), [tuple[int, ...]()]
    for node, (parent, size) in enumerate(parents_and_sizes[1:], 1):
        has_twin = size > 1 and occurrences[parent, size] > 1
        chains.append((*chains[parent], node) if has_twin else chains[parent])
    return {
        name: chain for arity, name, chain in zip(nodes.arities, nodes.names, chains) if not arity
    }


def _leaf_colors(trees: Sequence[Nodes], labels: Sequence[str], rooted: bool) -> list[int]:
    """Color each leaf by how much its clusters in each tree overlap those in the next.

    In two complete trees all leaves look alike to BLISS, so it would take exponential time to
    find one crossing. These colors point it out, and no renaming changes them.
    """
    if len(labels) <= _LARGEST_UNCOLORED:
        return [0] * len(labels)
    profiles: list[list[int]] = [[] for _ in labels]
    ancestors = (_twin_ancestors(tree if rooted else rooted_at_centre(tree)) for tree in trees)
    for left, right in pairwise(ancestors):
        shared = Counter(pair for label in labels for pair in product(left[label], right[label]))
        for label, profile in zip(labels, profiles):
            profile += map(shared.__getitem__, product(left[label], right[label]))
    colors = {profile: i for i, profile in enumerate(sorted(set(map(tuple, profiles))))}
    return [colors[tuple(profile)] for profile in profiles]


def _glued_graph(trees: Sequence[Nodes], rooted: bool) -> Any:
    """Build the graph of the trees glued at their leaves.

    The internal nodes of each tree have a color of their own, and so does each root.
    """
    from igraph import Graph

    leaves = {label: i for i, label in enumerate(trees[0].leaf_names())}
    colors, edges = _leaf_colors(trees, list(leaves), rooted), []
    for side, tree in enumerate(trees):
        arities, names, *_ = tree if rooted else without_root(tree)
        vertices: list[int] = []
        for arity, name, parent in zip(arities, names, parents_of(arities)):
            vertices.append(len(colors) if arity else leaves[name])
            if arity:
                is_root = rooted and parent < 0
                colors.append(len(leaves) + 2 * side + (1 if is_root else 0))
            if parent >= 0:
                edges.append((vertices[parent], vertices[-1]))
    return Graph(len(colors), edges, vertex_attrs={"color": colors})


def symmetry_count(trees: Sequence[Nodes], rooted: bool) -> int:
    """Count the permutations of the leaves that preserve every tree."""
    graph = _glued_graph(trees, rooted)
    return graph.count_automorphisms(color=graph.vs["color"])


def tangled_key(trees: Sequence[Nodes], rooted: bool) -> tuple[int, ...]:
    """Return a key that two sequences of matched trees share exactly when they are isomorphic."""
    graph = _glued_graph(trees, rooted)
    size = graph.vcount()
    graph = graph.permute_vertices(graph.canonical_permutation(color=graph.vs["color"]))
    codes = sorted(min(edge) * size + max(edge) for edge in graph.get_edgelist())
    return (*graph.vs["color"], *codes)
