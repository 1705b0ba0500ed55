"""Labeled trees, plane trees and shapes of any arities, each by a rule of one line."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from enumerate.asymptotics import growth
from enumerate.exact.arguments import quoted
from enumerate.exact.cache import memoised
from enumerate.families.by_rules import ByRules, Derived, compiled, law_of_mark
from enumerate.families.combinatorial_class import CombinatorialClass, Counting
from enumerate.families.renewal import renewal_block
from enumerate.families.tree_class import TreeClass
from enumerate.grammars.program import Compiled
from enumerate.grammars.syntax import Expression, Rules
from enumerate.kernels import kernels
from enumerate.laws import multifurcating
from enumerate.laws.law import Law
from enumerate.recurrences import shapes
from enumerate.recurrences.arities import ANY, BINARY, Arities
from enumerate.statistics.internal_nodes import INTERNAL_NODES
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray, from_parent_arrays, ints
from enumerate.structures.canonical import rooted_at_centre, rooted_at_first_leaf
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import subtree_end, without_root
from enumerate.structures.tree import PlaneTree, as_tree, nodes_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits


class OfArities(ByRules, TreeClass):
    """`kind` is the collection of the children of a node: SET, SEQ or MSET."""

    def __init__(self, kind: str, arities: Arities, rooted: bool = True, colors: int = 1) -> None:
        what = {"SET": "labeled trees", "SEQ": "plane trees", "MSET": "shapes"}[kind]
        name = "unrooted " * (not rooted) + f"{what} of arities {arities}"
        super().__init__(name + f" in {colors} colors" * (colors > 1), kind == "SET")
        self._kind, self.arities, self.rooted, self._colors = kind, arities, rooted, colors
        self.labeled, self.binary = kind == "SET", arities == BINARY
        self.held = int(self.labeled and not rooted)
        if kind != "MSET":
            self.largest_drawn = 10_000_000
        if kind == "SEQ":
            self.member_class = PlaneTree

    def _rules(self, mark: str = "") -> list[str]:
        """That of the rooted trees, and for unrooted shapes Otter's formula."""

        def nodes(more: int) -> str:
            bounds = (
                f"{a + more}" + f",{(b or 0) + more}" * bool(b) for a, b in self.arities.runs()
            )
            return " + ".join(f"{mark}{self._kind}(T,{own})" for own in bounds)

        leaf = f"{self._colors}*Z" if self._colors > 1 else "Z"
        unrooted = f"A = {leaf} + {leaf}*T + {nodes(1)} + MSET(T,2,2) - T^2"
        return [f"T = {leaf} + {nodes(0)}", unrooted][: 1 + self._is_centred]

    @property
    def _is_centred(self) -> bool:
        return not (self.rooted or self.labeled)

    @cached_property
    def counted(self) -> Compiled:
        return compiled(";".join(self._rules()), self.labeled)

    @cached_property
    def laws(self) -> Mapping[Statistic, Law]:  # type: ignore[override]
        law = law_of_mark(compiled(";".join(self._rules("MARK(nodes)*")), self.labeled), 0)
        counts, moments = (partial(self._of_built, own) for own in (law.counts, law.moments))
        return {INTERNAL_NODES: law._replace(counts=counts, moments=moments)}

    def forms(self) -> "Forms":
        """Without a root, the equation of F follows that of the rooted trees, T."""
        from sympy import Eq, Function, Integral, Symbol, Tuple

        from enumerate.asymptotics.symbolic import F, Forms, x

        found: Any = super().forms().generating_function
        rooted, t = Function("T"), Symbol("t")
        if self.rooted:
            return Forms(None, found[0].replace(rooted, F))
        if self.held:
            return Forms(None, Tuple(found[0], Eq(F(x), x + Integral(rooted(t), (t, 0, x)))))
        return Forms(None, found.replace(Function("A"), F))

    def _of_built(self, function: Any, n: int) -> Any:
        return function(self._built(n))

    def built_by(self, n: int, statistic: Statistic | None = None) -> tuple[Compiled, int | None]:
        program = compiled(self._rules("MARK(nodes)*" * bool(statistic))[0], self.labeled)
        return _at_centre(program, n) if self._is_centred else program, 0 if statistic else None

    def is_empty(self, n: int) -> bool:
        return not self.arities.reach(n if self.rooted else max(n - 1, 1))

    def block_of(self, n: int, stream: Sequence[int], labels: Sequence[int], rows: int) -> Block:
        arities, marks = kernels.draws.trees_of(ints(stream), self._colors > 1)
        if self.labeled:
            block = Block.of(arities, kernels.measures.with_leaf_marks(arities, ints(labels)), rows)
            size = self._built(n)
            return self._hung(n, from_parent_arrays(block.parent_rows(size, 2 * size - 1), size))
        block = Block.of(arities, marks, rows)
        if self._kind == "SEQ":
            return block
        return (
            _without_halving_roots(block.in_order())
            if self._is_centred and n > 2
            else block.in_order()
        )

    def _hung(self, n: int, block: Block) -> Block:
        return block.attach_leaf_at_root() if self._built(n) < n else block

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if self.is_empty(n):
            raise self.emptiness(n)
        if self._kind == "MSET":
            return super().drawn(n, bits, rows)
        return self._hung(n, renewal_block(self._built(n), self.arities, self.labeled, bits, rows))

    def parent_rows(self, n: int, block: Block, width: int) -> WordArray:
        return super().parent_rows(n, block.unmarked() if self._colors > 1 else block, width)

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        if self._colors > 1:
            raise ValueError("the leaves of these shapes have colors, and take no labels")
        return super().naming(n, labels)

    def _leaf(self, name: str) -> list[int]:
        if self._colors == 1:
            return [0]
        if not (
            name.isascii() and name.isdigit() and len(name) < 11 and 0 < int(name) <= self._colors
        ):
            raise ValueError(
                f"a leaf has the color {quoted(name)}, and not one of 1 to {self._colors}"
            )
        return [0, int(name) - 1]

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Derived:
        nodes = self.checked_nodes(n, tree := as_tree(candidate, self.rooted), labels)
        written = nodes_of(tree) if self.rooted else without_root(nodes_of(tree))
        for node, arity in enumerate(written.arities if self.rooted or n > 2 else ()):
            if arity and not self.arities.allows(arity - (not node and not self.rooted)):
                raise ValueError(
                    f"{written.describe(node)} has {arity} children, and the arities are"
                    f" {self.arities}"
                )
        nodes = nodes_of(tree) if self._colors > 1 else nodes
        if self.held and n > 1:
            nodes = rooted_at_first_leaf(nodes)
        elif self._is_centred and n > 2:
            nodes = rooted_at_centre(nodes)
        runs, stream, pending = self.arities.runs(), list[int](), list[int]()
        for node, (arity, name) in enumerate(zip(nodes.arities, nodes.names)):
            stream += [1] * (node > 0)
            if arity:
                at_centre = self._is_centred and not node
                stream.append(at_centre + sum(low <= arity - at_centre for low, _ in runs))
                pending.append(arity)
                continue
            stream += self._leaf(name)
            while pending and (left := pending.pop() - 1) == 0:
                stream.append(0)
            pending += [left] if node and left else []
        return stream, [
            int(name) - (self._built(n) < n) for name in nodes.leaf_names() if self.labeled
        ]


