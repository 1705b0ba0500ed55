"""Counting and ranking of the rooted trees that display several constraint trees.

This is the recursion of Constantinescu and Sankoff. A state is a set of taxa, as a bit mask. Taxa
that some constraint keeps on one side of its root belong to the same *component*, and every
grouping of the components is a possible root. Two cases need no search through the groupings. A
taxon that is in no constraint can be grafted anywhere. If only one constraint is left, its
components are clades, and any tree can join them.

There are two other kinds of state. A tuple of components stands for the remaining children of a
multifurcating node, and `_Above` stands for the tree that joins some clades. Trees are encoded as
in `clusters`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any, NamedTuple

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch, Decomposition
from enumerate.exact.limits import Limit
from enumerate.exact.ranking import rank_digits, rank_split, unrank_digits, unrank_split
from enumerate.exact.recursion import Call, run_without_recursion
from enumerate.families.family import Family, unranked_block
from enumerate.families.ranked import RankedTrees
from enumerate.families.resolutions import clusters as masks
from enumerate.families.trees import Trees
from enumerate.structures.nodes import Nodes, children_of
from enumerate.structures.tree import tree_of

_WORK_LIMIT = Limit(
    "counting the trees under these constraints",
    3_000_000,
    "steps",
    "The constraints leave too many ways to split the taxa, and the cost is exponential.",
)


class _Node(NamedTuple):
    """A node of a constraint tree, with the mask of the taxa below it."""

    taxa: int
    children: list["_Node"]


class _View(NamedTuple):
    """What the constraints say about a set of taxa.

    `tops` holds the common ancestor of the taxa in each constraint that still restricts them.
    `free` is the mask of the taxa in no such constraint. `are_clades` tells whether every component
    must be a clade.
    """

    tops: list[_Node]
    components: list[int]
    free: int
    are_clades: bool


class _Above(NamedTuple):
    """The state of the trees that join clades of these increasing sizes.

    Its clusters are masks of clades, not of taxa. In a ranked tree the nodes within the clades are
    ordered too, and a mask of a single bit stands for the next node of that clade. For unranked
    trees every size is given as 1.
    """

    sizes: tuple[int, ...]


def _view(taxa: int, candidates: Iterable[_Node]) -> _View:
    """Restrict the constraints below `candidates` to these taxa, and find the components."""
    tops, components, covered, roots = [], list[int](), 0, set()
    for node in candidates:
        if (present := node.taxa & taxa).bit_count() < 3:
            continue
        while len(below := [child for child in node.children if child.taxa & present]) == 1:
            [node] = below
        if len(below) == present.bit_count():
            continue
        tops.append(node)
        covered |= present
        roots.add(groups := frozenset(child.taxa & present for child in below))
        for group in groups:
            if group & group - 1:
                # Merge the group with every component that it overlaps.
                apart = [other for other in components if not other & group]
                components = [*apart, sum(components) - sum(apart) | group]
    components += masks.bits_in(taxa - sum(components))
    components.sort(key=lambda component: (component.bit_count(), component))
    are_clades = not tops or (len(roots) == 1 and covered == taxa)
    return _View(tops, components, taxa ^ covered, are_clades)


@lru_cache(256)
def _trees(n: int, binary: bool, ranked: bool) -> Family[Any]:
    """Return the family of all trees on n leaves, without constraints."""
    return RankedTrees(n) if ranked else Trees(n, binary=binary)


def _unions(components: Sequence[int]) -> list[int]:
    """Return every union of components that includes the first. The union of all comes last."""
    unions = [components[0]]
    for component in components[1:]:
        unions += [union | component for union in unions]
    return unions


def _interleaved(first: list[int], second: list[int], digit: mpz) -> list[int]:
    """Merge two lists of clusters in the order that `digit` selects, keeping the order of each."""
    places = unrank_split(list(range(len(first) + len(second))), len(first), digit)
    return [cluster for _, cluster in sorted(zip(places[0] + places[1], first + second))]


def _order_of(clusters: Sequence[int], side: int) -> mpz:
    """Return the digit with which `_interleaved` merges the clusters in `side` with the rest."""
    places = [
        [i for i, cluster in enumerate(clusters) if bool(cluster & side) == is_in]
        for is_in in (True, False)
    ]
    return rank_split(places[0], places[1], list(range(len(clusters))))


def _spread(clusters: Iterable[int], parts: Sequence[int]) -> list[int]:
    """Turn masks of parts into masks of the taxa in those parts."""
    return [
        sum(parts[bit.bit_length() - 1] for bit in masks.bits_in(cluster)) for cluster in clusters
    ]


def _gathered(clusters: Iterable[int], parts: Sequence[int]) -> list[int]:
    """Turn masks of taxa into masks of the parts that they meet. This undoes `_spread`."""
    return [sum(1 << i for i, part in enumerate(parts) if part & cluster) for cluster in clusters]


class Displays(Decomposition):
    """The rooted trees on n taxa that display all the constraints.

    Each constraint is given as its arities in preorder, and the bit of each of its leaves.
    """

    def __init__(
        self,
        constraints: Iterable[tuple[Sequence[int], Sequence[int]]],
        n: int,
        binary: bool,
        ranked: bool,
    ) -> None:
        super().__init__()
        self._binary, self._ranked, self._work, self.taxa = binary, ranked, 0, (1 << n) - 1
        self._roots = []
        for arities, leaves in constraints:
            nodes = [_Node(taxa, []) for taxa in masks.masks_below(arities, leaves)]
            for node, below in zip(nodes, children_of(arities)):
                node.children.extend(nodes[child] for child in below)
            self._roots.append(nodes[0])
        self._views: dict[int, _View] = {}
        self._starts = {self.taxa: self._roots}

    def _view_of(self, taxa: int) -> _View:
        if taxa not in self._views:
            self._views[taxa] = _view(taxa, self._starts.get(taxa, self._roots))
        return self._views[taxa]

    def _inseparable(self, taxa: int) -> int:
        """Return a subset of the taxa that no root can split, or 0 if there is none.

        This is the algorithm of Aho, Sagiv, Szymanski and Ullman.
        """
        pending = [(taxa, self._roots)]
        while pending:
            taxa, candidates = pending.pop()
            if (view := _view(taxa, candidates)).tops:
                if len(view.components) == 1:
                    return taxa
                pending += [(part, view.tops) for part in view.components if part.bit_count() > 2]
        return 0

    def conflict(self) -> int:
        """Return a small set of taxa on which the constraints conflict, or 0 if they agree.

        The set is shrunk by trying to remove ever smaller groups of taxa, down to single ones.
        """
        taxa = self._inseparable(self.taxa)
        size = taxa.bit_count()
        while size := size // 2:
            bits = list(masks.bits_in(taxa))
            for start in range(0, len(bits), size):
                taxa = self._inseparable(taxa & ~sum(bits[start : start + size])) or taxa
        return taxa

    def _spend(self, state: Any, steps: int) -> None:
        """Charge the estimated steps of a new state against the limit on work."""
        if state not in self._counts:
            _WORK_LIMIT.check(self._work + steps)
            self._work += steps

    def _family(self, sizes: Sequence[int]) -> Family[Any] | None:
        """Return the family of trees that join these clades, or None if their nodes are ranked."""
        return None if sizes[-1] > 1 else _trees(len(sizes), self._binary, self._ranked)

    def _radices(self, taxa: int, free: int) -> list[int]:
        """Return the number of grafting places for each free taxon in turn."""
        sizes = range((taxa ^ free).bit_count(), taxa.bit_count())
        return [masks.grafting_places(size, self._ranked) for size in sizes]

    def _orders(self, a: int, b: int) -> mpz:
        """Count the ways to interleave the nodes of subtrees with a and b leaves, if ranked."""
        return comb(a + b - 2, a - 1) if self._ranked else mpz(1)

    def branches(self, state: Any) -> Iterator[Branch]:
        if isinstance(state, _Above):
            yield from self._branches_above(state)
        elif isinstance(state, tuple):
            # The children of a node that are still to come, as the components that they take.
            for union in _unions(state) if state else ():
                yield (
                    union,
                    1,
                    (union, tuple(component for component in state if not component & union)),
                )
            if not state:
                yield None, 1, ()
        elif not state & state - 1:
            yield None, 1, ()
        else:
            view = self._view_of(state)
            for key, ways, parts in self._branches_of_taxa(state, view):
                self._starts.update((part, view.tops) for part in parts if type(part) is int)
                yield key, ways, parts

    def _branches_of_taxa(self, taxa: int, view: _View) -> Iterator[Branch]:
        """Yield the branches of a set of at least two taxa."""
        components = view.components
        if view.are_clades:
            sizes = tuple(component.bit_count() if self._ranked else 1 for component in components)
            yield "clades", 1, (_Above(sizes), *components)
        elif view.free and self._binary:
            yield "grafts", prod(self._radices(taxa, view.free), start=mpz(1)), (taxa ^ view.free,)
        else:
            groupings = (2 if self._binary else 3) ** (len(components) - 1)
            self._spend(taxa, groupings + 3 * len(view.tops))
            for union in _unions(components)[:-1]:
                rest: int | tuple[int, ...] = taxa ^ union
                if not self._binary:
                    rest = tuple(component for component in components if not component & union)
                orders = self._orders(union.bit_count(), (taxa ^ union).bit_count())
                yield union, orders, (union, rest)

    def _branches_above(self, state: _Above) -> Iterator[Branch]:
        """Yield the root splits above some clades.

        The key says how many other clades of each size are on the side of the first clade.
        """
        sizes = state.sizes
        if len(sizes) == 1:
            yield None, 1, ()
            return
        if family := self._family(sizes):
            yield None, family.count(), ()
            return
        size_counts = Counter(sizes[1:])
        self._spend(
            state, prod(times + 1 for times in size_counts.values()) * (3 + len(sizes) // 10)
        )
        for taken in product(*(range(times + 1) for times in size_counts.values())):
            first = Counter(dict(zip(size_counts, taken)))
            sides = (sizes[0], *first.elements()), tuple((size_counts - first).elements())
            if sides[1]:
                ways = prod(map(comb, size_counts.values(), taken)) * self._orders(*map(sum, sides))
                yield taken, ways, tuple(map(_Above, sides))

    def _by_size(self, sizes: Sequence[int]) -> list[list[int]]:
        """Group the bits of all clades but the first by the size of the clade."""
        return [
            [1 << i for i in range(1, len(sizes)) if sizes[i] == size]
            for size in Counter(sizes[1:])
        ]

    def clusters(self, rank: mpz) -> list[int]:
        """Return the clusters of the tree that has this rank."""
        return run_without_recursion(self._built(iter(self.unrank(self.taxa, rank))))

    def _built(self, notes: Iterator[Any]) -> Call:
        """Build the clusters of the next subtree from the notes of `unrank`."""
        state, key, digit = next(notes)
        if isinstance(state, _Above):
            return (yield self._built_above(state.sizes, key, digit, notes))
        if key is None:
            return []
        first = yield self._built(notes)
        if key == "grafts":
            free = self._view_of(state).free
            taxa = state ^ free
            places = unrank_digits(digit, self._radices(state, free))
            for leaf, place in zip(masks.bits_in(free), places):
                first, taxa = masks.grafted(first, taxa, leaf, place, self._ranked), taxa | leaf
            return first
        if key != "clades":
            both = _interleaved(first, (yield self._built(notes)), digit)
            return both if isinstance(state, tuple) else [*both, state]
        components, inner = self._view_of(state).components, {}
        for i in range(len(components)):
            inner[1 << i] = yield self._built(notes)
        if not self._ranked:
            return [cluster for below in inner.values() for cluster in below] + _spread(
                first, components
            )
        turns = {bit: iter(below) for bit, below in inner.items()}
        return [
            next(turns[cluster]) if cluster in turns else _spread([cluster], components)[0]
            for cluster in first
        ]

    def _built_above(
        self, sizes: Sequence[int], taken: Any, digit: mpz, notes: Iterator[Any]
    ) -> Call:
        """Build the tree that joins clades of these sizes, as masks of clades."""
        if len(sizes) == 1:
            return [1] * (sizes[0] - 1)
        if family := self._family(sizes):
            arities, marks, *_ = unranked_block(family, digit, None)
            leaves = [1 << mark - 1 for arity, mark in zip(arities, marks) if not arity]
            return masks.clusters_of(arities, leaves, marks if self._ranked else None)
        sides: list[list[int]] = [[1], []]
        for clades, count in zip(self._by_size(sizes), taken):
            digit, which = divmod(digit, comb(len(clades), count))
            for side, share in zip(sides, unrank_split(clades, count, which)):
                side += share
        first = _spread((yield self._built(notes)), sides[0])
        return [
            *_interleaved(first, _spread((yield self._built(notes)), sides[1]), digit),
            (1 << len(sizes)) - 1,
        ]

    def rank_of(self, clusters: list[int]) -> mpz:
        """Return the rank of a tree that displays the constraints."""
        return run_without_recursion(self._rank_of_subtree(self.taxa, clusters))

    def _rank_of_subtree(self, taxa: int, clusters: list[int]) -> Call:
        """Return the rank of a subtree among the trees on its taxa."""
        if not clusters:
            return mpz(0)
        view, ranks = self._view_of(taxa), []
        if view.are_clades:
            parts = view.components
            sizes = tuple(mask.bit_count() if self._ranked else 1 for mask in parts)
            above = [mask for mask in _gathered(clusters, parts) if self._ranked or mask & mask - 1]
            ranks.append((yield self._rank_above(sizes, above)))
        elif view.free and self._binary:
            digits, remaining = [], taxa
            for leaf in reversed(list(masks.bits_in(view.free))):
                remaining ^= leaf
                clusters, digit = masks.pruned(clusters, remaining, leaf, self._ranked)
                digits.append(digit)
            digit = rank_digits(digits[::-1], self._radices(taxa, view.free))
            return self.rank(
                taxa, "grafts", digit, [(yield self._rank_of_subtree(remaining, clusters))]
            )
        else:
            parts = masks.highest(clusters[:-1], taxa)
            parts.sort(
                key=lambda part: next(i for i, mask in enumerate(view.components) if mask & part)
            )
        for part in parts:
            within = [cluster for cluster in clusters if cluster | part == part]
            ranks.append((yield self._rank_of_subtree(part, within)))
        if view.are_clades:
            return self.rank(taxa, "clades", 0, ranks)
        if self._binary:
            order = _order_of(clusters[:-1], parts[0]) if self._ranked else 0
            return self.rank(taxa, parts[0], order, ranks)
        rank, later = mpz(0), 0
        for part, part_rank in zip(reversed(parts), reversed(ranks)):
            later |= part
            state = taxa if later == taxa else tuple(c for c in view.components if c & later)
            rank = self.rank(state, part, 0, [part_rank, rank])
        return rank

    def _rank_above(self, sizes: tuple[int, ...], clusters: list[int]) -> Call:
        """Return the rank of the tree that joins clades of these sizes."""
        if len(sizes) == 1:
            return mpz(0)
        if family := self._family(sizes):
            return family.rank(
                tree_of(Nodes.of_block(masks.block_of(clusters, len(sizes), self._ranked)))
            )
        joined = [cluster for cluster in clusters[:-1] if cluster & cluster - 1]
        first = next(cluster for cluster in masks.highest(joined, clusters[-1]) if cluster & 1)
        digit, taken, ranks = _order_of(clusters[:-1], first), [], []
        for clades in reversed(self._by_size(sizes)):
            inside, outside = (
                [bit for bit in clades if bool(bit & first) == is_in] for is_in in (True, False)
            )
            digit = digit * comb(len(clades), len(inside)) + rank_split(inside, outside, clades)
            taken.append(len(inside))
        for side in (first, clusters[-1] ^ first):
            bits = list(masks.bits_in(side))
            within = _gathered((cluster for cluster in clusters[:-1] if cluster & side), bits)
            side_sizes = tuple(sizes[bit.bit_length() - 1] for bit in bits)
            ranks.append((yield self._rank_above(side_sizes, within)))
        return self.rank(_Above(sizes), tuple(taken[::-1]), digit, ranks)
