"""The order of a grammar's members, of all of them or of those with one value of a mark.

docs/grammars.md states it. A state is an expression, how far into it we are, and the leaves and
the value that are left.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch, Decomposition, Multiset
from enumerate.exact.ranking import digit_of_split, from_both_ends, split_by
from enumerate.exact.recursion import Call, run_without_recursion
from enumerate.grammars.counting import Tables
from enumerate.grammars.necklaces import Necklaces
from enumerate.grammars.program import Compiled
from enumerate.grammars.syntax import COLLECTIONS, Expression

# In the place of how far we are: one part of a collection, and some parts of one size.
_PART, _GROUP = -1, -2
_MOST_KEPT = 300


class _Split(NamedTuple):
    """A note that the next `size` labels are parted, `first` of them going first."""

    first: int
    digit: mpz
    holds_least: bool


class _Ranked(NamedTuple):
    size: int
    value: int
    rank: mpz
    labels: list[int]


class Ranker(Decomposition):
    def __init__(self, program: Compiled, tables: Tables) -> None:
        super().__init__()
        self._program = program
        self._labeled = program.labeled
        self._is_marked = tables.marking.width > 0
        self._mark = program.marks[tables.marking.mark] if self._is_marked else None
        self._digits = cache(lambda operation, m: tables.marking.digits(tables.terms[operation][m]))
        self._n = len(tables.terms[0])
        self._columns: dict[Any, list[mpz]] = {}
        self._bodies = cache(self._body)
        self._necklaces = cache(
            lambda own: Necklaces(tables.terms[program.tails[own.parts[0]][0]], own.low, own.high)
        )

    def __sizeof__(self) -> int:
        """A guess at what its tables will grow to."""
        return 100 * self._n**2

    def _body(self, own: Expression) -> Expression:
        """A window is only ever the part of a collection, which minds its sizes."""
        while own.kind in ("rule", "window"):
            own = own.parts[0] if own.parts else self._program.rules.bodies[own.name]
        return own

    def start(self, own: Expression, m: int, v: int = 0) -> tuple[Any, ...]:
        own = self._bodies(own)
        return (own, 0, m, v, m) if own.kind in ("MSET", "PSET") else (own, 0, m, v)

    def _term(self, operation: int, m: int, v: int) -> mpz:
        digits = self._digits(operation, m)
        return digits[v] if v < len(digits) else mpz(0)

    def known(self, state: tuple[Any, ...]) -> mpz | None:
        own, at, m, v = state[:4]
        if at == _GROUP:
            return None
        if at == _PART:
            return self._term(self._program.tails[own.parts[0]][0], m, v)
        if len(state) == 5 and state[4] < m:
            return self._capped(*state)
        if not at or own.kind == "*":
            return self._term(self._program.tails[own][at], m, v)
        exactly, longer = self._program.collections[own]
        operations = exactly[max(own.low - at, 0) : None if own.high is None else own.high - at + 1]
        operations += [] if longer is None else [longer]
        return sum((self._term(i, m, v) for i in operations), mpz(0))

    def _capped(self, own: Expression, at: int, m: int, v: int, cap: int) -> mpz:
        """The multisets whose parts have at most `cap` leaves: from none up, or from all down.

        Either way this recurses at most about √(2m) deep.
        """
        if cap < 0 or (own.high is not None and (own.high - at) * cap < m):
            return mpz(m == v == 0 and at >= own.low)
        falls = cap * cap > 2 * m
        if (column := self._columns.get(key := (own, at, m, v, falls))) is None:
            first = self.count((own, at, m, v, m)) if falls else mpz(0)
            column = self._columns[key] = [first]
        while len(column) <= (place := m - cap if falls else cap + 1):
            size, total = m + 1 - len(column) if falls else len(column) - 1, 0
            for _, _, (group, rest) in self._with_largest(own, at, m, v, size):
                if ways := self.count(group):
                    total += ways * self.known(rest)
            column.append(column[-1] - total if falls else column[-1] + total)
        return column[place]

    def _values(self, operation: int, m: int, most: int) -> Iterable[int]:
        return (v for v, count in enumerate(self._digits(operation, m)[: most + 1]) if count)

    def _after(self, own: Expression, at: int, parts: int) -> int:
        """Past its least, a collection without a most need not count its parts."""
        return at + parts if own.high is not None else min(at + parts, max(own.low, 1))

    def _with_largest(
        self, own: Expression, at: int, m: int, v: int, size: int
    ) -> Iterator[Branch]:
        most = min(m // size if size else 10**9, 10**9 if own.high is None else own.high - at)
        for times in range(1, most + 1 if size or own.high is not None else 0):
            left = m - times * size
            for value in range(v + 1):
                group = self._group(own, size, value, times, value)
                yield (
                    (size, times, value),
                    1,
                    (
                        group,
                        (own, self._after(own, at, times), left, v - value, min(size - 1, left)),
                    ),
                )

    def _group(self, own: Expression, size: int, value: int, times: int, cap: int) -> Any:
        if self._is_marked:
            return own, _GROUP, size, value, times, min(cap, value)
        return Multiset((own, _PART, size, 0), times, own.kind == "PSET")

    def _in_group(
        self, own: Expression, size: int, v: int, times: int, cap: int
    ) -> Iterator[Branch]:
        """Parts of one size go by their values, as a multiset goes by sizes."""
        if not times and not v:
            yield None, 1, ()
        for value in reversed(list(self._values(self._program.tails[own.parts[0]][0], size, cap))):
            for same in range(
                1, min(times, v // value if value else times) + 1 if value * times >= v else 0
            ):
                rest = self._group(own, size, v - same * value, times - same, value - 1)
                yield (
                    (value, same),
                    1,
                    (Multiset((own, _PART, size, value), same, own.kind == "PSET"), rest),
                )

    def _splits(self, first: int, degree: float, m: int, v: int) -> Iterator[tuple[int, int]]:
        for size in from_both_ends(
            m, int(max(m - degree, 0)), int(min(self._program.degrees[first], m))
        ):
            for value in self._values(first, size, v):
                yield size, value

    def _factors(self, own: Expression, at: int, m: int, v: int) -> tuple[Any, ...]:
        return (own, at, m, v) if at < len(own.parts) - 1 else self.start(own.parts[at], m, v)

    def branches(self, state: tuple[Any, ...]) -> Iterable[Branch]:
        own, at, m, v = state[:4]
        kind = own.kind
        if at == _GROUP:
            return self._in_group(own, *state[2:])
        if at == _PART or kind == "copies":
            return ((None, own.low if kind == "copies" else 1, (self.start(own.parts[0], m, v),)),)
        if kind == "+":
            return ((i, 1, (self.start(part, m, v),)) for i, part in enumerate(own.parts))
        if kind == "*":
            return self._of_product(own, at, m, v)
        return self._of_collection(state) if kind in COLLECTIONS else ((None, 1, ()),)

    def _of_product(self, own: Expression, at: int, m: int, v: int) -> Iterator[Branch]:
        tails, first = self._program.tails, own.parts[at]
        for size, value in self._splits(
            tails[first][0], self._program.degrees[tails[own][at + 1]], m, v
        ):
            parts = self.start(first, size, value), self._factors(own, at + 1, m - size, v - value)
            yield (size, value), comb(m, size) if self._labeled else 1, parts

    def _of_collection(self, state: tuple[Any, ...]) -> Iterator[Branch]:
        own, at, m, v = state[:4]
        if m == v == 0 and at >= own.low:
            yield None, 1, ()
        if at == own.high:
            return
        part = self._program.tails[own.parts[0]][0]
        if len(state) == 5:
            for size in range(min(state[4], int(min(self._program.degrees[part], m))), -1, -1):
                if any(self._digits(part, size)):
                    yield from self._with_largest(own, at, m, v, size)
            return
        is_first = own.kind == "CYC" and not at
        splits = self._splits(part, 0 if at + 1 == own.high else m, m, v)
        if is_necklace := is_first and not self._labeled:
            splits = ((size, 0) for size in range(m, m // 2, -1))
        for size, value in splits:
            holds_least = is_first or own.kind == "SET"
            ways = comb(m - holds_least, size - holds_least) if self._labeled else 1
            rest = own, self._after(own, at, 1), m - size, v - value
            yield (size, value), ways, ((own, _PART, size, value), rest)
        if is_necklace:
            yield "necklace", self._necklaces(own).count(m), ()

    def notes(self, state: tuple[Any, ...], key: Any, digit: mpz) -> Iterable[Any]:
        own, at = state[:2]
        if at < 0:
            return (1,) * (at == _PART)
        if own.kind in ("+", "copies"):
            return (int(digit) if key is None else key,)
        if key is None:
            return (0,) * (own.kind in COLLECTIONS) + (None,) * (
                self._labeled and own.kind in ("Z", "1", *COLLECTIONS)
            )
        if key == "necklace":
            letters = self._necklaces(own).unrank(state[2], digit)
            return [*(x for m, r in letters for x in self.unrank((own, _PART, m, 0), r)), 0]
        holds_least = own.kind == "SET" or (own.kind == "CYC" and not at)
        return (_Split(key[0], digit, holds_least),) * self._labeled

    def is_small(self, state: tuple[Any, ...]) -> bool:
        return state[2] < 12 and self.count(state) <= _MOST_KEPT

    def member(self, own: Expression, n: int, value: int, rank: mpz) -> tuple[list[int], list[int]]:
        """Its stream, and the labels of its leaves in turn."""
        notes = self.unrank(self.start(own, n, value), rank)
        if not self._labeled:
            return notes, []
        stream, labels, pending = [], [], [list(range(1, n + 1))]
        for note in notes:
            if note is None:
                labels += pending.pop()
            elif type(note) is _Split:
                pending += split_by(pending.pop(), *note)[::-1]
            else:
                stream.append(note)
        return stream, labels

    def rank_of(self, own: Expression, stream: Iterable[int], labels: Iterable[int] = ()) -> mpz:
        """Among the members of its size and value."""
        return run_without_recursion(self._read(own, iter(stream), iter(labels))).rank

    def _read(self, own: Expression, stream: Iterator[int], labels: Iterator[int]) -> Call:
        own = self._bodies(own)
        kind = own.kind
        if kind in ("Z", "1"):
            is_leaf = kind == "Z"
            return _Ranked(
                int(is_leaf),
                int(own.name == self._mark),
                mpz(0),
                [next(labels)] if is_leaf and self._labeled else [],
            )
        if kind in ("+", "copies"):
            choice = next(stream)
            part = yield self._read(own.parts[choice if kind == "+" else 0], stream, labels)
            key, digit = (choice, 0) if kind == "+" else (None, choice)
            return part._replace(rank=self.rank((own, 0, *part[:2]), key, digit, [part.rank]))
        parts: list[_Ranked] = []
        while len(parts) < len(own.parts) if kind == "*" else next(stream):
            parts.append((yield self._read(own.parts[len(parts) * (kind == "*")], stream, labels)))
        if kind in ("MSET", "PSET"):
            return self._of_multiset(own, sorted(parts, reverse=True))
        if kind == "SET":
            parts.sort(key=lambda part: part.labels[0])
        elif kind == "CYC":
            first = min(parts, key=lambda part: part.labels[0]) if self._labeled else max(parts)
            m, turn = sum(part.size for part in parts), parts.index(first)
            if not self._labeled and 2 * first.size <= m:
                digit = self._necklaces(own).rank([(part.size, part.rank) for part in parts])
                return _Ranked(m, 0, self.rank((own, 0, m, 0), "necklace", digit), [])
            parts = parts[turn:] + parts[:turn]
        return self._of_sequence(own, parts)

    def _of_sequence(self, own: Expression, parts: list[_Ranked]) -> _Ranked:
        rest = parts.pop() if own.kind == "*" else _Ranked(0, 0, mpz(0), [])
        for i, part in reversed(list(enumerate(parts))):
            m = part.size + rest.size
            v = part.value + rest.value
            union = sorted(part.labels + rest.labels)
            holds_least = own.kind == "SET" or (own.kind == "CYC" and not i)
            digit = (
                digit_of_split(part.labels, rest.labels, union, holds_least) if self._labeled else 0
            )
            state = own, i if own.kind == "*" else self._after(own, 0, i), m, v
            rest = _Ranked(m, v, self.rank(state, part[:2], digit, [part.rank, rest.rank]), union)
        return rest

    def _of_multiset(self, own: Expression, parts: Sequence[_Ranked]) -> _Ranked:
        groups = [list(same) for _, same in groupby(parts, lambda part: part.size)]
        m, v, rank, left = 0, 0, mpz(0), len(parts)
        for i, group in reversed(list(enumerate(groups))):
            size, value = group[0].size, sum(part.value for part in group)
            m, v, left = m + size * len(group), v + value, left - len(group)
            state = (
                own,
                self._after(own, 0, left),
                m,
                v,
                min(groups[i - 1][0].size - 1, m) if i else m,
            )
            rank = self.rank(
                state, (size, len(group), value), 0, [self._of_group(own, group), rank]
            )
        return _Ranked(m, v, rank, [])

    def _of_group(self, own: Expression, group: Sequence[_Ranked]) -> Any:
        if not self._is_marked:
            return [part.rank for part in group]
        bunches = [list(same) for _, same in groupby(group, lambda part: part.value)]
        v, times, rank = 0, 0, mpz(0)
        for i, bunch in reversed(list(enumerate(bunches))):
            v, times = v + bunch[0].value * len(bunch), times + len(bunch)
            state = self._group(
                own, group[0].size, v, times, bunches[i - 1][0].value - 1 if i else v
            )
            rank = self.rank(
                state, (bunch[0].value, len(bunch)), 0, [[part.rank for part in bunch], rank]
            )
        return rank
