"""The test of whether a program is a finite system of polynomial equations between series.

Sums, products, sequences and bounded collections are polynomials in series A(x^j). The system is
finite unless such a substitution lies on a cycle of rules. An unbounded multiset or set of
finitely many unlabeled parts is a rational function. Other unbounded collections are left out.
"""

import math

from enumerate.exact.cache import memoised
from enumerate.grammars import program as kinds
from enumerate.grammars.program import Compiled
from enumerate.grammars.syntax import Expression

# The index of an operation A and a power j, which stand for the series A(x^j).
Series = tuple[int, int]
# A substitution on a cycle makes the powers grow without end, so it soon passes this bound.
_LARGEST_POWER = 1_000
_MOST_SERIES = 10_000


def rational_collections(program: Compiled) -> dict[int, Expression]:
    """Return each unbounded MSET or PSET of finitely many parts, by the operation of its tail."""
    return {
        collection.longer: expression
        for expression, collection in program.collections.items()
        if collection.longer is not None
        and expression.kind in ("MSET", "PSET")
        and program.degrees[program.tails[expression.parts[0]][0]] < math.inf
    }


@memoised
def system_of(program: Compiled) -> tuple[Series, ...]:
    """Return in order the series that the root depends on, or () if they are no such system."""
    rational = rational_collections(program)
    found, waiting = set[Series](), [(program.root, 1)]
    while waiting:
        index, power = series = waiting.pop()
        if series in found:
            continue
        found.add(series)
        operation = program.operations[index]
        parts = operation.parts
        if index in rational:
            parts = tuple(program.collections[rational[index]].exactly)
        elif operation.kind == kinds.REPEAT and operation.weights == kinds.SINGLE:
            power *= operation.power
        elif operation.kind in (kinds.REPEAT, kinds.POINT, kinds.UNPOINT, kinds.WINDOW):
            return ()
        if power > _LARGEST_POWER or len(found) > _MOST_SERIES:
            return ()
        waiting += [(part, power) for part in parts]
    return tuple(sorted(found))
