"""The base of the classes that the rules of a grammar count, rank and draw.

The algorithms are in `enumerate.grammars`. They encode a member as a stream: the integers that its
derivation emits, in order. A subclass supplies the rules and turns streams into trees.
"""

import warnings
from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit, Limited, LimitError
from enumerate.exact.linear_recurrence import LinearRecurrence, delayed, with_earliest_start
from enumerate.exact.magnitude import Estimate
from enumerate.exact.randomness import shuffled
from enumerate.families.by_value.strategies import Ranking, graded
from enumerate.families.combinatorial_class import CombinatorialClass, Counting
from enumerate.grammars import counting, dispatch
from enumerate.grammars.algebraic import system_of
from enumerate.grammars.estimates import IrregularGrowth, asymptotic_law, estimate
from enumerate.grammars.program import Compiled
from enumerate.grammars.ranking import Ranker
from enumerate.grammars.sampling import Sampler, Samplers, SamplingProgram
from enumerate.grammars.sizes import sizes_of
from enumerate.grammars.syntax import parse
from enumerate.laws.law import Law
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, ints

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits

# A member's stream, and the labels of its leaves in order.
Derived = tuple[Sequence[int], Sequence[int]]
# Up to this n, emptiness is decided by an exact count.
_QUICKLY_COUNTED = 3_000
# Where the exact count is allowed, the tables of a law stay this many times shorter than n, so
# that a failed attempt adds little to the cost of that count.
_TABLE_SHORTENING = 4
# An estimate with a greater relative error gives hardly a digit.
_LARGEST_ERROR = 0.01
# The greatest n, without and with labels: for the convolutions, for a table by a recurrence, and
# for one count by a recurrence.
_LARGEST_CONVOLVED = {False: 30_000, True: 5_000}
_LARGEST_TABLE = {False: 50_000, True: 20_000}
_LARGEST_COUNT = {False: 1_000_000, True: 100_000}
# A recurrence of a higher order than this has a lower limit for one count.
_LARGEST_FULL_ORDER = 12
# One count comes from a table of up to this size, which serves later calls too.
_MEGABYTES_TABLED = 200
# An approximation comes from the exact count if its recurrence reads at most this much in all.
_MEGABYTES_QUICKLY_READ = 300
# After this many draws that each repeat a part of a PSET, members are drawn by rank instead.
_MAX_ATTEMPTS = 100


@memoised
def compiled(text: str, labeled: bool | None) -> Compiled:
    """Parse and compile the text of a grammar."""
    return Compiled(parse(text, labeled))


@memoised
def _ranker(program: Compiled, n: int, mark: int | None) -> Ranker:
    if mark is None:
        return Ranker(program, counting.Tables(program, n))
    return Ranker(program, counting.marked(program, n, mark))


@memoised
def _samplers(program: Compiled) -> Samplers:
    return Samplers(SamplingProgram(program), program)


@memoised
def _sampler(program: Compiled, n: int) -> Sampler:
    return _samplers(program).of(n)


def law_of_mark(program: Compiled, mark: int) -> Law:
    """Return the exact law of the number of times that a mark occurs in a member."""
    counts = partial(counting.counts_by_mark, program=program, mark=mark)
    moments = partial(counting.moments, program=program, mark=mark)
    largest, largest_for_moments = (250, 1_500) if program.labeled else (400, 3_000)
    return Law(counts, largest, moments, largest_for_moments)


