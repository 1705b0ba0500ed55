"""One far term of a linear recurrence, from a balanced product of its companion matrices.

Each product is put in lowest terms. For the recurrence of an algebraic series, that cancels most
of the factorials in its entries. Importing this module loads python-flint.
"""

from collections.abc import Sequence
from typing import Any

from flint import fmpz, fmpz_mat
from gmpy2 import mpz

from enumerate.exact.linear_recurrence import LinearRecurrence, value_at
from enumerate.exact.progress import track

# A python-flint matrix of integers, and the denominator of all its entries.
Quotient = tuple[Any, Any]
# This many steps are multiplied in turn, before common factors are sought.
_STEPS_IN_TURN = 32


def _in_lowest_terms(matrix: Any, denominator: Any) -> Quotient:
    divisor = denominator
    for entry in matrix.entries():
        divisor = divisor.gcd(entry)
    return matrix / divisor, denominator // divisor


def _product(polynomials: Sequence[Sequence[int]], sizes: range) -> Quotient:
    """Return the matrix that advances the latest terms, newest first, through these sizes."""
    if len(sizes) > _STEPS_IN_TURN:
        half = len(sizes) // 2
        early, early_denominator = _product(polynomials, sizes[:half])
        late, late_denominator = _product(polynomials, sizes[half:])
        return _in_lowest_terms(late * early, late_denominator * early_denominator)
    order = len(polynomials) - 1
    product, denominator, step = None, fmpz(1), fmpz_mat(order, order)
    for n in sizes:
        divisor = fmpz(-value_at(polynomials[0], n))
        for k in range(order):
            step[0, k] = value_at(polynomials[k + 1], n)
            if k:
                step[k, k - 1] = divisor
        product = fmpz_mat(step) if product is None else step * product
        denominator *= divisor
    return _in_lowest_terms(product, denominator)


def far_term(recurrence: LinearRecurrence, known: Sequence[mpz], n: int) -> mpz:
    """Return a(n) of an integer sequence, given at least `recurrence.start` terms from a(0) on."""
    if n < len(known):
        return known[n]
    period = recurrence.period
    polynomials = recurrence.polynomials[::period]
    order = len(polynomials) - 1
    sizes = range(len(known) + (n - len(known)) % period, n + 1, period)
    latest = [int(known[sizes[0] - k * period]) for k in range(1, order + 1)]
    if not any(latest):
        return mpz(0)
    # A matrix times a vector is cheaper than a product of matrices, so the largest are not formed.
    length = max(len(sizes) // (4 * order), _STEPS_IN_TURN)
    vector = fmpz_mat(order, 1, latest)
    for first in track(range(0, len(sizes), length), "stretches"):
        matrix, denominator = _product(polynomials, sizes[first : first + length])
        vector = matrix * vector / denominator
    return mpz(int(vector[0, 0]))
