"""Labeled trees, plane trees and shapes with any set of arities, described by a grammar.

The rooted trees follow one rule: a tree T is a leaf Z, or a collection of trees whose size is an
allowed arity. Unrooted labeled trees are rooted at leaf 1. Unrooted shapes are counted by Otter's
formula, and are ranked by rooting them at their centroid.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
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
from enumerate.structures.nodes import Nodes, without_root
from enumerate.structures.tree import PlaneTree, as_tree, nodes_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits


# The length of 10^9, the largest color that `Trees` allows.
_MAX_COLOR_DIGITS = 10


class OfArities(ByRules, TreeClass):
    """The trees whose nodes have the given arities.

    `kind` names the collection that holds the children of a node: SET for labeled trees, SEQ for
    plane trees, and MSET for shapes.
    """

    def __init__(self, kind: str, arities: Arities, rooted: bool = True, colors: int = 1) -> None:
        noun = {"SET": "labeled trees", "SEQ": "plane trees", "MSET": "shapes"}[kind]
        name = f"{noun} of arities {arities}"
        if not rooted:
            name = f"unrooted {name}"
        if colors > 1:
            name += f" in {colors} colors"
        super().__init__(name, kind == "SET")
        self._kind, self.arities, self.rooted, self._colors = kind, arities, rooted, colors
        self.labeled, self.binary = kind == "SET", arities == BINARY
        self.held = int(self.labeled and not rooted)
        if kind != "MSET":
            self.largest_drawn = 10_000_000
        if kind == "SEQ":
            self.member_class = PlaneTree

    def _rules(self, mark: str = "") -> list[str]:
        """Return the rule of the rooted trees, and for unrooted shapes also Otter's formula."""

        def nodes(extra: int) -> str:
            """Return the alternatives for a node that has `extra` more children than its arity."""
            bounds = (
                f"{low + extra},{high + extra}" if high else f"{low + extra}"
                for low, high in self.arities.runs()
            )
            return " + ".join(f"{mark}{self._kind}(T,{bound})" for bound in bounds)

        leaf = f"{self._colors}*Z" if self._colors > 1 else "Z"
        rules = [f"T = {leaf} + {nodes(0)}"]
        if self._is_centred:
            rules.append(f"A = {leaf} + {leaf}*T + {nodes(1)} + MSET(T,2,2) - T^2")
        return rules

    @property
    def _is_centred(self) -> bool:
        """Whether the members are unrooted shapes, which are rooted at their centroid."""
        return not (self.rooted or self.labeled)

    @cached_property
    def counted(self) -> Compiled:
        return compiled(";".join(self._rules()), self.labeled)

    @cached_property
    def laws(self) -> Mapping[Statistic, Law]:  # type: ignore[override]
        law = law_of_mark(compiled(";".join(self._rules("MARK(nodes)*")), self.labeled), 0)
        counts, moments = (
            partial(self._of_built, function) for function in (law.counts, law.moments)
        )
        return {INTERNAL_NODES: law._replace(counts=counts, moments=moments)}

    def forms(self) -> "Forms":
        """Return the equations of the generating function F, and of the rooted one T if needed."""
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
        """Call a function at the size of the tree that the grammar builds for n leaves."""
        return function(self._built(n))

    def built_by(self, n: int, statistic: Statistic | None = None) -> tuple[Compiled, int | None]:
        mark = "MARK(nodes)*" if statistic else ""
        program = compiled(self._rules(mark)[0], self.labeled)
        if self._is_centred:
            program = _at_centre(program, n)
        return program, 0 if statistic else None

    def is_empty(self, n: int) -> bool:
        return not self.arities.reach(n if self.rooted else max(n - 1, 1))

    def block_of(self, n: int, stream: Sequence[int], labels: Sequence[int], rows: int) -> Block:
        arities, marks = kernels.draws.trees_of(ints(stream), self._colors > 1)
        if self.labeled:
            block = Block.of(arities, kernels.measures.with_leaf_marks(arities, ints(labels)), rows)
            size = self._built(n)
            return self._with_first_leaf(
                n, from_parent_arrays(block.parent_rows(size, 2 * size - 1), size)
            )
        block = Block.of(arities, marks, rows)
        if self._kind == "SEQ":
            return block
        return self._without_halving_roots(n, block.in_order())

    def block_of_listed(
        self, n: int, stream: Sequence[int], labels: Sequence[int], rows: int
    ) -> Block:
        if self._kind != "MSET" or self._colors > 1 or len(self.arities.runs()) > 1:
            return self.block_of(n, stream, labels, rows)
        # With one kind of leaf and one kind of node, the order of ranks is the canonical order.
        arities, marks = kernels.draws.trees_of(ints(stream), False)
        return self._without_halving_roots(n, Block.of(arities, marks, rows))

    def _without_halving_roots(self, n: int, block: Block) -> Block:
        """Remove the roots of two children, if the members are unrooted shapes."""
        if self._is_centred and n > 2:
            arities, marks = kernels.derivations.without_halving_roots(*block[:3])
            return Block.of(arities, marks, block.rows)
        return block

    def _with_first_leaf(self, n: int, block: Block) -> Block:
        """Attach leaf 1 at the root, if the members are unrooted labeled trees."""
        return block.attach_leaf_at_root() if self._built(n) < n else block

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if self.is_empty(n):
            raise self.emptiness(n)
        if self._kind == "MSET":
            return super().drawn(n, bits, rows)
        return self._with_first_leaf(
            n, renewal_block(self._built(n), self.arities, self.labeled, bits, rows)
        )

    def parent_rows(self, n: int, block: Block, width: int) -> WordArray:
        return super().parent_rows(n, block.unmarked() if self._colors > 1 else block, width)

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        if self._colors > 1:
            raise ValueError("the leaves of these shapes have colors, and take no labels")
        return super().naming(n, labels)

    def _leaf_choices(self, name: str) -> list[int]:
        """Return the choices that derive a leaf: its alternative, and its color if it has one."""
        if self._colors == 1:
            return [0]
        is_number = name.isascii() and name.isdigit() and len(name) <= _MAX_COLOR_DIGITS
        if not (is_number and 0 < int(name) <= self._colors):
            raise ValueError(
                f"a leaf has the color {quoted(name)}, and not one of 1 to {self._colors}"
            )
        return [0, int(name) - 1]

    def _check_arities(self, written: Nodes) -> None:
        """Raise ValueError if a node has an arity that is not allowed."""
        for node, children in enumerate(written.arities):
            # The top node of an unrooted tree has no parent, so it has one more child.
            arity = children - 1 if node == 0 and not self.rooted else children
            if children and not self.arities.allows(arity):
                raise ValueError(
                    f"{written.describe(node)} has {children} children, and the arities are"
                    f" {self.arities}"
                )

    def _derivation(self, nodes: Nodes) -> list[int]:
        """Return the choices by which the grammar derives a tree, in preorder.

        A node is the index of its alternative in the rule. Each of its children is preceded by 1,
        and the last is followed by 0.
        """
        runs, stream, children_left = self.arities.runs(), list[int](), list[int]()
        for node, (arity, name) in enumerate(zip(nodes.arities, nodes.names)):
            if node > 0:
                stream.append(1)
            if arity:
                at_centre = self._is_centred and not node
                stream.append(at_centre + sum(low <= arity - at_centre for low, _ in runs))
                children_left.append(arity)
                continue
            stream += self._leaf_choices(name)
            while children_left and children_left[-1] == 1:
                children_left.pop()
                stream.append(0)
            if children_left:
                children_left[-1] -= 1
        return stream

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Derived:
        tree = as_tree(candidate, self.rooted)
        nodes = self.checked_nodes(n, tree, labels)
        if self.rooted:
            self._check_arities(nodes_of(tree))
        elif n > 2:
            self._check_arities(without_root(nodes_of(tree)))
        if self._colors > 1:
            nodes = nodes_of(tree)
        if self.held and n > 1:
            nodes = rooted_at_first_leaf(nodes)
        elif self._is_centred and n > 2:
            nodes = rooted_at_centre(nodes)
        stream = self._derivation(nodes)
        if not self.labeled:
            return stream, []
        shift = n - self._built(n)
        return stream, [int(name) - shift for name in nodes.leaf_names()]


