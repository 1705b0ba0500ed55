"""The polynomial equation P(x, y) = 0 of a program's generating function y, by resultants.

Every polynomial here is known to vanish at the program's series. The rules do, and so does a
resultant of two that do. Power series have no zero divisors, so some factor vanishes too. A factor
is discarded only when a term of its value is seen not to be zero, and all the others are kept.
Importing this module loads python-flint.
"""

import math
from functools import cache
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpz_poly, nmod_poly

from enumerate.grammars import program as kinds
from enumerate.grammars.algebraic import Series, rational_collections, system_of
from enumerate.grammars.budget import Budget, NotDerived
from enumerate.grammars.counting import Tables
from enumerate.grammars.program import Compiled

# A python-flint polynomial over the rationals, in x and the unknown series.
Polynomial = Any
# A value that is not zero modulo this Mersenne prime is not zero.
_PRIME = 2**61 - 1
# The numbers of terms that are tried in turn to tell the factors apart.
_PRECISIONS = (16, 64, 256)
# Beyond these sizes, the time to factor a polynomial is hard to foresee.
_MOST_UNKNOWNS = 100
_LARGEST_DEGREE = 400


def _words(polynomial: Polynomial) -> int:
    """Return the number of machine words in the longest coefficient."""
    return max((int(c.height_bits()) for c in polynomial.coeffs()), default=0) // 64 + 1


def _resultant_cost(f: Polynomial, g: Polynomial, variable: int) -> int:
    """Estimate the work of a resultant from a bound on its number of terms."""
    f_degrees, g_degrees = list(map(int, f.degrees())), list(map(int, g.degrees()))
    m, n = f_degrees.pop(variable), g_degrees.pop(variable)
    dense = math.prod(n * a + m * b + 1 for a, b in zip(f_degrees, g_degrees))
    sparse = math.comb(len(f) + n - 1, n) * math.comb(len(g) + m - 1, m)
    return min(dense, sparse) * min(m, n) ** 2 * max(_words(f), _words(g))


