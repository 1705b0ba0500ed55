"""Tails of the height at any size, by its recurrence in floating point. Importing this loads NumPy.

With y the series of all trees, those higher than h + 1 come from z·(2y − z), z being those higher
than h; and those up to h + 1 from the square of those up to h.
"""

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

_ZERO = -(2**40)
# Mantissas of a block are scaled up by this, so that its least term has room below.
_HEADROOM = 400
# The kernel may lose whatever lies 999 halvings below the largest term of a block. That is
# negligible beside a term that lies at most this many below.
_TRUSTED_HALVINGS = 900
# A product repays a further thread for every so many blocks.
_BLOCKS_PER_THREAD = 150
# The relative error of the mean that comes from leaving out the greatest heights.
_MEAN_CUTOFF = 1e-10


class _Series(NamedTuple):
    """Term m is mantissas[m]·2^exponents[m]."""

    mantissas: Any
    exponents: Any

    @classmethod
    def of(cls, mantissas: Any, exponents: Any) -> "_Series":
        fractions, shifts = np.frexp(mantissas)
        return cls(fractions, np.where(fractions == 0, _ZERO, exponents + shifts.astype(np.int64)))

    def times(self, factors: Any) -> "_Series":
        return self.of(self.mantissas * factors, self.exponents)

    def _at(self, exponents: Any) -> Any:
        return np.ldexp(
            self.mantissas, np.maximum(self.exponents - exponents, -2000).astype(np.int32)
        )

    def plus(self, other: "_Series") -> "_Series":
        top = np.maximum(self.exponents, other.exponents)
        return self.of(self._at(top) + other._at(top), top)

    def _blocks(self) -> tuple[Any, Any, Any]:
        by_block = self.exponents.reshape(-1, kernels.wide.BLOCK)
        tops = by_block.max(axis=1)
        scaled = self._at(np.repeat(tops - _HEADROOM, kernels.wide.BLOCK))
        return memoryview(scaled), memoryview(tops), memoryview(tops - by_block.min(axis=1))

    def convolved(self, other: "_Series") -> "_Series":
        block = kernels.wide.BLOCK
        factors, blocks = (*self._blocks(), *other._blocks()), len(self.mantissas) // block
        sums, tops = np.zeros(2 * block * blocks), np.zeros(blocks, dtype=np.longlong)
        parts = max(1, min(thread_count(), blocks // _BLOCKS_PER_THREAD))
        fill = partial(kernels.wide.product, factors, sums.data, tops.data, step=parts)
        list(threaded_map(fill, range(parts)))
        halves, exponents = sums.reshape(-1, 2, block), np.repeat(tops - 2 * _HEADROOM, block)
        carried = np.roll(halves[:, 1].ravel(), block)
        carried[:block] = 0
        own = self.of(halves[:, 0].ravel(), exponents)
        carried_exponents = np.roll(exponents, block)
        carried_exponents[:block] = _ZERO
        product = own.plus(self.of(carried, carried_exponents))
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
            product.mantissas[m], product.exponents[m] = self.of(summands._at(top).sum(), top)

    def log(self, m: int) -> mpfr:
        return gmpy2.log(float(self.mantissas[m])) + int(self.exponents[m]) * gmpy2.log(2)


class HeightTails:
    """Under one model at one size. Call it inside a `precision` block."""

    def __init__(self, model: NullModel, n: int) -> None:
        self.n, self._twins = n, not model.has_labels
        self.least, self.greatest = HEIGHT.known_extremes(n, True, True)
        size = (n // kernels.wide.BLOCK + 1) * kernels.wide.BLOCK
        with model.float_precision():
            self._scales, self._size_scales = map(
                np.asarray, map(doubles, model.scales(size - 1, mpfr(1)))
            )
        self._sizes = np.arange(size, dtype=np.float64)
        self._every = _Series.of(*map(np.asarray, Inversion(model, CHERRIES, size - 1).units()))
        self._leaf = _Series.of((self._sizes == 1).astype(np.float64), 0)
        self._high, self._low = self._every.times(self._sizes > 1), self._leaf
        # The logarithms of P(H > h) and of P(H ≤ h), for h from 0.
        self._above, self._up_to = [mpfr(0)], [mpfr("-inf")]
        # Sums of positive terms lose nothing. Ford's second term is negative past α = 1/2.
        self._proven = bool(self._size_scales.min() >= 0)
        self._error = mpfr((n * n / 4 + 100 * n) * 2.0**-52)

    def _joined(self, first: _Series, second: _Series) -> _Series:
        joined = first.convolved(second).times(self._scales)
        if self._size_scales.any():
            sized = first.times(self._sizes).convolved(second.times(self._sizes))
            joined = joined.plus(sized.times(self._size_scales))
        if self._twins:
            halves = (self._sizes // 2).astype(np.int64)
            twins = _Series(first.mantissas[halves], first.exponents[halves])
            joined = joined.plus(twins.times(self._scales * (self._sizes % 2 == 0)))
        return joined

    def _estimate(self, log: mpfr) -> Estimate:
        return Estimate(log, self._error, self._proven)

    def _higher_than(self, h: int) -> Estimate | None:
        if h >= self.greatest:
            return None
        for _ in track(range(len(self._above), h + 1), "heights"):
            self._high = self._joined(self._high, self._every.times(2).plus(self._high.times(-1)))
            self._above.append(self._high.log(self.n) - self._every.log(self.n))
        return self._estimate(self._above[h])

    def _at_most(self, h: int) -> Estimate | None:
        if h < self.least:
            return None
        for _ in track(range(len(self._up_to), h + 1), "heights"):
            self._low = self._joined(self._low, self._low).plus(self._leaf)
            self._up_to.append(self._low.log(self.n) - self._every.log(self.n))
        return self._estimate(self._up_to[h])

    def mean(self) -> Estimate:
        """Sum P(H > h) until the remaining terms, none larger than the last, are negligible."""
        total, h = mpfr(0), 0
        while (tail := self._higher_than(h)) is not None:
            chance = gmpy2.exp(tail.log)
            total, h = total + chance, h + 1
            if chance * (self.greatest - h) < _MEAN_CUTOFF * total:
                break
        return Estimate(gmpy2.log(total), self._error + _MEAN_CUTOFF, False)

    def between(self, low: int, high: int, tolerance: float) -> Estimate:
        """As `Inversion.between`."""
        outer, inner = self._higher_than(low - 1), self._higher_than(high)
        if inner is not None and inner.log > -0.3:
            outer, inner = self._at_most(high), self._at_most(low - 1)
        assert outer is not None
        share = complement(inner and inner.over(outer))
        return Estimate(outer.log + share.log, outer.error + share.error, self._proven)
