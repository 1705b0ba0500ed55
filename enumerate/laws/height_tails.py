"""Tails of the height at any size, by its recurrence in floating point.

Let y be the series of all trees, and z that of the trees higher than h. Then the trees higher than
h + 1 come from z·(2y − z), and the trees of height at most h + 1 come from the square of the series
of those of height at most h. Importing this module loads NumPy.
"""

import sys
from functools import partial
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from enumerate.exact.magnitude import Estimate, complement
from enumerate.exact.progress import track
from enumerate.exact.threads import thread_count, threaded_map
from enumerate.kernels import kernels
from enumerate.laws.inversion import Inversion
from enumerate.null_models.model import NullModel, doubles
from enumerate.statistics.cherries import CHERRIES
from enumerate.statistics.height import HEIGHT

# The exponent of a zero term, which is below that of any other term.
_ZERO_EXPONENT = -(2**40)
# A shift by this many bits turns any mantissa into 0, and still fits in 32 bits.
_UNDERFLOW_SHIFT = -2000
# Mantissas of a block are scaled up by this, so that its least term has room below.
_HEADROOM = 400
# The kernel may lose whatever lies 999 halvings below the largest term of a block. That is
# negligible beside a term that lies at most this many below.
_TRUSTED_HALVINGS = 900
# A product repays a further thread for each multiple of this number of blocks.
_BLOCKS_PER_THREAD = 150
# The relative error of the mean that comes from leaving out the greatest heights.
_MEAN_CUTOFF = 1e-10
# An upper tail with a greater logarithm (about 3/4) is so near 1 that the lower tails are used.
_LOG_OF_LARGE_TAIL = -0.3


