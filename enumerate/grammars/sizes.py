"""The sizes at which a grammar has members, found from its rules alone.

Each analysis is the least fixed point of the rules over a finite domain. A difference is read as a
sum and a PSET as an MSET, so every set of sizes found here contains the true one.
"""

import math
from collections.abc import Callable
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple, TypeVar

from enumerate.exact.cache import memoised
from enumerate.grammars.program import Compiled
from enumerate.grammars.syntax import COLLECTIONS, Expression

Value = TypeVar("Value")

# A set of residues is an integer with one bit for each residue.
_LARGEST_MODULUS = 20_000


class Progression(NamedTuple):
    """The sizes start + k·step for k ≥ 0. The start is the least size that occurs."""

    start: int
    step: int


def fewest_parts(collection: Expression) -> int:
    """Return the least number of parts that a collection allows. A cycle needs one."""
    return max(collection.low, int(collection.kind == "CYC"))


def _repeated(part: Progression, low: int, high: int | None) -> Progression:
    """Return the progression of the total size of `low` to `high` parts."""
    if high == 0:
        return Progression(0, 0)
    return Progression(low * part.start, part.step if low == high else math.gcd(*part))


def _joined(factors: list[Progression]) -> Progression:
    """Return the progression of the sizes of a product."""
    return Progression(sum(f.start for f in factors), math.gcd(*(f.step for f in factors)))


