"""Products of series whose terms are still being found (van der Hoeven's relaxed product).

When s divides m, the terms s to 2s − 1 of each factor are multiplied by the latest s terms of the
other, as two big numbers. So n terms cost about log n products of the size of the result.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import add, mul

from gmpy2 import context, divexact, fac, get_context, mpz

from enumerate.exact.series import dot, multiply
from enumerate.exact.threads import threaded_map

# Terms before this index are so small that it is quicker to multiply them one by one.
_DIRECT_TERMS, _DIRECT_TERMS_IF_LABELED = 128, 32
# A product of blocks with this many bits takes a millisecond, which repays starting a thread.
_BITS_FOR_A_THREAD = 300_000


def blocks_at(m: int, size: int) -> Iterator[int]:
    """Yield the lengths of the blocks to multiply once the terms before m are known.

    The lengths start at `size` and double.
    """
    while m % size == 0 and 2 * size <= m:
        yield size
        size *= 2


def _over_factorials(terms: Sequence[mpz], first: int) -> list[mpz]:
    """Scale term i by last!/i!, where the indices run from `first` to `last`."""
    factors = accumulate(range(first + len(terms) - 1, first, -1), mul, initial=mpz(1))
    return list(map(mul, reversed(terms), factors))[::-1]


def _products(pairs: list[tuple[list[mpz], list[mpz]]], length: int) -> Iterator[list[mpz]]:
    """Yield the first `length` terms of the product of each pair, on threads if they are large."""

    def product(pair: tuple[list[mpz], list[mpz]]) -> list[mpz]:
        with context(get_context(), allow_release_gil=True):
            return multiply(*pair, length)

    if all(len(late) * late[-1].bit_length() >= _BITS_FOR_A_THREAD for _, late in pairs):
        return threaded_map(product, pairs)
    return (multiply(*pair, length) for pair in pairs)


class Convolution:
    """The product of two series whose terms are appended as they are found.

    `middle(m)` is Σ f[i]·g[m − i] over 0 < i < m, with a factor C(m, i) if `labeled`. It must be
    called for m = 1, 2, ..., `last` in turn, and the caller extends the lists f and g in between.
    If f is a polynomial, `degree` is its degree.
    """

    def __init__(
        self, f: list[mpz], g: list[mpz], last: int, labeled: bool = False, degree: float = 1e9
    ) -> None:
        self._f, self._g, self._labeled = f, g, labeled
        self._near = _DIRECT_TERMS_IF_LABELED if labeled else _DIRECT_TERMS
        # A polynomial of low degree is multiplied term by term throughout, without blocks.
        self._is_short = degree < 4 * self._near
        if self._is_short:
            self._near = int(degree) + 1
        # What the blocks multiplied so far contribute to each later term.
        self._pending = [mpz(0)] * (last + 1)
        # The start of row m of Pascal's triangle.
        self._binomials = [mpz(1)] + [mpz(0)] * self._near

    def _near_terms(self, f: list[mpz], g: list[mpz], m: int, end: int) -> mpz:
        """Return the part of the sum for m with 0 < i < `end`, term by term."""
        small = map(mul, self._binomials[1:end], f[1:end]) if self._labeled else f[1:end]
        return dot(small, g[m - 1 : m - end : -1])

    def _add_block(self, m: int, size: int) -> None:
        """Multiply the blocks of this size that are due at m, and add them to the pending sums."""
        f, g, length = self._f, self._g, min(2 * size - 1, len(self._pending) - m)
        used, total = min(size, length), [mpz(0)] * length
        orders = [(f, g), (g, f)] if 2 * size < m and f is not g else [(f, g)]
        pairs = []
        for early, late in orders:
            left, right = early[size : size + used], late[m - size : m - size + used]
            if not (any(left) and any(right)):
                continue
            if self._labeled:
                left, right = _over_factorials(left, size), _over_factorials(right, m - size)
            is_square = f is g and m == 2 * size
            pairs.append((left, left if is_square else right))
        for product in _products(pairs, length):
            total = list(map(add, total, product))
        if f is g and 2 * size < m:
            total = list(map(add, total, total))
        if self._labeled:
            top = m - size + used - 1
            rising, divisor = divexact(fac(m - 1), fac(top)), fac(size + used - 1)
            for k in range(length):
                rising *= m + k
                total[k] = divexact(total[k] * rising, divisor)
        self._pending[m : m + length] = map(add, self._pending[m : m + length], total)

    def middle(self, m: int) -> mpz:
        """Return term m of the product, without the two summands that involve a term 0."""
        f, g, near = self._f, self._g, self._near
        if self._labeled:
            self._binomials[1:] = map(add, self._binomials, self._binomials[1:])
        total = self._near_terms(f, g, m, min(near, m))
        if self._is_short or m <= near:
            return total
        is_mirrored = f is g and m >= 2 * near - 1
        total += total if is_mirrored else self._near_terms(g, f, m, min(near, m - near + 1))
        for size in blocks_at(m, near):
            self._add_block(m, size)
        total, self._pending[m] = total + self._pending[m], mpz(0)
        return total
