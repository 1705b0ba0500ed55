"""Rules as a program of simple operations on series, which are checked to be well founded.

Θ multiplies term m by m. With E_k the collections of exactly k parts, and R those of K or more:

    SEQ   E_k = X·E_(k−1)                  R = X·(E_(K−1) + R)
    SET   k·E_k = X·E_(k−1)                ΘR = ΘX·(E_(K−1) + R)
    MSET  k·E_k = Σ X(x^j)·E_(k−j)         ΘR = C_1·(E_(K−1) + R) + Σ C_(K−k)·E_k over k < K − 1
    CYC   k·E_k = Σ φ(d)·X^(k/d)(x^d)      ΘR = Σ φ(d)·(ΘX·SEQ(X, ⌈K/d⌉ − 1))(x^d)

C_r is Σ (ΘX)(x^j) over j ≥ r. PSET is MSET with the sign (−1)^(j−1), and labeled cycles have only
d = 1. Without PSET no term is negative, so the same program also draws.

A member is a *stream* of numbers, in preorder: the alternative of each sum and the copy of each
multiple, from 0; and for a collection, 1 before each part and 0 after the last.
"""

import math
from collections.abc import Callable, Hashable
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from enumerate.exact.limits import Limit
from enumerate.grammars.syntax import COLLECTIONS, Expression, Rules, is_signed

# As `kernels.recursive` knows them. EMIT and CLOSE are their part, with a number for the stream.
ONE, LEAF, SUM, PRODUCT, SCALE, COPIES, POINT, UNPOINT, REPEAT = range(9)
WINDOW, EMIT, CLOSE, GIVEN = range(9, 13)
# The weights of REPEAT, which is Σ weight(j)·part(x^j) from j = p on.
SINGLE, PLAIN, TOTIENTS, SIGNS = range(4)
_SIZE_LIMIT = Limit(
    "a grammar",
    5_000,
    "operations on series",
    "An upper bound k on a multiset, or on the arities of shapes, takes about k²/2 of them.",
    always=True,
)
_EMPTY_LIMIT = Limit("a grammar", 10_000, "parts in a member without leaves")


class Operation(NamedTuple):
    """SCALE is by p/q, and WINDOW keeps the terms p to q. ONE has the number of its mark, or −1.
    GIVEN has its number, and whether it has a member without leaves."""

    kind: int
    parts: tuple[int, ...] = ()
    p: int = 0
    q: int = 0


class Collection(NamedTuple):
    """The operations of E_0, E_1, ..., and that of all the longer ones, if they are needed."""

    exactly: list[int]
    longer: int | None


def totient(n: int) -> int:
    factor = next((p for p in range(2, math.isqrt(n) + 1) if n % p == 0), n)
    rest = n // factor
    return totient(rest) * (factor - (rest % factor > 0)) if n > 1 else 1


