"""The compilation of rules into a well-founded program of simple operations on power series.

Counting, ranking and sampling by the recursive method all work from this program. The operator Θ
multiplies term m of a series by m. Let X be the series of a part, E_k that of the collections of
exactly k parts, and R that of the collections of K or more parts. Then:

    SEQ   E_k = X·E_(k−1)                  R = X·(E_(K−1) + R)
    SET   k·E_k = X·E_(k−1)                ΘR = ΘX·(E_(K−1) + R)
    MSET  k·E_k = Σ X(x^j)·E_(k−j)         ΘR = C_1·(E_(K−1) + R) + Σ C_(K−k)·E_k over k < K − 1
    CYC   k·E_k = Σ φ(d)·X^(k/d)(x^d)      ΘR = Σ φ(d)·(ΘX·SEQ(X, ⌈K/d⌉ − 1))(x^d)

C_r is Σ (ΘX)(x^j) over j ≥ r. PSET is MSET with the sign (−1)^(j−1), and labeled cycles have only
d = 1. Without PSET no term is negative, so the program can also sample.

A member is encoded as a *stream* of numbers, in preorder: the alternative of each sum and the copy
of each multiple, from 0; and for a collection, 1 before each part and 0 after the last.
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
# The weights of REPEAT, which is Σ weight(j)·part(x^j) over j ≥ `power`. SINGLE keeps only
# j = `power`, and the others weigh each j by 1, by φ(j) and by (−1)^(j−1).
SINGLE, PLAIN, TOTIENTS, SIGNS = range(4)
_SIZE_LIMIT = Limit(
    "a grammar",
    5_000,
    "operations on series",
    "An upper bound k on a multiset, or on the arities of shapes, takes about k²/2 of them.",
    always=True,
)
_EMPTY_LIMIT = Limit("a grammar", 10_000, "parts in a member without leaves")
# The greatest size that a kernel's 32-bit integers can hold. It ends a WINDOW that has no end.
UNBOUNDED = 2**31 - 1
# The mark of a ONE that has none, and the number of an EMIT that only stands for a rule.
_NO_MARK = _NO_NUMBER = -1
# A larger bound on the size of members counts as no bound.
_LARGEST_DEGREE = 10**9
# Every pass gives valid bounds on the degrees; more passes would only tighten a few of them.
_DEGREE_PASSES = 3


class Operation(NamedTuple):
    """One operation on series. The fields that its kind does not use keep their defaults.

    Attributes
    ----------
    kind
        The opcode.
    parts
        The indices of the operands in the program.
    mark
        For ONE, the index of its mark, or −1 if it has none.
    numerator, denominator
        For SCALE and COPIES, the factor by which the part is multiplied.
    power, weights
        For REPEAT, the least j and the weights of its sum Σ weight(j)·part(x^j).
    low, high
        For WINDOW, the least and the greatest size that it keeps.
    number
        For EMIT, what it writes to the stream, or −1 to write nothing.
    source, has_empty
        For GIVEN, the index of the series that is supplied from outside the program, and whether
        that series has a member without leaves.
    """

    kind: int
    parts: tuple[int, ...] = ()
    mark: int = _NO_MARK
    numerator: int = 1
    denominator: int = 1
    power: int = 1
    weights: int = SINGLE
    low: int = 0
    high: int = UNBOUNDED
    number: int = _NO_NUMBER
    source: int = 0
    has_empty: int = False

    def kernel_arguments(self) -> tuple[int, int]:
        """Return the two integers that follow the opcode in the sampling kernel's code."""
        if self.kind in (LEAF, SUM, PRODUCT, POINT, UNPOINT, CLOSE):
            return 0, 0
        if self.kind == ONE:
            return self.mark, 0
        if self.kind in (SCALE, COPIES):
            return self.numerator, self.denominator
        if self.kind == REPEAT:
            return self.power, self.weights
        if self.kind == WINDOW:
            return self.low, self.high
        if self.kind == EMIT:
            return self.number, 0
        if self.kind == GIVEN:
            return self.source, self.has_empty
        raise ValueError(f"no operation has the opcode {self.kind}")


