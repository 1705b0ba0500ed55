"""The classes that some rules count, rank and draw. A subclass says how a member is written."""

import warnings
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit, Limited, LimitError
from enumerate.exact.magnitude import Estimate
from enumerate.exact.randomness import shuffled
from enumerate.families.by_value.strategies import Ranking, graded
from enumerate.families.combinatorial_class import CombinatorialClass, Counting
from enumerate.grammars import counting
from enumerate.grammars.estimates import IrregularGrowth, asymptotic_law, estimate
from enumerate.grammars.program import Compiled
from enumerate.grammars.ranking import Ranker
from enumerate.grammars.sampling import ForDraws, Sampler, Samplers
from enumerate.grammars.sizes import sizes_of
from enumerate.grammars.syntax import parse
from enumerate.laws.law import Law
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, ints

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits

# A stream, and the labels of its leaves in turn.
Derived = tuple[Sequence[int], Sequence[int]]
_QUICKLY_COUNTED = 3_000
# Where the exact count is allowed, the tables of a law stay this many times shorter than n, so
# that a failed attempt adds little to the cost of that count.
_SHORTER = 4
# An estimate with a greater relative error gives hardly a digit.
_LARGEST_ERROR = 0.01


@memoised
def compiled(text: str, labeled: bool | None) -> Compiled:
    return Compiled(parse(text, labeled))


@memoised
def _ranker(program: Compiled, n: int, mark: int | None) -> Ranker:
    return Ranker(
        program, counting.Tables(program, n) if mark is None else counting.marked(program, n, mark)
    )


@memoised
def _samplers(program: Compiled) -> Samplers:
    return Samplers(ForDraws(program), program)


@memoised
def _sampler(program: Compiled, n: int) -> Sampler:
    return _samplers(program).of(n)


def law_of_mark(program: Compiled, mark: int) -> Law:
    counts = partial(counting.counts_by_mark, program=program, mark=mark)
    moments = partial(counting.moments, program=program, mark=mark)
    return Law(
        counts, 250 if program.labeled else 400, moments, 1_500 if program.labeled else 3_000
    )


class ByRules(CombinatorialClass):
    largest_ranked = 1_500
    largest_drawn = 1_000_000
    # How many of the leaves the rules do not build.
    held = 0
    has_sets = False

    def __init__(self, name: str, labeled: bool) -> None:
        self.name, limit = name, Limit(f"counting {name}", 5_000 if labeled else 30_000)
        self.counting = Counting(
            Limited(lambda n: self._table(n)[n], limit, 1),
            Limited(self._table, limit, 1),
            self._growth,
        )

    @cached_property
    @abstractmethod
    def counted(self) -> Compiled: ...

    def ranking_by(self, statistic: Statistic) -> Ranking:
        return graded(self.law_of(statistic).largest)

    def built_by(self, n: int, statistic: Statistic | None = None) -> tuple[Compiled, int | None]:
        """The rules that build the members, and their mark for the statistic."""
        return self.counted, None

    @abstractmethod
    def block_of(
        self, n: int, stream: Sequence[int], labels: Sequence[int], rows: int
    ) -> Block: ...

    def _table(self, n: int) -> tuple[mpz, ...]:
        table = counting.table(n, self.counted)
        return (mpz(0), mpz(1), *table[1:n]) if self.held else table

    def is_empty(self, n: int) -> bool:
        """Return whether the rules, or a quick count, prove that no member has n leaves."""
        if sizes_of(self.counted).excludes(self._built(n)):
            return True
        return n <= _QUICKLY_COUNTED and self.counting.count.limit.allows(n) and not self.count(n)

    def _growth(self, n: int, digits: int) -> Estimate:
        """Return the logarithm of the count from a checked law, or else from the exact count."""
        can_count = self.counting.count.limit.allows(n)
        if can_count and n < 2 * EXACT_UP_TO:
            return Estimate(gmpy2.log(mpfr(self.count(n))))
        size, found = self._built(n), None
        largest = max(n // _SHORTER, EXACT_UP_TO) if can_count else size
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
        form = symbolic.of_logarithm(fit.coefficients(), fit.halves, fit.labeled, terms)
        return form.subs(symbolic.n, symbolic.n - self.held)

    def _built(self, n: int) -> int:
        return max(n - self.held, 1)

    def unranked(
        self,
        n: int,
        ranks: Sequence[mpz],
        statistic: Statistic | None = None,
        values: Sequence[int] = (),
    ) -> Block:
        """Given a statistic, each rank is among the members with its value."""
        program, mark = self.built_by(n, statistic)
        ranker, root = _ranker(program, self._built(n), mark), program.rules.bodies[program.name]
        stream, labels = list[int](), list[int]()
        for rank, value in zip_longest(ranks, values, fillvalue=0):
            own = ranker.member(root, self._built(n), value, rank)
            stream += own[0]
            labels += own[1]
        return self.block_of(n, stream, labels, len(ranks))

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
            attempts = (sampler.streams(bits, at_once) for _ in range(100))
            own = next((own for own in attempts if not (own and self.repeats_a_part(n, own))), None)
            if own is None:
                return self.drawn_irregularly(n, bits, rows)
            stream += own
            labels += shuffled(bits, range(1, size + 1)) if program.labeled else ()
        return self.block_of(n, stream, labels, rows)

    def repeats_a_part(self, n: int, stream: Sequence[int]) -> bool:
        """Whether some PSET does."""
        return False

    def drawn_irregularly(self, n: int, bits: "Bits", rows: int) -> Block:
        Limit(f"sampling {self.name}, whose growth is irregular,", self.largest_ranked).check(n)
        return self.drawn_by_rank(n, bits, rows)
