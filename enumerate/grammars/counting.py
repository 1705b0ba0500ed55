"""The exact terms of all the series of a program, found together, one size at a time."""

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

_MEMORY_LIMIT = Limit("counting this grammar", 1_200, "megabytes of tables", always=True)


class Marking(NamedTuple):
    """A count as a polynomial in the u of one mark, at u = 2^width.

    For `moments`, u is 1 + 2^width, and three terms are kept: the count, Σ X and Σ C(X, 2).
    """

    mark: int = -2
    width: int = 0
    moments: bool = False

    def digits(self, value: mpz) -> list[mpz]:
        if not self.width:
            return [value]
        return signed_digits(
            value, self.width, 3 if self.moments else value.bit_length() // self.width + 1
        )

    def reduced(self, value: mpz) -> mpz:
        half = mpz(1) << 3 * self.width - 1
        return (value + half & 2 * half - 1) - half

    def stretched(self, value: mpz, j: int) -> mpz:
        """With u^j in the place of u."""
        if not self.width or j == 1:
            return value
        digits = self.digits(value)
        if self.moments:
            count, total, pairs = digits
            return count + (
                j * total + (j * (j - 1) // 2 * total + j * j * pairs << self.width) << self.width
            )
        return signed_pack(digits, j * self.width)


@lru_cache(maxsize=4)
def _divisors(m: int) -> list[int]:
    small = [j for j in range(1, isqrt(m) + 1) if m % j == 0]
    return sorted({*small, *(m // j for j in small)})


def repeats_at(m: int, first: int, weights: int) -> list[tuple[int, int]]:
    """Each j that adds to term m of a REPEAT, with its weight."""
    if weights == kinds.SINGLE:
        return [(first, 1)] * (m % first == 0)
    sign = -1 if weights == kinds.SIGNS else 1
    return [
        (j, totient(j) if weights == kinds.TOTIENTS else sign ** (j - 1))
        for j in _divisors(m)
        if j >= first
    ]


class Tables:
    """`terms[operation][m]`, for m up to n. With labels they are counts, and not over m!."""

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
            if m < 16 or m & 15 == 0:
                bits = sum(
                    self.terms[i][-1].bit_length() + self.terms[i][-2:][0].bit_length()
                    for i in steps
                )
                # About what the tables will hold, if their terms go on growing.
                _MEMORY_LIMIT.check(bits * n * min(n // (m + 1), 4) >> 25)

    def _reduced(self, term: Callable[[int], mpz], m: int) -> mpz:
        return self.marking.reduced(term(m))

    def _term(self, operation: Operation, own: int) -> Callable[[int], mpz]:
        (kind, numbers, p, q), marking, zero = operation, self.marking, mpz(0)
        parts = [self.terms[part] for part in numbers]
        if kind in (kinds.ONE, kinds.LEAF):
            is_marked = kind == kinds.ONE and p == marking.mark
            value = (mpz(1) << marking.width) + marking.moments if is_marked else mpz(1)
            return lambda m: value if m == (kind == kinds.LEAF) else zero
        if kind == kinds.SUM:
            return lambda m: sum([part[m] for part in parts], zero)
        if kind == kinds.PRODUCT:
            return self._product(*sorted(numbers, key=self._program.degrees.__getitem__))
        [part] = parts
        if kind == kinds.REPEAT and self._program.labeled:
            return lambda m: (
                zero if m % p else marking.stretched(part[m // p], p) * (fac(m) // fac(m // p))
            )
        if kind == kinds.REPEAT:
            has_empty = self._program.has_empty[own]
            return lambda m: sum(
                [
                    w * marking.stretched(part[m // j], j)
                    for j, w in repeats_at(m, p, q)
                    if m or has_empty
                ],
                zero,
            )
        return {
            kinds.POINT: lambda m: m * part[m],
            kinds.UNPOINT: lambda m: divexact(part[m], m) if m else zero,
            kinds.WINDOW: lambda m: part[m] if p <= m <= q else zero,
        }.get(kind, lambda m: divexact(p * part[m], q))

    def _product(self, first: int, second: int) -> Callable[[int], mpz]:
        f, g, program = self.terms[first], self.terms[second], self._program
        middle = Convolution(f, g, self._n, program.labeled, program.degrees[first]).middle
        ends = [(a, b) for a, b, own in ((f, g, first), (g, f, second)) if program.has_empty[own]]

        def term(m: int) -> mpz:
            if not m:
                return f[0] * g[0] if len(ends) == 2 else mpz(0)
            return sum([a[0] * b[m] for a, b in ends], middle(m))

        return term

    def of_family(self, m: int) -> list[mpz]:
        """The digits of its term."""
        digits = self.marking.digits(self.terms[self._program.root][m])
        divisor = self._program.divisor
        for digit in digits if m else ():
            if digit < 0 or digit % divisor:
                raise ValueError(
                    f"the last rule counts no set: at size {m} it gives {mpq(digit, divisor)}"
                )
        return [digit // divisor for digit in digits]

    def width(self) -> int:
        """Enough for any term."""
        return max(term.bit_length() for own in self.terms for term in own) + 2


@memoised_table
def table(n: int, program: Program) -> list[mpz]:
    tables = Tables(program, n)
    return [tables.of_family(m)[0] for m in range(n + 1)]


def marked(program: Program, n: int, mark: int) -> Tables:
    # A difference can be small where its terms with one value are not.
    return Tables(
        program, n, Marking(mark, Tables(program, n).width() + program.divisor.bit_length())
    )


@memoised
def counts_by_mark(n: int, program: Program, mark: int) -> Sequence[mpz]:
    return tuple(marked(program, n, mark).of_family(n))


def moments(n: int, program: Program, mark: int) -> tuple[mpq, mpq]:
    # A member has fewer than 2^64 marks.
    tables = Tables(program, n, Marking(mark, Tables(program, n).width() + 128, True))
    count, total, pairs = tables.of_family(n)
    mean = mpq(total, count)
    return mean, mpq(2 * pairs + total, count) - mean * mean


@memoised
def nested_multisets(n: int) -> list[list[mpz]]:
    """For each depth up to n, the series of the nonempty multisets of multisets ... of leaves."""
    builder = Builder()
    depths = [builder.leaf]
    for _ in range(n):
        depths.append(builder.at_least("MSET", depths[-1], 1, False))
    return list(map(Tables(Program(builder, depths[-1], False), n).terms.__getitem__, depths))