class Collection(NamedTuple):
    """The operations of E_0, E_1, ..., and that of all the longer ones, if they are needed."""

    exactly: list[int]
    longer: int | None


def totient(n: int) -> int:
    """Return Euler's φ(n), the number of integers from 1 to n that are coprime to n."""
    if n <= 1:
        return 1
    prime = next((p for p in range(2, math.isqrt(n) + 1) if n % p == 0), n)
    rest = n // prime
    return totient(rest) * (prime - 1 if rest % prime else prime)


class Builder:
    """A growing list of operations, in which equal operations are made only once.

    `owners` names the rule for which each operation was made, and `owner` is the current rule.
    """

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.owners: list[str] = []
        self.owner = ""
        self._made: dict[Hashable, int] = {}
        self.one, self.leaf = self.make(ONE), self.make(LEAF)

    def make(self, kind: int, *parts: int, **fields: int) -> int:
        """Return the index of an operation, or that of its part if it would change nothing."""
        if kind == PRODUCT and self.one in parts:
            return parts[1] if parts[0] == self.one else parts[0]
        operation = Operation(kind, parts, **fields)
        if (
            (kind == SUM and len(parts) == 1)
            or (kind == SCALE and operation.numerator == operation.denominator)
            or (kind == REPEAT and operation.power == 1 and operation.weights == SINGLE)
        ):
            return parts[0]
        return self.named(operation, lambda _: operation)

    def named(self, key: Hashable, definition: Callable[[int], Operation | None]) -> int:
        """Return the index of the operation known by `key`, and define it if it is new.

        `definition` receives that index, so that the operation may refer to itself. If it returns
        None, an empty sum holds the place until the caller fills it.
        """
        if key not in self._made:
            self._made[key] = index = len(self.operations)
            _SIZE_LIMIT.check(index)
            self.operations.append(Operation(SUM))
            self.owners.append(self.owner)
            self.operations[index] = definition(index) or Operation(SUM)
        return self._made[key]

    def exactly(self, kind: str, part: int, most: int, labeled: bool) -> list[int]:
        """Return the operations of E_0 to E_most, the collections with each number of parts."""
        make, by_length = self.make, [self.one]
        powers = self.exactly("SEQ", part, most, labeled) if kind == "CYC" else []
        for k in range(1, most + 1):
            if kind == "CYC":
                orders = [1] if labeled else [d for d in range(1, k + 1) if k % d == 0]
                terms = [
                    make(SCALE, make(REPEAT, powers[k // d], power=d), numerator=totient(d))
                    for d in orders
                ]
            else:
                most_repeats = k if kind in ("MSET", "PSET") else 1
                terms = [
                    make(PRODUCT, make(REPEAT, part, power=j), by_length[k - j])
                    for j in range(1, most_repeats + 1)
                ]
            if kind == "PSET":
                terms[1::2] = [make(SCALE, term, numerator=-1) for term in terms[1::2]]
            by_length.append(make(SCALE, make(SUM, *terms), denominator=1 if kind == "SEQ" else k))
        return by_length

    def at_least(self, kind: str, part: int, least: int, labeled: bool) -> int:
        """Return the operation of R, the collections of `least` or more parts."""
        make, exactly = self.make, self.exactly(kind, part, max(least - 1, 0), labeled)
        if not least:
            return make(SUM, self.one, self.at_least(kind, part, 1, labeled))

        def definition(itself: int) -> Operation:
            if kind == "SEQ":
                return Operation(PRODUCT, (part, make(SUM, exactly[-1], itself)))
            pointed = make(POINT, part)
            if kind == "CYC":
                terms = self._pointed_cycles(part, pointed, least, labeled)
            elif labeled or kind == "SET":
                terms = [make(PRODUCT, pointed, make(SUM, exactly[-1], itself))]
            else:
                weights = SIGNS if kind == "PSET" else PLAIN
                others = [*exactly[:-1], make(SUM, exactly[-1], itself)]
                terms = [
                    make(PRODUCT, make(REPEAT, pointed, power=least - k, weights=weights), other)
                    for k, other in enumerate(others)
                ]
            return Operation(UNPOINT, (make(SUM, *terms),))

        return self.named((kind, part, least), definition)

    def _pointed_cycles(self, part: int, pointed: int, least: int, labeled: bool) -> list[int]:
        """Return the terms of ΘR for the cycles of `least` or more parts."""
        make, terms = self.make, []
        for d in range(1, 2 if labeled else least + 1):
            sequence = make(PRODUCT, pointed, self.at_least("SEQ", part, (least - 1) // d, labeled))
            if d == least and not labeled:
                # Every larger d has the same sequence, so one operation sums them all.
                terms.append(make(REPEAT, sequence, power=d, weights=TOTIENTS))
            else:
                terms.append(make(SCALE, make(REPEAT, sequence, power=d), numerator=totient(d)))
        return terms

    def between(self, kind: str, part: int, low: int, high: int | None, labeled: bool) -> int:
        """Return the operation of the collections of `low` to `high` parts; None is no bound."""
        if high is None:
            return self.at_least(kind, part, low, labeled)
        return self.make(SUM, *self.exactly(kind, part, high, labeled)[low:])


class Program:
    """A list of operations that has been checked to define finitely many members of each size.

    The series of the family is that of the operation `root`, divided by `divisor`. `order` lists
    each operation after those whose term of the same size it needs. For each operation, `degrees`
    bounds the size of its members, and `has_empty` says whether one has no leaves.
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
            cycle = error.args[1]
            emits = (i for i in cycle if self.operations[i].kind == EMIT)
            rules = (i for i in emits if self.operations[i].number == _NO_NUMBER)
            name = builder.owners[max(rules, default=cycle[0])]
            raise ValueError(
                f"the rule {name} has infinitely many members of one size: it can go on without"
                " adding a leaf"
            ) from None
        self.degrees = self._degrees()
        self._check_empty_members()

    def _check_empty_members(self) -> None:
        """Raise a LimitError if a member without leaves can have too many parts."""
        lengths = [0] * len(self.operations)
        for i in filter(self.has_empty.__getitem__, self.order):
            operation = self.operations[i]
            part_lengths = [lengths[part] for part in operation.parts] or [1]
            if operation.kind == PRODUCT:
                lengths[i] = sum(part_lengths)
            elif operation.kind == REPEAT:
                lengths[i] = max(part_lengths) * operation.power
            else:
                lengths[i] = max(part_lengths)
            _EMPTY_LIMIT.check(lengths[i])

    def _with_empty_members(self) -> list[bool]:
        """Return whether each operation has a member without leaves, as a least fixed point."""
        has_empty, changed = [False] * len(self.operations), True
        while changed:
            changed = False
            for i, operation in enumerate(self.operations):
                kind = operation.kind
                if kind == GIVEN:
                    answer = bool(operation.has_empty)
                elif kind in (POINT, UNPOINT) or (kind == WINDOW and operation.low):
                    answer = False
                elif kind in (ONE, PRODUCT):
                    answer = all(has_empty[part] for part in operation.parts)
                else:
                    answer = any(has_empty[part] for part in operation.parts)
                if answer != has_empty[i]:
                    has_empty[i], changed = answer, True
        return has_empty

    def _needs(self, operation: Operation) -> tuple[int, ...]:
        """Return the parts whose term m must be known before term m of the operation."""
        parts = operation.parts
        if operation.kind == PRODUCT:
            return tuple(factor for factor, other in (parts, parts[::-1]) if self.has_empty[other])
        if operation.kind == REPEAT and operation.power > 1 and not self.has_empty[parts[0]]:
            return ()
        return parts

    def _degrees(self) -> list[float]:
        """Return an upper bound, which may be infinite, on the sizes of each operation."""
        degrees = [math.inf] * len(self.operations)
        for _ in range(_DEGREE_PASSES):
            for i, operation in enumerate(self.operations):
                kind, part_degrees = operation.kind, [degrees[part] for part in operation.parts]
                if kind == LEAF:
                    degree: float = 1
                elif kind == PRODUCT:
                    degree = sum(part_degrees)
                elif kind == WINDOW:
                    degree = min(part_degrees[0], operation.high)
                elif kind == REPEAT and operation.weights == SINGLE:
                    degree = part_degrees[0] * operation.power
                elif kind in (REPEAT, GIVEN):
                    degree = math.inf
                else:
                    degree = max(part_degrees, default=0)
                degrees[i] = math.inf if degree > _LARGEST_DEGREE else degree
        return degrees

    def progressions(self) -> list[tuple[int, int]]:
        """Return for each operation an r and s such that all its sizes are r modulo s."""
        known, changed = dict[int, tuple[int, int]](), True
        while changed:
            changed = False
            for i in self.order:
                operation = self.operations[i]
                kind = operation.kind
                cases = [known[part] for part in operation.parts if part in known]
                if kind in (ONE, LEAF, GIVEN):
                    cases = [(int(kind == LEAF), int(kind == GIVEN))]
                elif kind == PRODUCT:
                    cases = [(r + t, math.gcd(s, u)) for (r, s), (t, u) in pairwise(cases)]
                elif kind == REPEAT and operation.weights == SINGLE:
                    cases = [(operation.power * r, operation.power * s) for r, s in cases]
                elif kind == REPEAT:
                    cases = [(0, math.gcd(r, s)) for r, s in cases]
                if cases:
                    start = cases[0][0]
                    step = math.gcd(*(math.gcd(r - start, s) for r, s in cases))
                    joined = (start % step if step else start, step)
                    if joined != known.get(i):
                        known[i], changed = joined, True
        return [known.get(i, (0, 0)) for i in range(len(self.operations))]


class Compiled(Program):
    """The program of a set of rules, with the links from their expressions to its operations.

    `tails[expression][0]` is the operation of an expression. For a product, `tails[expression][i]`
    is that of its factors from the ith on. `marks` lists the names of the marks, `name` is the last
    rule, and `is_formula` says whether that rule can only be counted.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules, self._builder, self.labeled = rules, Builder(), rules.labeled
        self.tails: dict[Expression, list[int]] = {}
        self.collections: dict[Expression, Collection] = {}
        self.marks: list[str] = []
        self.name = next(reversed(rules.bodies))
        self.is_formula = is_signed(rules.bodies[self.name])
        self._waiting: list[tuple[str, int]] = []
        root, divisor, owners = self._rule(self.name), 1, dict[Expression, str]()
        # The list grows as the bodies refer to further rules.
        for name, index in self._waiting:
            self._builder.owner = self._builder.owners[index] = name
            body = rules.bodies[name]
            numerator, denominator = self._fraction(body)
            self._builder.operations[index] = Operation(EMIT, (numerator,))
            divisor *= denominator
            owners |= dict.fromkeys(body.walk(), name)
        self.operations = self._builder.operations
        self._check_parts(owners, self._with_empty_members())
        super().__init__(self._builder, root, rules.labeled, divisor)

    def _check_parts(self, owners: dict[Expression, str], has_empty: list[bool]) -> None:
        """Raise a ValueError if a collection has parts without leaves that it cannot allow."""
        for collection in self.collections:
            if not has_empty[self.tails[collection.parts[0]][0]] or collection not in owners:
                continue
            rule = owners[collection]
            cause = f"a part of its {collection.kind} can be without a leaf"
            if collection.high is None and collection.kind != "PSET":
                raise ValueError(
                    f"the rule {rule} has infinitely many members of one size: {cause}"
                )
            if collection.high is None or collection.kind in ("SET", "CYC"):
                advice = (
                    "Give it a greatest number of parts"
                    if collection.kind == "PSET"
                    else "Each needs one"
                )
                raise ValueError(f"the rule {rule} cannot be counted: {cause}. {advice}")

    def _rule(self, name: str) -> int:
        """Return the operation of a rule, and queue its body for compilation if it is new."""
        return self._builder.named(name, lambda index: self._waiting.append((name, index)))

    def _fraction(self, expression: Expression) -> tuple[int, int]:
        """Compile a formula into the operation of its numerator and an integer denominator."""
        make, kind = self._builder.make, expression.kind
        if not is_signed(expression):
            return self.operation_of(expression), 1
        known = {part: self._fraction(part) for part in dict.fromkeys(expression.parts)}
        tops, bottoms = zip(*map(known.__getitem__, expression.parts))
        if kind == "+":
            common = math.lcm(*bottoms)
            terms = [
                make(SCALE, top, numerator=common // bottom) for top, bottom in zip(tops, bottoms)
            ]
            return make(SUM, *terms), common
        if kind == "*":
            bits = sum(bottom.bit_length() for bottom in bottoms)
            _EMPTY_LIMIT._replace(measure="bits in a divisor").check(bits)
            return self._products(list(tops))[0], math.prod(bottoms)
        if kind == "/":
            return tops[0], bottoms[0] * expression.low
        if kind == "at":
            return make(REPEAT, tops[0], power=expression.low), bottoms[0]
        if kind == "-":
            return make(SCALE, tops[0], numerator=-1), bottoms[0]
        if kind == "copies":
            return make(SCALE, tops[0], numerator=expression.low), bottoms[0]
        raise ValueError(f"a formula cannot contain an expression of the kind {kind!r}")

    def _products(self, factors: list[int]) -> list[int]:
        """Replace each factor by the product of the factors from it on, and return the list."""
        for i in range(len(factors) - 2, -1, -1):
            factors[i] = self._builder.make(PRODUCT, factors[i], factors[i + 1])
        return factors

    def operation_of(self, expression: Expression) -> int:
        """Return the operation of an expression, which is compiled on first use."""
        if expression not in self.tails:
            parts = list(map(self.operation_of, expression.parts))
            is_product = expression.kind == "*"
            self.tails[expression] = (
                self._products(parts) if is_product else [self._compile(expression, parts)]
            )
        return self.tails[expression][0]

    def _compile(self, expression: Expression, parts: list[int]) -> int:
        """Return the operation of an expression other than a product, given those of its parts."""
        make, kind, name = self._builder.make, expression.kind, expression.name
        if kind in COLLECTIONS:
            return make(CLOSE, self._collection(expression, make(EMIT, parts[0], number=1)))
        if kind == "+":
            return make(SUM, *(make(EMIT, part, number=i) for i, part in enumerate(parts)))
        if kind == "copies":
            return make(COPIES, parts[0], numerator=expression.low) if expression.low else make(SUM)
        if kind == "window":
            high = UNBOUNDED if expression.high is None else expression.high
            return make(WINDOW, parts[0], low=expression.low, high=high)
        if kind == "1":
            if name and name not in self.marks:
                self.marks.append(name)
            return make(ONE, mark=self.marks.index(name) if name else _NO_MARK)
        if kind == "Z":
            return self._builder.leaf
        if kind == "rule":
            return self._rule(name)
        raise ValueError(f"cannot compile an expression of the kind {kind!r}")

    def _collection(self, collection: Expression, part: int) -> int:
        """Compile a collection, and record the series of what remains after its first parts.

        Ranking needs those series. What remains of a cycle is a sequence.
        """
        builder, labeled = self._builder, self.labeled
        low, high = collection.low, collection.high
        if collection.kind == "CYC":
            # A cycle has at least one part.
            low, rest_kind, least = max(low, 1), "SEQ", max(low - 1, 1)
        else:
            rest_kind, least = collection.kind, max(low, 1)
        self.collections[collection] = Collection(
            builder.exactly(rest_kind, part, least - 1 if high is None else high, labeled),
            builder.at_least(rest_kind, part, least, labeled) if high is None else None,
        )
        return builder.between(collection.kind, part, low, high, labeled)