class _Series(NamedTuple):
    """A series of floats with unbounded exponents: term m is mantissas[m]·2^exponents[m]."""

    mantissas: Any
    exponents: Any

    @classmethod
    def of(cls, mantissas: Any, exponents: Any) -> "_Series":
        """Return the series with these terms, with its mantissas normalised."""
        fractions, shifts = np.frexp(mantissas)
        return cls(
            fractions, np.where(fractions == 0, _ZERO_EXPONENT, exponents + shifts.astype(np.int64))
        )

    def times(self, factors: Any) -> "_Series":
        """Multiply each term by its factor, or all terms by one number."""
        return self.of(self.mantissas * factors, self.exponents)

    def _scaled_to(self, exponents: Any) -> Any:
        """Return the terms as plain floats, in units of 2^exponents."""
        return np.ldexp(
            self.mantissas,
            np.maximum(self.exponents - exponents, _UNDERFLOW_SHIFT).astype(np.int32),
        )

    def plus(self, other: "_Series") -> "_Series":
        top = np.maximum(self.exponents, other.exponents)
        return self.of(self._scaled_to(top) + other._scaled_to(top), top)

    def _blocks(self) -> tuple[Any, Any, Any]:
        """Return the kernel's input: scaled terms, and each block's top exponent and its spread."""
        by_block = self.exponents.reshape(-1, kernels.wide.BLOCK)
        tops = by_block.max(axis=1)
        scaled = self._scaled_to(np.repeat(tops - _HEADROOM, kernels.wide.BLOCK))
        return memoryview(scaled), memoryview(tops), memoryview(tops - by_block.min(axis=1))

    def convolved(self, other: "_Series") -> "_Series":
        """Return the product of the two series, truncated to the same length."""
        block = kernels.wide.BLOCK
        factors, blocks = (*self._blocks(), *other._blocks()), len(self.mantissas) // block
        sums, tops = np.zeros(2 * block * blocks), np.zeros(blocks, dtype=np.longlong)
        parts = max(1, min(thread_count(), blocks // _BLOCKS_PER_THREAD))
        fill = partial(kernels.wide.product, factors, sums.data, tops.data, step=parts)
        list(threaded_map(fill, range(parts)))
        # A product of two blocks is two blocks long, and its upper half carries into the next.
        halves, exponents = sums.reshape(-1, 2, block), np.repeat(tops - 2 * _HEADROOM, block)
        carried = np.roll(halves[:, 1].ravel(), block)
        carried[:block] = 0
        uncarried = self.of(halves[:, 0].ravel(), exponents)
        carried_exponents = np.roll(exponents, block)
        carried_exponents[:block] = _ZERO_EXPONENT
        product = uncarried.plus(self.of(carried, carried_exponents))
        largest = np.maximum(exponents, carried_exponents) + 2 * _HEADROOM
        self._repair(product, other, product.exponents < largest - _TRUSTED_HALVINGS)
        return product

    def _repair(self, product: "_Series", other: "_Series", is_doubtful: Any) -> None:
        """Recompute the doubtful terms of `product`, with an exponent for each summand.

        Only extreme models have series so steep that one exponent cannot serve a whole block.
        """
        first, second = np.flatnonzero(self.mantissas), np.flatnonzero(other.mantissas)
        if not (first.size and second.size):
            return
        start, stop = first[0] + second[0], first[-1] + second[-1] + 1
        for m in start + np.flatnonzero(is_doubtful[start:stop]):
            summands = _Series(
                self.mantissas[: m + 1] * other.mantissas[m::-1],
                self.exponents[: m + 1] + other.exponents[m::-1],
            )
            top = summands.exponents.max()
            product.mantissas[m], product.exponents[m] = self.of(
                summands._scaled_to(top).sum(), top
            )

    def log(self, m: int) -> mpfr:
        """Return the natural logarithm of term m."""
        return gmpy2.log(float(self.mantissas[m])) + int(self.exponents[m]) * gmpy2.log(2)


class HeightTails:
    """The tail probabilities of the height under one model, for trees of n leaves.

    Create and use it inside a `precision` block.
    """

    def __init__(self, model: NullModel, n: int) -> None:
        self.n, self._has_twins = n, not model.has_labels
        self.least, self.greatest = HEIGHT.known_extremes(n, True, True)
        size = (n // kernels.wide.BLOCK + 1) * kernels.wide.BLOCK
        with model.float_precision():
            self._scales, self._size_scales = map(
                np.asarray, map(doubles, model.scales(size - 1, mpfr(1)))
            )
        self._sizes = np.arange(size, dtype=np.float64)
        # The units depend only on the model, so any statistic will do.
        units = Inversion(model, CHERRIES, size - 1).units()
        self._all_trees = _Series.of(*map(np.asarray, units))
        self._leaf = _Series.of((self._sizes == 1).astype(np.float64), 0)
        self._higher_trees = self._all_trees.times(self._sizes > 1)
        self._lower_trees = self._leaf
        # The logarithms of P(H > h) and of P(H ≤ h), for h from 0.
        self._above, self._up_to = [mpfr(0)], [mpfr("-inf")]
        # Sums of positive terms lose nothing. Ford's second term is negative past α = 1/2.
        self._proven = bool(self._size_scales.min() >= 0)
        self._error = mpfr((n * n / 4 + 100 * n) * sys.float_info.epsilon)

    def _joined(self, first: _Series, second: _Series) -> _Series:
        """Return the series of the trees whose root joins a tree of `first` to one of `second`."""
        joined = first.convolved(second).times(self._scales)
        if self._size_scales.any():
            sized = first.times(self._sizes).convolved(second.times(self._sizes))
            joined = joined.plus(sized.times(self._size_scales))
        if self._has_twins:
            halves = (self._sizes // 2).astype(np.int64)
            twins = _Series(first.mantissas[halves], first.exponents[halves])
            joined = joined.plus(twins.times(self._scales * (self._sizes % 2 == 0)))
        return joined

    def _estimate(self, log: mpfr) -> Estimate:
        return Estimate(log, self._error, self._proven)

    def _higher_than(self, h: int) -> Estimate | None:
        """Return P(H > h), or None if it is 0."""
        if h >= self.greatest:
            return None
        for _ in track(range(len(self._above), h + 1), "heights"):
            cofactor = self._all_trees.times(2).plus(self._higher_trees.times(-1))
            self._higher_trees = self._joined(self._higher_trees, cofactor)
            self._above.append(self._higher_trees.log(self.n) - self._all_trees.log(self.n))
        return self._estimate(self._above[h])

    def _at_most(self, h: int) -> Estimate | None:
        """Return P(H ≤ h), or None if it is 0."""
        if h < self.least:
            return None
        for _ in track(range(len(self._up_to), h + 1), "heights"):
            self._lower_trees = self._joined(self._lower_trees, self._lower_trees).plus(self._leaf)
            self._up_to.append(self._lower_trees.log(self.n) - self._all_trees.log(self.n))
        return self._estimate(self._up_to[h])

    def mean(self) -> Estimate:
        """Sum P(H > h) until the remaining terms, none larger than the last, are negligible."""
        total, h = mpfr(0), 0
        while (tail := self._higher_than(h)) is not None:
            probability = gmpy2.exp(tail.log)
            total, h = total + probability, h + 1
            if probability * (self.greatest - h) < _MEAN_CUTOFF * total:
                break
        return Estimate(gmpy2.log(total), self._error + _MEAN_CUTOFF, False)

    def between(self, low: int, high: int, tolerance: float) -> Estimate:
        """Return P(low ≤ H ≤ high), as a difference of two tails.

        `tolerance` is unused, and is accepted so that this can stand in for `Inversion.between`.
        """
        outer, inner = self._higher_than(low - 1), self._higher_than(high)
        if inner is not None and inner.log > _LOG_OF_LARGE_TAIL:
            outer, inner = self._at_most(high), self._at_most(low - 1)
        assert outer is not None
        share = complement(inner and inner.over(outer))
        return Estimate(outer.log + share.log, outer.error + share.error, self._proven)
