"""Upper bounds for the online products of series of floats. Importing this loads NumPy.

By Cauchy and Schwarz, no term of the product of two blocks passes the product of their norms. That
bounds the error of a Fourier transform, and stands for the whole product where it is negligible,
as it soon is with X(x^j) for a factor.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from enumerate.exact.online import blocks_at

# Of a transform, over the norms of its two factors: some hundred times its proven bound.
_TRANSFORM_ERROR = 2.0**-38
# Covers the rounding of norms and of sums.
_ROUNDED_UP = 1 + 2.0**-30


class FarTerms:
    """The pairs of terms from `near` up, for each product: its row, and those of its factors."""

    def __init__(
        self, values: Any, width: int, products: Sequence[Sequence[int]], near: int
    ) -> None:
        self._table, self._near = np.frombuffer(values).reshape(-1, width), near
        rows = np.array(products, dtype=np.int64).reshape(-1, 3)
        self._products = rows[:, 0]
        self._factors, places = np.unique(rows[:, 1:], return_inverse=True)
        self._left, self._right = places.reshape(-1, 2).T
        # What each stretch of `near` terms needs on top of the transforms.
        self._slack = np.zeros((len(rows), width // near + 1))

    def add(self, m: int) -> None:
        """Complete the next `near` terms, those before m being known."""
        table, near = self._table, self._near
        with np.errstate(all="ignore"):
            for size in blocks_at(m, near) if m else ():
                self._add_blocks(m, size)
            table[self._products, m : m + near] += self._slack[:, m // near, None]

    def _add_blocks(self, m: int, size: int) -> None:
        table, near = self._table, self._near
        blocks = [table[self._factors, start : start + size] for start in (size, m - size)]
        early, late = (np.sqrt(np.einsum("ij,ij->i", own, own)) for own in blocks)
        pairs = [(self._left, self._right), (self._right, self._left)][: 1 + (2 * size < m)]
        norms = sum(early[f] * late[g] for f, g in pairs) * _ROUNDED_UP
        counts = norms > _TRANSFORM_ERROR * table[self._products, m - near : m].max(axis=1)
        slack = np.where(counts, _TRANSFORM_ERROR * norms, norms)
        self._slack[:, m // near : (m + 2 * size) // near] += slack[:, None]
        transform = cache(lambda side, factor: np.fft.rfft(blocks[side][factor], 2 * size))
        for i in np.flatnonzero(counts):
            spectrum = sum(transform(0, f[i]) * transform(1, g[i]) for f, g in pairs)
            target = table[self._products[i], m : m + 2 * size - 1]
            target += np.maximum(np.fft.irfft(spectrum)[: len(target)], 0)
