"""From a polynomial equation P(x, y) = 0 to a linear differential equation, and to a recurrence.

P is squarefree, so y′ = −P_x/P_y lies in Q(x)[y]/P, and so does every further derivative. That
space has a finite dimension, so 1, y, y′, y″, ... are linearly dependent. The coefficient of x^n in
their relation is the recurrence. Importing this module loads python-flint.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from flint import fmpz_poly

from enumerate.exact.linear_recurrence import LinearRecurrence
from enumerate.grammars.budget import Budget

# A python-flint polynomial in one variable over the integers.
Polynomial = Any
_ZERO, _ONE, _VARIABLE = fmpz_poly([]), fmpz_poly([1]), fmpz_poly([0, 1])
# Products and greatest common divisors handle about this many bits in a unit of the budget.
_BITS_PER_UNIT = 400


class _Element(NamedTuple):
    """The element Σ numerators[i]·y^i / denominator of Q(x)[y]/P."""

    numerators: list[Polynomial]
    denominator: Polynomial


def _charge(budget: Budget, polynomials: Iterable[Polynomial]) -> None:
    """Charge for a few operations on each of these polynomials."""
    budget.spend(sum(3 + p.length() * p.height_bits() // _BITS_PER_UNIT for p in polynomials))


def _primitive(polynomials: list[Polynomial]) -> list[Polynomial]:
    """Divide polynomials, which are not all zero, by their greatest common divisor."""
    divisor = _ZERO
    for polynomial in sorted(polynomials, key=len):
        divisor = divisor.gcd(polynomial)
    return [polynomial // divisor for polynomial in polynomials]


def _in_lowest_terms(numerators: list[Polynomial], denominator: Polynomial) -> _Element:
    *numerators, denominator = _primitive([*numerators, denominator])
    return _Element(numerators, denominator)


def _first_relation(elements: Iterable[_Element], budget: Budget) -> list[Polynomial]:
    """Return the coefficients of the first linear relation, by fraction-free elimination."""
    echelon: list[tuple[int, list[Polynomial]]] = []
    for numerators, denominator in elements:
        # A row holds a vector, and then the combination of the elements that equals it.
        dimension = len(numerators)
        row = [*numerators, *[_ZERO] * (dimension + 1)]
        row[dimension + len(echelon)] = denominator
        for column, earlier in echelon:
            if row[column]:
                _charge(budget, chain(row, earlier))
                a, b = _primitive([earlier[column], row[column]])
                row = _primitive([a * own - b * other for own, other in zip(row, earlier)])
        columns = [column for column in range(dimension) if row[column]]
        if not columns:
            return row[dimension : dimension + len(echelon) + 1]
        echelon.append((min(columns, key=lambda column: len(row[column])), row))
    raise ValueError("the elements are linearly independent")


def _times_powers(element: _Element, equation: list[Polynomial]) -> Iterator[_Element]:
    """Yield the element times 1, y, y², ..."""
    while True:
        yield element
        *lower, top = element.numerators
        numerators = [equation[-1] * a - top * p for a, p in zip([_ZERO, *lower], equation)]
        element = _in_lowest_terms(numerators, element.denominator * equation[-1])


def _derivatives(equation: list[Polynomial], budget: Budget) -> Iterator[_Element]:
    """Yield 1, y, y′, y″, ..."""
    degree = len(equation) - 1
    budget.spend(degree**3)
    one, element = islice(
        _times_powers(_Element([_ONE] + [_ZERO] * (degree - 1), _ONE), equation), 2
    )
    yield from (one, element)
    # Solve P_y·y′ + P_x = 0 for y′. In P_x, the power y^degree is first reduced by P.
    by_y = _Element([i * p for i, p in enumerate(equation)][1:], _ONE)
    *lower, top = equation
    by_x = _Element([top * p.derivative() - top.derivative() * p for p in lower], top)
    multiples = islice(_times_powers(by_y, equation), degree)
    *numerators, denominator = _first_relation(chain(multiples, [by_x]), budget)
    assert len(numerators) == degree, "P_y is invertible, as P is squarefree"
    # The derivative of y^i is i·y^(i−1)·y′. These are put over a common denominator.
    slopes = list(islice(_times_powers(_Element(numerators, denominator), equation), degree - 1))
    common = _ONE
    for slope in slopes:
        common *= slope.denominator // common.gcd(slope.denominator)
    of_powers = [
        [i * (common // slope.denominator) * p for p in slope.numerators]
        for i, slope in enumerate(slopes, 1)
    ]
    while True:
        tops, bottom = element
        numerators = [common * (p.derivative() * bottom - p * bottom.derivative()) for p in tops]
        for coefficient, of_power in zip(tops[1:], of_powers):
            _charge(budget, numerators)
            factor = coefficient * bottom
            numerators = [total + factor * p for total, p in zip(numerators, of_power)]
        element = _in_lowest_terms(numerators, common * bottom * bottom)
        yield element


def _falling(top: Polynomial, length: int) -> Polynomial:
    """Return top·(top − 1)···(top − length + 1)."""
    product = _ONE
    for i in range(length):
        product *= top - i
    return product


def recurrence_of_root(
    equation: list[Polynomial], labeled: bool, budget: Budget
) -> LinearRecurrence:
    """Return a recurrence for the terms of each power series y with Σ equation[i]·y^i = 0.

    If `labeled`, term n is the coefficient of x^n times n!. The recurrence never uses term 0.
    """
    constant, *operator = _first_relation(_derivatives(equation, budget), budget)
    monomials = [
        (i, j, c) for j, p in enumerate(operator) for i, c in enumerate(p.coeffs()) if c != 0
    ]
    # The coefficient of x^(n − lead) in x^i·y^(j) is a falling factorial times a(n − k).
    lead = max(j - i for i, j, _ in monomials)
    order = lead - min(j - i for i, j, _ in monomials)
    budget.spend(len(monomials) * len(operator))
    polynomials = [_ZERO] * (order + 1)
    for i, j, coefficient in monomials:
        k = lead - (j - i)
        polynomials[k] = polynomials[k] + coefficient * _falling(_VARIABLE - k, j)
    if labeled:
        budget.spend(order**3 // 10)
        polynomials = [p * _falling(_VARIABLE, k) for k, p in enumerate(polynomials)]
    # These include the roots of the common factor that is removed below.
    roots = [int(root) for root, _ in polynomials[0].roots()]
    start = max(order, constant.degree() + lead, *roots) + 1
    # The terms before the start must come from the convolutions.
    budget.spend(start**2 // 10)
    polynomials = _primitive(polynomials)
    sign = 1 if polynomials[0].leading_coefficient() > 0 else -1
    return LinearRecurrence(
        tuple(tuple(sign * int(c) for c in p.coeffs()) for p in polynomials), start
    )
