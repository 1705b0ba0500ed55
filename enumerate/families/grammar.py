"""The family that a user's grammar defines.

In a block of its members, the marks 1 to n are leaf labels. Each greater mark stands for the form
of an internal node: the construction that made it, and the grammar's marks that it carries.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

from enumerate.exact.cache import memoised
from enumerate.families.by_rules import ByRules, Derived, compiled, law_of_mark
from enumerate.families.family import Family, checked_bool, option
from enumerate.families.tree_class import check_size, leaf_numbers
from enumerate.grammars.notation import LEAF, Form, Notation
from enumerate.grammars.program import Compiled
from enumerate.kernels import kernels
from enumerate.statistics.statistic import MemberStatistic, Statistic, statistic_name
from enumerate.structures.blocks import Block, NameTable, WordArray, ints
from enumerate.structures.derivation import Derivation, written_nodes
from enumerate.structures.labels import Labels, checked_labels, numerals
from enumerate.structures.member import Member
from enumerate.structures.nodes import children_of

# The greatest n at which a grammar with unlabeled cycles is ranked.
_LARGEST_NECKLACE = 300


class _Names(NameTable):
    """A table of the names of the n leaves, followed by those of the forms of the nodes."""

    def __init__(self, leaves: Sequence[str], forms: Sequence[Form]) -> None:
        super().__init__([*leaves, *(form.name for form in forms)])
        self.forms = [LEAF] * (len(leaves) + 1) + list(forms)


def _forms(block: Block) -> list[Form]:
    """Return the form that each mark of a block stands for."""
    assert isinstance(block.table, _Names)
    return block.table.forms


def _child_orders(forms: Sequence[Form]) -> bytes:
    """Return the kernel's code for each form: are its children ordered, cyclic or unordered?"""
    orders = {"SEQ": kernels.isomorphism.ORDERED, "CYC": kernels.isomorphism.CYCLIC}
    return bytes([orders.get(form.kind, kernels.isomorphism.UNORDERED) for form in forms])


def _plain_trees(block: Block) -> Block:
    """Return the block without its nodes of one child, and without the names of the forms."""
    arities, marks = kernels.derivations.plain_trees(block.arities, block.marks)
    return Block.of(arities, marks, block.rows)


