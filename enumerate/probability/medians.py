"""The median of a statistic over the rootings or the resolutions of a tree, and its distribution.

Such a median is a statistic of its own: it is not distributed as the value at the true root, or of
the true resolution. Its null distribution comes from putting the trees of the model through the
same steps as the user's tree. Importing this module loads NumPy.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import isqrt
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from gmpy2 import lcm, mpq, mpz
from numpy.typing import NDArray

from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.families.family import Family, class_of
from enumerate.families.trees import Trees
from enumerate.kernels import kernels
from enumerate.null_models.model import NullModel
from enumerate.probability.null_laws import Measure
from enumerate.probability.sampled_laws import default_draws
from enumerate.probability.topologies import probability_of
from enumerate.statistics.rerooted_tolls import exact_sums_at_every_root
from enumerate.statistics.statistic import NotIntegerError, Shapes, Statistic
from enumerate.statistics.tolls import Toll
from enumerate.structures.blocks import Block, NameTable
from enumerate.structures.tree import Tree, nodes_of, trees_of_block

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

_RESOLUTIONS_LIMIT = Limit("testing resolutions", 20_000_000, "leaves in those of one tree")
# The keys of these two say whether the model is binary. They allow about 300,000 and 1000 shapes.
_SHAPES_LIMITS = {
    binary: Limit("the exact test of all rootings", n, advice="Sample instead, with --draws K.")
    for binary, n in ((True, 20), (False, 14))
}
_QUICKLY_LISTED = {True: 13, False: 9}
# The number of leaves that are handed to a kernel at once.
_BLOCK_LEAVES = 50_000
# The work to resolve one leaf, and then for each statistic, in units of the work to draw a leaf.
_COST_OF_RESOLVING, _COST_OF_A_STATISTIC = 1, 2
_COST_OF_A_REAL_STATISTIC = 3
# The same for tolls that are computed in Python, on one tree and on all its rootings.
_COST_OF_A_TOLL, _COST_OF_TOLLS_AT_EVERY_ROOT = 50, 200


class MedianProcedure(NamedTuple):
    """The steps that turn a tree of n > 2 leaves into its median value.

    `resolutions` is the number of uniform resolutions, or 0 to take the tree as it is. If `rooted`
    is false the root is removed first, and `every_root` then tries one on each edge.
    `missing_edges` is the number of inner edges to collapse in a tree of the model.
    """

    n: int
    rooted: bool
    every_root: bool
    resolutions: int
    missing_edges: int

    def summaries(
        self, tree: Tree, statistics: Sequence[Measure], bits: "Bits"
    ) -> list[tuple[Any, Any, Any]]:
        """Return the least, the median and the greatest value of each statistic for one tree."""
        block = self._starting_block(nodes_of(tree).topology().block().topologies())
        return [
            (*values.min(axis=1).tolist(), *_lower_medians(values), *values.max(axis=1).tolist())
            for values in self._pooled_values(block, statistics, bits)
        ]

    def _pooled_values(
        self, trees: Block, statistics: Sequence[Measure], bits: "Bits"
    ) -> list[NDArray[Any]]:
        """Return an array for each statistic, with a row of all the values of each tree.

        Unless the trees are resolved, they must have equal numbers of nodes.
        """
        _RESOLUTIONS_LIMIT.check(self.n * self.resolutions)
        parts: list[list[NDArray[Any]]] = [[] for _ in statistics]
        for block in self._resolved_blocks(trees, bits) if self.resolutions else [trees]:
            for statistic, columns in zip(statistics, parts):
                columns.append(self._values(block, statistic).reshape(trees.rows, -1))
        return [np.hstack(columns) for columns in parts]

    def _resolved_blocks(self, trees: Block, bits: "Bits") -> Iterator[Block]:
        step = max(1, _BLOCK_LEAVES // (self.n * trees.rows))
        for done in range(0, self.resolutions, step):
            copies = min(step, self.resolutions - done)
            radices = kernels.reshaping.grafting_radices(
                trees.arities, trees.starts, copies, self.rooted
            )
            digits = bits.digits(radices, 1)
            arrays = kernels.reshaping.resolved(*trees[:3], self.n, copies, self.rooted, digits)
            yield Block(*arrays)._replace(table=trees.table)

    def _values(self, block: Block, statistic: Measure) -> NDArray[Any]:
        """Return the value of each tree of the block, or of each of their rootings."""
        if not self.every_root:
            return _values_as_given(block, statistic, self.rooted)
        if not callable(statistic):
            shapes = block.shapes(False)
            if (values := statistic.values_at_every_root(shapes, self.n)) is not None:
                return _as_array(values)
            if statistic.toll and statistic.needs_binary:
                return _as_array(exact_sums_at_every_root(statistic.toll, shapes, self.n))
        parts = [_values_as_given(rootings, statistic, True) for rootings in self._rootings(block)]
        return np.concatenate(parts)

    def _rootings(self, trees: Block) -> Iterator[Block]:
        """Yield all rootings of the trees, in blocks of a bounded size."""
        step = max(1, _BLOCK_LEAVES // self.n)
        for start, end in pairwise(trees.starts):
            arities, marks = trees.arities[start:end], trees.marks[start:end]
            for first in range(1, len(arities), step):
                last = min(first + step, len(arities))
                arrays = kernels.rootings.rooted_copies(arities, marks, first, last)
                yield Block(*arrays)._replace(table=trees.table)

    def _starting_block(self, block: Block) -> Block:
        """Return the trees in the form that `_pooled_values` takes."""
        if self.rooted:
            return block
        return Block(*kernels.reshaping.without_roots(*block[:3]))._replace(table=block.table)

    def default_draws(self, statistics: Sequence[Measure]) -> int:
        """Return the number of draws that takes a few seconds, if none was asked for."""
        cost_per_leaf = _COST_OF_RESOLVING + sum(map(self._cost_per_leaf, statistics))
        cost = cost_per_leaf * self.n * max(self.resolutions, 1)
        return default_draws(cost, any(map(callable, statistics)))

    def _cost_per_leaf(self, statistic: Measure) -> int:
        """Estimate the work of `_values`, apart from the factor for calling a function."""
        if not callable(statistic):
            no_trees = Shapes(array("i"), array("i"), array("i", [0]), rooted=False)
            if statistic.values_at_every_root(no_trees, self.n) is not None:
                return _COST_OF_A_STATISTIC if statistic.is_integer else _COST_OF_A_REAL_STATISTIC
            if statistic.toll and statistic.needs_binary:
                return self._cost_of_a_large_toll(statistic.toll)
        if not self.every_root:
            return _COST_OF_A_STATISTIC
        return (_COST_OF_RESOLVING + _COST_OF_A_STATISTIC) * 2 * self.n

    def _cost_of_a_large_toll(self, toll: Toll) -> int:
        if self.every_root:
            return _COST_OF_TOLLS_AT_EVERY_ROOT
        # Only the nodes beyond the table call Python. In a uniform tree, about one node in √m has
        # more than m leaves.
        table = toll.table(self.n)
        return _COST_OF_A_STATISTIC + _COST_OF_A_TOLL // isqrt(max(table.tabled, table.largest))

    def sampled_medians(
        self,
        family: Family[Any],
        statistics: Sequence[Measure],
        draws: int,
        bits: "Bits",
        labels: Sequence[str] | None,
    ) -> list[Counter[Any]]:
        """Count the medians of each statistic over one set of trees drawn from `family`."""
        sampler = class_of(family)
        sampler.check_drawn(self.n)
        step = max(1, _BLOCK_LEAVES // (self.n * max(self.resolutions, 1)))
        if not sampler.binary and not self.resolutions:
            # Such trees differ in their numbers of rootings.
            step = 1
        inner_edges = self.n - 2 if self.rooted else self.n - 3
        radices = array("q", range(inner_edges, inner_edges - self.missing_edges, -1))
        frequencies = [Counter[Any]() for _ in statistics]
        for done in track(range(0, draws, step), "draws"):
            block = self._starting_block(sampler.drawn(self.n, bits, min(step, draws - done)))
            if self.missing_edges:
                digits = bits.digits(radices, block.rows)
                block = Block(*kernels.reshaping.collapsed(*block[:3], digits))
            if labels:
                block = block.named(NameTable(labels))
            for counter, values in zip(frequencies, self._pooled_values(block, statistics, bits)):
                counter.update(_lower_medians(values))
        return frequencies

    def is_quickly_exact(self, binary: bool, statistics: Sequence[Statistic]) -> bool:
        """Tell whether listing the shapes serves the statistics, and is quicker than sampling."""
        is_small = not self.resolutions and self.n <= _QUICKLY_LISTED[binary]
        return is_small and all(map(self._has_integer_values, statistics))

    def _has_integer_values(self, statistic: Statistic) -> bool:
        if (toll := statistic.toll) is None:
            return statistic.is_integer
        sizes = range(2, self.n + 1)
        return all(type(toll(a, m - a)) is int for m in sizes for a in range(1, m // 2 + 1))

    def exact_distribution(self, statistic: Statistic, model: NullModel) -> Distribution:
        """Return the distribution of the median over all rootings, by listing the shapes."""
        if self.resolutions:
            raise ValueError(
                "the median of random resolutions has no exact distribution; sample it with"
                " --draws K, or leave the method out"
            )
        _SHAPES_LIMITS[model.is_binary].check(self.n)
        if not self._has_integer_values(statistic):
            raise NotIntegerError(
                f"{statistic} has real values, so its median has no exact distribution; sample it"
                " with --draws K"
            )
        shapes = Trees(self.n, labeled=False, binary=model.is_binary)
        chances: dict[int, mpq] = defaultdict(mpq)
        for shape in track(shapes, "shapes", int(shapes.count())):
            block = self._starting_block(Block.of(nodes_of(shape).arities))
            [median] = _lower_medians(self._values(block, statistic).reshape(1, -1))
            chances[median] += probability_of(shape, model, of_shape=True)
        denominator = lcm(*(chance.denominator for chance in chances.values()))
        return Distribution({value: mpz(chance * denominator) for value, chance in chances.items()})


def _values_as_given(block: Block, statistic: Measure, rooted: bool) -> NDArray[Any]:
    """Return the value of each tree of the block, without moving its root."""
    if not callable(statistic):
        return _as_array(statistic.values(block.shapes(rooted)))
    values = [statistic(tree) for tree in trees_of_block(block, rooted)]
    if any(value != value for value in values):
        raise ValueError("the statistic of a rooting or a resolution is nan")
    return np.fromiter(values, dtype=object)


def _as_array(values: Sequence[Any]) -> NDArray[Any]:
    """Wrap a kernel's array, or a list whose integers may not fit in machine words."""
    return np.asarray(values, dtype=object if isinstance(values, list) else None)


def _lower_medians(rows: NDArray[Any]) -> list[Any]:
    """Return the middle value of each row, or the lesser of its two middle values."""
    middle = (rows.shape[1] - 1) // 2
    return np.partition(rows, middle, axis=1)[:, middle].tolist()
