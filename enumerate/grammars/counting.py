"""Exact counting by the recursive method: all the series of a program grow one size at a time.

Products are online convolutions. To count by the value of a mark, each term is a polynomial in the
mark's variable u, packed into one integer by Kronecker substitution.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from math import isqrt
from typing import NamedTuple

from gmpy2 import divexact, fac, mpq, mpz

from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import Limit
from enumerate.exact.online import Convolution
from enumerate.exact.progress import track
from enumerate.exact.series import signed_digits, signed_pack
from enumerate.grammars import program as kinds
from enumerate.grammars.program import Builder, Operation, Program, totient

MEMORY_LIMIT = Limit("counting this grammar", 1_200, "megabytes of tables", always=True)

# The tables' memory is forecast at each of the first sizes, and then once in this many sizes.
_CHECK_INTERVAL = 16
# This differs from the index of every mark, and from the −1 of a ONE without a mark.
_UNMARKED = -2
# A member has fewer than 2^64 marks, so it has fewer than 2^128 pairs of them.
_BITS_FOR_PAIRS = 128


class Marking(NamedTuple):
    """The packing of a polynomial in the variable u of one mark, as its value at u = 2^width.

    With `moments`, u is 1 + 2^width and three coefficients are kept: the count, Σ X and Σ C(X, 2),
    where X is the number of marks in a member. A `width` of 0 means that no mark is tracked.
    """

    mark: int = _UNMARKED
    width: int = 0
    moments: bool = False

    def digits(self, value: mpz) -> list[mpz]:
        """Unpack a term into the coefficients of its polynomial, which may be negative."""
        if not self.width:
            return [value]
        count = 3 if self.moments else value.bit_length() // self.width + 1
        return signed_digits(value, self.width, count)

    def reduced(self, value: mpz) -> mpz:
        """Drop all but the first three coefficients of a term."""
        half = mpz(1) << (3 * self.width - 1)
        return ((value + half) & (2 * half - 1)) - half

    def stretched(self, value: mpz, j: int) -> mpz:
        """Substitute u^j for u in a term."""
        if not self.width or j == 1:
            return value
        digits = self.digits(value)
        if self.moments:
            count, total, pairs = digits
            # C(jX, 2) = C(j, 2)·X + j²·C(X, 2).
            pairs = j * (j - 1) // 2 * total + j * j * pairs
            return count + ((j * total + (pairs << self.width)) << self.width)
        return signed_pack(digits, j * self.width)


@lru_cache(maxsize=4)
def _divisors(m: int) -> list[int]:
    small = [j for j in range(1, isqrt(m) + 1) if m % j == 0]
    return sorted({*small, *(m // j for j in small)})


def repeats_at(m: int, first: int, weights: int) -> list[tuple[int, int]]:
    """Return each j ≥ `first` that contributes to term m of a REPEAT, with its weight."""
    if weights == kinds.SINGLE:
        return [(first, 1)] if m % first == 0 else []
    sign = -1 if weights == kinds.SIGNS else 1
    return [
        (j, totient(j) if weights == kinds.TOTIENTS else sign ** (j - 1))
        for j in _divisors(m)
        if j >= first
    ]


def checked_count(program: Program, m: int, numerator: mpz) -> mpz:
    """Divide term m of the root by the program's divisor, and check that it is a count."""
    if m and (numerator < 0 or numerator % program.divisor):
        raise ValueError(
            f"the last rule counts no set: at size {m} it gives {mpq(numerator, program.divisor)}"
        )
    return numerator // program.divisor