class _GrammarClass(ByRules):
    """The class whose members are the derivations of a user's grammar."""

    binary = False

    def __init__(self, program: Compiled) -> None:
        super().__init__("the members of this grammar", program.labeled)
        self._program, self._notation = program, Notation(program)
        marks = {statistic_name(name): mark for mark, name in enumerate(program.marks)}
        if len(marks) < len(program.marks):
            raise ValueError("the names of two marks differ only in the case of their letters")
        marks |= {name: mark for mark, name in enumerate(program.marks)}
        self._marks: dict[Statistic, int] = {MemberStatistic(name): marks[name] for name in marks}
        self.laws = {name: law_of_mark(program, mark) for name, mark in self._marks.items()}
        kinds = {collection.kind for collection in program.collections}
        self.has_sets = "PSET" in kinds
        self._has_necklaces = "CYC" in kinds and not program.labeled
        if self._has_necklaces:
            self.largest_ranked = _LARGEST_NECKLACE

    @cached_property
    def counted(self) -> Compiled:
        return self._program

    @property
    def statistics(self) -> tuple[Statistic, ...]:
        hidden = {mark.name for mark in self._marks}
        return (*self._marks, *(other for other in super().statistics if other.name not in hidden))

    def built_by(self, n: int, statistic: Statistic | None = None) -> tuple[Compiled, int | None]:
        if statistic and self._has_necklaces:
            raise ValueError(
                "the members of a grammar with unlabeled cycles cannot be ranked by a mark"
            )
        return self._program, self._marks[statistic] if statistic else None

    def _check_built(self) -> None:
        """Raise a ValueError if the rules only give a count, and build no members."""
        if self._program.is_formula:
            raise ValueError(
                f"the rule {self._program.name} has '-', '/' or 'at', so this family can only be"
                " counted"
            )

    def check_ranked(self, n: int) -> None:
        self._check_built()
        super().check_ranked(n)

    def check_drawn(self, n: int) -> None:
        self._check_built()
        super().check_drawn(n)

    def block_of(self, n: int, stream: Sequence[int], labels: Sequence[int], rows: int) -> Block:
        arities, marks, forms = self._notation.tree_of(ints(stream), ints(labels), rows, n + 1)
        table = _Names(numerals(n), forms)
        return (
            Block.of(arities, marks, rows)
            ._replace(table=table)
            .in_order(_child_orders(table.forms))
        )

    def repeats_a_part(self, n: int, stream: Sequence[int]) -> bool:
        if not self.has_sets:
            return False
        block = self.block_of(n, stream, (), 1)
        forms, children = _forms(block), children_of(block.arities)
        classes = block.isomorphism_classes(_child_orders(forms)).classes
        sets = (below for below, mark in zip(children, block.marks) if forms[mark].kind == "PSET")
        return any(len({classes[child] for child in below}) < len(below) for below in sets)

    def members(self, n: int, block: Block) -> Iterator[Derivation]:
        names = self._program.marks
        columns = [self.values(block, MemberStatistic(name)) for name in names]
        # Few members differ in their marks, and a `Derivation` copies those that it is given.
        values = list(zip(*columns)) if columns else [()] * block.rows
        marks = {counts: dict(zip(names, counts)) for counts in set(values)}
        return map(Derivation, self.texts(n, block), repeat(n), map(marks.__getitem__, values))

    def values(self, block: Block, statistic: Statistic) -> Sequence[Any]:
        if statistic not in self._marks:
            return statistic.values(_plain_trees(block).shapes())
        name = self._program.marks[self._marks[statistic]]
        per_form = ints(form.marks.count(name) for form in _forms(block))
        return list(kernels.derivations.sums_by_tree(block.marks, block.starts, per_form))

    def accept_with_value(
        self, n: int, candidate: Any, labels: Labels | None, statistic: Statistic
    ) -> tuple[Derived, int]:
        accepted = self.accept(n, candidate, labels)
        return accepted, self.values(self.block_of(n, *accepted, 1), statistic)[0]

    def parent_rows(self, n: int, block: Block, width: int) -> WordArray:
        return _plain_trees(block).parent_rows(n, width)

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        names = checked_labels(labels, n)
        return lambda block: block.named(_Names(names, _forms(block)[n + 1 :]))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Derived:
        self._check_built()
        if not isinstance(candidate, str | Member):
            raise TypeError(
                f"the argument must be a member or its text, not {type(candidate).__name__}"
            )
        nodes = written_nodes(str(candidate))
        check_size(n, nodes.leaf_count())
        stream = self._notation.stream_of(nodes.arities, nodes.names)
        if self.repeats_a_part(n, stream):
            raise ValueError("a PSET has the same part twice")
        return stream, leaf_numbers(nodes.leaf_names(), labels) if self._program.labeled else ()


_grammar_class = memoised(_GrammarClass)


class Grammar(Family[Derivation]):
    """The members with n leaves of a class that you define by rules.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    rules : str
        The rules, in the syntax of docs/grammars.md. The last rule defines the members.
    labeled : bool, optional
        Whether the leaves are labeled. By default they are, unless the rules use MSET or PSET.

    Raises
    ------
    ValueError
        If the rules cannot be read, or do not define a class.

    Examples
    --------
    >>> [int(count) for count in Grammar(8, "T = Z + MSET(T,2,3)").counts()]
    [1, 1, 2, 4, 9, 23, 58, 156]
    """

    __slots__ = ()

    def __init__(self, n: int, rules: str, labeled: bool | None = None) -> None:
        if not isinstance(rules, str):
            raise TypeError(f"the rules must be text, not {type(rules).__name__}")
        program = compiled(rules, labeled if labeled is None else checked_bool(labeled, "labeled"))
        super().__init__(n, _grammar_class(program), rules=rules, labeled=program.labeled)

    rules = option("rules")
    labeled = option("labeled")
