"""Counts of planar tanglegrams (Ralaivaosaona, Ravelomanana and Wagner 2018).

Tables are indexed by the number of leaves. A planar tanglegram is a leaf, an unordered pair, or an
irreducible tanglegram (its core) with a planar tanglegram at each leaf. Let
A(u) = Σ Cat(k)²·u^(k + 1) count the pairs of plane trees. Then the planar tanglegrams have the
series F = A(G), where G = 2x + F(x²) − F. With D = u·d/du, P = (DA)(G) and Q = (D²A)(G),

    G·F′ = P·G′,    G·P′ = Q·G′,    Q = G + 4G·(4Q − 4P + F).
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import add, mul

from gmpy2 import mpz

from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import limited
from enumerate.exact.online import Convolution
from enumerate.exact.polynomials import Packed
from enumerate.exact.progress import track
from enumerate.exact.series import multiply

_LIMIT = 6_000


def _composed(n: int, next_f: Callable[[list[mpz], mpz], mpz]) -> tuple[list[mpz], list[mpz]]:
    """Return the series F and G up to x^n.

    The equations fix the next term of F − G, from which `next_f` finds the next term of F.
    """
    f, g, inner = ([mpz(0), mpz(1)] for _ in range(3))
    # G, F′, G′, P, P′ and Q from their second terms on.
    later = [[mpz(0)] for _ in range(6)]
    products = [Convolution(later[i], later[j], n) for i, j in ((0, 1), (2, 3), (0, 4), (2, 5))]
    with_inner = Convolution(g, inner, n)
    for m in track(range(2, n + 1), "planar tanglegrams"):
        a, b, c, d = (product.middle(m - 1) for product in products)
        first, second, third = a - b, c - d, 4 * with_inner.middle(m)
        difference = ((third - second) // m - first) // m
        f.append(next_f(f, difference))
        g.append(f[m] - difference)
        p, q = g[m] + (third - second) // m, g[m] + third
        inner.append(4 * (q - p) + f[m])
        for series, term in zip(later, (g[m], m * f[m], m * g[m], p, m * p, q)):
            series.append(term)
    return f, g


@limited("counting planar tanglegrams", _LIMIT)
@memoised_table
def table(n: int) -> list[mpz]:
    """Count the planar tanglegrams of 0 to n leaves."""

    def next_f(f: list[mpz], difference: mpz) -> mpz:
        # Past the first term, 2F = (F − G) + F(x²).
        m = len(f)
        return (difference + (0 if m % 2 else f[m // 2])) // 2

    return _composed(n, next_f)[0]


@limited("counting planar tanglegrams", _LIMIT)
def count(n: int) -> mpz:
    """Count the planar tanglegrams on n leaves."""
    return table(n)[n]


@limited("counting planar tanglegrams", _LIMIT)
@memoised_table
def layout_table(n: int) -> list[mpz]:
    """Count the irreducible pairs of plane trees of 0 to n leaves, from the inverse of A.

    From three leaves on, each irreducible tanglegram has two such layouts, which are mirror images.
    """
    return [mpz(0), mpz(0), *(-term for term in _composed(n, lambda f, difference: mpz(0))[1][2:])]


@memoised
def powers(n: int) -> list[Sequence[mpz]]:
    """Return F⁰, F¹, ..., F^n, each up to x^n."""
    found: list[Sequence[mpz]] = [[mpz(1)] + [mpz(0)] * n]
    for _ in range(n):
        found.append(multiply(found[-1], table(n), n + 1))
    return found


def rows_by_core(n: int) -> Iterator[list[mpz]]:
    """Yield the counts for 1 to n leaves, by the size of the core at the root, from size 1."""
    for m in range(1, n + 1):
        twice = [layouts * power[m] for layouts, power in zip(layout_table(n)[: m + 1], powers(n))]
        if m % 2 == 0:
            # A pair of equal halves is its own mirror image.
            twice[2] += table(n)[m // 2]
        yield [mpz(m == 1), *(count // 2 for count in twice[2:])]


def rows_by_matches(n: int) -> Iterator[list[mpz]]:
    """Yield the counts for 1 to n leaves, by the number of matched clades, from 0.

    A matched clade is a pair of internal nodes with the same leaves. Each core contributes one.
    """
    one, layouts = Packed.one(2 * count(n)), layout_table(n)
    # f_powers[k][m] is term m of F^k.
    f_powers = [[one.times(0)] * (n + 1) for _ in range(n + 1)]
    for m in range(1, n + 1):
        twice = f_powers[1][m // 2].stretched(2) if m % 2 == 0 else one.times(0)
        for k in range(2, m + 1):
            firsts, rests = f_powers[1][1 : m - k + 2], f_powers[k - 1][m - 1 :: -1]
            f_powers[k][m] = reduce(add, map(mul, firsts, rests))
            twice += f_powers[k][m].times(layouts[k])
        f_powers[1][m] = twice.over(2).shifted() if m > 1 else one
        yield f_powers[1][m].coefficients()
