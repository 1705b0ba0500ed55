"""The trees that agree with what is known: one tree, a backbone, or several trees at once."""

import reprlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.exact.arguments import first_few
from enumerate.exact.limits import Limit
from enumerate.families.family import Family, checked_bool, class_of, option
from enumerate.families.resolutions import clusters
from enumerate.families.resolutions.displays import Displays
from enumerate.families.resolutions.of_one_tree import Extending, OnTaxa, Resolving
from enumerate.families.trees import Trees
from enumerate.structures.blocks import Block
from enumerate.structures.canonical import rooted_at_first_leaf
from enumerate.structures.labels import Labels, check_distinct, names_of, relaxed_spelling
from enumerate.structures.nodes import Nodes, children_of
from enumerate.structures.ranked import RankedTree, levels_of
from enumerate.structures.tree import (
    Tree,
    TreeSource,
    nodes_of,
    trees_in_order,
)

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

_TAXA_LIMIT = Limit("refining several trees, or into histories or multifurcating trees,", 10_000)


class _Displaying(OnTaxa):
    """The constraints' leaves are named by number. Without a root, all hang from leaf 1."""

    largest_ranked = largest_drawn = _TAXA_LIMIT.size

    def __init__(
        self,
        trees: Sequence[Nodes],
        taxa: Sequence[str],
        rooted: bool,
        binary: bool,
        histories: bool,
    ) -> None:
        super().__init__(taxa, rooted)
        self._trees, self.binary, self.has_levels = trees, binary, histories
        self.member_class = RankedTree if histories else Tree

    def _hung(self, nodes: Nodes) -> tuple[Sequence[int], list[int]]:
        nodes = rooted_at_first_leaf(nodes) if self._held else nodes
        return nodes.arities, [1 << int(name) - 1 - self._held for name in nodes.leaf_names()]

    @cached_property
    def _constraints(self) -> list[tuple[Sequence[int], list[int]]]:
        _TAXA_LIMIT.check(len(self.taxa))
        return [self._hung(tree) for tree in self._trees if len(tree.arities) > 1]

    @cached_property
    def _displays(self) -> Displays:
        return Displays(
            self._constraints, len(self.taxa) - self._held, self.binary, self.has_levels
        )

    @cached_property
    def conflict(self) -> tuple[str, ...]:  # type: ignore[override]
        taxa = self._displays.conflict()
        places = clusters.bits_in(taxa << self._held | (self._held and taxa > 0))
        return tuple(self.taxa[bit.bit_length() - 1] for bit in places)

    def count(self, n: int) -> mpz:
        with self._displays.lock:
            return mpz(0) if self.conflict else self._displays.count(self._displays.taxa)

    def quick_count(self, n: int) -> mpz:
        return self.count(n)

    def is_empty(self, n: int) -> bool:
        return bool(self.conflict)

    def emptiness(self, n: int) -> ValueError:
        return ValueError(
            f"the family is empty: the trees conflict on {first_few(self.conflict, 12)}"
        )

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        return self._block_of(n, map(self._displays.clusters, ranks))

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if self.binary or len(self._trees) > 1 or self._trees[0].leaf_count() < max(n, 3):
            return super().drawn(n, bits, rows)
        return self._block_of(n, (self._refined(bits) for _ in range(rows)))

    def _refined(self, bits: "Bits") -> list[int]:
        """Each polytomy of the one tree by a draw of its own, which needs no count."""
        [(arities, leaves)] = self._constraints
        masks, found = clusters.masks_below(arities, leaves), list[int]()
        for mask, below in reversed(list(zip(masks, children_of(arities)))):
            if len(below) > 2:
                tree = class_of(Trees(len(below), binary=False)).drawn(len(below), bits, 1)
                parts = [masks[below[i - 1]] for a, i in zip(tree.arities, tree.marks) if not a]
                found += clusters.clusters_of(tree.arities, parts, None)
            elif below:
                found.append(mask)
        return found

    def _block_of(self, n: int, trees: Iterable[list[int]]) -> Block:
        blocks = [clusters.block_of(own, n - self._held, self.has_levels) for own in trees]
        return self._on_taxa(Block.joined(blocks))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        nodes = self.checked_nodes(n, candidate, labels)
        levels = levels_of(nodes) if self.has_levels else None
        if levels and max(levels) < n - 1:
            raise ValueError("the tree has ties: two nodes are at the same level")
        found = clusters.clusters_of(*self._hung(nodes), levels)
        for number, constraint in enumerate(self._constraints, 1):
            own = clusters.clusters_of(*constraint, None)
            if lost := own and set(own).difference(clusters.restricted(found, own[-1])):
                names = (
                    self.taxa[bit.bit_length() - 1 + self._held]
                    for bit in clusters.bits_in(min(lost))
                )
                raise ValueError(
                    f"the tree is no resolution of tree {number}: it breaks up {first_few(names)}"
                )
        return found

    def rank(self, n: int, accepted: list[int]) -> mpz:
        self.count(n)
        return self._displays.rank_of(accepted)


