"""Planar tanglegrams (Ralaivaosaona, Ravelomanana and Wagner 2018). Tables are indexed by leaves.

One is a leaf, an unordered pair, or an irreducible one with a planar tanglegram at each leaf. With
A(u) = Σ Cat(k)²·u^(k + 1), the pairs of plane trees, their series is F = A(G) for
G = 2x + F(x²) − F. For P = (DA)(G) and Q = (D²A)(G), D being u·d/du,

    G·F′ = P·G′,    G·P′ = Q·G′,    Q = G + 4G·(4Q − 4P + F).
"""

from collections.abc import Callable

from gmpy2 import mpz

from enumerate.exact.cache import growing
from enumerate.exact.limits import limited
from enumerate.exact.progress import track
from enumerate.exact.series import dot

_LIMIT = 4_000


def _composed(n: int, next_f: Callable[[list[mpz], mpz], mpz]) -> tuple[list[mpz], list[mpz]]:
    """F and G. The equations fix the next term of F − G, from which `next_f` finds that of F."""
    f, g, p, q, inner = ([mpz(0), mpz(1)] for _ in range(5))
    for m in track(range(2, n + 1), "planar tanglegrams"):
        pairs = list(zip(range(2, m), range(m - 1, 1, -1)))
        first = dot(g[2:], (j * f[j] - i * p[j] for i, j in pairs))
        second = dot(g[2:], (j * p[j] - i * q[j] for i, j in pairs))
        third = 4 * dot(g[1:], reversed(inner))
        difference = ((third - second) // m - first) // m
        f.append(next_f(f, difference))
        g.append(f[m] - difference)
        p.append(g[m] + (third - second) // m)
        q.append(g[m] + third)
        inner.append(4 * (q[m] - p[m]) + f[m])
    return f, g


@limited("counting planar tanglegrams", _LIMIT)
@growing
def table(n: int) -> list[mpz]:
    return _composed(n, lambda f, apart: (apart + (0 if len(f) % 2 else f[len(f) // 2])) // 2)[0]


@limited("counting planar tanglegrams", _LIMIT)
def count(n: int) -> mpz:
    return table(n)[n]


@limited("counting planar tanglegrams", _LIMIT)
@growing
def layout_table(n: int) -> list[mpz]:
    """The irreducible pairs of plane trees, from the inverse of A. From three leaves on, each
    irreducible tanglegram has two, which are mirror images."""
    return [mpz(0), mpz(0), *(-term for term in _composed(n, lambda f, apart: mpz(0))[1][2:])]
