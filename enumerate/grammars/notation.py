"""A member as a tree whose internal names say what built each node, and back.

Its leaves are the Zs, and its nodes the products and collections. A name lists, between dots, the
rules, alternatives, copies and marks that lead to its node. After that, `-3+1` says that part 3 has
no leaf, and is its member of rank 1. docs/grammars.md has examples.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import chain, compress
from operator import not_
from typing import Any, NamedTuple

from enumerate.exact.arguments import quoted
from enumerate.exact.recursion import Call, run_without_recursion
from enumerate.grammars.counting import Tables
from enumerate.grammars.program import Compiled
from enumerate.grammars.ranking import Ranker
from enumerate.grammars.syntax import COLLECTIONS, Expression

_NAME = re.compile(r"([^-+]*)((?:-[0-9]{1,9}(?:\+[0-9]{1,4000})?)*)")


class Form(NamedTuple):
    """A node as it is written: `kind` is that of its expression, or `Z` for a leaf. It has these
    `marks`, with those of its parts without leaves."""

    name: str
    kind: str
    marks: tuple[str, ...] = ()


LEAF = Form("", "Z")


class _Way:
    """From where a part starts, by the numbers `taken`, to a choice or to what it is."""

    __slots__ = ("form", "marks", "onward", "own", "parts", "start", "taken", "words")

    def __init__(
        self,
        start: Expression,
        own: Expression,
        taken: tuple[int, ...] = (),
        words: tuple[str, ...] = (),
        marks: tuple[str, ...] = (),
    ) -> None:
        self.start, self.own, self.taken, self.words, self.marks = start, own, taken, words, marks
        self.onward: dict[int, _Way] | None = {} if own.kind in ("+", "copies") else None
        self.parts: list[_Way] | None = None
        name = ".".join(words) or (own.kind if own.kind != "*" else "PROD")
        self.form = Form(name, "SEQ" if own.kind == "*" else own.kind, tuple(sorted(marks)))


class _Empty(NamedTuple):
    """A part without leaves."""

    start: Expression
    stream: tuple[int, ...]
    marks: tuple[str, ...]


class Notation:
    def __init__(self, program: Compiled) -> None:
        self._program, self._bodies = program, program.rules.bodies
        self.root = Expression("rule", name=program.name)
        self._shown = cache(self._shown_parts)
        self._plain_leaf = cache(self._only_way_to_a_leaf)
        self._entry = cache(lambda start: self._way(start, start, (), (), ()))
        self._with_empties = lru_cache(4096)(self._folded)

    @cached_property
    def _empties(self) -> Ranker:
        return Ranker(self._program, Tables(self._program, 0))

    def _shown_parts(self, own: Expression) -> tuple[list[Expression], tuple[str, ...]]:
        """The factors of a product but for its marks, and those."""
        marks = tuple(part.name for part in own.parts if part.kind == "1")
        return [part for part in own.parts if part.kind != "1"], marks

    def _only_way_to_a_leaf(self, start: Expression) -> tuple[int, ...] | None:
        """Its stream, if there is just one, and it passes no mark. Then the leaf needs no name."""
        found, pending, seen = list[tuple[int, ...] | None](), [(start, ())], set()
        while pending:
            own, stream = pending.pop()
            if own in seen and own.kind == "rule":
                return None
            seen.add(own)
            if own.kind == "Z":
                found.append(stream)
            elif own.kind == "+":
                pending += [(part, (*stream, i)) for i, part in enumerate(own.parts)]  # type: ignore[misc]
            elif own.kind == "rule":
                pending.append((self._bodies[own.name], stream))
        return found[0] if len(found) == 1 else None

    def _way(
        self,
        start: Expression,
        own: Expression,
        taken: tuple[int, ...],
        words: tuple[str, ...],
        marks: tuple[str, ...],
    ) -> _Way:
        """On through the rules and marks, which take no number."""
        while own.kind in ("rule", "*"):
            if own.kind == "rule":
                own, words = self._bodies[own.name], (*words, own.name)
                continue
            factors, found = self._shown(own)
            words, marks = words + found, marks + found
            if len(factors) != 1:
                break
            [own] = factors
        way = _Way(start, own, taken, words, marks + (own.name,) * (own.kind == "1"))
        if own.kind == "Z":
            is_plain = not marks and taken == self._plain_leaf(start)
            way.form = LEAF if is_plain else Form(".".join(words), "*", marks)
        return way

    def _chosen(self, way: _Way, choice: int) -> _Way:
        own, words = way.own.parts[choice * (way.own.kind == "+")], (*way.words, str(choice + 1))
        return self._way(way.start, own, (*way.taken, choice), words, way.marks)

    def _walked(self, stream: Iterable[int], rows: int) -> tuple[list[int], list[_Way]]:
        """In preorder, and with the parts that have no leaves."""
        take, arities, ways = iter(stream).__next__, list[int](), list[_Way]()
        # A number stands for the open collection at that node.
        pending: list[Any] = [self._entry(self.root)] * rows
        while pending:
            if (way := pending.pop()).__class__ is int:
                if not take():
                    continue
                arities[way] += 1
                pending.append(way)
                way = ways[way].parts[0]  # type: ignore[index]
            while (onward := way.onward) is not None:
                if (choice := take()) not in onward:
                    onward[choice] = self._chosen(way, choice)
                way = onward[choice]
            ways.append(way)
            if (kind := way.own.kind) == "Z":
                arities.append(0)
                continue
            if way.parts is None:
                parts = self._shown(way.own)[0] if kind == "*" else way.own.parts
                way.parts = list(map(self._entry, reversed(parts)))
            if kind in COLLECTIONS:
                pending.append(len(arities))
                arities.append(0)
            else:
                pending += way.parts
                arities.append(len(way.parts))
        return arities, ways

    def tree_of(self, stream: Iterable[int], rows: int) -> tuple[list[int], list[Form]]:
        """The arities and forms in preorder, of so many members end to end."""
        arities, ways = self._walked(stream, rows)
        if all(way.form is LEAF for way in set(compress(ways, map(not_, arities)))):
            return arities, [way.form for way in ways]
        kept, forms, below = list[int](), list[Form](), list[_Empty | None]()
        for arity, way in zip(reversed(arities), reversed(ways)):
            form: Any = way.form
            if way.own.kind == "Z":
                if form is not LEAF:
                    kept.append(0)
                    forms.append(LEAF)
                    arity = 1
            else:
                parts = below[len(below) - arity :]
                del below[len(below) - arity :]
                if not arity or any(parts):
                    form, arity = self._with_empties(way, *parts[::-1]), parts.count(None)
                if not arity:
                    below.append(form)
                    continue
            kept.append(arity)
            forms.append(form)
            below.append(None)
        return kept[::-1], forms[::-1]

    def _folded(self, way: _Way, *parts: _Empty | None) -> Form | _Empty:
        """A node whose parts with leaves are None."""
        empties = [(place, part) for place, part in enumerate(parts, 1) if part]
        marks = tuple(filter(None, chain(way.marks, *(part.marks for _, part in empties))))
        if len(empties) == len(parts):
            is_open = way.own.kind in COLLECTIONS
            streams = ((1,) * is_open + part.stream for _, part in empties)
            return _Empty(way.start, (*way.taken, *chain(*streams), *[0] * is_open), marks)
        ranks = [(place, self._empties.rank_of(part.start, part.stream)) for place, part in empties]
        if way.own.kind in ("MSET", "PSET"):
            ranks = list(enumerate(sorted(rank for _, rank in ranks), parts.count(None) + 1))
        suffix = "".join(f"-{place}" + f"+{rank}" * (rank > 0) for place, rank in ranks)
        return Form(way.form.name + suffix, way.form.kind, tuple(sorted(marks)))

    def stream_of(self, arities: Sequence[int], names: Sequence[str]) -> list[int]:
        """The inverse of `tree_of`, for one member."""
        stream: list[int] = []
        run_without_recursion(self._read(self.root, zip(arities, names), stream))
        return stream

    def _led_to(
        self, start: Expression, name: str, words: list[str], stream: list[int]
    ) -> Expression:
        own, words = start, words[::-1]

        def take(*expected: str) -> str:
            for word in expected or [None]:
                if not words or word not in (None, words[-1]):
                    raise _foreign(name)
                taken = words.pop()
            return taken

        while own.kind in ("rule", "+", "copies") or (
            own.kind == "*" and len(self._shown(own)[0]) == 1
        ):
            if own.kind == "rule":
                own = self._bodies[take(own.name)]
            elif own.kind == "*":
                [own], marks = self._shown(own)
                take(*marks)
            else:
                word, most = take(), len(own.parts) if own.kind == "+" else own.low
                if not (re.fullmatch(r"[0-9]{1,10}", word) and 0 < int(word) <= most):
                    raise _foreign(name)
                stream.append(int(word) - 1)
                own = own.parts[stream[-1] if own.kind == "+" else 0]
        rest = list(self._shown(own)[1]) if own.kind == "*" else []
        if own is start and not rest:
            rest = ["PROD" if own.kind == "*" else own.kind]
        if words[::-1] != rest or own.kind == "1":
            raise _foreign(name)
        return own

    def _read(self, start: Expression, nodes: Iterator[tuple[int, str]], stream: list[int]) -> Call:
        arity, name = next(nodes)
        if not arity:
            if (way := self._plain_leaf(start)) is None:
                raise ValueError("a leaf stands where the rules have none, or need a node above it")
            stream += way
            return
        if not (match := _NAME.fullmatch(name)):
            raise _foreign(name)
        own = self._led_to(start, name, match[1].split("."), stream)
        pairs = re.findall(r"-(\d+)\+?(\d*)", match[2])
        empties, size = {int(place): int(rank or 0) for place, rank in pairs}, arity + len(pairs)
        factors: Any = self._shown(own)[0] if own.kind == "*" else own.parts * size
        low, high = (own.low, own.high) if own.kind in COLLECTIONS else (len(factors) or 1,) * 2
        if (
            size < low
            or (high is not None and size > high)
            or sum(0 < p <= size for p in empties) < len(pairs)
        ):
            raise ValueError(
                f"a node {quoted(name)} has {size} parts, which its rule does not allow"
            )
        if own.kind == "Z" and (empties or next(nodes)[0]):
            raise ValueError(f"a node {quoted(name)} must have one leaf as its child")
        if own.kind == "PSET" and max(Counter(empties.values()).values(), default=0) > 1:
            raise ValueError(f"a node {quoted(name)} has the same part twice")
        for place, part in enumerate(factors, 1):
            stream += [1] * (own.kind != "*")
            if place not in empties:
                yield self._read(part, nodes, stream)
            elif empties[place] < self._empties.count(self._empties.start(part, 0)):
                stream += self._empties.member(part, 0, 0, empties[place])[0]
            else:
                raise _foreign(name)
        stream += [0] * (own.kind in COLLECTIONS)


def _foreign(name: str) -> ValueError:
    return ValueError(f"the rules build no node named {quoted(name)} in that place")
