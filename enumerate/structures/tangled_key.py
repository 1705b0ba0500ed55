"""A key that is equal for two rows of matched trees exactly if they are isomorphic.

The trees are glued at their leaves, and BLISS (in igraph) numbers that graph canonically.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

from enumerate.structures.canonical import rooted_at_centre
from enumerate.structures.nodes import Nodes, leaf_counts, parents_of, without_root

# Up to here BLISS is quick whatever the colors of the leaves.
_LARGEST_UNCOLORED = 16


def _twin_ancestors(nodes: Nodes) -> dict[str, tuple[int, ...]]:
    """For each leaf, the nodes above it that have a sibling as large. They are at most log₂ n."""
    places = list(zip(parents_of(nodes.arities), leaf_counts(nodes.arities)))
    times, chains = Counter(places), [tuple[int, ...]()]
    for node, (parent, size) in enumerate(places[1:], 1):
        chains.append(chains[parent] + (node,) * (size > 1 and times[parent, size] > 1))
    return {name: c for arity, name, c in zip(nodes.arities, nodes.names, chains) if not arity}


def _leaf_colors(trees: Sequence[Nodes], labels: Sequence[str], rooted: bool) -> list[int]:
    """By how many leaves a leaf's clusters in one tree share with its clusters in the next.

    In two complete trees all leaves look alike to BLISS, so it would take exponential time to
    find one crossing. These colors point it out, and no renaming changes them.
    """
    if len(labels) <= _LARGEST_UNCOLORED:
        return [0] * len(labels)
    profiles: list[list[int]] = [[] for _ in labels]
    for left, right in pairwise(
        _twin_ancestors(t if rooted else rooted_at_centre(t)) for t in trees
    ):
        shared = Counter(pair for label in labels for pair in product(left[label], right[label]))
        for label, profile in zip(labels, profiles):
            profile += map(shared.__getitem__, product(left[label], right[label]))
    colors = {profile: i for i, profile in enumerate(sorted(set(map(tuple, profiles))))}
    return [colors[tuple(profile)] for profile in profiles]


def _glued(trees: Sequence[Nodes], rooted: bool) -> Any:
    from igraph import Graph

    leaves = {label: i for i, label in enumerate(trees[0].leaf_names())}
    colors, edges = _leaf_colors(trees, list(leaves), rooted), []
    for side, tree in enumerate(trees):
        arities, names, *_ = tree if rooted else without_root(tree)
        vertices: list[int] = []
        for arity, name, parent in zip(arities, names, parents_of(arities)):
            vertices.append(len(colors) if arity else leaves[name])
            if arity:
                colors.append(len(leaves) + 2 * side + (rooted and parent < 0))
            if parent >= 0:
                edges.append((vertices[parent], vertices[-1]))
    return Graph(len(colors), edges, vertex_attrs={"color": colors})


def symmetry_count(trees: Sequence[Nodes], rooted: bool) -> int:
    """The permutations of the leaves that keep each tree."""
    graph = _glued(trees, rooted)
    return graph.count_automorphisms(color=graph.vs["color"])


def tangled_key(trees: Sequence[Nodes], rooted: bool) -> tuple[int, ...]:
    graph = _glued(trees, rooted)
    size = graph.vcount()
    graph = graph.permute_vertices(graph.canonical_permutation(color=graph.vs["color"]))
    codes = sorted(min(edge) * size + max(edge) for edge in graph.get_edgelist())
    return (*graph.vs["color"], *codes)
