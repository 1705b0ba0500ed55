"""Counts of shapes, or trees without labels. Tables are indexed by leaves, from 0."""

from gmpy2 import isqrt, mpz, pack

from enumerate.exact.cache import memoised_table
from enumerate.exact.limits import limited
from enumerate.exact.online import Convolution
from enumerate.exact.progress import track
from enumerate.exact.series import dot, multiply, stretched, unpacked

_BINARY_LIMIT = 25_000
_MULTIFURCATING_LIMIT = 25_000


@limited("counting binary shapes", _BINARY_LIMIT)
@memoised_table
def binary_table(n: int) -> list[mpz]:
    """Count the rooted binary shapes of 0 to n leaves: the Wedderburn-Etherington numbers.

    Their series obeys B(x) = 1 − √(1 − 2x − B(x²)). At x = 2^−width a series is one number, and one
    integer square root doubles the number of known terms.
    """
    lengths = [n]
    while lengths[-1] > 1:
        lengths.append(lengths[-1] // 2)
    terms = [mpz(0), mpz(1)]
    for last in track(lengths[-2::-1], "square roots"):
        # b(n) < 2.4833^n < 2^(1.3123 n), with bits to spare for term last + 1.
        width = last * 13123 // 10000 + 4
        half = last // 2
        inner = pack(terms[half:0:-1], 2 * width) << (2 * last - 2 * half) * width
        one = mpz(1) << last * width
        radicand = (one << last * width) - (one << (last - 1) * width + 1) - inner
        # The terms past x^last add less than 1, which isqrt turns into exactly 1.
        terms = unpacked(one - isqrt(radicand) - 1, width, last + 1)[::-1]
    return terms


@limited("counting binary shapes", _BINARY_LIMIT)
def binary(n: int) -> mpz:
    """Count the rooted binary shapes on n leaves."""
    return binary_table(n)[n]


def _unrooted_binary(b: tuple[mpz, ...], n: int, crossed: mpz) -> mpz:
    """Apply Otter's dissimilarity formula. `crossed` is the coefficient of x^n in B(x)·B(x²)."""
    if n < 3:
        return b[n]
    half = b[n // 2] if n % 2 == 0 else 0
    third = b[n // 3] if n % 3 == 0 else 0
    return (2 * b[n - 1] - b[n] + 2 * half + crossed + third) // 3


@limited("counting unrooted binary shapes", _BINARY_LIMIT)
def unrooted_binary(n: int) -> mpz:
    """Count the unrooted binary shapes on n leaves."""
    b = binary_table(n)
    return _unrooted_binary(b, n, dot(b, b[n::-2]))


@limited("a table of unrooted binary shapes", _BINARY_LIMIT)
@memoised_table
def unrooted_binary_table(n: int) -> list[mpz]:
    """Count the unrooted binary shapes of 0 to n leaves."""
    b = binary_table(n)
    crossed = multiply(b, stretched(b, 2, n + 1), n + 1)
    return [_unrooted_binary(b, i, crossed[i]) for i in range(n + 1)]


@limited("counting multifurcating shapes", _MULTIFURCATING_LIMIT)
@memoised_table
def multifurcating_table(n: int) -> list[mpz]:
    """Count the rooted shapes of any arity for 0 to n leaves, by the Euler transform.

    A forest of m > 1 leaves is one tree or the children of a root, so there are 2·a(m) forests.
    """
    trees, forests = [mpz(0), mpz(1)], [mpz(1), mpz(1)]
    divisor_sums = [mpz(1)] * (n + 1)
    product = Convolution(divisor_sums, forests, n)
    for m in track(range(2, n + 1), "shapes"):
        count = (product.middle(m) + divisor_sums[m]) // m
        trees.append(count)
        forests.append(2 * count)
        for multiple in range(m, n + 1, m):
            divisor_sums[multiple] += m * count
    return trees


@limited("counting multifurcating shapes", _MULTIFURCATING_LIMIT)
def multifurcating(n: int) -> mpz:
    """Count the rooted shapes of any arity on n leaves."""
    return multifurcating_table(n)[n]


@limited("counting unrooted multifurcating shapes", _MULTIFURCATING_LIMIT)
def unrooted_multifurcating(n: int) -> mpz:
    """Count the unrooted shapes of any arity on n leaves.

    By Otter's dissimilarity formula, this is the coefficient of x^n in (1 + x)·A(x) − A(x)².
    """
    a = multifurcating_table(n)
    return a[n] + a[n - 1] - dot(a, reversed(a))


@limited("a table of unrooted multifurcating shapes", _MULTIFURCATING_LIMIT)
@memoised_table
def unrooted_multifurcating_table(n: int) -> list[mpz]:
    """Count the unrooted shapes of any arity, for 0 to n leaves."""
    a = multifurcating_table(n)
    square = multiply(a, a, n + 1)
    return [mpz(0), *(a[i] + a[i - 1] - square[i] for i in range(1, n + 1))]
