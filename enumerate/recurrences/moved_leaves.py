"""The tanglegram sum arranged by how many leaves a symmetry moves, which is nearly always few.

The *plain* symmetries do not swap the sides and, for unrooted trees, fix a leaf. Those that
move 2j leaves weigh `relative_weight(j)` times the identity. Both bounds here are proved in
docs/methods.md. They make approximation, and exact sampling, independent of n.
"""

from math import perm, prod

from gmpy2 import mpq, mpz

from enumerate.exact.cache import memoised
from enumerate.recurrences.cycle_sums import Weight, cycle_sum
from enumerate.recurrences.tanglegram import Tangling, Term

# From this many leaves on, all other symmetries together have less than 2^−RARE_BITS of the weight.
RARE_FROM = 100
RARE_BITS = 64

# The constant in the bound on `relative_weight` that docs/methods.md proves.
_BOUND_FACTOR = 26


def moved_weight(n: int, j: int, tangling: Tangling) -> Weight:
    """Return the weight of the cycles that move 2j leaves, once the fixed leaves are placed."""
    # An unrooted tree with a fixed leaf is a rooted tree on the other leaves.
    fixed = (n if tangling.rooted else n - 1) - 2 * j
    term = Term(1, ((1, tangling.length),))
    return lambda size, start: term.weight(size, fixed + start)


@memoised
def relative_weight(n: int, j: int, tangling: Tangling) -> mpq:
    """Return the weight of the plain symmetries that move 2j leaves, relative to the identity."""
    if 2 * j > (n if tangling.rooted else n - 1):
        return mpq(0)
    weight = moved_weight(n, j, tangling)
    unmoved = prod((weight(1, start) for start in range(2 * j)), start=mpz(1))
    return cycle_sum(j, weight, 2) * perm(n, 2 * j) / unmoved


def weight_bound(j: int) -> mpq:
    """Return an upper bound on `relative_weight`, for every n and every chain length from 2 on."""
    return mpq(_BOUND_FACTOR * (2 * j + 1), 3**j)


def tail_bound(j: int) -> mpq:
    """Return the sum of `weight_bound(i)` over all i > j."""
    return mpq(_BOUND_FACTOR * (j + 2), 3**j)