class _System:
    """The equations of a program. Variable 0 is x, and variable 1 is the series of the root."""

    def __init__(self, program: Compiled, budget: Budget) -> None:
        self._program, self._budget = program, budget
        self._rational = rational_collections(program)
        root = (program.root, 1)
        # Every cycle has an operation that refers to a later one, so the rest need no variable.
        self._unknowns = [root] + [
            (index, power)
            for index, power in system_of(program)
            if (index, power) != root and max(program.operations[index].parts, default=-1) >= index
        ]
        if len(self._unknowns) > _MOST_UNKNOWNS:
            raise NotDerived
        self._ring = fmpq_mpoly_ctx.get(("v", len(self._unknowns) + 1), "lex")
        self._x, *variables = self._ring.gens()
        self._values: dict[Series, Polynomial] = dict(zip(self._unknowns, variables))
        self._truncated = cache(self._truncated_variables)
        for series in system_of(program):
            if series not in self._values:
                self._values[series] = self._definition(*series)

    def _product(self, f: Polynomial, g: Polynomial) -> Polynomial:
        if f.total_degree() + g.total_degree() > _LARGEST_DEGREE:
            raise NotDerived
        self._budget.spend(len(f) * len(g) * _words(f) * _words(g) // 10 + len(f) + len(g))
        return f * g

    def _definition(self, index: int, power: int) -> Polynomial:
        """Return an operation at x^`power` as a polynomial in its parts."""
        operation = self._program.operations[index]
        kind = operation.kind
        if kind == kinds.REPEAT:
            return self._values[operation.parts[0], power * operation.power]
        parts = [self._values[part, power] for part in operation.parts]
        if kind == kinds.ONE:
            return self._ring.constant(1)
        if kind == kinds.LEAF:
            return self._x**power
        if kind in (kinds.SUM, kinds.EMIT, kinds.CLOSE):
            return sum(parts, self._ring.constant(0))
        if kind == kinds.PRODUCT:
            return self._product(*parts)
        if kind in (kinds.SCALE, kinds.COPIES):
            return parts[0] * fmpq(operation.numerator, operation.denominator)
        raise ValueError(f"an operation with the opcode {kind} is not a polynomial")

    def _equation(self, index: int, power: int) -> Polynomial:
        """Return the polynomial that vanishes by the definition of an unknown."""
        unknown, program = self._values[index, power], self._program
        if index not in self._rational:
            return unknown - self._definition(index, power)
        # With a_k parts of size k, MSET is Π (1 − x^k)^(−a_k), and PSET is Π (1 + x^k)^(a_k).
        expression = self._rational[index]
        part = program.tails[expression.parts[0]][0]
        if program.degrees[part] > _LARGEST_DEGREE:
            raise NotDerived
        counts = Tables(program, int(program.degrees[part])).terms[part]
        sign, product = 1 if expression.kind == "PSET" else -1, self._ring.constant(1)
        for size, count in enumerate(counts):
            for _ in range(count):
                product = self._product(product, 1 + sign * self._x ** (size * power))
        shorter = program.collections[expression].exactly
        every = sum((self._values[length, power] for length in shorter), unknown)
        return every - product if expression.kind == "PSET" else self._product(every, product) - 1

    def _truncated_variables(self, precision: int) -> list[Any]:
        """Return the series of each variable, modulo the prime and x^`precision`."""
        self._budget.spend(len(self._program.operations) * precision * 3)
        terms, found = Tables(self._program, precision).terms, [nmod_poly([0, 1], _PRIME)]
        for index, power in self._unknowns:
            coefficients = [0] * precision
            for m, place in enumerate(range(0, precision, power)):
                divisor = math.factorial(m) if self._program.labeled else 1
                coefficients[place] = int(terms[index][m]) * pow(divisor, -1, _PRIME) % _PRIME
            found.append(nmod_poly(coefficients, _PRIME))
        return found

    def _may_vanish(self, factor: Polynomial, precision: int) -> bool:
        """Tell whether the first terms of a factor's value are all zero modulo the prime."""
        self._budget.spend(len(factor) * precision)
        variables, total = self._truncated(precision), nmod_poly([], _PRIME)
        scale = math.lcm(*(int(coefficient.q) for coefficient in factor.coeffs()))
        for exponents, coefficient in factor.terms():
            term = nmod_poly([int((coefficient * scale).p) % _PRIME], _PRIME)
            for variable, exponent in zip(variables, exponents):
                if exponent:
                    term = term.mul_low(variable.pow_trunc(int(exponent), precision), precision)
            total += term
        return bool(total.is_zero())

    def _vanishing_part(self, polynomial: Polynomial) -> Polynomial:
        """Remove repeated factors, and those that are proven not to vanish."""
        degree = int(polynomial.total_degree())
        if degree > _LARGEST_DEGREE:
            raise NotDerived
        self._budget.spend(len(polynomial) * _words(polynomial) * (degree + 10))
        factors = [factor for factor, _ in polynomial.factor()[1] if any(factor.degrees()[1:])]
        for precision in _PRECISIONS:
            if len(factors) > 1:
                factors = [factor for factor in factors if self._may_vanish(factor, precision)]
        assert factors, "a polynomial that vanishes has a factor that vanishes"
        return math.prod(factors)

    def eliminated(self) -> Polynomial:
        """Return a squarefree polynomial in x and the root alone that vanishes."""
        equations = [self._vanishing_part(self._equation(*series)) for series in self._unknowns]
        while True:
            self._budget.spend(len(equations) * len(self._unknowns))
            degrees = [equation.degrees() for equation in equations]
            if finished := [f for f, own in zip(equations, degrees) if not any(own[2:])]:
                return min(finished, key=len)
            # The cheapest step uses a short equation of low degree in its variable.
            choices = [
                (degree, len(equations[i]), variable, i)
                for i, own in enumerate(degrees)
                for variable, degree in enumerate(own)
                if variable > 1 and degree > 0
            ]
            if not choices:
                raise NotDerived
            *_, variable, i = min(choices)
            pivot = equations.pop(i)
            reduced = [self._without(variable, equation, pivot) for equation in equations]
            equations = [equation for equation in reduced if not equation.is_zero()]

    def _without(self, variable: int, equation: Polynomial, pivot: Polynomial) -> Polynomial:
        """Eliminate a variable from an equation. The result is 0 if the two share a factor."""
        if not equation.degrees()[variable]:
            return equation
        self._budget.spend(_resultant_cost(equation, pivot, variable))
        resultant = equation.resultant(pivot, variable)
        return resultant if resultant.is_zero() else self._vanishing_part(resultant)


def polynomial_equation(program: Compiled, budget: Budget) -> list[Any]:
    """Return the coefficients in Z[x] of 1, y, y², ... in a squarefree P with P(x, y) = 0.

    Here y is the series of the program's root, which is exponential if the program is labeled.
    """
    polynomial = _System(program, budget).eliminated()
    scale = math.lcm(*(int(coefficient.q) for coefficient in polynomial.coeffs()))
    rows = [fmpz_poly() for _ in range(polynomial.degrees()[1] + 1)]
    for (i, j, *_), coefficient in polynomial.terms():
        rows[j][int(i)] = (coefficient * scale).p
    return rows