def _trees_in(given: Any) -> list[Tree]:
    if not (trees := trees_in_order(given)):
        raise ValueError("there is no tree to resolve")
    return trees


def _numbered(
    trees: Sequence[Tree], extra: Sequence[str], rooted: bool
) -> tuple[list[Nodes], list[str]]:
    """The trees with numbers for names, and the taxa in the order in which they come."""
    lists = [tree.labels for tree in trees]
    for number, own in enumerate(lists, 1):
        check_distinct(own, f"tree {number}")
    check_distinct(extra, "the list of labels")
    # An underscore matches a blank, unless one list has both.
    is_clear = all(len(set(map(relaxed_spelling, own))) == len(own) for own in lists)
    spelled = (
        relaxed_spelling
        if is_clear and (len(lists) > 1 or not set(lists[0]) <= set(extra))
        else str
    )
    taxa: dict[str, str] = {}
    if not rooted and len(trees) > 1:
        common = set.intersection(*(set(map(spelled, own)) for own in lists))
        if not common:
            raise ValueError(
                "unrooted trees must share a taxon to be taken together, and these share none"
            )
        taxa = next({spelled(label): label} for label in lists[0] if spelled(label) in common)
    for label in chain(*lists, extra):
        taxa.setdefault(spelled(label), label)
    wanted = {spelled(label) for own in lists for label in own}
    numbers = {key: str(number) for number, key in zip(range(1, len(wanted) + 1), taxa)}
    nodes = [nodes_of(tree).topology() for tree in trees]
    renamed = [
        t.with_leaf_names([numbers[spelled(label)] for label in own])
        for t, own in zip(nodes, lists)
    ]
    return renamed, list(taxa.values())


class Resolutions(Family[Tree]):
    """The binary trees that keep every group of a tree, or of each of several.

    `labels` adds taxa, which may go anywhere. If not `binary`, polytomies may stay. `histories` are
    ranked trees. `rooted` defaults to that of the trees. The plain resolutions of one tree keep its
    lengths and names, new edges having length 0; and its leaves count as distinct, labeled or not.

    >>> Resolutions("((a,b,c),(d,e,f,g),(h,i));").count()
    mpz(135)
    >>> [str(tree) for tree in Resolutions("(a,b,c,d);", rooted=False)]
    ['(a,(b,d),c);', '(a,(b,c),d);', '(a,b,(c,d));']
    >>> Resolutions(["((a,b),c);", "((c,d),e);"]).count()
    mpz(9)
    """

    __slots__ = ("_trees",)

    def __init__(
        self,
        tree: TreeSource,
        rooted: bool | None = None,
        labels: Labels | None = None,
        binary: bool = True,
        histories: bool = False,
    ) -> None:
        self._trees = trees = _trees_in(tree)
        rooted = (
            all(own.rooted for own in trees) if rooted is None else checked_bool(rooted, "rooted")
        )
        binary, histories = checked_bool(binary, "binary"), checked_bool(histories, "histories")
        if histories and not (rooted and binary):
            raise ValueError(
                "histories are rooted and binary, so they take neither --unrooted nor"
                " --multifurcating"
            )
        extra = () if labels is None else tuple(names_of(labels))
        is_plain = len(trees) == 1 and binary and not histories
        if is_plain and set(extra) <= set(trees[0].labels):
            super().__init__(trees[0].n, Resolving(trees[0], rooted), rooted=rooted)
            return
        if len(trees) == 1 and not any(trees[0].labels):
            trees = [trees[0].relabeled(range(1, trees[0].n + 1))]
        numbered, taxa = _numbered(trees, extra, rooted)
        kind = (
            Extending(numbered[0], taxa, rooted)
            if is_plain
            else _Displaying(numbered, taxa, rooted, binary, histories)
        )
        super().__init__(
            len(taxa), kind, rooted=rooted, labels=extra, binary=binary, histories=histories
        )

    @property
    def conflict(self) -> tuple[str, ...]:
        """If the trees conflict, some taxa on which they do."""
        return getattr(self._class, "conflict", ())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (" ".join(map(str, self._trees)), *self._options.values())

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={reprlib.repr(own)}" for name, own in self._options.items())
        return f"Resolutions({self._trees if self._trees[1:] else self._trees[0]!r}, {options})"

    rooted = option("rooted")
    binary = option("binary", True)
    histories = option("histories", False)
