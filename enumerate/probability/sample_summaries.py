"""Summaries of samples of trees, for the sampled tests of fit. Importing this loads NumPy.

A block holds several samples of equal size, end to end. A summary has one value for each sample,
and does not depend on the order of its trees or on how a tree is written. An unrooted tree is
first rooted at its centre, which lets the methods for rooted trees serve it too.
"""

from array import array
from functools import cached_property
from typing import Any

import numpy as np

from enumerate.null_models.model import NullModel
from enumerate.null_models.splitting import split_table
from enumerate.structures.blocks import Block, WordArray
from enumerate.structures.nodes import leaf_counts, parents_of

# Logarithms are rounded to integers in these units, so that their sums are exact in any order.
_LOG_UNITS = 2**24
# The key of a clade has the number of its sample above a hash of this many bits.
_HASH_BITS = 44


def _words(values: Any) -> WordArray:
    """Copy a NumPy array into the array of 32-bit integers that kernels take."""
    return array("i", values.astype(np.int32).tobytes())


def _in_units(logs: Any) -> Any:
    """Round logarithms to integer multiples of 1/_LOG_UNITS."""
    return np.rint(logs * _LOG_UNITS).astype(np.int64)


def _runs(keys: Any) -> tuple[Any, Any]:
    """Return the start and the length of each run of equal keys."""
    starts = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
    return starts, np.diff(starts, append=len(keys))


def _without_binary_roots(block: Block) -> Block:
    """Contract an inner edge at each root with two children, which an unrooted tree lacks."""
    arities, roots = (
        np.array(block.arities, dtype=np.intc),
        np.asarray(block.starts[:-1], dtype=np.intc),
    )
    roots = roots[arities[roots] == 2]
    children = roots + np.where(arities[roots + 1], 1, 2)
    arities[roots] += arities[children] - 1
    kept = (
        _words(np.delete(values, children))
        for values in (arities, np.asarray(block.marks, dtype=np.intc))
    )
    return Block.of(next(kept), next(kept), block.rows)


def centred_block(block: Block, n: int) -> Block:
    """Root each unrooted tree of n ≥ 3 leaves where `structures.canonical.centred` does.

    The nodes with at least half of the leaves form a path from the root to the centre. The new
    preorder goes back up that path, and lists each node with the subtrees that hang from it.
    """
    block = _without_binary_roots(block)
    arities, starts = (
        np.array(block.arities, dtype=np.intc),
        np.asarray(block.starts, dtype=np.intc),
    )
    sizes = np.asarray(leaf_counts(block.arities), dtype=np.intc)
    path, leaves = np.flatnonzero(2 * sizes >= n), np.flatnonzero(arities == 0)
    ends = leaves[np.searchsorted(leaves, path) + sizes[path] - 1] + 1
    steps = -np.bincount(ends, minlength=len(arities) + 1)
    steps[path] += 1
    depths_on_path = np.cumsum(steps[:-1])
    centres = path[np.searchsorted(path, starts[1:]) - 1]
    is_halved = 2 * sizes[centres] == n
    arities[starts[:-1]] -= 1
    arities[centres[~is_halved]] += 1
    order = np.argsort(np.repeat(starts[1:], np.diff(starts)) - depths_on_path, kind="stable")
    new_roots = starts[:-1][is_halved]
    marks = np.insert(np.asarray(block.marks, dtype=np.intc)[order], new_roots, 0)
    return Block.of(_words(np.insert(arities[order], new_roots, 2)), _words(marks), block.rows)


