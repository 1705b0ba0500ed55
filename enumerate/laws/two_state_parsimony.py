"""The law of the parsimony score of a given tree when two states are permuted among its leaves.

A polytomy is taken as it stands, and the root does not matter.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from enumerate.exact.limits import Limit, LimitError
from enumerate.exact.magnitude import Estimate, Magnitude, checked_digits, precision, rounded
from enumerate.laws.parsimony_recurrence import (
    polynomials_by_vote,
    rooted_at_largest_polytomy,
    score_polynomial,
)

EXACT_LIMIT = Limit("the exact distribution of a parsimony score", 400, "leaves")
TAILS_LIMIT = Limit("the tail of a parsimony score", 20_000, "leaves")
_CIRCUIT_LIMIT = Limit("the recurrence of a parsimony score over polytomies", 3_000_000, "terms")
# A tail is refused if its relative error may be larger than this.
_LARGEST_ERROR = 1e-4
# On a tree with polytomies, a relative error above this is worth a second attempt.
_GOOD_ERROR = 1e-8
# A count is known exactly if its error is below this.
_NEAR_AN_INTEGER = 0.25
# Doubles give no more digits than this.
_WORKING_DIGITS = 16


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


def score_tails(
    arities: Sequence[int], ones: int, score: int, digits: int
) -> tuple[Magnitude, Magnitude]:
    """Return P(X ≤ score) and P(X ≥ score) for the score X of a labeling with `ones` ones.

    Each has at most `digits` digits, and fewer if the last ones cannot be established. A
    LimitError is raised if the tree is too large, or if a tail cannot be established at all.

    >>> [tail.decimal() for tail in score_tails([2, 2, 0, 0, 2, 0, 0], 2, 1, 4)]
    ['0.3333', '1']
    """
    arities, digits = [int(arity) for arity in arities], checked_digits(digits)
    leaves = _checked_leaves(arities, ones)
    TAILS_LIMIT.check(leaves)
    ones, score = int(min(ones, leaves - ones)), int(score)
    total = gmpy2.comb(leaves, ones)

    def exactly(lower: int, upper: int) -> tuple[Magnitude, Magnitude]:
        return Magnitude.of(mpq(lower, total), digits), Magnitude.of(mpq(upper, total), digits)

    if score > ones:
        return exactly(total, 0)
    if score < min(ones, 1):
        return exactly(0, total)
    if score <= 1:
        return exactly(_count_splits(arities, ones) if ones else total, total)
    try:
        tails = _inverted_tails(arities, ones, score, digits)
        if all(tail.digits == digits for tail in tails) or not EXACT_LIMIT.allows(leaves):
            return tails
    except LimitError:
        if not EXACT_LIMIT.allows(leaves):
            raise
    counts = score_counts(arities, ones).items()
    return exactly(
        sum(count for value, count in counts if value <= score),
        sum(count for value, count in counts if value >= score),
    )


def _count_splits(arities: list[int], ones: int) -> int:
    """Count the labelings of score 1, in which the ones are the leaves on one side of an edge."""
    leaves, seen = arities.count(0), 0
    sizes: list[int] = []
    # Each split is kept as its side without the first leaf seen, which is a run of leaves.
    runs = set()
    for arity in reversed(arities):
        seen += not arity
        size = sum(sizes.pop() for _ in range(arity)) or 1
        sizes.append(size)
        runs.add((seen - size, size) if size < seen else (size, leaves - size))
    return sum((size == ones) + (leaves - size == ones) for _, size in runs)


def _inverted_tails(
    arities: list[int], ones: int, score: int, digits: int
) -> tuple[Magnitude, Magnitude]:
    """Return both tails by inversion, the larger one as a complement."""
    # These load NumPy, which exact counts do not need.
    from enumerate.laws.bivariate_inversion import outer_tail, tail_by_parts
    from enumerate.laws.circuit import Circuit

    leaves = arities.count(0)
    total = gmpy2.comb(leaves, ones)
    circuit = Circuit(_CIRCUIT_LIMIT)
    score_polynomial(arities, circuit)

    def probability(value: Any, error: Any, is_complement: bool) -> Magnitude:
        if error < _NEAR_AN_INTEGER:
            count = mpz(gmpy2.rint(value))
            return Magnitude.of(mpq(total - count if is_complement else count, total), digits)
        if is_complement:
            value = total - value
        if not error < _LARGEST_ERROR * value:
            raise LimitError(
                f"the tails of the score {score} cannot be established on this tree, and exact"
                f" counts are limited to {EXACT_LIMIT.size} leaves"
            )
        estimate = Estimate(gmpy2.log(value / total), -gmpy2.log1p(-error / value), proven=False)
        return rounded(estimate, digits)

    with precision(max(digits, _WORKING_DIGITS), leaves):
        tail = outer_tail(circuit, leaves, ones, score)
        value, error = tail.inclusive
        if max(arities) > 2 and error > max(_NEAR_AN_INTEGER, _GOOD_ERROR * value):
            # A large polytomy gives the tilted law a peak for each vote, and a trough between.
            circuit = Circuit(_CIRCUIT_LIMIT)
            parts = polynomials_by_vote(rooted_at_largest_polytomy(arities), circuit)
            with suppress(LimitError):
                again = tail_by_parts(circuit, parts, leaves, ones, score, tail.is_lower)
                tail = again if again.inclusive.error < error else tail
        outer, inner = probability(*tail.inclusive, False), probability(*tail.strict, True)
    return (outer, inner) if tail.is_lower else (inner, outer)


def _checked_leaves(arities: list[int], ones: int) -> int:
    """Return the number of leaves, or raise if `ones` of them cannot be chosen."""
    leaves = arities.count(0)
    if not 0 <= ones <= leaves:
        raise ValueError(f"a tree with {leaves} leaves cannot have {ones} of them in one state")
    return leaves
