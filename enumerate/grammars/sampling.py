"""Exactly uniform sampling by the recursive method, with floats in place of big integers.

Each count is replaced by a floating-point upper bound on the exact sum of its terms. A term is
chosen with probability equal to its exact share of that bound, and the remaining probability
rejects the attempt. The bounds cancel along a derivation, so all members are equally likely.
Rejections are very rare.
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

# The kernel chooses a term by a uniform real, of which it first draws this many bits.
_WORD_BITS = 32
# A choice this close to a boundary between two terms is settled in exact arithmetic.
MARGIN = 2.0 ** (1 - _WORD_BITS)
_TABLE_LIMIT = Limit("drawing from this grammar", 150_000_000, "terms in all series")
# Tables up to this size are filled directly, and larger ones by Fourier transforms.
_DIRECTLY = 4_096
# The length of the shortest block that is transformed.
_NEAR = 256
# The parts of a PSET that have fewer leaves than this are chosen by rank.
SMALL_PART = 40
# Sets of such parts are counted exactly up to this total size, and bounded beyond it.
_SMALL_TOTAL = 600
# These keep the terms, and their products, far from underflow and overflow.
_SMALLEST_TOTAL, _LARGEST_SUM, _SMALLEST_BOUND, _LARGEST_LOG = 1e-90, 1e150, 1e-120, 700
# This factor makes up for rounding a rational number to a float.
_ROUNDED_UP = 1 + 2.0**-50
# Cauchy's bound is taken on a circle whose radius is this multiple of the value of a leaf.
_CAUCHY_RATIO = 1.1
# The first guess at the rate of growth comes from the exact counts at these sizes.
_EXACT_SIZES = range(36, 49)
# The value of a leaf is rounded to this many bits, so that it is the same on every platform.
_LEAF_BITS = 24


class SamplingProgram(Compiled):
    """A program without negative terms, in which each PSET is split into small and large parts.

    The set of small parts is a GIVEN series, listed in `given`. The large parts are drawn
    independently, as if they had labels. Two of them are seldom equal, and the caller must then
    draw again.
    """

    def __init__(self, exact: Compiled) -> None:
        self._exact, self.given = exact, list[Expression]()
        super().__init__(exact.rules)

    def _collection(self, collection: Expression, part: int) -> int:
        """Compile a collection, summing a PSET over its number k of small parts."""
        if collection.kind != "PSET":
            return super()._collection(collection, part)
        builder, terms = self._builder, []
        has_empty = self._exact.has_empty[self._exact.tails[collection.parts[0]][0]]
        small = Expression("window", collection.parts, 0, SMALL_PART - 1)
        large = builder.make(kinds.WINDOW, part, low=SMALL_PART)
        for k in range((collection.low if collection.high is None else collection.high) + 1):
            most = None if collection.high is None and k == collection.low else k
            self.given.append(Expression("PSET", (small,), k, most))
            given = builder.make(
                kinds.GIVEN, source=len(self.given) - 1, has_empty=not k or has_empty
            )
            others = builder.between(
                "SET",
                large,
                max(collection.low - k, 0),
                collection.high and collection.high - k,
                False,
            )
            terms.append(builder.make(kinds.PRODUCT, given, others))
        return builder.make(kinds.SUM, *terms)


class Sampler:
    """The table of bounds from which the members with n leaves are drawn.

    Term m of each series is scaled by `leaf`^m, to keep it within the range of floats. `small`
    supplies the GIVEN series, if the program has any.
    """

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
            operation = operations[i]
            # Each operation has eight integers: its opcode, two arguments, the range of its parts,
            # its row of values, and the start and the step of its sizes.
            code.extend((operation.kind, *operation.kernel_arguments()))
            code.extend((len(parts), len(parts) + len(operation.parts), self._rows[i]))
            code.extend((min(start, n + 1), min(step or n + 2, n + 2)))
            parts.extend(operation.parts)
            if operation.kind == kinds.GIVEN:
                self.series(i)[:] = small.bounds(operation.source, n, leaf)
                self._order.remove(i)
        needs_totients = any(operation.weights == kinds.TOTIENTS for operation in operations)
        totients = array("i", range(n + 1 if needs_totients else 1))
        for j in range(1, len(totients)):
            for multiple in range(2 * j, n + 1, j):
                totients[multiple] -= totients[j]
        powers = array("d", accumulate(repeat(leaf, n + 1), mul, initial=1.0))
        kernels.draws.check_opcodes(kinds)
        self._bounds = kernels.draws.Bounds(code, parts, self._values, powers, totients)
        self._fill()

    def __sizeof__(self) -> int:
        return 8 * (len(self._values) + self._n)

    def series(self, operation: int) -> Any:
        """Return a writable view of an operation's bounds at the sizes 0 to n."""
        start = self._rows[operation] * (self._n + 1)
        return memoryview(self._values)[start : start + self._n + 1]

    def _fill(self) -> None:
        """Compute the bounds of every operation, in order of size."""
        n, operations, rows = self._n, self._program.operations, self._rows
        if n <= _DIRECTLY:
            self._bounds.fill(self._order, 0, n + 1, n + 1)
            return
        from enumerate.grammars.far_terms import FarTerms

        products = [
            [rows[index] for index in (i, *operations[i].parts)]
            for i in self._order
            if operations[i].kind == kinds.PRODUCT
        ]
        far = FarTerms(self._values, n + 1, products, _NEAR)
        for m in track(range(0, n + 1, _NEAR), "sizes"):
            far.add(m)
            self._bounds.fill(self._order, m, min(m + _NEAR, n + 1), _NEAR)

    def total(self) -> float:
        """Return the scaled upper bound on the number of members with n leaves."""
        return self.series(self._program.root)[self._n]

    @cached_property
    def _is_in_range(self) -> bool:
        """Whether the bounds are safely far from underflow and overflow."""
        return self.total() > _SMALLEST_TOTAL and sum(self._values) < _LARGEST_SUM

    def log_growth(self) -> float | None:
        """Estimate the logarithm of the growth per leaf of the largest terms.

        Three sizes are compared, so that a power of n cancels. The result is None if the terms are
        too small or too large to be trusted.
        """
        logs = []
        for m in (self._n // 4, self._n // 2, self._n):
            largest = max(max(self.series(i)[m - m // 16 : m + 1]) for i in self._order)
            if not 1e-100 < largest < 1e100:
                return None
            logs.append(math.log(largest))
        return (logs[2] - 2 * logs[1] + logs[0]) / (self._n // 4)

    def streams(self, bits: "Bits", rows: int) -> Any:
        """Draw `rows` members and concatenate their streams; return None if floats cannot serve."""
        if not self._is_in_range:
            return None
        return kernels.draws.streams(
            self._bounds, bits, self._program.root, self._n, rows, MARGIN, self
        )

    def _terms(self, index: int, m: int) -> Iterator[tuple[int, mpq]]:
        """Yield each choice that an operation has at size m, with its exact weight."""
        operation = self._program.operations[index]
        kind, series = operation.kind, list(map(self.series, operation.parts))
        if kind == kinds.SUM:
            yield from ((i, mpq(part[m])) for i, part in enumerate(series))
        elif kind == kinds.PRODUCT:
            yield from ((i, mpq(series[0][i]) * mpq(series[1][m - i])) for i in from_both_ends(m))
        elif kind == kinds.REPEAT:
            for j, weight in repeats_at(m, operation.power, operation.weights):
                yield j, int(weight) * mpq(series[0][m // j]) * mpq(self._leaf) ** (m - m // j)
        elif kind == kinds.POINT:
            yield 0, m * mpq(series[0][m])
        elif kind == kinds.UNPOINT:
            yield 0, mpq(series[0][m]) / m
        elif kind in (kinds.SCALE, kinds.COPIES):
            yield 0, mpq(operation.numerator, operation.denominator) * mpq(series[0][m])
        else:
            raise ValueError(f"an operation with the opcode {kind} has no terms to choose from")

    def settle(self, bits: "Bits", index: int, m: int, word: int) -> int:
        """Make exactly a choice that was too close for the kernel, or return −1 to reject.

        `word` holds the bits of the uniform real that the kernel has already drawn.
        """
        total = mpq(self.series(index)[m])
        shares = ((choice + 1, term / total, 1) for choice, term in self._terms(index, m))
        return ExactChoice.settled(shares, bits, word, _WORD_BITS) - 1

    def given(self, bits: "Bits", index: int, m: int) -> list[int] | None:
        """Draw the stream of a GIVEN set of size m for the kernel, or return None to reject."""
        ranker, state = self._small.state(self._program.operations[index].source, m)
        count = ranker.count(state)
        if not bernoulli(bits, count * mpq(self._leaf) ** m / mpq(self.series(index)[m])):
            return None
        return ranker.unrank(state, uniform_rank(bits, count))[:-1]


class _SmallSets:
    """The exact counts and ranks of the sets of small parts, which the program leaves GIVEN."""

    def __init__(self, program: SamplingProgram) -> None:
        self._sets = program.given
        bodies = {**program.rules.bodies, "": Expression("+", tuple(self._sets))}
        self._program = Compiled(Rules(bodies, False))
        self._tables = cache(lambda n: Tables(self._program, n))
        self._rankers = cache(lambda n: Ranker(self._program, self._tables(n)))
        most = max(
            _SMALL_TOTAL if collection.high is None else collection.high * SMALL_PART
            for collection in self._sets
        )
        self._largest = max(min(most, _SMALL_TOTAL), SMALL_PART)

    def state(self, source: int, m: int) -> tuple[Ranker, Any]:
        """Return a ranker, and its state for the members of size m of a GIVEN series."""
        ranker = self._rankers(max(m, self._largest))
        return ranker, ranker.start(self._sets[source], m)

    def bounds(self, source: int, n: int, leaf: float) -> Any:
        """Return upper bounds on the counts of a GIVEN series up to size n, times leaf^size.

        Beyond the exact counts they are Cauchy's bounds for exp(X), where X counts the small parts.
        """
        collection, tails = self._sets[source], self._program.tails
        terms = self._tables(self._largest).terms
        counts, parts = terms[tails[collection][0]], terms[tails[collection.parts[0]][0]]
        scaled = (count * mpq(leaf) ** m for m, count in enumerate(counts[: n + 1]))
        bounds = array(
            "d", (max(float(x) * _ROUNDED_UP, _SMALLEST_BOUND) if x else 0 for x in scaled)
        )
        radius = mpq(_CAUCHY_RATIO * leaf)
        log_maximum = (
            sum(float(count * radius**m) for m, count in enumerate(parts[:SMALL_PART])) + 1
        )
        last = n if collection.high is None else collection.high * SMALL_PART
        for m in range(len(bounds), n + 1):
            log = min(log_maximum - m * math.log(_CAUCHY_RATIO), _LARGEST_LOG)
            bounds.append(max(math.exp(log), _SMALLEST_BOUND) if m <= last else 0)
        return bounds


class Samplers:
    """The samplers of one program, which share an estimate of its rate of growth.

    The estimate starts from exact counts, and is refined by floating-point tables of rising size.
    """

    def __init__(self, program: Program, exact: Program) -> None:
        self._program, self._exact, self._leaves = program, exact, dict[int, float]()

    @cached_property
    def _small(self) -> _SmallSets | None:
        program = self._program
        return (
            _SmallSets(program) if isinstance(program, SamplingProgram) and program.given else None
        )

    def _leaf(self, size: int) -> float:
        """Return a scale per leaf that keeps the terms in range up to eight times `size`."""
        if size not in self._leaves:
            if size <= 32:
                tables = unlimited(lambda n: Tables(self._exact, n), _EXACT_SIZES[-1])
                labeled = self._exact.labeled
                scaled = (
                    (logarithm(abs(series[m])) - (logarithm(fac(m)) if labeled else 0)) / m
                    for series in tables.terms
                    for m in _EXACT_SIZES
                    if series[m]
                )
                leaf = math.exp(-max(scaled, default=0))
            else:
                leaf = self._leaf(size // 8)
                growth = Sampler(self._program, size, leaf, self._small).log_growth()
                leaf *= math.exp(-(growth or 0))
            mantissa, exponent = math.frexp(leaf if self._exact.labeled else min(leaf, 1))
            self._leaves[size] = math.ldexp(round(mantissa * 2**_LEAF_BITS), exponent - _LEAF_BITS)
        return self._leaves[size]

    def of(self, n: int) -> Sampler:
        """Return a sampler of the members with n leaves."""
        trial_size = next((size for size in (32, 256) if n <= 8 * size), 2048)
        return Sampler(self._program, n, self._leaf(trial_size), self._small)
