"""The combinatorial class of the trees that display given trees, counted and ranked by `displays`.

It serves several constraints, multifurcating trees and histories. Unrooted trees are reduced to
rooted ones by using the first taxon as the root.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.exact.arguments import first_few
from enumerate.exact.limits import Limit
from enumerate.families.family import class_of
from enumerate.families.resolutions import clusters
from enumerate.families.resolutions.displays import Displays
from enumerate.families.resolutions.of_one_tree import OnTaxa
from enumerate.families.trees import Trees
from enumerate.structures.blocks import Block
from enumerate.structures.canonical import rooted_at_first_leaf
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import Nodes, children_of
from enumerate.structures.ranked import RankedTree, levels_of
from enumerate.structures.tree import (
    Tree,
)

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

_TAXA_LIMIT = Limit("refining several trees, or into histories or multifurcating trees,", 10_000)
# The most taxa that the message about a conflict names.
_MAX_TAXA_NAMED = 12


class Displaying(OnTaxa):
    """The trees that display all of `trees`, whose leaves are named by their numbers in `taxa`."""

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

    def _rooted_encoding(self, nodes: Nodes) -> tuple[Sequence[int], list[int]]:
        """Return a tree's arities and the bits of its leaves, rooted at leaf 1 if unrooted."""
        nodes = rooted_at_first_leaf(nodes) if self._held else nodes
        return nodes.arities, [1 << int(name) - 1 - self._held for name in nodes.leaf_names()]

    @cached_property
    def _constraints(self) -> list[tuple[Sequence[int], list[int]]]:
        _TAXA_LIMIT.check(len(self.taxa))
        return [self._rooted_encoding(tree) for tree in self._trees if len(tree.arities) > 1]

    @cached_property
    def _displays(self) -> Displays:
        return Displays(
            self._constraints, len(self.taxa) - self._held, self.binary, self.has_levels
        )

    @cached_property
    def conflict(self) -> tuple[str, ...]:  # type: ignore[override]
        """Some taxa on which the constraints conflict, or nothing if they agree."""
        taxa = self._displays.conflict()
        if taxa and self._held:
            # The first taxon serves as the root, so it is part of every conflict.
            taxa = taxa << 1 | 1
        places = clusters.bits_in(taxa)
        return tuple(self.taxa[bit.bit_length() - 1] for bit in places)

    def count(self, n: int) -> mpz:
        with self._displays.lock:
            return mpz(0) if self.conflict else self._displays.count(self._displays.taxa)

    def quick_count(self, n: int) -> mpz:
        return self.count(n)

    def is_empty(self, n: int) -> bool:
        return bool(self.conflict)

    def emptiness(self, n: int) -> ValueError:
        names = first_few(self.conflict, _MAX_TAXA_NAMED)
        return ValueError(f"the family is empty: the trees conflict on {names}")

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        return self._block_of(n, map(self._displays.clusters, ranks))

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if self.binary or len(self._trees) > 1 or self._trees[0].leaf_count() < max(n, 3):
            return super().drawn(n, bits, rows)
        return self._block_of(n, (self._refined(bits) for _ in range(rows)))

    def _refined(self, bits: "Bits") -> list[int]:
        """Draw a refinement of the only constraint, one polytomy at a time."""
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
        """Build a block from the clusters of each tree."""
        blocks = [clusters.block_of(tree, n - self._held, self.has_levels) for tree in trees]
        return self._on_taxa(Block.joined(blocks))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        nodes = self.checked_nodes(n, candidate, labels)
        levels = levels_of(nodes) if self.has_levels else None
        if levels and max(levels) < n - 1:
            raise ValueError("the tree has ties: two nodes are at the same level")
        found = clusters.clusters_of(*self._rooted_encoding(nodes), levels)
        for number, constraint in enumerate(self._constraints, 1):
            required = clusters.clusters_of(*constraint, None)
            if lost := required and set(required).difference(
                clusters.restricted(found, required[-1])
            ):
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
