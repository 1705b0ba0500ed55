"""The order of children in two linked trees with the fewest crossings. Importing this loads NumPy.

Whether two links cross depends only on the order of two children at their common ancestor in each
tree. docs/methods.md describes the three searches.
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

# Trees of so many leaves get many more steps of the exhaustive search, and larger ones none.
SURELY_PROVEN, _LARGEST_SEARCHED = 20, 80
_STEPS = 3 * 10**8
# The pairs of so many links are weighed, and in all about so many weights are contracted.
_MOST_LINKS, _WEIGHTS = 3_000, 200_000
_MOST_ROUNDS = 12


def _crossings(upper: list[int], lower: list[int]) -> int:
    if len(upper) <= len(lower):
        return sum([bisect_left(lower, place) for place in upper])
    return len(upper) * len(lower) - sum([bisect_right(upper, place) for place in lower])


def _joined(parts: Sequence[list[int]]) -> tuple[int, list[int]]:
    """The crossings between sorted lists of places, and their union. The lists are used up."""
    total, union = 0, parts[0]
    for part in parts[1:]:
        total += _crossings(union, part)
        union, part = (union, part) if len(union) >= len(part) else (part, union)
        if 16 * len(part) > len(union):
            union = sorted(union + part)
            continue
        for place in part:
            at = bisect_left(union, place)
            union[at:at] = [place]
    return total, union


class Side:
    """One tree, without the branches that have no link. `ends` has the leaf of each link."""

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
        # Leaves of one link each can always follow their partners.
        self.followers = {
            node
            for node, below in enumerate(self.children)
            if below and all(self.sizes[child] == 1 for child in below)
        }

    def firsts(self) -> list[int]:
        """For each node, how many links leave the tree above it."""
        firsts = [0] * len(self.children)
        for node, below in enumerate(self.children):
            at = firsts[node]
            for child in below:
                firsts[child], at = at, at + self.sizes[child]
        return firsts

    def places(self) -> list[int]:
        return list(map(self.firsts().__getitem__, self.ends))

    def face(self, other: "Side", only: Container[int] | None = None) -> int:
        """Improve each node, or `only` some, with the other tree fixed. Returns the crossings."""
        places, total = other.places(), 0
        lists = {leaf: sorted(places[link] for link in own) for leaf, own in self.links.items()}
        for node in range(len(self.children) - 1, -1, -1):
            if below := self.children[node]:
                if only is None or node in only:
                    _improve(below, lists)
                crossings, lists[node] = _joined([lists.pop(child) for child in below])
                total += crossings
        return total

    def variables(self, by_pairs: bool) -> tuple[Any, list[int]]:
        """For each two links, the number of their common ancestor or of its two children, from 1,
        signed by which link is higher. And the last number before each node's."""
        firsts, size = self.firsts(), len(self.ends)
        widths = (len(below) ** 2 if by_pairs else 1 for below in self.children)
        offsets, table = list(accumulate(widths, initial=0)), np.zeros((size, size), dtype=np.int32)
        for node, below in enumerate(self.children):
            for a, child in enumerate(
                below[:-1] if not (by_pairs and node in self.followers) else ()
            ):
                middle, end = firsts[child] + self.sizes[child], firsts[node] + self.sizes[node]
                numbers: Any = 0
                if by_pairs:
                    later = np.arange(a + 1, len(below), dtype=np.int32)
                    numbers = a * len(below) + later.repeat([self.sizes[v] for v in below[a + 1 :]])
                table[firsts[child] : middle, middle:end] = offsets[node] + numbers + 1
        rows = np.argsort(np.argsort(self.places()))
        return (table - table.T)[rows][:, rows], offsets

    def laid_out(self) -> Nodes:
        """A branch without a link keeps its place."""
        children = []
        for written, linked in zip(self._written, map(iter, self.children)):
            children.append([next(linked) if self.sizes[child] else child for child in written])
        nodes = from_children(children, 0, self._nodes.names, self._nodes.lengths)
        return nodes._replace(precision=self._nodes.precision)


def _improve(below: list[int], lists: dict[int, list[int]]) -> None:
    if len(below) > 2:
        by_mean = sorted(below, key=lambda child: sum(lists[child]) / len(lists[child]))
        below[:] = min(below, by_mean, key=lambda order: _joined([lists[v][:] for v in order])[0])
    for i in range(len(below) - 1):
        while i >= 0:
            upper, lower = lists[below[i]], lists[below[i + 1]]
            if _crossings(upper, lower) <= _crossings(lower, upper):
                break
            below[i : i + 2], i = (below[i + 1], below[i]), i - 1


