"""A member as a tree whose internal names say what built each node, and back.

Its leaves are the Zs, and its nodes the products and collections. A name lists, between dots, the
rules, alternatives, copies and marks that lead to its node. After that, `-3+1` says that part 3 has
no leaf, and is its member of rank 1. docs/grammars.md has examples.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from enumerate.exact.arguments import quoted
from enumerate.exact.recursion import Call, unwound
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


class Notation:
    def __init__(self, program: Compiled) -> None:
        self._program, self._bodies = program, program.rules.bodies
        self.root = Expression("rule", name=program.name)
        self._shown = cache(self._shown_parts)
        self._plain_leaf = cache(self._only_way_to_a_leaf)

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

    def tree_of(self, stream: Iterable[int], rows: int) -> tuple[list[int], list[Form]]:
        """The arities and forms in preorder, of so many members end to end."""
        numbers, arities, forms = list(stream)[::-1], list[int](), list[Form]()
        for _ in range(rows):
            unwound(self._written(self.root, numbers, arities, forms, []))
        return arities, forms

    def _written(
        self,
        start: Expression,
        numbers: list[int],
        arities: list[int],
        forms: list[Form],
        taken: list[int],
    ) -> Call:
        """Returns its marks if it has no leaf, and else None. `taken` gets the numbers that it
        uses."""
        own, words, marks, first = start, list[str](), list[str](), len(taken)
        while own.kind in ("rule", "+", "copies") or (
            own.kind == "*" and len(self._shown(own)[0]) == 1
        ):
            if own.kind == "rule":
                words.append(own.name)
                own = self._bodies[own.name]
            elif own.kind == "*":
                [own], found = self._shown(own)
                words += found
                marks += found
            else:
                taken.append(choice := numbers.pop())
                words.append(str(choice + 1))
                own = own.parts[choice if own.kind == "+" else 0]
        if own.kind == "1":
            return [*marks, own.name]
        if own.kind == "Z":
            if marks or tuple(taken[first:]) != self._plain_leaf(start):
                arities.append(1)
                forms.append(Form(".".join(words), "*", tuple(marks)))
            arities.append(0)
            forms.append(LEAF)
            return None
        node, empties, place = len(arities), [], 0
        arities.append(0)
        forms.append(LEAF)
        factors, found = self._shown(own) if own.kind == "*" else (own.parts, ())
        words += found
        marks += found
        while place < len(factors) if own.kind == "*" else _moved(numbers, taken):
            part, place, before = factors[place * (own.kind == "*")], place + 1, len(taken)
            if (inner := (yield self._written(part, numbers, arities, forms, taken))) is None:
                arities[node] += 1
            else:
                empties.append((place, self._empties.rank_of(part, taken[before:])))
                marks += inner
        if not arities[node]:
            del arities[node:], forms[node:]
            return marks
        if own.kind in ("MSET", "PSET"):
            empties = list(enumerate(sorted(rank for _, rank in empties), arities[node] + 1))
        name = ".".join(words) or (own.kind if own.kind != "*" else "PROD")
        name += "".join(f"-{place}" + f"+{rank}" * (rank > 0) for place, rank in empties)
        forms[node] = Form(
            name, "SEQ" if own.kind == "*" else own.kind, tuple(sorted(filter(None, marks)))
        )
        return None

    def stream_of(self, arities: Sequence[int], names: Sequence[str]) -> list[int]:
        """The inverse of `tree_of`, for one member."""
        stream: list[int] = []
        unwound(self._read(self.root, zip(arities, names), stream))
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


def _moved(numbers: list[int], taken: list[int]) -> int:
    taken.append(numbers.pop())
    return taken[-1]


def _foreign(name: str) -> ValueError:
    return ValueError(f"the rules build no node named {quoted(name)} in that place")
