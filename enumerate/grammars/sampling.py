"""Exactly uniform draws without a table of big integers.

Each count gives way to a float that is at least the exact sum of its terms. A term is then chosen
with exactly its share of that float, and what is left over fails the attempt. The shares cancel,
so every member has the same chance. Nearly no attempt fails.
"""

import math
from array import array
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import accumulate, repeat
from operator import mul
from typing import TYPE_CHECKING, Any

from gmpy2 import fac, mpq

from enumerate.exact.limits import Limit, unlimited
from enumerate.exact.magnitude import logarithm
from enumerate.exact.progress import track
from enumerate.exact.randomness import ExactChoice, bernoulli, uniform_rank
from enumerate.exact.ranking import from_both_ends
from enumerate.grammars import program as kinds
from enumerate.grammars.counting import Tables, repeats_at
from enumerate.grammars.program import Compiled, Program
from enumerate.grammars.ranking import Ranker
from enumerate.grammars.syntax import Expression, Rules
from enumerate.kernels import kernels

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

# The uniform real has 32 bits.
MARGIN = 2.0**-31
_TABLE_LIMIT = Limit("drawing from this grammar", 150_000_000, "terms in all series")
# Larger tables are made in blocks, by Fourier transforms, from this size up.
_DIRECTLY, _NEAR = 4_096, 256
# Parts of a PSET with fewer leaves are chosen by rank, and are counted up to so many in all.
SMALL_PART, _SMALL_TOTAL = 40, 600


class ForDraws(Compiled):
    """With each PSET as a set of small parts, which is GIVEN, and of large ones as if they had
    labels.

    Two of those are seldom equal, and the caller must then draw again.
    """

    def __init__(self, exact: Compiled) -> None:
        self._exact, self.given = exact, list[Expression]()
        super().__init__(exact.rules)

    def _collection(self, own: Expression, part: int) -> int:
        if own.kind != "PSET":
            return super()._collection(own, part)
        builder, terms = self._builder, []
        has_empty = self._exact.has_empty[self._exact.tails[own.parts[0]][0]]
        small = Expression("window", own.parts, 0, SMALL_PART - 1)
        large = builder.make(kinds.WINDOW, part, p=SMALL_PART, q=2**31 - 1)
        for k in range((own.low if own.high is None else own.high) + 1):
            most = None if own.high is None and k == own.low else k
            self.given.append(Expression("PSET", (small,), k, most))
            given = builder.make(kinds.GIVEN, p=len(self.given) - 1, q=not k or has_empty)
            others = builder.between(
                "SET", large, max(own.low - k, 0), own.high and own.high - k, False
            )
            terms.append(builder.make(kinds.PRODUCT, given, others))
        return builder.make(kinds.SUM, *terms)