def _alternated(left: Side, right: Side) -> int:
    best = right.face(left)
    for _ in range(_MOST_ROUNDS):
        if not best:
            break
        left.face(right)
        before, best = best, right.face(left)
        if best == before:
            break
    return best


def _weights(left: Any, right: Any) -> list[tuple[int, int, int]]:
    """For two variables, their pairs of links that do not cross, less those that do."""
    used = (left > 0) & (right != 0)
    width = int(right.max()) + 1
    keys, which = np.unique(
        left[used].astype(np.int64) * width + abs(right[used]), return_inverse=True
    )
    sums = np.bincount(which, np.sign(right[used]), len(keys)).astype(np.int64)
    keys, sums = keys[sums != 0], sums[sums != 0]
    return list(zip((keys // width - 1).tolist(), (keys % width - 1).tolist(), sums.tolist()))


def _contract(left: Side, right: Side, rng: Random) -> int:
    """Mirror nodes by a greedy maximum cut, which ties the most heavily joined groups first."""
    weights = _weights(left.variables(False)[0], right.variables(False)[0])
    nodes = [*left.children, *right.children]
    near: list[dict[int, int]] = [{} for _ in nodes]
    for x, y, weight in weights:
        near[x][y + len(left.children)] = near[y + len(left.children)][x] = weight
    heap = [
        (-abs(w) * (1 + rng.random()), x, y, w)
        for x, own in enumerate(near)
        for y, w in own.items()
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


def _searched(left: Side, right: Side, steps: int) -> bool:
    """Whether the layout that is left is proven the best."""

    def log_layouts(side: Side) -> float:
        orders = (below for node, below in enumerate(side.children) if node not in side.followers)
        return sum(math.lgamma(len(below) + 1) for below in orders)

    sides = sorted((left, right), key=log_layouts)
    tables, own_offsets = zip(*(side.variables(True) for side in sides))
    weights, nodes, renumbered = _weights(*tables), list[list[int]](), list[dict[int, int]]()
    offsets = [0]
    for end, (side, own) in enumerate(zip(sides, own_offsets)):
        loads: dict[int, int] = {}
        for weight in weights:
            node = bisect_right(own, weight[end]) - 1
            loads[node] = loads.get(node, 0) + abs(weight[2])
        renumbered.append({})
        for node in sorted(loads, key=loads.__getitem__, reverse=True):
            nodes.append(side.children[node])
            renumbered[end] |= {
                x: x - own[node] + offsets[-1] for x in range(*own[node : node + 2])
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


def _made_planar(left: Side, right: Side) -> bool:
    """The two trees, their links and an edge between their roots are then a planar graph."""
    import networkx

    shift, graph = len(left.children), networkx.Graph([(0, len(left.children))])
    for first, side in ((0, left), (shift, right)):
        graph.add_edges_from(
            (first + v, first + w) for v, own in enumerate(side.children) for w in own
        )
    graph.add_edges_from((a, shift + b) for a, b in zip(left.ends, right.ends))
    is_planar, embedding = networkx.check_planarity(graph)
    for first, side, turn in ((0, left, 1), (shift, right, -1)) if is_planar else ():
        for node in preorder(side.children, 0):
            if below := side.children[node]:
                around = [v - first for v in embedding.neighbors_cw_order(first + node)][::turn]
                [parent] = set(around).difference(below)
                at = around.index(parent)
                below[:] = around[at + 1 :] + around[:at]
    return is_planar


def least_crossings(left: Side, right: Side) -> tuple[int, bool]:
    """Lay the two out. Returns the crossings, and whether they are proven the fewest."""
    best, links = _alternated(left, right), len(left.ends)
    leaves = max(len(left.links), len(right.links))
    if not best:
        return 0, True
    if leaves > SURELY_PROVEN and _made_planar(left, right):
        return 0, True
    rng, orders = Random(0), [*left.children, *right.children]
    kept, weights = [below[:] for below in orders], 0
    for _ in track(range(_MOST_ROUNDS if SURELY_PROVEN < links <= _MOST_LINKS else 0), "layouts"):
        weights += _contract(left, right, rng)
        if (found := _alternated(left, right)) < best:
            best, kept = found, [below[:] for below in orders]
        if weights > _WEIGHTS:
            break
    for below, order in zip(orders, kept):
        below[:] = order
    if leaves > _LARGEST_SEARCHED or links > _MOST_LINKS:
        return best, best == 1
    is_proven = _searched(left, right, _STEPS * (20 if leaves <= SURELY_PROVEN else 1))
    right.face(left, right.followers)
    best = left.face(right, left.followers)
    if not is_proven and best and _made_planar(left, right):
        return 0, True
    return best, is_proven or best <= 1
