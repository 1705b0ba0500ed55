"""Planar tanglegrams (Ralaivaosaona, Ravelomanana and Wagner 2018). Tables are indexed by leaves.

One is a leaf, an unordered pair, or an irreducible one with a planar tanglegram at each leaf. With
A(u) = Σ Cat(k)²·u^(k + 1), the pairs of plane trees, their series is F = A(G) for
G = 2x + F(x²) − F. For P = (DA)(G) and Q = (D²A)(G), D being u·d/du,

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
    """F and G. The equations fix the next term of F − G, from which `next_f` finds that of F."""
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
    return _composed(n, lambda f, apart: (apart + (0 if len(f) % 2 else f[len(f) // 2])) // 2)[0]


@limited("counting planar tanglegrams", _LIMIT)
def count(n: int) -> mpz:
    return table(n)[n]


@limited("counting planar tanglegrams", _LIMIT)
@memoised_table
def layout_table(n: int) -> list[mpz]:
    """The irreducible pairs of plane trees, from the inverse of A. From three leaves on, each
    irreducible tanglegram has two, which are mirror images."""
    return [mpz(0), mpz(0), *(-term for term in _composed(n, lambda f, apart: mpz(0))[1][2:])]


@memoised
def powers(n: int) -> list[Sequence[mpz]]:
    """Of F, up to x^n."""
    found: list[Sequence[mpz]] = [[mpz(1)] + [mpz(0)] * n]
    for _ in range(n):
        found.append(multiply(found[-1], table(n), n + 1))
    return found


def rows_by_core(n: int) -> Iterator[list[mpz]]:
    """For 1 to n leaves, by the leaves of the irreducible tanglegram at the root, from 1."""
    for m in range(1, n + 1):
        twice = [layouts * power[m] for layouts, power in zip(layout_table(n)[: m + 1], powers(n))]
        twice[2:3] = [count + (m % 2 == 0) * table(n)[m // 2] for count in twice[2:3]]
        yield [mpz(m == 1), *(count // 2 for count in twice[2:])]


def rows_by_matches(n: int) -> Iterator[list[mpz]]:
    """For 1 to n leaves, by the pairs of nodes with the same clade, from 0. Each core is one."""
    one, layouts = Packed.one(2 * count(n)), layout_table(n)
    # own[k][m] is term m of F^k.
    own = [[one.times(0)] * (n + 1) for _ in range(n + 1)]
    for m in range(1, n + 1):
        twice = own[1][m // 2].stretched(2).times(m % 2 == 0)
        for k in range(2, m + 1):
            own[k][m] = reduce(add, map(mul, own[1][1 : m - k + 2], own[k - 1][m - 1 :: -1]))
            twice += own[k][m].times(layouts[k])
        own[1][m] = twice.over(2).shifted() if m > 1 else one
        yield own[1][m].coefficients()
