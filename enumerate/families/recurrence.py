"""The public form of a linear recurrence: SymPy polynomials, and the terms that start it."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from gmpy2 import mpz

from enumerate.exact.linear_recurrence import LinearRecurrence


class Recurrence(NamedTuple):
    """The proven relation p₀(n)·a(n) + p₁(n)·a(n − 1) + ... + p_d(n)·a(n − d) = 0.

    Parameters
    ----------
    polynomials : tuple of sympy.Expr
        The polynomials p₀, ..., p_d in the symbol n.
    start : int
        The relation holds for all n ≥ `start`, and p₀(n) is not 0 there.
    initial_terms : dict of int to mpz
        The terms before `start`, by index. With the relation they determine all the others.

    Examples
    --------
    >>> from enumerate import PlaneTrees
    >>> PlaneTrees(5).recurrence()
    Recurrence(polynomials=(n, 6 - 4*n), start=2, initial_terms={1: mpz(1)})
    """

    polynomials: tuple[Any, ...]
    start: int
    initial_terms: dict[int, mpz]


def reindexed(
    relation: LinearRecurrence,
    terms_up_to: Callable[[int], Mapping[int, mpz]],
    offset: int = 1,
    step: int = 1,
    extra_leaves: int = 0,
) -> Recurrence | None:
    """Return the recurrence of the counts for `step`·n + `extra_leaves` leaves, from n = `offset`.

    `terms_up_to(last)` gives those counts by index. The result is None if the relation involves
    counts that the sequence skips.
    """
    from sympy import Poly

    from enumerate.asymptotics.symbolic import n

    if any(coefficients for lag, coefficients in enumerate(relation.polynomials) if lag % step):
        return None
    leaves = Poly(step * n + extra_leaves, n)
    polynomials = [
        Poly(coefficients[::-1] or [0], n).compose(leaves)
        for coefficients in relation.polynomials[::step]
    ]
    content = math.gcd(*(int(polynomial.content()) for polynomial in polynomials))
    polynomials = [polynomial.exquo_ground(content) for polynomial in polynomials]
    # A sequence may have any term for no leaves, so that term is not trusted to fit.
    first_leaves = max(relation.start, relation.order + 1)
    earliest = offset + max(1, len(polynomials) - 1)
    start = max(earliest, -((extra_leaves - first_leaves) // step))
    terms = terms_up_to(start - 1)

    def determines(index: int) -> bool:
        factors = [int(polynomial.eval(index)) for polynomial in polynomials]
        total = sum(factor * terms[index - lag] for lag, factor in enumerate(factors))
        return factors[0] != 0 and total == 0

    while start > earliest and determines(start - 1):
        start -= 1
    return Recurrence(
        tuple(polynomial.as_expr() for polynomial in polynomials),
        start,
        {index: terms[index] for index in range(offset, start)},
    )
