"""Ranking and unranking of a grammar's members, or of those with one value of a mark.

This is the recursive method, in the order that docs/grammars.md states. A state of the
decomposition is a tuple (expression, position, m, v). The position counts the factors or parts that
have been passed, m is the number of leaves that remain, and v is the remaining value of the mark.
The state of an MSET or a PSET has a fifth entry, the cap on the size of its remaining parts.

Three positions are special. `_PART` stands for one part of a collection, and `_END` for the end of
a listed necklace. The state (expression, `_GROUP`, size, v, times, cap) stands for `times` parts of
one size, whose values add up to v and are at most `cap`.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch, Multiset
from enumerate.exact.listing import Fixed, Instruction, Listable
from enumerate.exact.ranking import from_both_ends, rank_split, unrank_split
from enumerate.exact.recursion import Call, run_without_recursion
from enumerate.grammars.counting import Tables
from enumerate.grammars.necklaces import Necklaces
from enumerate.grammars.program import Compiled
from enumerate.grammars.syntax import COLLECTIONS, Expression
from enumerate.kernels import kernels

# The special positions of a state.
_PART, _GROUP, _END = -1, -2, -3
# The notes of a state are cached if its size is below the first and its count within the second.
_CACHED_SIZES, _MOST_CACHED = 12, 300


class _Split(NamedTuple):
    """A note that divides the current labels in two, with `first` of them in the first group.

    `digit` is the rank of the division. With `holds_least`, the first group has the least label.
    """

    first: int
    digit: mpz
    holds_least: bool


class _Ranked(NamedTuple):
    """A member that has been read, with its rank among those of its size and value."""

    size: int
    value: int
    rank: mpz
    labels: list[int]


class Ranker(Listable):
    """The bijection between ranks and the members of a program, up to the size of `tables`."""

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
            lambda expression: Necklaces(
                tables.terms[program.tails[expression.parts[0]][0]], expression.low, expression.high
            )
        )

    def __sizeof__(self) -> int:
        """Estimate the bytes to which the cached counts will grow."""
        return 100 * self._n**2

    def _body(self, expression: Expression) -> Expression:
        """Return the expression behind any rule names and windows.

        A window can be skipped because it is always the part of a collection, whose own counts
        restrict the sizes.
        """
        while expression.kind in ("rule", "window"):
            expression = (
                expression.parts[0]
                if expression.parts
                else self._program.rules.bodies[expression.name]
            )
        return expression

    def start(self, expression: Expression, m: int, v: int = 0) -> tuple[Any, ...]:
        """Return the state of all the members of an expression with m leaves and the value v."""
        expression = self._bodies(expression)
        return (
            (expression, 0, m, v, m)
            if expression.kind in ("MSET", "PSET")
            else (expression, 0, m, v)
        )

    def _term(self, operation: int, m: int, v: int) -> mpz:
        """Return the number of members of an operation with m leaves and the value v."""
        digits = self._digits(operation, m)
        return digits[v] if v < len(digits) else mpz(0)

    def known(self, state: tuple[Any, ...]) -> mpz | None:
        """Return the count of a state from the tables, or None if its branches must be summed."""
        expression, position, m, v = state[:4]
        if position == _GROUP:
            return None
        if position == _PART:
            return self._term(self._program.tails[expression.parts[0]][0], m, v)
        if len(state) == 5 and state[4] < m:
            return self._count_capped(*state)
        if not position or expression.kind == "*":
            return self._term(self._program.tails[expression][position], m, v)
        exactly, longer = self._program.collections[expression]
        end = None if expression.high is None else expression.high - position + 1
        operations = exactly[max(expression.low - position, 0) : end]
        if longer is not None:
            operations.append(longer)
        return sum((self._term(i, m, v) for i in operations), mpz(0))

    def _count_capped(self, expression: Expression, position: int, m: int, v: int, cap: int) -> mpz:
        """Count the multisets whose parts have at most `cap` leaves.

        The counts are accumulated from the least cap upwards or from the greatest downwards,
        whichever keeps the recursion within about √(2m) levels.
        """
        if cap < 0 or (expression.high is not None and (expression.high - position) * cap < m):
            return mpz(m == v == 0 and position >= expression.low)
        from_top = cap * cap > 2 * m
        if (column := self._columns.get(key := (expression, position, m, v, from_top))) is None:
            first = self.count((expression, position, m, v, m)) if from_top else mpz(0)
            column = self._columns[key] = [first]
        while len(column) <= (place := m - cap if from_top else cap + 1):
            size, total = m + 1 - len(column) if from_top else len(column) - 1, 0
            for _, _, (group, rest) in self._with_largest(expression, position, m, v, size):
                if ways := self.count(group):
                    total += ways * self.known(rest)
            column.append(column[-1] - total if from_top else column[-1] + total)
        return column[place]

    def _values(self, operation: int, m: int, most: int) -> Iterable[int]:
        """Yield the values up to `most` that an operation's members with m leaves take."""
        return (v for v, count in enumerate(self._digits(operation, m)[: most + 1]) if count)

    def _position_after(self, expression: Expression, position: int, parts: int) -> int:
        """Return the position in a collection after `parts` more parts.

        Without an upper bound, all the positions past the lower bound are equivalent.
        """
        return (
            position + parts
            if expression.high is not None
            else min(position + parts, max(expression.low, 1))
        )

    def _with_largest(
        self, expression: Expression, position: int, m: int, v: int, size: int
    ) -> Iterator[Branch]:
        """Yield the branches of a multiset whose largest parts have exactly `size` leaves."""
        if expression.high is None:
            most = m // size if size else 0
        else:
            room = expression.high - position
            most = min(m // size, room) if size else room
        for times in range(1, most + 1):
            left, after = m - times * size, self._position_after(expression, position, times)
            for value in range(v + 1):
                group = self._group_state(expression, size, value, times, value)
                rest = expression, after, left, v - value, min(size - 1, left)
                yield (size, times, value), 1, (group, rest)

    def _group_state(
        self, expression: Expression, size: int, value: int, times: int, cap: int
    ) -> Any:
        """Return the state of `times` parts of one size whose values add up to `value`."""
        if self._is_marked:
            return expression, _GROUP, size, value, times, min(cap, value)
        return Multiset((expression, _PART, size, 0), times, expression.kind == "PSET")

    def _group_branches(
        self, expression: Expression, size: int, v: int, times: int, cap: int
    ) -> Iterator[Branch]:
        """Yield the branches of a group of parts of one size, by their greatest value."""
        if not times and not v:
            yield None, 1, ()
        part, distinct = self._program.tails[expression.parts[0]][0], expression.kind == "PSET"
        for value in reversed(list(self._values(part, size, cap))):
            if value * times < v:
                continue
            most = min(times, v // value) if value else times
            for same in range(1, most + 1):
                greatest = Multiset((expression, _PART, size, value), same, distinct)
                rest = self._group_state(
                    expression, size, v - same * value, times - same, value - 1
                )
                yield (value, same), 1, (greatest, rest)

    def _splits(self, first: int, degree: float, m: int, v: int) -> Iterator[tuple[int, int]]:
        """Yield each size and value of `first` that leaves at most `degree` of the m leaves."""
        least, most = int(max(m - degree, 0)), int(min(self._program.degrees[first], m))
        for size in from_both_ends(m, least, most):
            for value in self._values(first, size, v):
                yield size, value

    def _factors_from(
        self, expression: Expression, position: int, m: int, v: int
    ) -> tuple[Any, ...]:
        """Return the state of the factors of a product from `position` on."""
        return (
            (expression, position, m, v)
            if position < len(expression.parts) - 1
            else self.start(expression.parts[position], m, v)
        )

    def branches(self, state: tuple[Any, ...]) -> Iterable[Branch]:
        """Return the branches of a state, in the order of their ranks."""
        expression, position, m, v = state[:4]
        kind = expression.kind
        if position == _GROUP:
            return self._group_branches(expression, *state[2:])
        if position == _END:
            return ((None, 1, ()),)
        if position == _PART or kind == "copies":
            copies = expression.low if kind == "copies" else 1
            return ((None, copies, (self.start(expression.parts[0], m, v),)),)
        if kind == "+":
            return ((i, 1, (self.start(part, m, v),)) for i, part in enumerate(expression.parts))
        if kind == "*":
            return self._product_branches(expression, position, m, v)
        if kind in COLLECTIONS:
            return self._collection_branches(state)
        if kind in ("Z", "1"):
            return ((None, 1, ()),)
        raise ValueError(f"cannot rank an expression of the kind {kind!r}")

    def _product_branches(
        self, expression: Expression, position: int, m: int, v: int
    ) -> Iterator[Branch]:
        """Yield a branch for each size and value of the next factor of a product."""
        tails, first = self._program.tails, expression.parts[position]
        for size, value in self._splits(
            tails[first][0], self._program.degrees[tails[expression][position + 1]], m, v
        ):
            parts = (
                self.start(first, size, value),
                self._factors_from(expression, position + 1, m - size, v - value),
            )
            yield (size, value), comb(m, size) if self._labeled else 1, parts

    def _collection_branches(self, state: tuple[Any, ...]) -> Iterator[Branch]:
        """Yield a branch for the end of a collection, and for each choice of its next parts."""
        expression, position, m, v = state[:4]
        if m == v == 0 and position >= expression.low:
            yield None, 1, ()
        if position == expression.high:
            return
        part = self._program.tails[expression.parts[0]][0]
        if len(state) == 5:
            for size in range(min(state[4], int(min(self._program.degrees[part], m))), -1, -1):
                if any(self._digits(part, size)):
                    yield from self._with_largest(expression, position, m, v, size)
            return
        is_first = expression.kind == "CYC" and not position
        splits = self._splits(part, 0 if position + 1 == expression.high else m, m, v)
        if is_necklace := is_first and not self._labeled:
            # A part with more than half of the leaves breaks every symmetry, and goes first.
            splits = ((size, 0) for size in range(m, m // 2, -1))
        for size, value in splits:
            holds_least = is_first or expression.kind == "SET"
            ways = comb(m - holds_least, size - holds_least) if self._labeled else 1
            rest = expression, self._position_after(expression, position, 1), m - size, v - value
            yield (size, value), ways, ((expression, _PART, size, value), rest)
        if is_necklace:
            yield "necklace", self._necklaces(expression).count(m), ()

    def notes(self, state: tuple[Any, ...], key: Any, digit: mpz) -> Iterable[Any]:
        """Return what one step adds to the stream, and what it does with the labels.

        An integer belongs to the stream. With labels, a `_Split` divides the current group of
        labels, and None gives that group, which has at most one label, to the leaves.
        """
        expression, position = state[:2]
        if position < 0:
            return {_PART: (1,), _GROUP: (), _END: (0,)}[position]
        if expression.kind in ("+", "copies"):
            return (int(digit) if key is None else key,)
        if key is None:
            if expression.kind in COLLECTIONS:
                return (0, None) if self._labeled else (0,)
            return (None,) if self._labeled and expression.kind in ("Z", "1") else ()
        if key == "necklace":
            letters = self._necklaces(expression).unrank(state[2], digit)
            return [*(x for m, r in letters for x in self.unrank((expression, _PART, m, 0), r)), 0]
        holds_least = expression.kind == "SET" or (expression.kind == "CYC" and not position)
        return (_Split(key[0], digit, holds_least),) if self._labeled else ()

    def instruction(self, state: Any, key: Any, parts: Sequence[Any]) -> Instruction | None:
        """Translate the notes of a branch for the kernel that lists members."""
        if key == "necklace":
            return None
        kernel, kind = kernels.unranking, state[0].kind if state[1] >= 0 else None
        if kind == "copies":
            return Instruction((), parts, kernel.DIGIT)
        if kind == "Z":
            return Instruction((), parts, kernel.LEAF)
        notes = [note for note in self.notes(state, key, mpz(0)) if note is not None]
        if notes and type(split := notes[0]) is _Split:
            action = kernel.SPLIT_WITH_LEAST if split.holds_least else kernel.SPLIT
            return Instruction((), parts, action, split.first)
        return Instruction(notes, parts)

    def digit_instructions(self, state: Any, key: Any, digits: range) -> Iterator[Instruction]:
        """Yield the parts of each necklace, followed by the end of the cycle."""
        expression, _, m, _ = state
        end = Fixed((expression, _END, 0, 0), 0)
        for letters in self._necklaces(expression).listed(m, digits):
            parts = [Fixed((expression, _PART, size, 0), int(rank)) for size, rank in letters]
            yield Instruction(parts=(*parts, end))

    def is_small(self, state: tuple[Any, ...]) -> bool:
        """Return whether a state has few enough members for their notes to be cached."""
        return state[2] < _CACHED_SIZES and self.count(state) <= _MOST_CACHED

    def member(
        self, expression: Expression, n: int, value: int, rank: mpz
    ) -> tuple[list[int], list[int]]:
        """Return the stream of the member with a given rank, and its leaves' labels in order."""
        notes = self.unrank(self.start(expression, n, value), rank)
        if not self._labeled:
            return notes, []
        stream, labels, pending = [], [], [list(range(1, n + 1))]
        for note in notes:
            if note is None:
                labels += pending.pop()
            elif type(note) is _Split:
                pending += unrank_split(pending.pop(), *note)[::-1]
            else:
                stream.append(note)
        return stream, labels

    def rank_of(
        self, expression: Expression, stream: Iterable[int], labels: Iterable[int] = ()
    ) -> mpz:
        """Return the rank of a member among those of its size and value."""
        return run_without_recursion(self._read(expression, iter(stream), iter(labels))).rank

    def _read(self, expression: Expression, stream: Iterator[int], labels: Iterator[int]) -> Call:
        """Consume one member of an expression from the stream, and return it as a `_Ranked`."""
        expression = self._bodies(expression)
        kind = expression.kind
        if kind in ("Z", "1"):
            is_leaf = kind == "Z"
            return _Ranked(
                int(is_leaf),
                int(expression.name == self._mark),
                mpz(0),
                [next(labels)] if is_leaf and self._labeled else [],
            )
        if kind in ("+", "copies"):
            choice = next(stream)
            part = yield self._read(expression.parts[choice if kind == "+" else 0], stream, labels)
            key, digit = (choice, 0) if kind == "+" else (None, choice)
            return part._replace(
                rank=self.rank((expression, 0, *part[:2]), key, digit, [part.rank])
            )
        parts: list[_Ranked] = []
        if kind == "*":
            for factor in expression.parts:
                parts.append((yield self._read(factor, stream, labels)))
        else:
            while next(stream):
                parts.append((yield self._read(expression.parts[0], stream, labels)))
        if kind in ("MSET", "PSET"):
            return self._rank_multiset(expression, sorted(parts, reverse=True))
        if kind == "SET":
            parts.sort(key=lambda part: part.labels[0])
        elif kind == "CYC":
            first = min(parts, key=lambda part: part.labels[0]) if self._labeled else max(parts)
            m, turn = sum(part.size for part in parts), parts.index(first)
            if not self._labeled and 2 * first.size <= m:
                digit = self._necklaces(expression).rank([(part.size, part.rank) for part in parts])
                return _Ranked(m, 0, self.rank((expression, 0, m, 0), "necklace", digit), [])
            parts = parts[turn:] + parts[:turn]
        return self._rank_sequence(expression, parts)

    def _rank_sequence(self, expression: Expression, parts: list[_Ranked]) -> _Ranked:
        """Rank a product or an ordered collection from its ranked parts, last part first."""
        rest = parts.pop() if expression.kind == "*" else _Ranked(0, 0, mpz(0), [])
        for i, part in reversed(list(enumerate(parts))):
            m = part.size + rest.size
            v = part.value + rest.value
            union = sorted(part.labels + rest.labels)
            holds_least = expression.kind == "SET" or (expression.kind == "CYC" and not i)
            digit = rank_split(part.labels, rest.labels, union, holds_least) if self._labeled else 0
            state = (
                expression,
                i if expression.kind == "*" else self._position_after(expression, 0, i),
                m,
                v,
            )
            rest = _Ranked(m, v, self.rank(state, part[:2], digit, [part.rank, rest.rank]), union)
        return rest

    def _rank_multiset(self, expression: Expression, parts: Sequence[_Ranked]) -> _Ranked:
        """Rank an MSET or a PSET from its ranked parts, which are in descending order."""
        groups = [list(same) for _, same in groupby(parts, lambda part: part.size)]
        m, v, rank, left = 0, 0, mpz(0), len(parts)
        for i, group in reversed(list(enumerate(groups))):
            size, value = group[0].size, sum(part.value for part in group)
            m, v, left = m + size * len(group), v + value, left - len(group)
            cap = min(groups[i - 1][0].size - 1, m) if i else m
            state = expression, self._position_after(expression, 0, left), m, v, cap
            rank = self.rank(
                state, (size, len(group), value), 0, [self._rank_group(expression, group), rank]
            )
        return _Ranked(m, v, rank, [])

    def _rank_group(self, expression: Expression, group: Sequence[_Ranked]) -> Any:
        """Return the rank of a group of parts of one size, or their ranks if no mark is tracked."""
        if not self._is_marked:
            return [part.rank for part in group]
        runs = [list(same) for _, same in groupby(group, lambda part: part.value)]
        v, times, rank = 0, 0, mpz(0)
        for i, run in reversed(list(enumerate(runs))):
            v, times = v + run[0].value * len(run), times + len(run)
            state = self._group_state(
                expression, group[0].size, v, times, runs[i - 1][0].value - 1 if i else v
            )
            rank = self.rank(
                state, (run[0].value, len(run)), 0, [[part.rank for part in run], rank]
            )
        return rank
