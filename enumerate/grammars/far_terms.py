"""Upper bounds on online products of floating-point series, by fast Fourier transforms.

By the Cauchy-Schwarz inequality, no term of the product of two blocks exceeds the product of their
norms. This bounds the error of a transform. It also replaces the entire product where that is
negligible, as it soon is when a factor is X(x^j). Importing this module loads NumPy.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from enumerate.exact.online import blocks_at

# The error allowed for a transform, relative to the product of the norms of its two factors.
# It is a few hundred times the proven bound.
_TRANSFORM_ERROR = 2.0**-38
# This factor covers the rounding of norms and of sums.
_ROUNDED_UP = 1 + 2.0**-30


class FarTerms:
    """The contributions to products from pairs of terms whose sizes are both at least `near`.

    `values` is a table of floats with one row of `width` terms for each series, and is updated in
    place. Each entry of `products` has the row of a product and the rows of its two factors.
    """

    def __init__(
        self, values: Any, width: int, products: Sequence[Sequence[int]], near: int
    ) -> None:
        self._table, self._near = np.frombuffer(values).reshape(-1, width), near
        rows = np.array(products, dtype=np.int64).reshape(-1, 3)
        self._products = rows[:, 0]
        self._factors, factor_indices = np.unique(rows[:, 1:], return_inverse=True)
        self._left, self._right = factor_indices.reshape(-1, 2).T
        # For each stretch of `near` terms, what must be added to the transforms to get a bound.
        self._slack = np.zeros((len(rows), width // near + 1))

    def add(self, m: int) -> None:
        """Add the far contributions to the `near` terms from m on, given all the earlier terms."""
        table, near = self._table, self._near
        with np.errstate(all="ignore"):
            for size in blocks_at(m, near) if m else ():
                self._add_blocks(m, size)
            table[self._products, m : m + near] += self._slack[:, m // near, None]

    def _add_blocks(self, m: int, size: int) -> None:
        """Multiply the blocks of `size` terms that start at `size` by those that end at m."""
        table, near = self._table, self._near
        blocks = [table[self._factors, start : start + size] for start in (size, m - size)]
        early, late = (np.sqrt(np.einsum("ij,ij->i", block, block)) for block in blocks)
        pairs = [(self._left, self._right)]
        if 2 * size < m:
            pairs.append((self._right, self._left))
        norms = sum(early[f] * late[g] for f, g in pairs) * _ROUNDED_UP
        is_significant = norms > _TRANSFORM_ERROR * table[self._products, m - near : m].max(axis=1)
        slack = np.where(is_significant, _TRANSFORM_ERROR * norms, norms)
        self._slack[:, m // near : (m + 2 * size) // near] += slack[:, None]
        transform = cache(lambda side, factor: np.fft.rfft(blocks[side][factor], 2 * size))
        for i in np.flatnonzero(is_significant):
            spectrum = sum(transform(0, f[i]) * transform(1, g[i]) for f, g in pairs)
            target = table[self._products[i], m : m + 2 * size - 1]
            target += np.maximum(np.fft.irfft(spectrum)[: len(target)], 0)