class Tables:
    """The exact terms `terms[operation][m]` of a program, for every size m up to n.

    In a labeled program the terms are the counts themselves, not divided by m!.
    """

    def __init__(self, program: Program, n: int, marking: Marking | None = None) -> None:
        self._program, self._n, self.marking = program, n, marking or Marking()
        self.terms: list[list[mpz]] = [[] for _ in program.operations]
        steps = []
        for i in program.order:
            if program.operations[i].kind in (kinds.EMIT, kinds.CLOSE):
                self.terms[i] = self.terms[program.operations[i].parts[0]]
            else:
                steps.append(i)
        terms = [(self.terms[i].append, self._term(program.operations[i], i)) for i in steps]
        if self.marking.moments:
            terms = [(append, partial(self._reduced, term)) for append, term in terms]
        for m in track(range(n + 1), "sizes"):
            for append, term in terms:
                append(term(m))
            if m < _CHECK_INTERVAL or m % _CHECK_INTERVAL == 0:
                self._check_memory(steps, m)

    def _check_memory(self, steps: list[int], m: int) -> None:
        """Raise a LimitError if the terms up to size m show that the tables will be too large."""
        # Two terms are measured, as every other one may be 0.
        bits = sum(
            self.terms[i][-1].bit_length() + self.terms[i][-2:][0].bit_length() for i in steps
        )
        growth = min(self._n // (m + 1), 4)
        # A megabyte has 2^23 bits, and the mean term has a quarter of the bits of the last two.
        MEMORY_LIMIT.check((bits * self._n * growth) >> 25)

    def _reduced(self, term: Callable[[int], mpz], m: int) -> mpz:
        return self.marking.reduced(term(m))

    def _term(self, operation: Operation, index: int) -> Callable[[int], mpz]:
        """Return the function that computes term m of an operation from the earlier terms."""
        kind, marking, zero = operation.kind, self.marking, mpz(0)
        parts = [self.terms[part] for part in operation.parts]
        if kind in (kinds.ONE, kinds.LEAF):
            size, value = int(kind == kinds.LEAF), mpz(1)
            if kind == kinds.ONE and operation.mark == marking.mark:
                value = (value << marking.width) + int(marking.moments)
            return lambda m: value if m == size else zero
        if kind == kinds.SUM:
            return lambda m: sum([part[m] for part in parts], zero)
        if kind == kinds.PRODUCT:
            return self._product(*sorted(operation.parts, key=self._program.degrees.__getitem__))
        [part] = parts
        if kind == kinds.REPEAT:
            return self._repeat(part, operation, self._program.has_empty[index])
        if kind == kinds.POINT:
            return lambda m: m * part[m]
        if kind == kinds.UNPOINT:
            return lambda m: divexact(part[m], m) if m else zero
        if kind == kinds.WINDOW:
            low, high = operation.low, operation.high
            return lambda m: part[m] if low <= m <= high else zero
        if kind in (kinds.SCALE, kinds.COPIES):
            numerator, denominator = operation.numerator, operation.denominator
            return lambda m: divexact(numerator * part[m], denominator)
        raise ValueError(f"cannot count an operation with the opcode {kind}")

    def _repeat(
        self, part: list[mpz], operation: Operation, has_empty: bool
    ) -> Callable[[int], mpz]:
        """Return the function that computes term m of Σ weight(j)·part(x^j)."""
        power, weights = operation.power, operation.weights
        stretched, zero = self.marking.stretched, mpz(0)

        def labeled_term(m: int) -> mpz:
            if m % power or not (m or has_empty):
                return zero
            return stretched(part[m // power], power) * (fac(m) // fac(m // power))

        def unlabeled_term(m: int) -> mpz:
            if not m and not has_empty:
                return zero
            repeats = repeats_at(m, power, weights)
            return sum([weight * stretched(part[m // j], j) for j, weight in repeats], zero)

        return labeled_term if self._program.labeled else unlabeled_term

    def _product(self, first: int, second: int) -> Callable[[int], mpz]:
        """Return the function that computes term m of the product of two operations."""
        f, g, program = self.terms[first], self.terms[second], self._program
        middle = Convolution(f, g, self._n, program.labeled, program.degrees[first]).middle
        # The convolution leaves out the pairs in which one factor has no leaves.
        ends = [
            (a, b) for a, b, index in ((f, g, first), (g, f, second)) if program.has_empty[index]
        ]

        def term(m: int) -> mpz:
            if not m:
                return f[0] * g[0] if len(ends) == 2 else mpz(0)
            return sum([a[0] * b[m] for a, b in ends], middle(m))

        return term

    def of_family(self, m: int) -> list[mpz]:
        """Return the coefficients of the family's term m, after checking that they are counts."""
        digits = self.marking.digits(self.terms[self._program.root][m])
        return [checked_count(self._program, m, digit) for digit in digits]

    def width(self) -> int:
        """Return a number of bits that holds any of the terms with its sign."""
        return max(term.bit_length() for series in self.terms for term in series) + 2


@memoised_table
def table(n: int, program: Program) -> list[mpz]:
    """Return the number of members of each size up to n."""
    tables = Tables(program, n)
    return [tables.of_family(m)[0] for m in range(n + 1)]


def marked(program: Program, n: int, mark: int) -> Tables:
    """Return the tables up to size n in which each term is a polynomial in one mark."""
    # A difference can be small where its terms with one value are not.
    return Tables(
        program, n, Marking(mark, Tables(program, n).width() + program.divisor.bit_length())
    )


@memoised
def counts_by_mark(n: int, program: Program, mark: int) -> Sequence[mpz]:
    """Return the number of members of size n with each value of a mark."""
    return tuple(marked(program, n, mark).of_family(n))


def moments(n: int, program: Program, mark: int) -> tuple[mpq, mpq]:
    """Return the mean and the variance of a mark over the members of size n."""
    tables = Tables(program, n, Marking(mark, Tables(program, n).width() + _BITS_FOR_PAIRS, True))
    count, total, pairs = tables.of_family(n)
    mean = mpq(total, count)
    return mean, mpq(2 * pairs + total, count) - mean * mean


@memoised
def nested_multisets(n: int) -> list[list[mpz]]:
    """Return the counts of nonempty multisets of multisets ... of leaves, at each depth up to n."""
    builder = Builder()
    depths = [builder.leaf]
    for _ in range(n):
        depths.append(builder.at_least("MSET", depths[-1], 1, False))
    tables = Tables(Program(builder, depths[-1], False), n)
    return [tables.terms[depth] for depth in depths]