class Sizes:
    """The expressions that take part in a grammar's members, with their sizes and their cycles.

    `progressions` omits the expressions that have no member. `components` maps each rule body
    that can contain itself to the bodies of its strongly connected component.
    """

    def __init__(self, program: Compiled) -> None:
        self._bodies = program.rules.bodies
        self.root = self._bodies[program.name]
        self._expressions = postorder(self.root, self._written_parts)
        self.progressions = self._fixed_point(self._progression)
        self.used = postorder(self.root, self.parts) if self.root in self.progressions else []
        bodies = dict.fromkeys(self.parts(e)[0] for e in self.used if e.kind == "rule")
        below = {
            body: {e for part in self.parts(body) for e in postorder(part, self.parts)}
            for body in bodies
        }
        self.components = {
            body: tuple(other for other in bodies if other in below[body] and body in below[other])
            for body in bodies
            if body in below[body]
        }

    def _written_parts(self, expression: Expression) -> tuple[Expression, ...]:
        return (self._bodies[expression.name],) if expression.kind == "rule" else expression.parts

    def parts(self, expression: Expression) -> list[Expression]:
        """Return the parts that occur in some member. The part of a rule's name is its body."""
        if expression.high == 0:
            return []
        return [part for part in self._written_parts(expression) if part in self.progressions]

    def _fixed_point(
        self, step: Callable[[Expression, dict[Expression, Value]], Value | None]
    ) -> dict[Expression, Value]:
        """Apply `step` to every expression until no value changes; None means no value yet."""
        found, changed = dict[Expression, Value](), True
        while changed:
            changed = False
            for expression in self._expressions:
                value = step(expression, found)
                if value is not None and value != found.get(expression):
                    found[expression], changed = value, True
        return found

    def _progression(
        self, expression: Expression, found: dict[Expression, Progression]
    ) -> Progression | None:
        """Return the progression of an expression, or None if it has no known member yet."""
        kind, written = expression.kind, self._written_parts(expression)
        parts = [found[part] for part in written if part in found]
        if kind in ("Z", "1"):
            return Progression(int(kind == "Z"), 0)
        if kind in COLLECTIONS:
            low = fewest_parts(expression)
            if not parts or expression.high == 0:
                return None if low else Progression(0, 0)
            return _repeated(parts[0], low, expression.high)
        if not parts or (kind == "copies" and not expression.low):
            return None
        if kind == "*":
            return _joined(parts) if len(parts) == len(written) else None
        if kind == "at":
            return Progression(parts[0].start * expression.low, parts[0].step * expression.low)
        start = min(part.start for part in parts)
        return Progression(start, math.gcd(*(math.gcd(p.start - start, p.step) for p in parts)))

    def cycle(self, component: tuple[Expression, ...]) -> set[Expression]:
        """Return the expressions that lie on the cycles of a component."""
        inside = set(component)
        for body in component:
            for e in postorder(body, lambda e: [] if e.kind == "rule" else self.parts(e)):
                if inside.intersection(self.parts(e)):
                    inside.add(e)
        return inside

    def period(self, component: tuple[Expression, ...]) -> int:
        """Return the greatest common divisor of the numbers of leaves that its cycles add."""
        inside, depths, period = self.cycle(component), {component[0]: 0}, 0
        pending = [component[0]]
        while pending:
            expression = pending.pop()
            parts = self.parts(expression)
            for i, part in enumerate(parts):
                if part not in inside:
                    continue
                beside = Progression(0, 0)
                if expression.kind == "*":
                    beside = _joined([self.progressions[p] for p in parts[:i] + parts[i + 1 :]])
                elif expression.kind in COLLECTIONS:
                    most = None if expression.high is None else expression.high - 1
                    beside = _repeated(self.progressions[part], max(expression.low - 1, 0), most)
                depth = depths[expression] + beside.start
                if part not in depths:
                    depths[part] = depth
                    pending.append(part)
                period = math.gcd(period, beside.step, depth - depths[part])
        return period

    @cached_property
    def periods(self) -> list[int]:
        """The periods of all the expressions and components, in ascending order."""
        steps = {self.progressions[expression].step for expression in self.used}
        return sorted((steps | set(map(self.period, set(self.components.values()))) | {1}) - {0})

    @cached_property
    def _modulus(self) -> int:
        """A common multiple of as many periods as `_LARGEST_MODULUS` allows."""
        modulus = 1
        for step in self.periods:
            if math.lcm(modulus, step) <= _LARGEST_MODULUS:
                modulus = math.lcm(modulus, step)
        return modulus

    def _added(self, first: int, second: int) -> int:
        """Return the set of the sums of two sets of residues."""
        first, second = sorted((first, second), key=int.bit_count)
        total = reduce(or_, (second << residue for residue in _members(first)), 0)
        return (total | (total >> self._modulus)) & ((1 << self._modulus) - 1)

    def _residues(self, expression: Expression, parts: list[int]) -> int:
        """Return the residues of an expression's sizes, given those of its parts."""
        kind, union = expression.kind, reduce(or_, parts, 0)
        if kind in ("Z", "1"):
            return 1 << (int(kind == "Z") % self._modulus)
        if kind == "*":
            return reduce(self._added, parts)
        if kind == "at":
            return sum({1 << (r * expression.low % self._modulus) for r in _members(union)})
        if kind not in COLLECTIONS:
            return union
        low = fewest_parts(expression)
        found = latest = reduce(self._added, [union] * low, 1)
        for _ in range(self._modulus if expression.high is None else expression.high - low):
            latest = self._added(latest, union) & ~found
            if not latest:
                break
            found |= latest
        return found

    @cached_property
    def _large_sizes(self) -> tuple[int, int]:
        """A bound, and the residues of all the family's sizes above that bound."""

        def step(expression: Expression, found: dict[Expression, int]) -> int | None:
            if expression not in self.progressions:
                return None
            return self._residues(expression, [found.get(p, 0) for p in self.parts(expression)])

        def acyclic_parts(expression: Expression) -> list[Expression]:
            return [] if expression in self.components else self.parts(expression)

        residues, bounds, large = self._fixed_point(step), {}, {}
        for expression in postorder(self.root, acyclic_parts):
            kind, parts = expression.kind, acyclic_parts(expression)
            is_unbounded = bool(parts) and kind in COLLECTIONS and expression.high is None
            if expression in self.components or is_unbounded:
                bounds[expression], large[expression] = 0, residues[expression]
                continue
            part_bounds = [bounds[part] for part in parts] or [int(kind == "Z")]
            times = expression.low if kind == "at" else expression.high or 1
            bounds[expression] = sum(part_bounds) if kind == "*" else max(part_bounds) * times
            if not any(large[part] for part in parts):
                large[expression] = 0
            elif kind == "*" or kind in COLLECTIONS:
                large[expression] = residues[expression]
            else:
                large[expression] = self._residues(expression, [large[part] for part in parts])
        return bounds[self.root], large[self.root]

    def excludes(self, n: int) -> bool:
        """Return whether the rules prove that no member has n leaves."""
        if not self.used:
            return True
        start, step = self.progressions[self.root]
        if n < start or ((n - start) % step if step else n != start):
            return True
        bound, residues = self._large_sizes
        return n > bound and not (residues >> (n % self._modulus)) & 1

    def excludes_class(self, n: int) -> bool:
        """Return whether the rules prove that no large size in the class of n has a member."""
        step = self.progressions[self.root].step if self.used else 0
        return not step or self.excludes(
            n + (self._large_sizes[0] + self.latest) * step * self._modulus
        )

    @cached_property
    def latest(self) -> int:
        """The greatest size at which some expression has its first member, or 1."""
        return max([1, *(self.progressions[expression].start for expression in self.used)])


def _members(residues: int) -> list[int]:
    """Return the elements of a set of residues, which are the positions of its bits."""
    return [residue for residue, bit in enumerate(reversed(f"{residues:b}")) if bit == "1"]


def postorder(
    root: Expression, parts: Callable[[Expression], list[Expression] | tuple[Expression, ...]]
) -> list[Expression]:
    """Return all that `root` reaches, each after its parts unless they lie on a cycle."""
    found, seen, stack = [], {root}, [(root, iter(parts(root)))]
    while stack:
        part = next((part for part in stack[-1][1] if part not in seen), None)
        if part is None:
            found.append(stack.pop()[0])
        else:
            seen.add(part)
            stack.append((part, iter(parts(part))))
    return found


sizes_of = memoised(Sizes)