class Builder:
    """Equal operations are made once."""

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.owners: list[str] = []
        self.owner = ""
        self._made: dict[Hashable, int] = {}
        self.one, self.leaf = self.make(ONE, p=-1), self.make(LEAF)

    def make(self, kind: int, *parts: int, p: int = 0, q: int = 0) -> int:
        is_same = (kind == SUM and len(parts) == 1) or (kind == SCALE and p == q)
        if is_same or (kind == REPEAT and (p, q) == (1, SINGLE)):
            return parts[0]
        if kind == PRODUCT and self.one in parts:
            return parts[parts[0] == self.one]
        operation = Operation(kind, parts, p, q)
        return self.named(operation, lambda _: operation)

    def named(self, key: Hashable, definition: Callable[[int], Operation | None]) -> int:
        """An operation whose definition may refer to it."""
        if key not in self._made:
            self._made[key] = own = len(self.operations)
            _SIZE_LIMIT.check(own)
            self.operations.append(Operation(SUM))
            self.owners.append(self.owner)
            self.operations[own] = definition(own) or Operation(SUM)
        return self._made[key]

    def exactly(self, kind: str, part: int, most: int, labeled: bool) -> list[int]:
        make, found = self.make, [self.one]
        powers = self.exactly("SEQ", part, most, labeled) if kind == "CYC" else []
        for k in range(1, most + 1):
            if kind == "CYC":
                turns = (d for d in range(1, 2 if labeled else k + 1) if k % d == 0)
                terms = [
                    make(SCALE, make(REPEAT, powers[k // d], p=d), p=totient(d), q=1) for d in turns
                ]
            else:
                terms = [
                    make(PRODUCT, make(REPEAT, part, p=j), found[k - j])
                    for j in range(1, k + 1 if kind in ("MSET", "PSET") else 2)
                ]
            if kind == "PSET":
                terms[1::2] = [make(SCALE, term, p=-1, q=1) for term in terms[1::2]]
            found.append(make(SCALE, make(SUM, *terms), p=1, q=1 if kind == "SEQ" else k))
        return found

    def at_least(self, kind: str, part: int, least: int, labeled: bool) -> int:
        make, exactly = self.make, self.exactly(kind, part, max(least - 1, 0), labeled)
        if not least:
            return make(SUM, self.one, self.at_least(kind, part, 1, labeled))

        def definition(own: int) -> Operation:
            if kind == "SEQ":
                return Operation(PRODUCT, (part, make(SUM, exactly[-1], own)))
            pointed, weights = make(POINT, part), SIGNS if kind == "PSET" else PLAIN
            if kind == "CYC":
                terms = []
                for d in range(1, 2 if labeled else least + 1):
                    rest = self.at_least("SEQ", part, (least - 1) // d, labeled)
                    is_last = d == least and not labeled
                    term = make(REPEAT, make(PRODUCT, pointed, rest), p=d, q=TOTIENTS * is_last)
                    terms.append(term if is_last else make(SCALE, term, p=totient(d), q=1))
            elif labeled or kind == "SET":
                terms = [make(PRODUCT, pointed, make(SUM, exactly[-1], own))]
            else:
                others = [*exactly[:-1], make(SUM, exactly[-1], own)]
                terms = [
                    make(PRODUCT, make(REPEAT, pointed, p=least - k, q=weights), other)
                    for k, other in enumerate(others)
                ]
            return Operation(UNPOINT, (make(SUM, *terms),))

        return self.named((kind, part, least), definition)

    def between(self, kind: str, part: int, low: int, high: int | None, labeled: bool) -> int:
        if high is None:
            return self.at_least(kind, part, low, labeled)
        return self.make(SUM, *self.exactly(kind, part, high, labeled)[low:])


class Program:
    """`order` has each operation after those of which it needs the same term.

    `degrees` bounds the size of the members of each, and `root` over `divisor` is the family.
    """

    def __init__(self, builder: Builder, root: int, labeled: bool, divisor: int = 1) -> None:
        self.operations = builder.operations
        self.root = root
        self.labeled = labeled
        self.divisor = divisor
        self.has_empty = self._with_empty_members()
        needs = {i: self._needs(operation) for i, operation in enumerate(self.operations)}
        try:
            self.order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            rules = (i for i in error.args[1] if self.operations[i][::2] == (EMIT, -1))
            name = builder.owners[max(rules, default=error.args[1][0])]
            raise ValueError(
                f"the rule {name} has infinitely many members of one size: it can go on without"
                " adding a leaf"
            ) from None
        self.degrees = self._degrees()
        lengths = [0] * len(self.operations)
        for i in filter(self.has_empty.__getitem__, self.order):
            kind, parts, p, _ = self.operations[i]
            own = [lengths[part] for part in parts] or [1]
            lengths[i] = sum(own) if kind == PRODUCT else max(own) * (p if kind == REPEAT else 1)
            _EMPTY_LIMIT.check(lengths[i])

    def _with_empty_members(self) -> list[bool]:
        found, changed = [False] * len(self.operations), True
        while changed:
            changed = False
            for i, (kind, parts, p, q) in enumerate(self.operations):
                own = (all if kind in (ONE, PRODUCT) else any)(found[part] for part in parts)
                own = (own and kind not in (POINT, UNPOINT) and not (kind == WINDOW and p)) or (
                    kind == GIVEN and q > 0
                )
                changed, found[i] = changed or own != found[i], own
        return found

    def _needs(self, operation: Operation) -> tuple[int, ...]:
        kind, parts, p, _ = operation
        if kind == PRODUCT:
            return tuple(own for own, other in (parts, parts[::-1]) if self.has_empty[other])
        return parts if kind != REPEAT or p == 1 or self.has_empty[parts[0]] else ()

    def _degrees(self) -> list[float]:
        degrees = [math.inf] * len(self.operations)
        for _ in range(3):
            for i, (kind, parts, p, q) in enumerate(self.operations):
                own = [degrees[part] for part in parts] or [
                    math.inf if kind == GIVEN else kind == LEAF
                ]
                degree = sum(own) if kind == PRODUCT else max(own)
                if kind == WINDOW:
                    degree = min(degree, q)
                elif kind == REPEAT:
                    degree = degree * p if q == SINGLE else math.inf
                degrees[i] = math.inf if degree > 10**9 else degree
        return degrees

    def progressions(self) -> list[tuple[int, int]]:
        """For each operation, an r and s such that every size of its members is r modulo s."""
        found, changed = dict[int, tuple[int, int]](), True
        while changed:
            changed = False
            for i in self.order:
                kind, parts, p, q = self.operations[i]
                own = [found[part] for part in parts if part in found]
                if kind in (ONE, LEAF, GIVEN):
                    own = [(int(kind == LEAF), int(kind == GIVEN))]
                elif kind == PRODUCT:
                    own = [(r + t, math.gcd(s, u)) for (r, s), (t, u) in pairwise(own)]
                elif kind == REPEAT:
                    own = [(p * r, p * s) if q == SINGLE else (0, math.gcd(r, s)) for r, s in own]
                if own:
                    start = own[0][0]
                    step = math.gcd(*(math.gcd(r - start, s) for r, s in own))
                    joined = start % step if step else start, step
                    changed, found[i] = changed or joined != found.get(i), joined
        return [found.get(i, (0, 0)) for i in range(len(self.operations))]


class Compiled(Program):
    """The program of some rules. `tails` has the operation of each expression, and for a product
    those of its factors from each on."""

    def __init__(self, rules: Rules) -> None:
        self.rules, self._builder, self.labeled = rules, Builder(), rules.labeled
        self.tails: dict[Expression, list[int]] = {}
        self.collections: dict[Expression, Collection] = {}
        self.marks: list[str] = []
        self.name = next(reversed(rules.bodies))
        self.is_formula = is_signed(rules.bodies[self.name])
        self._waiting: list[tuple[str, int]] = []
        root, divisor, owners = self._rule(self.name), 1, dict[Expression, str]()
        for name, own in self._waiting:
            self._builder.owner = self._builder.owners[own] = name
            body = rules.bodies[name]
            top, bottom = self._fraction(body)
            self._builder.operations[own], divisor = Operation(EMIT, (top,), -1), divisor * bottom
            owners |= dict.fromkeys(body.walk(), name)
        self.operations = self._builder.operations
        self._check_parts(owners, self._with_empty_members())
        super().__init__(self._builder, root, rules.labeled, divisor)

    def _check_parts(self, owners: dict[Expression, str], has_empty: list[bool]) -> None:
        for own in self.collections:
            if not has_empty[self.tails[own.parts[0]][0]] or own not in owners:
                continue
            cause = f"a part of its {own.kind} can be without a leaf"
            if own.high is None and own.kind != "PSET":
                raise ValueError(
                    f"the rule {owners[own]} has infinitely many members of one size: {cause}"
                )
            if own.high is None or own.kind in ("SET", "CYC"):
                way = (
                    "Give it a greatest number of parts" if own.kind == "PSET" else "Each needs one"
                )
                raise ValueError(f"the rule {owners[own]} cannot be counted: {cause}. {way}")

    def _rule(self, name: str) -> int:
        return self._builder.named(name, lambda own: self._waiting.append((name, own)))

    def _fraction(self, expression: Expression) -> tuple[int, int]:
        """The operation of a numerator, and a denominator."""
        make, kind = self._builder.make, expression.kind
        if not is_signed(expression):
            return self.operation_of(expression), 1
        known = {part: self._fraction(part) for part in dict.fromkeys(expression.parts)}
        tops, bottoms = zip(*map(known.__getitem__, expression.parts))
        if kind == "+":
            common = math.lcm(*bottoms)
            return make(
                SUM, *(make(SCALE, t, p=common // b, q=1) for t, b in zip(tops, bottoms))
            ), common
        if kind == "*":
            _EMPTY_LIMIT._replace(measure="bits in a divisor").check(
                sum(b.bit_length() for b in bottoms)
            )
            return self._products(list(tops))[0], math.prod(bottoms)
        if kind == "/":
            return tops[0], bottoms[0] * expression.low
        if kind == "at":
            return make(REPEAT, tops[0], p=expression.low), bottoms[0]
        return make(SCALE, tops[0], p=-1 if kind == "-" else expression.low, q=1), bottoms[0]

    def _products(self, factors: list[int]) -> list[int]:
        for i in range(len(factors) - 2, -1, -1):
            factors[i] = self._builder.make(PRODUCT, factors[i], factors[i + 1])
        return factors

    def operation_of(self, expression: Expression) -> int:
        if expression not in self.tails:
            parts = list(map(self.operation_of, expression.parts))
            is_product = expression.kind == "*"
            self.tails[expression] = (
                self._products(parts) if is_product else [self._new(expression, parts)]
            )
        return self.tails[expression][0]

    def _new(self, expression: Expression, parts: list[int]) -> int:
        make, kind, name = self._builder.make, expression.kind, expression.name
        if kind in COLLECTIONS:
            return make(CLOSE, self._collection(expression, make(EMIT, parts[0], p=1)))
        if kind == "+":
            return make(SUM, *(make(EMIT, part, p=i) for i, part in enumerate(parts)))
        if kind == "copies":
            return make(COPIES, parts[0], p=expression.low, q=1) if expression.low else make(SUM)
        if kind == "window":
            return make(
                WINDOW,
                parts[0],
                p=expression.low,
                q=2**31 - 1 if expression.high is None else expression.high,
            )
        if kind == "1":
            self.marks += [name] * (name not in ("", *self.marks))
            return make(ONE, p=self.marks.index(name) if name else -1)
        return self._builder.leaf if kind == "Z" else self._rule(name)

    def _collection(self, own: Expression, part: int) -> int:
        """Ranks need the collections left after some parts; of a cycle, sequences are left."""
        builder, labeled = self._builder, self.labeled
        kind = "SEQ" if own.kind == "CYC" else own.kind
        least = max(own.low - (own.kind == "CYC"), 1)
        self.collections[own] = Collection(
            builder.exactly(kind, part, least - 1 if own.high is None else own.high, labeled),
            builder.at_least(kind, part, least, labeled) if own.high is None else None,
        )
        # A cycle has a part.
        return builder.between(own.kind, part, max(own.low, own.kind == "CYC"), own.high, labeled)
