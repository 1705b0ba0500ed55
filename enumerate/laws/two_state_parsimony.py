"""The law of the parsimony score of a given tree when two states are permuted among its leaves.

A polytomy is taken as it stands, and the root does not matter.
"""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpz

from enumerate.exact.limits import Limit
from enumerate.laws.parsimony_recurrence import score_polynomial

EXACT_LIMIT = Limit("the exact distribution of a parsimony score", 400, "leaves")


class _Polynomials:
    """Exact arithmetic on polynomials in x and y."""

    def __init__(self) -> None:
        from flint import fmpz_mpoly_ctx

        self._ring = fmpz_mpoly_ctx.get(("x", "y"), "lex")

    def monomial(self, ones: int, changes: int) -> Any:
        return self._ring.from_dict({(ones, changes): 1})

    def constant(self, value: int) -> Any:
        return self._ring.constant(int(value))

    def sum_of_products(self, pairs: list[tuple[Any, Any]]) -> Any:
        # Products cost far more than sums, so a factor that pairs share is taken out.
        shared: dict[int, tuple[Any, Any]] = {}
        for left, right in pairs:
            earlier = shared.get(id(right))
            shared[id(right)] = (earlier[0] + left if earlier else left, right)
        first, *others = (left * right for left, right in shared.values())
        return sum(others, first)


def score_counts(arities: Sequence[int], ones: int) -> dict[int, mpz]:
    """Count the labelings with `ones` leaves in state 1 by their score, in increasing order.

    The tree is given by the arities of its nodes in preorder.

    >>> counts = score_counts([2, 2, 0, 0, 2, 0, 0], 2)
    >>> {score: int(count) for score, count in counts.items()}
    {1: 2, 2: 4}
    """
    arities = [int(arity) for arity in arities]
    EXACT_LIMIT.check(_checked_leaves(arities, ones))
    polynomial = score_polynomial(arities, _Polynomials())
    counts = {score: polynomial[int(ones), score] for score in range(ones + 1)}
    return {score: mpz(int(count)) for score, count in counts.items() if count}


def _checked_leaves(arities: list[int], ones: int) -> int:
    """Return the number of leaves, or raise if `ones` of them cannot be chosen."""
    leaves = arities.count(0)
    if not 0 <= ones <= leaves:
        raise ValueError(f"a tree with {leaves} leaves cannot have {ones} of them in one state")
    return leaves