class ByRules(CombinatorialClass):
    """A combinatorial class that a grammar defines."""

    largest_ranked = 1_500
    largest_drawn = 1_000_000
    # The number of leaves that the rules do not build, such as one that serves as the root.
    held = 0
    # Whether the rules use PSET, whose parts must be distinct.
    has_sets = False

    def __init__(self, name: str, labeled: bool) -> None:
        self.name = name
        self._has_labels = labeled
        self._convolution_limit = Limit(f"counting {name}", _LARGEST_CONVOLVED[labeled])

    @cached_property
    def counting(self) -> Counting:  # type: ignore[override]
        """The counts, whose limits are higher if the generating function is algebraic."""
        count_limit = table_limit = self._convolution_limit
        # Rules that are too large to compile are refused when they are used.
        with suppress(LimitError):
            if system_of(self.counted):
                count_limit = count_limit._replace(size=_LARGEST_COUNT[self._has_labels])
                table_limit = table_limit._replace(size=_LARGEST_TABLE[self._has_labels])
        return Counting(
            Limited(self._count, count_limit, 1), Limited(self._table, table_limit, 1), self._growth
        )

    @cached_property
    @abstractmethod
    def counted(self) -> Compiled:
        """The rules that count the members."""

    def ranking_by(self, statistic: Statistic) -> Ranking:
        return graded(self.law_of(statistic).largest)

    def built_by(self, n: int, statistic: Statistic | None = None) -> tuple[Compiled, int | None]:
        """Return the rules that build the members, and their mark for the statistic, if any."""
        return self.counted, None

    @abstractmethod
    def block_of(self, n: int, stream: Sequence[int], labels: Sequence[int], rows: int) -> Block:
        """Return the block of the `rows` members that these streams and labels encode."""

    def _table(self, n: int) -> tuple[mpz, ...]:
        self._check_recurrence_reaches(n)
        table = dispatch.table(n, self.counted)
        return (mpz(0), mpz(1), *table[1:n]) if self.held else table

    def _count(self, n: int) -> mpz:
        program, size = self.counted, self._built(n)
        found = dispatch.quicker_recurrence(program, size)
        if found is None:
            return self._table(n)[n]
        # Only a table checks that every term of a formula is a count.
        if n <= self._convolution_limit.size and (
            program.is_formula
            or dispatch.megabytes_of_table(program, found, n) <= _MEGABYTES_TABLED
        ):
            return self._table(n)[n]
        self._check_recurrence_reaches(n)
        return dispatch.far_count(size, program, found)

    def _check_recurrence_reaches(self, n: int) -> None:
        """Refuse an n beyond the convolutions if the recurrence is out of reach, or too long."""
        limit = self._convolution_limit._replace(always=True)
        if n <= limit.size or not system_of(self.counted):
            return
        if (found := dispatch.recurrence(self.counted)) is None:
            limit._replace(advice="Their recurrence is too large to derive.").check(n)
        elif (order := found.order // found.period) > _LARGEST_FULL_ORDER:
            size = _LARGEST_COUNT[self._has_labels] * _LARGEST_FULL_ORDER**2 // order**2
            advice = f"Their recurrence has the order {found.order}."
            limit._replace(size=max(size, limit.size), advice=advice).check(n)

    def recurrence(self) -> LinearRecurrence | None:
        if (found := dispatch.recurrence(self.counted)) is None:
            return None
        found = delayed(found, self.held)
        return with_earliest_start(found, self._table(found.start))

    def is_quick_to_count(self, n: int) -> bool:
        if super().is_quick_to_count(n):
            return True
        if n > self._convolution_limit.size:
            return False
        found = dispatch.quicker_recurrence(self.counted, n)
        if found is None:
            return False
        megabytes = dispatch.megabytes_of_table(self.counted, found, n)
        return megabytes * found.order / found.period <= _MEGABYTES_QUICKLY_READ

    def is_empty(self, n: int) -> bool:
        """Return whether the rules, or a quick count, prove that no member has n leaves."""
        if sizes_of(self.counted).excludes(self._built(n)):
            return True
        return n <= _QUICKLY_COUNTED and self.counting.count.limit.allows(n) and not self.count(n)

    def _growth(self, n: int, digits: int) -> Estimate:
        """Return the logarithm of the count from a checked law, or else from the exact count."""
        can_count = self._convolution_limit.allows(n)
        if can_count and n < 2 * EXACT_UP_TO:
            return Estimate(gmpy2.log(mpfr(self.count(n))))
        size, found = self._built(n), None
        largest = max(n // _TABLE_SHORTENING, EXACT_UP_TO) if can_count else size
        try:
            found = estimate(self.counted, size, digits, largest)
            if found.error < 10.0 ** -(digits + 2):
                return found
            cause = "the law of these counts gives too few digits at this size"
        except IrregularGrowth as error:
            cause = str(error)
        try:
            count = self.count(n)
        except LimitError as refusal:
            if found is not None and found.error < _LARGEST_ERROR:
                return found
            raise LimitError(f"{cause}, so the exact count is needed; but {refusal}") from None
        warnings.warn(f"{cause}, so the exact count is used", stacklevel=2)
        return Estimate(gmpy2.log(mpfr(count)))

    def forms(self) -> "Forms":
        from sympy import Tuple

        from enumerate.asymptotics.symbolic import Forms
        from enumerate.grammars.equations import equations

        return Forms(None, Tuple(*equations(self.counted.rules, self.counted.marks)))

    def asymptotic(self, n: int, terms: int) -> Any:
        from enumerate.asymptotics import symbolic

        if sizes_of(self.counted).excludes_class(n - self.held):
            return 0 * symbolic.n
        if (fit := asymptotic_law(self.counted, n - self.held)) is None:
            return None
        form = symbolic.form_from_log_fit(fit.coefficients(), fit.halves, fit.labeled, terms)
        return form.subs(symbolic.n, symbolic.n - self.held)

    def _built(self, n: int) -> int:
        """Return how many of the n leaves the rules build."""
        return max(n - self.held, 1)

    def unranked(
        self,
        n: int,
        ranks: Sequence[mpz],
        statistic: Statistic | None = None,
        values: Sequence[int] = (),
    ) -> Block:
        """Return the members with these ranks, each within its value of `statistic` if given."""
        program, mark = self.built_by(n, statistic)
        ranker, root = _ranker(program, self._built(n), mark), program.rules.bodies[program.name]
        stream, labels = list[int](), list[int]()
        for rank, value in zip_longest(ranks, values, fillvalue=0):
            member_stream, member_labels = ranker.member(root, self._built(n), value, rank)
            stream += member_stream
            labels += member_labels
        return self.block_of(n, stream, labels, len(ranks))

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        if not Ranker.can_list(start, rows):
            return super().listed(n, start, rows)
        program, size = self.built_by(n)[0], self._built(n)
        ranker = _ranker(program, size, None)
        root = ranker.start(program.rules.bodies[program.name], size)
        stream, labels = ranker.listed(root, start, rows, size if program.labeled else 0)
        return self.block_of_listed(n, stream, labels, rows)

    def block_of_listed(
        self, n: int, stream: Sequence[int], labels: Sequence[int], rows: int
    ) -> Block:
        """Return what `block_of` does, for streams whose unordered parts are sorted by rank."""
        return self.block_of(n, stream, labels, rows)

    def rank(self, n: int, accepted: Derived, statistic: Statistic | None = None) -> mpz:
        program, mark = self.built_by(n, statistic)
        return _ranker(program, self._built(n), mark).rank_of(
            program.rules.bodies[program.name], *accepted
        )

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        program, size = self.built_by(n)[0], self._built(n)
        sampler, stream, labels = _sampler(program, size), ints(()), list[int]()
        if not sampler.total():
            raise self.emptiness(n)
        at_once = 1 if program.labeled or self.has_sets else rows
        for _ in range(0, rows, at_once):
            attempts = (sampler.streams(bits, at_once) for _ in range(_MAX_ATTEMPTS))
            for drawn in attempts:
                if not (drawn and self.repeats_a_part(n, drawn)):
                    break
            else:
                drawn = None
            if drawn is None:
                return self.drawn_irregularly(n, bits, rows)
            stream += drawn
            if program.labeled:
                labels += shuffled(bits, range(1, size + 1))
        return self.block_of(n, stream, labels, rows)

    def repeats_a_part(self, n: int, stream: Sequence[int]) -> bool:
        """Tell whether some PSET in a stream has the same part twice."""
        return False

    def drawn_irregularly(self, n: int, bits: "Bits", rows: int) -> Block:
        """Draw by rank, for a grammar on which the fast sampler has failed."""
        Limit(f"sampling {self.name}, whose growth is irregular,", self.largest_ranked).check(n)
        return self.drawn_by_rank(n, bits, rows)