class Samples:
    """Samples of `sample_size` trees each, whose leaves are marked 1 to n unless `shape` is set."""

    def __init__(
        self, block: Block, sample_size: int, n: int, model: NullModel, rooted: bool, shape: bool
    ) -> None:
        block = block.unmarked() if shape else block
        self._block = block if rooted or n < 3 else centred_block(block, n)
        self._n, self._model, self._rooted, self._shape = n, model, rooted, shape
        self._sample_size, self._count = sample_size, block.rows // sample_size
        self._roots = np.asarray(self._block.starts[:-1], dtype=np.intc)
        self._sizes = np.asarray(leaf_counts(self._block.arities), dtype=np.intc).astype(np.intp)

    def _by_tree(self, values_of_nodes: Any) -> Any:
        """Add up the nodes of each tree, and return a row of trees for each sample."""
        return np.add.reduceat(values_of_nodes, self._roots).reshape(self._count, -1)

    def _over_edges(self, value_by_size: Any) -> Any:
        """Add up twice a value for each inner edge, which depends on the leaves below it."""
        multiplicities = np.full(self._n + 1, 2, dtype=np.int64)
        if not self._rooted and self._n % 2 == 0:
            # The root has cut this edge in two.
            multiplicities[self._n // 2] = 1
        multiplicities[[1, self._n]] = 0
        return self._by_tree((multiplicities * value_by_size)[self._sizes])

    @cached_property
    def _balances(self) -> Any:
        """Σ log(k − 1) over clades of k leaves: the log-likelihood ratio of uniform to Yule."""
        return self._over_edges(
            _in_units(np.log(np.maximum(np.arange(self._n + 1, dtype=np.int64) - 1, 1)))
        )

    @cached_property
    def _isomorphism_classes(self) -> Any:
        return self._block.isomorphism_classes()

    @cached_property
    def _distinct(self) -> tuple[Any, Any, Any]:
        """Each distinct tree of each sample: one of its rows, its frequency, and its sample."""
        classes = np.asarray(self._isomorphism_classes.classes, dtype=np.int64)[self._roots]
        samples = np.arange(len(classes), dtype=np.int64) // self._sample_size
        keys = samples * len(self._sizes) + classes
        _, rows, frequencies = np.unique(keys, return_index=True, return_counts=True)
        return rows, frequencies, samples[rows]

    def _log_symmetries(self) -> Any:
        """Return the logarithm of the number of automorphisms of each tree's shape."""
        shapes = (
            self._isomorphism_classes
            if self._shape
            else self._block.unmarked().isomorphism_classes()
        )
        nodes, rows = len(self._sizes), self._block.rows
        if self._rooted and nodes == rows * (2 * self._n - 1):
            return np.asarray(shapes.twins, dtype=np.int64) * _in_units(np.log(2))
        # Under a common root the block is one tree. The k-th of equal siblings gives a factor k.
        joined = array("i", [rows]) + self._block.arities
        parents = np.asarray(parents_of(joined), dtype=np.intc)[1:]
        keys = np.sort(
            parents.astype(np.int64) * nodes + np.asarray(shapes.classes, dtype=np.int64)
        )[rows:]
        starts, lengths = _runs(keys)
        starts, lengths = starts[lengths > 1], lengths[lengths > 1]
        log_factorials = _in_units(np.cumsum(np.log(np.arange(1, self._n + 1, dtype=np.int64))))
        trees = np.searchsorted(self._roots, keys[starts] // nodes - 1, side="right") - 1
        return np.bincount(trees, log_factorials[lengths - 1], rows)

    def _log_splits(self, model: NullModel) -> Any:
        """Return the log-probability of each tree's splits, up to a constant."""
        if model.is_uniform:
            return np.zeros((self._count, self._sample_size))
        _, scales, size_scales = map(np.asarray, split_table(model, self._n)[:3])
        sizes = self._sizes
        sides = np.roll(sizes, -1) * (sizes > 1)
        weights = scales[sizes] + size_scales[sizes] * sides * (sizes - sides)
        return self._by_tree(_in_units(np.log(weights)))

    def log_likelihood_ratio(self, other: NullModel) -> Any:
        """Compare another model of splits with that of the samples, up to a constant."""
        return (self._log_splits(other) - self._log_splits(self._model)).sum(axis=1)

    def pearson(self) -> Any:
        """Return log Σ O²/p up to a constant, which rises with Pearson's statistic."""
        logs = self._log_splits(self._model).ravel()
        if self._shape == self._model.has_labels:
            # A shape has n!/|Aut| labelings, which converts between the two probabilities.
            symmetries = self._log_symmetries()
            logs = logs - symmetries if self._shape else logs + symmetries
        rows, frequencies, samples = self._distinct
        terms = 2 * np.log(frequencies) - logs[rows] / _LOG_UNITS
        return np.logaddexp.reduceat(terms, _runs(samples)[0])

    def repeats(self) -> Any:
        """Count the pairs of equal trees."""
        _, frequencies, samples = self._distinct
        return np.bincount(samples, frequencies * (frequencies - 1) // 2)

    def balance(self) -> Any:
        """Add up the trees' indices of imbalance."""
        return self._balances.sum(axis=1, dtype=np.float64) / _LOG_UNITS

    def spread(self) -> Any:
        """Return the standard deviation of the trees' indices of imbalance."""
        return np.sort(self._balances, axis=1).std(axis=1) / _LOG_UNITS

    def cherries(self) -> Any:
        """Count the clades of two leaves, doubled."""
        return self._over_edges(np.arange(self._n + 1, dtype=np.int64) == 2).sum(axis=1)

    def inner_edges(self) -> Any:
        """Count the inner edges, doubled."""
        return self._over_edges(1).sum(axis=1)

    def shared_clades(self) -> Any:
        """Count the clades that two trees have in common, over all pairs of trees.

        A clade is known by the sum of fixed random codes of its leaves. A collision changes the
        summary by the same rule in every sample, so it cannot make a test invalid.
        """
        codes = np.random.PCG64(0).random_raw(self._n + 1)
        is_leaf = self._sizes == 1
        sums = np.cumsum(
            np.insert(codes[np.asarray(self._block.marks, dtype=np.intc)[is_leaf]], 0, 0)
        )
        clades = np.flatnonzero(~is_leaf & (self._sizes < self._n))
        if not len(clades):
            return np.zeros(self._count)
        firsts = np.cumsum(is_leaf)[clades]
        hashes = (sums[firsts + self._sizes[clades]] - sums[firsts]) >> np.uint64(64 - _HASH_BITS)
        samples = firsts // (self._n * self._sample_size)
        keys = np.sort(samples << _HASH_BITS | hashes.astype(np.int64))
        starts, lengths = _runs(keys)
        return np.bincount(keys[starts] >> _HASH_BITS, lengths * (lengths - 1) // 2, self._count)
