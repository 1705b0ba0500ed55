"""The rooted trees that display several trees, by the recursion of Constantinescu and Sankoff.

A state is a set of taxa, as a bit mask. Those that some constraint keeps on one side of its root
make up its *components*, and any grouping of those is a root. Two cases need no such search. A
taxon in no constraint is grafted anywhere. And if one constraint is left, its components are clades
under any tree.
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
from enumerate.exact.ranking import digit_of_split, rank_digits, split_by, unrank_digits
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
    "The constraints leave too many ways to part the taxa, and the cost of that is exponential.",
)


class _Node(NamedTuple):
    """Of a constraint."""

    taxa: int
    children: list["_Node"]


class _View(NamedTuple):
    """What the constraints say about some taxa. `tops` are the nodes of those that bind them."""

    tops: list[_Node]
    components: list[int]
    free: int
    are_clades: bool


class _Above(NamedTuple):
    """A state: the trees over clades of these rising sizes, with the times of their nodes if
    ranked.

    Its clusters are masks of clades, in which a single bit is the next node of that clade.
    """

    sizes: tuple[int, ...]


def _view(taxa: int, candidates: Iterable[_Node]) -> _View:
    tops, components, covered, roots = [], list[int](), 0, set()
    for node in candidates:
        if (own := node.taxa & taxa).bit_count() < 3:
            continue
        while len(below := [child for child in node.children if child.taxa & own]) == 1:
            [node] = below
        if len(below) == own.bit_count():
            continue
        tops.append(node)
        covered |= own
        roots.add(groups := frozenset(child.taxa & own for child in below))
        for group in groups:
            if group & group - 1:
                apart = [other for other in components if not other & group]
                components = [*apart, sum(components) - sum(apart) | group]
    components += masks.bits_in(taxa - sum(components))
    components.sort(key=lambda own: (own.bit_count(), own))
    return _View(
        tops, components, taxa ^ covered, not tops or (len(roots) == 1 and covered == taxa)
    )


@lru_cache(256)
def _trees(n: int, binary: bool, ranked: bool) -> Family[Any]:
    return RankedTrees(n) if ranked else Trees(n, binary=binary)


def _unions(components: Sequence[int]) -> list[int]:
    """Those that hold the first, and the last is all."""
    unions = [components[0]]
    for component in components[1:]:
        unions += [union | component for union in unions]
    return unions


def _interleaved(first: list[int], second: list[int], digit: mpz) -> list[int]:
    places = split_by(list(range(len(first) + len(second))), len(first), digit)
    return [cluster for _, cluster in sorted(zip(places[0] + places[1], first + second))]


def _order_of(clusters: Sequence[int], side: int) -> mpz:
    """The inverse of `_interleaved`."""
    places = [
        [i for i, own in enumerate(clusters) if bool(own & side) == is_in]
        for is_in in (True, False)
    ]
    return digit_of_split(places[0], places[1], list(range(len(clusters))))


def _spread(clusters: Iterable[int], parts: Sequence[int]) -> list[int]:
    return [sum(parts[bit.bit_length() - 1] for bit in masks.bits_in(own)) for own in clusters]


def _gathered(clusters: Iterable[int], parts: Sequence[int]) -> list[int]:
    """The inverse of `_spread`."""
    return [sum(1 << i for i, part in enumerate(parts) if part & own) for own in clusters]


class Displays(Decomposition):
    """Each constraint is its arities, and the bit of each of its leaves."""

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

    def _stuck(self, taxa: int) -> int:
        """Some of these taxa that no root can part, if there are any (Aho, Sagiv, Szymanski and
        Ullman)."""
        pending = [(taxa, self._roots)]
        while pending:
            taxa, candidates = pending.pop()
            if (view := _view(taxa, candidates)).tops:
                if len(view.components) == 1:
                    return taxa
                pending += [(own, view.tops) for own in view.components if own.bit_count() > 2]
        return 0

    def conflict(self) -> int:
        """Taxa on which the constraints conflict, none of which can be spared; or 0."""
        taxa = self._stuck(self.taxa)
        size = taxa.bit_count()
        while size := size // 2:
            bits = list(masks.bits_in(taxa))
            for start in range(0, len(bits), size):
                taxa = self._stuck(taxa & ~sum(bits[start : start + size])) or taxa
        return taxa

    def _spend(self, state: Any, steps: int) -> None:
        if state not in self._counts:
            _WORK_LIMIT.check(self._work + steps)
            self._work += steps

    def _family(self, sizes: Sequence[int]) -> Family[Any] | None:
        """That of the trees over these clades, unless their own nodes take part in the order."""
        return None if sizes[-1] > 1 else _trees(len(sizes), self._binary, self._ranked)

    def _radices(self, taxa: int, free: int) -> list[int]:
        sizes = range((taxa ^ free).bit_count(), taxa.bit_count())
        return [masks.grafting_places(size, self._ranked) for size in sizes]

    def _orders(self, a: int, b: int) -> mpz:
        return comb(a + b - 2, a - 1) if self._ranked else mpz(1)

    def branches(self, state: Any) -> Iterator[Branch]:
        if isinstance(state, _Above):
            yield from self._above(state)
        elif isinstance(state, tuple):
            # The children of a node that are still to come, as the components that they take.
            for union in _unions(state) if state else ():
                yield union, 1, (union, tuple(own for own in state if not own & union))
            yield from [(None, 1, ())] * (not state)
        elif not state & state - 1:
            yield None, 1, ()
        else:
            view = self._view_of(state)
            for key, ways, parts in self._of_taxa(state, view):
                self._starts.update((part, view.tops) for part in parts if type(part) is int)
                yield key, ways, parts

    def _of_taxa(self, taxa: int, view: _View) -> Iterator[Branch]:
        components = view.components
        if view.are_clades:
            sizes = tuple(own.bit_count() if self._ranked else 1 for own in components)
            yield "clades", 1, (_Above(sizes), *components)
        elif view.free and self._binary:
            yield "grafts", prod(self._radices(taxa, view.free), start=mpz(1)), (taxa ^ view.free,)
        else:
            self._spend(
                taxa, (2 if self._binary else 3) ** (len(components) - 1) + 3 * len(view.tops)
            )
            for union in _unions(components)[:-1]:
                rest = (
                    taxa ^ union
                    if self._binary
                    else tuple(own for own in components if not own & union)
                )
                yield (
                    union,
                    self._orders(union.bit_count(), (taxa ^ union).bit_count()),
                    (union, rest),
                )

    def _above(self, state: _Above) -> Iterator[Branch]:
        """The side of the first clade takes so many of the others of each size."""
        sizes = state.sizes
        if len(sizes) == 1 or (family := self._family(sizes)):
            yield None, family.count() if len(sizes) > 1 and family else 1, ()
            return
        kinds = Counter(sizes[1:])
        self._spend(state, prod(times + 1 for times in kinds.values()) * (3 + len(sizes) // 10))
        for taken in product(*(range(times + 1) for times in kinds.values())):
            first = Counter(dict(zip(kinds, taken)))
            sides = (sizes[0], *first.elements()), tuple((kinds - first).elements())
            if sides[1]:
                ways = prod(map(comb, kinds.values(), taken)) * self._orders(*map(sum, sides))
                yield taken, ways, tuple(map(_Above, sides))

    def _by_size(self, sizes: Sequence[int]) -> list[list[int]]:
        return [
            [1 << i for i in range(1, len(sizes)) if sizes[i] == size]
            for size in Counter(sizes[1:])
        ]

    def clusters(self, rank: mpz) -> list[int]:
        return run_without_recursion(self._built(iter(self.unrank(self.taxa, rank))))

    def _built(self, notes: Iterator[Any]) -> Call:
        state, key, digit = next(notes)
        if isinstance(state, _Above):
            return (yield self._built_above(state.sizes, key, digit, notes))
        if key is None:
            return []
        first = yield self._built(notes)
        if key == "grafts":
            free = self._view_of(state).free
            taxa = state ^ free
            for leaf, place in zip(
                masks.bits_in(free), unrank_digits(digit, self._radices(state, free))
            ):
                first, taxa = masks.grafted(first, taxa, leaf, place, self._ranked), taxa | leaf
            return first
        if key != "clades":
            both = _interleaved(first, (yield self._built(notes)), digit)
            return both if isinstance(state, tuple) else [*both, state]
        components, inner = self._view_of(state).components, {}
        for i in range(len(components)):
            inner[1 << i] = yield self._built(notes)
        if not self._ranked:
            return [own for below in inner.values() for own in below] + _spread(first, components)
        turns = {bit: iter(below) for bit, below in inner.items()}
        return [
            next(turns[own]) if own in turns else _spread([own], components)[0] for own in first
        ]

    def _built_above(
        self, sizes: Sequence[int], taken: Any, digit: mpz, notes: Iterator[Any]
    ) -> Call:
        if len(sizes) == 1:
            return [1] * (sizes[0] - 1)
        if family := self._family(sizes):
            arities, marks, *_ = unranked_block(family, digit, None)
            leaves = [1 << mark - 1 for arity, mark in zip(arities, marks) if not arity]
            return masks.clusters_of(arities, leaves, marks if self._ranked else None)
        sides: list[list[int]] = [[1], []]
        for clades, count in zip(self._by_size(sizes), taken):
            digit, which = divmod(digit, comb(len(clades), count))
            for side, own in zip(sides, split_by(clades, count, which)):
                side += own
        first = _spread((yield self._built(notes)), sides[0])
        return [
            *_interleaved(first, _spread((yield self._built(notes)), sides[1]), digit),
            (1 << len(sizes)) - 1,
        ]

    def rank_of(self, clusters: list[int]) -> mpz:
        """Of a tree that displays the constraints."""
        return run_without_recursion(self._ranked_tree(self.taxa, clusters))

    def _ranked_tree(self, taxa: int, clusters: list[int]) -> Call:
        if not clusters:
            return mpz(0)
        view, ranks = self._view_of(taxa), []
        if view.are_clades:
            parts = view.components
            sizes = tuple(own.bit_count() if self._ranked else 1 for own in parts)
            above = [own for own in _gathered(clusters, parts) if self._ranked or own & own - 1]
            ranks.append((yield self._ranked_above(sizes, above)))
        elif view.free and self._binary:
            digits, left = [], taxa
            for leaf in reversed(list(masks.bits_in(view.free))):
                clusters, digit = masks.pruned(clusters, left := left ^ leaf, leaf, self._ranked)
                digits.append(digit)
            digit = rank_digits(digits[::-1], self._radices(taxa, view.free))
            return self.rank(taxa, "grafts", digit, [(yield self._ranked_tree(left, clusters))])
        else:
            parts = masks.highest(clusters[:-1], taxa)
            parts.sort(
                key=lambda part: next(i for i, own in enumerate(view.components) if own & part)
            )
        for part in parts:
            ranks.append(
                (yield self._ranked_tree(part, [own for own in clusters if own | part == part]))
            )
        if view.are_clades:
            return self.rank(taxa, "clades", 0, ranks)
        if self._binary:
            return self.rank(
                taxa, parts[0], _order_of(clusters[:-1], parts[0]) * self._ranked, ranks
            )
        rank, later = mpz(0), 0
        for part, own in zip(reversed(parts), reversed(ranks)):
            later |= part
            state = taxa if later == taxa else tuple(c for c in view.components if c & later)
            rank = self.rank(state, part, 0, [own, rank])
        return rank

    def _ranked_above(self, sizes: tuple[int, ...], clusters: list[int]) -> Call:
        if len(sizes) == 1:
            return mpz(0)
        if family := self._family(sizes):
            return family.rank(
                tree_of(Nodes.of_block(masks.block_of(clusters, len(sizes), self._ranked)))
            )
        joined = [own for own in clusters[:-1] if own & own - 1]
        first = next(own for own in masks.highest(joined, clusters[-1]) if own & 1)
        digit, taken, ranks = _order_of(clusters[:-1], first), [], []
        for clades in reversed(self._by_size(sizes)):
            inside, outside = (
                [bit for bit in clades if bool(bit & first) == is_in] for is_in in (True, False)
            )
            digit = digit * comb(len(clades), len(inside)) + digit_of_split(inside, outside, clades)
            taken.append(len(inside))
        for side in (first, clusters[-1] ^ first):
            bits = list(masks.bits_in(side))
            own = _gathered((cluster for cluster in clusters[:-1] if cluster & side), bits)
            ranks.append(
                (yield self._ranked_above(tuple(sizes[bit.bit_length() - 1] for bit in bits), own))
            )
        return self.rank(_Above(sizes), tuple(taken[::-1]), digit, ranks)