@memoised
def _at_centre(rooted: Compiled, n: int) -> Compiled:
    """The unrooted trees of n leaves: as two halves, or else as branches of less than half."""
    (leaf, *nodes), tree = rooted.rules.bodies["T"].parts, (Expression("rule", name="T"),)
    half = Expression("window", tree, (n + 1) // 2, n // 2)
    less = Expression("window", tree, 0, (n - 1) // 2)
    roots = [leaf, Expression("MSET", (half,), 2, 2)]
    for node in nodes:
        *marks, own = node.parts if node.kind == "*" else [node]
        branches = Expression("MSET", (less,), own.low + 1, own.high and own.high + 1)
        roots.append(Expression("*", (*marks, branches)) if marks else branches)
    return Compiled(Rules({**rooted.rules.bodies, "A": Expression("+", tuple(roots))}, False))


def _without_halving_roots(block: Block) -> Block:
    """The second half becomes the first branch of the first."""
    arities, marks = ints(()), ints(())
    for start, end in pairwise(block.starts):
        pieces = [slice(start, end)]
        if is_halved := block.arities[start] == 2:
            second = subtree_end(block.arities, start + 1)
            pieces = [slice(start + 1, start + 2), slice(second, end), slice(start + 2, second)]
        root = len(arities)
        for piece in pieces:
            arities += block.arities[piece]
            marks += block.marks[piece]
        arities[root] += is_halved
    return Block.of(arities, marks, block.rows)


class MultifurcatingShapes(OfArities):
    """Their counts have a quicker recurrence of their own."""

    def __init__(self, rooted: bool) -> None:
        super().__init__("MSET", ANY, rooted)
        self.name = "unrooted " * (not rooted) + "multifurcating shapes"
        self._series = (
            growth.multifurcating_shapes if rooted else growth.unrooted_multifurcating_shapes
        )
        if rooted:
            self.laws = multifurcating.SHAPES
            counts = shapes.multifurcating, shapes.multifurcating_table
        else:
            counts = shapes.unrooted_multifurcating, shapes.unrooted_multifurcating_table
        self.counting = Counting(*counts, self._series.estimate)

    asymptotic = CombinatorialClass.asymptotic

    def forms(self) -> "Forms":
        from sympy import Eq, Sum, exp, oo

        from enumerate.asymptotics.symbolic import ROOTED, UNROOTED, A, F, fitted_forms, k, x

        if self.rooted:
            equation = Eq(2 * F(x), x - 1 + exp(Sum(F(x**k) / k, (k, 1, oo))))
            return fitted_forms(self._series, ROOTED, equation)
        return fitted_forms(self._series, UNROOTED, Eq(F(x), (1 + x) * A(x) - A(x) ** 2))


@memoised
def of_arities(kind: str, arities: Arities, rooted: bool = True, colors: int = 1) -> OfArities:
    if (kind, arities, colors) == ("MSET", ANY, 1):
        return MultifurcatingShapes(rooted)
    return OfArities(kind, arities, rooted, colors)
