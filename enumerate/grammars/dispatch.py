"""The choice of how to count a grammar: by its convolutions, or by a derived linear recurrence.

Costs are forecasts in units of roughly a microsecond. They choose a method, and never a result.
A derivation may spend a part of what the convolutions would cost, so a failure adds little.
"""

import math
from itertools import islice

from gmpy2 import mpz

from enumerate.exact.cache import memoised, memoised_table, recall, remember
from enumerate.exact.linear_recurrence import LinearRecurrence
from enumerate.exact.progress import track
from enumerate.grammars import counting
from enumerate.grammars.algebraic import system_of
from enumerate.grammars.budget import Budget, NotDerived
from enumerate.grammars.program import PRODUCT, Compiled

# Convolutions that are this short or this cheap are over before python-flint is imported.
_LEAST_SIZE, _LEAST_COST = 300, 100_000
# The budgets that a derivation may have. They are few, so that failures can be remembered.
_BUDGETS = (50_000, 300_000, 1_000_000)
# A product of two series to n terms costs about n² times this, without and with labels.
_PRODUCT_COST = {False: 0.03, True: 0.2}
# Binary splitting is quicker than taking each step once n passes this many times the order.
_SPLITTING_FROM = 10_000
# The memory is forecast from the growth over this many terms.
_FORECAST_TERMS = 100
# Binary splitting holds about this many numbers as long as the count, for each term of the order.
_NUMBERS_HELD = 8


def recurrence(program: Compiled, units: int = _BUDGETS[-1]) -> LinearRecurrence | None:
    """Return a proven recurrence for the counts, or None if this much work finds none."""
    if not system_of(program):
        return None
    key = (recurrence, program)
    found: LinearRecurrence | None
    found, units_tried = recall(key) or (None, 0)
    if found is None and units > units_tried:
        from enumerate.grammars.differential import recurrence_of_root
        from enumerate.grammars.elimination import polynomial_equation

        budget = Budget(units)
        try:
            equation = polynomial_equation(program, budget)
            found = recurrence_of_root(equation, program.labeled, budget)
        except NotDerived:
            found = None
        remember(key, (found, units))
    return found


def quicker_recurrence(program: Compiled, n: int) -> LinearRecurrence | None:
    """Return the recurrence if deriving and using it should beat the convolutions up to n."""
    if n < _LEAST_SIZE:
        return None
    products = sum(
        operation.kind == PRODUCT and all(program.degrees[i] == math.inf for i in operation.parts)
        for operation in program.operations
    )
    cost = max(products, 1) * _PRODUCT_COST[program.labeled] * n * n
    if cost < _LEAST_COST:
        return None
    found = recurrence(program, max(units for units in _BUDGETS if 2 * units <= cost))
    if found is None or found.start > n or n * sum(map(len, found.polynomials)) > 5 * cost:
        return None
    return found


def _first_numerators(program: Compiled, found: LinearRecurrence) -> list[mpz]:
    """Return the terms of the root that the recurrence starts from, before the divisor."""
    tables = counting.Tables(program, found.start - 1)
    return tables.terms[program.root]


@memoised
def _bits_per_leaf(program: Compiled, found: LinearRecurrence) -> float:
    """Return the growth in the length of the first terms."""
    further = found.terms_after(_first_numerators(program, found))
    bits = max(term.bit_length() for term in islice(further, _FORECAST_TERMS + found.period))
    return int(bits) / (found.start + _FORECAST_TERMS)


def _megabytes_of_term(program: Compiled, found: LinearRecurrence, n: int) -> float:
    """Forecast the size of term n, as the lengths of the terms grow about linearly."""
    # With labels, the factor n! adds about log₂ n bits for each leaf.
    of_labels = math.log2(max(n / _FORECAST_TERMS, 1)) if program.labeled else 0
    return (_bits_per_leaf(program, found) + of_labels) * n / 2**23


def megabytes_of_table(program: Compiled, found: LinearRecurrence, n: int) -> float:
    """Forecast the size of the table to n."""
    return _megabytes_of_term(program, found, n) * n / 2 / found.period


@memoised_table
def table(n: int, program: Compiled) -> list[mpz]:
    """Return the number of members of each size up to n."""
    if (found := quicker_recurrence(program, n)) is None:
        terms = counting.Tables(program, n).terms[program.root]
    else:
        terms = _first_numerators(program, found)
        counting.MEMORY_LIMIT.check(int(megabytes_of_table(program, found, n)))
        sizes = track(range(len(terms), n + 1), "sizes")
        terms = terms + [term for _, term in zip(sizes, found.terms_after(terms))]
    if not program.is_formula:
        return terms
    return [counting.checked_count(program, m, term) for m, term in enumerate(terms)]


@memoised
def far_count(n: int, program: Compiled, found: LinearRecurrence) -> mpz:
    """Return the number of members of size n ≥ `found.start`, without keeping a table."""
    known = _first_numerators(program, found)
    for m, term in enumerate(known):
        counting.checked_count(program, m, term)
    held = _NUMBERS_HELD * found.order // found.period
    counting.MEMORY_LIMIT.check(int(_megabytes_of_term(program, found, n) * held))
    if n < _SPLITTING_FROM * found.order // found.period:
        term = next(islice(found.terms_after(known), n - len(known), None))
    else:
        from enumerate.exact.binary_splitting import far_term

        term = far_term(found, known, n)
    return counting.checked_count(program, n, term)
