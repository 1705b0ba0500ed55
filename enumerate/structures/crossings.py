"""Ordering the children in two linked trees so that the fewest links cross.

Whether two links cross depends only on the order of two children at their common ancestor in each
tree. `least_crossings` combines four methods: improving each tree in turn against the other, a
planarity test, a greedy maximum cut, and an exhaustive search. docs/methods.md describes the
searches. Importing this module loads NumPy.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Container, Sequence
from heapq import heapify, heappop, heappush
from itertools import accumulate
from random import Random
from typing import Any

import numpy as np

from enumerate.exact.progress import track
from enumerate.kernels import kernels
from enumerate.structures.blocks import ints
from enumerate.structures.nodes import Nodes, children_of, from_children, preorder

# Trees of at most this many leaves get a budget meant to let the exhaustive search finish.
SURELY_PROVEN = 20
# Trees of more leaves than this get no exhaustive search.
_MAX_SEARCHED_LEAVES = 80
# The budget of that search, and the factor by which it grows for trees within SURELY_PROVEN.
_SEARCH_STEPS = 3 * 10**8
_SMALL_TREE_FACTOR = 20
# The maximum cut and the search need a table of all pairs of links, so they take no more than this.
_MAX_LINKS = 3_000
# The maximum cut is not restarted once it has processed this many weights in total.
_MAX_WEIGHTS = 200_000
# The greatest number of rounds of alternation, and of restarts of the maximum cut.
_MAX_ROUNDS = 12
# A list is merged by insertion into one that is at least this many times as long.
_INSERTION_RATIO = 16


def _crossings(upper: list[int], lower: list[int]) -> int:
    """Count the crossings between the links of two sibling subtrees.

    Each list holds the sorted places at which the links of one subtree reach the other tree.
    """
    if len(upper) <= len(lower):
        return sum([bisect_left(lower, place) for place in upper])
    return len(upper) * len(lower) - sum([bisect_right(upper, place) for place in lower])


def _merge_places(parts: Sequence[list[int]]) -> tuple[int, list[int]]:
    """Merge sorted lists of places, returning the crossings between them and their union.

    The lists are given from top to bottom, and may be modified.
    """
    total, union = 0, parts[0]
    for part in parts[1:]:
        total += _crossings(union, part)
        union, part = (union, part) if len(union) >= len(part) else (part, union)
        if _INSERTION_RATIO * len(part) > len(union):
            union = sorted(union + part)
            continue
        for place in part:
            at = bisect_left(union, place)
            union[at:at] = [place]
    return total, union


class Side:
    """One of the two trees, with the current order of its children.

    Attributes
    ----------
    ends
        The leaf at which each link ends.
    links
        The links of each leaf that has any.
    sizes
        The number of links at or below each node.
    children
        The children of each node that have links, from top to bottom. Searches reorder them.
    followers
        The nodes whose children have one link each, and so can simply follow their partners.
    """

    def __init__(self, nodes: Nodes, ends: Sequence[int]) -> None:
        self._nodes, self._written, self.ends = nodes, children_of(nodes.arities), ends
        self.links: dict[int, list[int]] = {}
        for link, leaf in enumerate(ends):
            self.links.setdefault(leaf, []).append(link)
        self.sizes = [len(self.links.get(node, ())) for node in range(len(self._written))]
        self.children: list[list[int]] = [[] for _ in self._written]
        for node, below in reversed(list(enumerate(self._written))):
            self.children[node] = [child for child in below if self.sizes[child]]
            self.sizes[node] += sum(self.sizes[child] for child in below)
        self.followers = {
            node
            for node, below in enumerate(self.children)
            if below and all(self.sizes[child] == 1 for child in below)
        }

    def firsts(self) -> list[int]:
        """Count, for each node, the links that are drawn higher than its subtree."""
        firsts = [0] * len(self.children)
        for node, below in enumerate(self.children):
            place = firsts[node]
            for child in below:
                firsts[child], place = place, place + self.sizes[child]
        return firsts

    def places(self) -> list[int]:
        """Return the place of each link, from the top. Links of one leaf share a place."""
        return list(map(self.firsts().__getitem__, self.ends))

    def face(self, other: "Side", only: Container[int] | None = None) -> int:
        """Reorder the children to face the other tree, which stays fixed, and count the crossings.

        If `only` is given, no other node is reordered.
        """
        places, total = other.places(), 0
        lists = {leaf: sorted(places[link] for link in links) for leaf, links in self.links.items()}
        for node in range(len(self.children) - 1, -1, -1):
            if below := self.children[node]:
                if only is None or node in only:
                    _improve_order(below, lists)
                crossings, lists[node] = _merge_places([lists.pop(child) for child in below])
                total += crossings
        return total

    def variables(self, by_pairs: bool) -> tuple[Any, list[int]]:
        """Tabulate which choice of order decides, for each two links, which one is higher.

        A variable is a node, or with `by_pairs` a pair of its children. Return a matrix and a list.
        The matrix holds for each two links the number of their variable, from 1, signed by which
        link is now higher. The list holds the last number before those of each node.
        """
        firsts, size = self.firsts(), len(self.ends)
        widths = (len(below) ** 2 if by_pairs else 1 for below in self.children)
        offsets, table = list(accumulate(widths, initial=0)), np.zeros((size, size), dtype=np.int32)
        for node, below in enumerate(self.children):
            if by_pairs and node in self.followers:
                continue
            for position, child in enumerate(below[:-1]):
                middle, end = firsts[child] + self.sizes[child], firsts[node] + self.sizes[node]
                numbers: Any = 0
                if by_pairs:
                    later = np.arange(position + 1, len(below), dtype=np.int32)
                    later_sizes = [self.sizes[sibling] for sibling in below[position + 1 :]]
                    numbers = position * len(below) + later.repeat(later_sizes)
                table[firsts[child] : middle, middle:end] = offsets[node] + numbers + 1
        rows = np.argsort(np.argsort(self.places()))
        return (table - table.T)[rows][:, rows], offsets

    def laid_out(self) -> Nodes:
        """Return the tree in its current order. A branch without a link keeps its place."""
        children = []
        for written, linked in zip(self._written, map(iter, self.children)):
            children.append([next(linked) if self.sizes[child] else child for child in written])
        nodes = from_children(children, 0, self._nodes.names, self._nodes.lengths)
        return nodes._replace(precision=self._nodes.precision)


def _improve_order(below: list[int], lists: dict[int, list[int]]) -> None:
    """Reorder the children `below` in place, given the sorted places of each one's links.

    Sort them by their mean place if that helps, and then swap neighbours while that helps.
    """
    if len(below) > 2:
        by_mean = sorted(below, key=lambda child: sum(lists[child]) / len(lists[child]))
        below[:] = min(
            below, by_mean, key=lambda order: _merge_places([lists[v][:] for v in order])[0]
        )
    for i in range(len(below) - 1):
        while i >= 0:
            upper, lower = lists[below[i]], lists[below[i + 1]]
            if _crossings(upper, lower) <= _crossings(lower, upper):
                break
            below[i : i + 2], i = (below[i + 1], below[i]), i - 1


def _alternate(left: Side, right: Side) -> int:
    """Improve each tree in turn against the other until that stalls, and count the crossings."""
    best = right.face(left)
    for _ in range(_MAX_ROUNDS):
        if not best:
            break
        left.face(right)
        before, best = best, right.face(left)
        if best == before:
            break
    return best


def _pair_weights(left: Any, right: Any) -> list[tuple[int, int, int]]:
    """List (left variable, right variable, weight) from two tables of `Side.variables`.

    The weight is the number of their pairs of links that do not cross, minus the number that do.
    """
    used = (left > 0) & (right != 0)
    width = int(right.max()) + 1
    keys, which = np.unique(
        left[used].astype(np.int64) * width + abs(right[used]), return_inverse=True
    )
    sums = np.bincount(which, np.sign(right[used]), len(keys)).astype(np.int64)
    keys, sums = keys[sums != 0], sums[sums != 0]
    return list(zip((keys // width - 1).tolist(), (keys % width - 1).tolist(), sums.tolist()))


def _mirror_by_maximum_cut(left: Side, right: Side, rng: Random) -> int:
    """Mirror nodes by a greedy maximum cut, and return the number of weights processed.

    The two groups of nodes that are joined by the heaviest weight are tied together first. A random
    factor on each weight makes restarts differ.
    """
    weights = _pair_weights(left.variables(False)[0], right.variables(False)[0])
    nodes = [*left.children, *right.children]
    near: list[dict[int, int]] = [{} for _ in nodes]
    for x, y, weight in weights:
        near[x][y + len(left.children)] = near[y + len(left.children)][x] = weight
    heap = [
        (-abs(weight) * (1 + rng.random()), x, y, weight)
        for x, neighbours in enumerate(near)
        for y, weight in neighbours.items()
        if x < y
    ]
    heapify(heap)
    ties = []
    while heap:
        _, x, y, weight = heappop(heap)
        if near[x].get(y) != weight:
            continue
        x, y = (x, y) if len(near[x]) >= len(near[y]) else (y, x)
        ties.append((x, y, sign := 1 if weight > 0 else -1))
        for other, weight in near[y].items():
            del near[other][y]
            if other != x:
                total = near[x][other] = near[other][x] = near[x].get(other, 0) + sign * weight
                heappush(heap, (-abs(total) * (1 + rng.random()), x, other, total))
        near[y] = {}
    signs = [1] * len(nodes)
    for x, y, sign in reversed(ties):
        signs[y] = sign * signs[x]
        nodes[y][:] = nodes[y][:: signs[y]]
    return len(weights)


def _search_exhaustively(left: Side, right: Side, steps: int) -> bool:
    """Search all the orders for at most `steps` steps, and apply the best one found.

    Return whether the search finished, which proves that layout the best.
    """

    def log_layouts(side: Side) -> float:
        orders = (below for node, below in enumerate(side.children) if node not in side.followers)
        return sum(math.lgamma(len(below) + 1) for below in orders)

    sides = sorted((left, right), key=log_layouts)
    tables, offsets_by_side = zip(*(side.variables(True) for side in sides))
    weights, nodes, renumbered = _pair_weights(*tables), list[list[int]](), list[dict[int, int]]()
    offsets = [0]
    # The kernel takes the nodes of each side by decreasing total weight, so renumber the variables.
    for end, (side, side_offsets) in enumerate(zip(sides, offsets_by_side)):
        loads: dict[int, int] = {}
        for weight in weights:
            node = bisect_right(side_offsets, weight[end]) - 1
            loads[node] = loads.get(node, 0) + abs(weight[2])
        renumbered.append({})
        for node in sorted(loads, key=loads.__getitem__, reverse=True):
            nodes.append(side.children[node])
            renumbered[end] |= {
                x: x - side_offsets[node] + offsets[-1]
                for x in range(*side_offsets[node : node + 2])
            }
            offsets.append(offsets[-1] + len(nodes[-1]) ** 2)
    edges = sorted((renumbered[0][x], renumbered[1][y], weight) for x, y, weight in weights)
    firsts, others, values = (ints(edge[i] for edge in edges) for i in range(3))
    starts = ints(bisect_left(firsts, x) for x in range(offsets[-1] + 1))
    search = kernels.flips.Search(ints(map(len, nodes)), ints(offsets), starts, others, values)
    is_proven = search.finishes(steps)
    for below, at in zip(nodes, offsets):
        below[:] = [below[i] for i in search.best[at : at + len(below)]]
    return is_proven


def _make_planar(left: Side, right: Side) -> bool:
    """Apply a layout without crossings if one exists, and return whether it does.

    One exists exactly when the two trees, their links and an edge between their roots form a planar
    graph. The order of the children is then read from its embedding.
    """
    import networkx

    shift, graph = len(left.children), networkx.Graph([(0, len(left.children))])
    for first, side in ((0, left), (shift, right)):
        graph.add_edges_from(
            (first + vertex, first + child)
            for vertex, below in enumerate(side.children)
            for child in below
        )
    graph.add_edges_from((a, shift + b) for a, b in zip(left.ends, right.ends))
    is_planar, embedding = networkx.check_planarity(graph)
    if not is_planar:
        return False
    for first, side, turn in ((0, left, 1), (shift, right, -1)):
        for node in preorder(side.children, 0):
            if below := side.children[node]:
                around = [vertex - first for vertex in embedding.neighbors_cw_order(first + node)][
                    ::turn
                ]
                [parent] = set(around).difference(below)
                at = around.index(parent)
                below[:] = around[at + 1 :] + around[:at]
    return True


def least_crossings(left: Side, right: Side) -> tuple[int, bool]:
    """Reorder both trees, and return their crossings and whether that number is proven least."""
    best, links = _alternate(left, right), len(left.ends)
    leaves = max(len(left.links), len(right.links))
    if not best:
        return 0, True
    if leaves > SURELY_PROVEN and _make_planar(left, right):
        return 0, True
    rng, orders = Random(0), [*left.children, *right.children]
    best_orders, weights = [below[:] for below in orders], 0
    rounds = _MAX_ROUNDS if SURELY_PROVEN < links <= _MAX_LINKS else 0
    for _ in track(range(rounds), "layouts"):
        weights += _mirror_by_maximum_cut(left, right, rng)
        if (found := _alternate(left, right)) < best:
            best, best_orders = found, [below[:] for below in orders]
        if weights > _MAX_WEIGHTS:
            break
    for below, order in zip(orders, best_orders):
        below[:] = order
    if leaves > _MAX_SEARCHED_LEAVES or links > _MAX_LINKS:
        return best, best == 1
    steps = _SEARCH_STEPS * _SMALL_TREE_FACTOR if leaves <= SURELY_PROVEN else _SEARCH_STEPS
    is_proven = _search_exhaustively(left, right, steps)
    right.face(left, right.followers)
    best = left.face(right, left.followers)
    if not is_proven and best and _make_planar(left, right):
        return 0, True
    return best, is_proven or best <= 1