class Sampler:
    """Of the members of n leaves, each of which has the value `leaf` in the floats."""

    def __init__(self, program: Program, n: int, leaf: float, small: Any = None) -> None:
        _TABLE_LIMIT.check(len(program.operations) * n)
        self._program, self._n, self._leaf, self._small = program, n, leaf, small
        operations, self._rows, self._order = program.operations, dict[int, int](), array("i")
        for i in program.order:
            if operations[i].kind in (kinds.EMIT, kinds.CLOSE):
                self._rows[i] = self._rows[operations[i].parts[0]]
            else:
                self._rows[i] = len(self._order)
                self._order.append(i)
        self._values = array("d", [0]) * (len(self._order) * (n + 1))
        code, parts = array("i"), array("i")
        for i, (start, step) in enumerate(program.progressions()):
            kind, own, p, q = operations[i]
            code.extend((kind, p, q, len(parts), len(parts) + len(own), self._rows[i]))
            code.extend((min(start, n + 1), min(step or n + 2, n + 2)))
            parts.extend(own)
            if kind == kinds.GIVEN:
                self.series(i)[:] = small.bounds(p, n, leaf)
                self._order.remove(i)
        needs_totients = any(o.kind == kinds.REPEAT and o.q == kinds.TOTIENTS for o in operations)
        totients = array("i", range(n + 1 if needs_totients else 1))
        for j in range(1, len(totients)):
            for multiple in range(2 * j, n + 1, j):
                totients[multiple] -= totients[j]
        powers = array("d", accumulate(repeat(leaf, n + 1), mul, initial=1.0))
        self._bounds = kernels.draws.Bounds(code, parts, self._values, powers, totients)
        self._fill()

    def __sizeof__(self) -> int:
        return 8 * (len(self._values) + self._n)

    def series(self, operation: int) -> Any:
        start = self._rows[operation] * (self._n + 1)
        return memoryview(self._values)[start : start + self._n + 1]

    def _fill(self) -> None:
        n, operations, rows = self._n, self._program.operations, self._rows
        if n <= _DIRECTLY:
            self._bounds.fill(self._order, 0, n + 1, n + 1)
            return
        from enumerate.grammars.far_terms import FarTerms

        products = [
            [rows[own] for own in (i, *operations[i].parts)]
            for i in self._order
            if operations[i].kind == kinds.PRODUCT
        ]
        far = FarTerms(self._values, n + 1, products, _NEAR)
        for m in track(range(0, n + 1, _NEAR), "sizes"):
            far.add(m)
            self._bounds.fill(self._order, m, min(m + _NEAR, n + 1), _NEAR)

    def total(self) -> float:
        return self.series(self._program.root)[self._n]

    @cached_property
    def _serves(self) -> bool:
        return self.total() > 1e-90 and sum(self._values) < 1e150

    def log_growth(self) -> float | None:
        """Per leaf, of the largest terms. Three sizes tell it from a power of n."""
        logs = []
        for m in (self._n // 4, self._n // 2, self._n):
            largest = max(max(self.series(i)[m - m // 16 : m + 1]) for i in self._order)
            if not 1e-100 < largest < 1e100:
                return None
            logs.append(math.log(largest))
        return (logs[2] - 2 * logs[1] + logs[0]) / (self._n // 4)

    def streams(self, bits: "Bits", rows: int) -> Any:
        """End to end. None if the floats do not serve."""
        if not self._serves:
            return None
        return kernels.draws.streams(
            self._bounds, bits, self._program.root, self._n, rows, MARGIN, self
        )

    def _terms(self, own: int, m: int) -> Iterator[tuple[int, mpq]]:
        kind, parts, p, q = self._program.operations[own]
        series = list(map(self.series, parts))
        if kind == kinds.SUM:
            yield from ((i, mpq(part[m])) for i, part in enumerate(series))
        elif kind == kinds.PRODUCT:
            yield from ((i, mpq(series[0][i]) * mpq(series[1][m - i])) for i in from_both_ends(m))
        elif kind == kinds.REPEAT:
            for j, weight in repeats_at(m, p, q):
                yield j, int(weight) * mpq(series[0][m // j]) * mpq(self._leaf) ** (m - m // j)
        else:
            factor = m if kind == kinds.POINT else mpq(1, m) if kind == kinds.UNPOINT else mpq(p, q)
            yield 0, factor * mpq(series[0][m])

    def settle(self, bits: "Bits", own: int, m: int, word: int) -> int:
        total = mpq(self.series(own)[m])
        chances = ((choice + 1, term / total, 1) for choice, term in self._terms(own, m))
        return ExactChoice.settled(chances, bits, word, 32) - 1

    def given(self, bits: "Bits", own: int, m: int) -> list[int] | None:
        ranker, state = self._small.state(self._program.operations[own].p, m)
        count = ranker.count(state)
        if not bernoulli(bits, count * mpq(self._leaf) ** m / mpq(self.series(own)[m])):
            return None
        return ranker.unrank(state, uniform_rank(bits, count))[:-1]


class _SmallSets:
    def __init__(self, program: ForDraws) -> None:
        self._sets = program.given
        bodies = {**program.rules.bodies, "": Expression("+", tuple(self._sets))}
        self._program = Compiled(Rules(bodies, False))
        self._tables = cache(lambda n: Tables(self._program, n))
        self._rankers = cache(lambda n: Ranker(self._program, self._tables(n)))
        most = max(
            _SMALL_TOTAL if own.high is None else own.high * SMALL_PART for own in self._sets
        )
        self._largest = max(min(most, _SMALL_TOTAL), SMALL_PART)

    def state(self, which: int, m: int) -> tuple[Ranker, Any]:
        ranker = self._rankers(max(m, self._largest))
        return ranker, ranker.start(self._sets[which], m)

    def bounds(self, which: int, n: int, leaf: float) -> Any:
        """Past the exact ones, Cauchy's bound from exp(X) at a point a tenth further out."""
        own, tables, tails = self._sets[which], self._tables(self._largest), self._program.tails
        counts, parts = (tables.terms[tails[e][0]] for e in (own, own.parts[0]))
        scaled = (count * mpq(leaf) ** m for m, count in enumerate(counts[: n + 1]))
        found = array("d", (max(float(x) * (1 + 2.0**-50), 1e-120) if x else 0 for x in scaled))
        log = (
            sum(float(count * mpq(1.1 * leaf) ** m) for m, count in enumerate(parts[:SMALL_PART]))
            + 1
        )
        last = n if own.high is None else own.high * SMALL_PART
        found.extend(
            (m <= last) * max(math.exp(min(log - m * math.log(1.1), 700)), 1e-120)
            for m in range(len(found), n + 1)
        )
        return found


class Samplers:
    """Those of one program, whose rate of growth is found by tables of rising size."""

    def __init__(self, program: Program, exact: Program) -> None:
        self._program, self._exact, self._leaves = program, exact, dict[int, float]()

    @cached_property
    def _small(self) -> _SmallSets | None:
        program = self._program
        return _SmallSets(program) if isinstance(program, ForDraws) and program.given else None

    def _leaf(self, size: int) -> float:
        """A value that keeps the terms up to eight times this size within the range of floats."""
        if size not in self._leaves:
            if size <= 32:
                tables = unlimited(lambda n: Tables(self._exact, n), 48)
                labeled = self._exact.labeled
                scaled = (
                    (logarithm(abs(own[m])) - labeled * logarithm(fac(m))) / m
                    for own in tables.terms
                    for m in range(36, 49)
                    if own[m]
                )
                leaf = math.exp(-max(scaled, default=0))
            else:
                leaf = self._leaf(size // 8)
                leaf *= math.exp(
                    -(Sampler(self._program, size, leaf, self._small).log_growth() or 0)
                )
            # Few bits make the same value on every platform.
            mantissa, exponent = math.frexp(leaf if self._exact.labeled else min(leaf, 1))
            self._leaves[size] = math.ldexp(round(mantissa * 2**24), exponent - 24)
        return self._leaves[size]

    def of(self, n: int) -> Sampler:
        return Sampler(
            self._program,
            n,
            self._leaf(32 if n <= 256 else 256 if n <= 2048 else 2048),
            self._small,
        )