@memoised
def _at_centre(rooted: Compiled, n: int) -> Compiled:
    """Return the grammar of the unrooted shapes with n leaves, rooted at their centroid.

    The root has either two halves, or branches that each hold less than half of the leaves.
    """
    (leaf, *nodes), tree = rooted.rules.bodies["T"].parts, (Expression("rule", name="T"),)
    half = Expression("window", tree, (n + 1) // 2, n // 2)
    below_half = Expression("window", tree, 0, (n - 1) // 2)
    roots = [leaf, Expression("MSET", (half,), 2, 2)]
    for node in nodes:
        *marks, collection = node.parts if node.kind == "*" else [node]
        branches = Expression(
            "MSET", (below_half,), collection.low + 1, collection.high and collection.high + 1
        )
        roots.append(Expression("*", (*marks, branches)) if marks else branches)
    return Compiled(Rules({**rooted.rules.bodies, "A": Expression("+", tuple(roots))}, False))


class MultifurcatingShapes(OfArities):
    """Shapes of any arities, which have a faster recurrence than their grammar gives."""

    def __init__(self, rooted: bool) -> None:
        super().__init__("MSET", ANY, rooted)
        self.name = "multifurcating shapes" if rooted else "unrooted multifurcating shapes"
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
    """Return the cached class of the trees with these arities. See `OfArities`."""
    if (kind, arities, colors) == ("MSET", ANY, 1):
        return MultifurcatingShapes(rooted)
    return OfArities(kind, arities, rooted, colors)
