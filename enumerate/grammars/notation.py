"""The conversion between a member's stream and a tree whose node names record its derivation.

The leaves of the tree are the Zs, and its internal nodes are the products and collections. A name
lists the rules, alternatives, copies and marks that lead to its node, separated by dots. Parts
without leaves appear only in a suffix: `-3+1` says that part 3 has no leaf, and has rank 1 among
such members. docs/grammars.md has examples.
"""

import re
import threading
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import chain
from typing import Any, NamedTuple

from enumerate.exact.arguments import quoted
from enumerate.exact.recursion import Call, run_without_recursion
from enumerate.grammars.counting import Tables
from enumerate.grammars.program import Compiled
from enumerate.grammars.ranking import Ranker
from enumerate.grammars.syntax import COLLECTIONS, Expression
from enumerate.kernels import kernels

# A name is its words, followed by the place and the rank of each part without leaves.
_NAME = re.compile(r"([^-+]*)((?:-[0-9]{1,9}(?:\+[0-9]{1,4000})?)*)")
# The reader of streams starts afresh when it has this many links.
_MOST_LINKS = 50_000


class Form(NamedTuple):
    """A node as it is written.

    `kind` is the kind of its expression, or `Z` for a leaf. `marks` has the node's own marks and
    those of its parts without leaves.
    """

    name: str
    kind: str
    marks: tuple[str, ...] = ()


LEAF = Form("", "Z")


class _Path:
    """A path through the rules from the expression `start` to a choice or to a node.

    It ends at `expression`, having read the numbers `taken` from the stream and passed the `words`
    of a name and the `marks`.
    """

    __slots__ = ("expression", "form", "marks", "start", "taken", "words")

    def __init__(
        self,
        start: Expression,
        expression: Expression,
        taken: tuple[int, ...] = (),
        words: tuple[str, ...] = (),
        marks: tuple[str, ...] = (),
    ) -> None:
        self.start, self.expression, self.taken, self.words, self.marks = (
            start,
            expression,
            taken,
            words,
            marks,
        )
        name = ".".join(words) or (expression.kind if expression.kind != "*" else "PROD")
        self.form = Form(
            name, "SEQ" if expression.kind == "*" else expression.kind, tuple(sorted(marks))
        )


class _Empty(NamedTuple):
    """A part without leaves."""

    start: Expression
    stream: tuple[int, ...]
    marks: tuple[str, ...]


class Notation:
    """The reader and the writer of the trees of one grammar."""

    def __init__(self, program: Compiled) -> None:
        self._program, self._bodies = program, program.rules.bodies
        self.root = Expression("rule", name=program.name)
        self._shown = cache(self._shown_parts)
        self._plain_leaf = cache(self._only_path_to_a_leaf)
        self._entry = cache(lambda start: self._follow(start, start, (), (), ()))
        self._reader: Any = None
        # The reader grows as it reads, so threads must take turns.
        self._lock = threading.RLock()

    @cached_property
    def _empties(self) -> Ranker:
        """A ranker of the members without leaves."""
        return Ranker(self._program, Tables(self._program, 0))

    def _shown_parts(self, expression: Expression) -> tuple[list[Expression], tuple[str, ...]]:
        """Return the factors of a product that are not marks, and the names of those that are."""
        marks = tuple(part.name for part in expression.parts if part.kind == "1")
        return [part for part in expression.parts if part.kind != "1"], marks

    def _only_path_to_a_leaf(self, start: Expression) -> tuple[int, ...] | None:
        """Return the stream that leads from `start` to a leaf without a mark, if it is unique.

        Such a leaf needs no name. The result is None if there is no such stream, or more than one.
        """
        found, pending, seen = list[tuple[int, ...] | None](), [(start, ())], set()
        while pending:
            expression, stream = pending.pop()
            if expression in seen and expression.kind == "rule":
                return None
            seen.add(expression)
            if expression.kind == "Z":
                found.append(stream)
            elif expression.kind == "+":
                pending += [(part, (*stream, i)) for i, part in enumerate(expression.parts)]  # type: ignore[misc]
            elif expression.kind == "rule":
                pending.append((self._bodies[expression.name], stream))
        return found[0] if len(found) == 1 else None

    def _follow(
        self,
        start: Expression,
        expression: Expression,
        taken: tuple[int, ...],
        words: tuple[str, ...],
        marks: tuple[str, ...],
    ) -> _Path:
        """Extend a path through the rule names and marks, which read nothing from the stream."""
        while expression.kind in ("rule", "*"):
            if expression.kind == "rule":
                expression, words = self._bodies[expression.name], (*words, expression.name)
                continue
            factors, found = self._shown(expression)
            words, marks = words + found, marks + found
            if len(factors) != 1:
                break
            [expression] = factors
        if expression.kind == "1":
            marks = (*marks, expression.name)
        path = _Path(start, expression, taken, words, marks)
        if expression.kind == "Z":
            is_plain = not marks and taken == self._plain_leaf(start)
            path.form = LEAF if is_plain else Form(".".join(words), "*", marks)
        return path

    def after_choice(self, path: _Path, choice: int) -> _Path:
        """Extend a path that ends at a sum or a multiple by one of its choices."""
        part = path.expression.parts[choice if path.expression.kind == "+" else 0]
        words = (*path.words, str(choice + 1))
        return self._follow(path.start, part, (*path.taken, choice), words, path.marks)

    def part_of(self, path: _Path, place: int) -> _Path:
        """Return the path that starts at one part of a node."""
        expression = path.expression
        parts = self._shown(expression)[0] if expression.kind == "*" else expression.parts
        return self._entry(parts[place])

    def facts_of(self, node: _Path | Form | _Empty) -> tuple[int, int]:
        """Return the reader's code for a path or a folded node, and its fixed number of parts."""
        kernel = kernels.derivations
        if not isinstance(node, _Path):
            return kernel.EMPTY if isinstance(node, _Empty) else kernel.PRODUCT, 0
        kind = node.expression.kind
        if kind in ("+", "copies"):
            return kernel.CHOICE, 0
        if kind == "Z":
            return kernel.LEAF if node.form is LEAF else kernel.NAMED_LEAF, 0
        if kind in COLLECTIONS:
            return kernel.COLLECTION, 0
        return kernel.PRODUCT, len(self._shown(node.expression)[0])

    def tree_of(
        self, stream: "array[int]", labels: "array[int]", rows: int, first_mark: int
    ) -> tuple["array[int]", "array[int]", list[Form]]:
        """Return the arities and marks of `rows` concatenated members, and their sorted forms.

        The mark of a leaf is its label, if any. The marks from `first_mark` on stand for the forms.
        """
        kernel = kernels.derivations
        with self._lock:
            if self._reader is None or self._reader.size > _MOST_LINKS:
                self._reader = kernel.Reader(self, self._entry(self.root))
            arities, marks, meanings = self._reader.trees(stream, rows)
        forms = [node.form if isinstance(node, _Path) else node for node in meanings]
        distinct = sorted(set(forms))
        numbers = {form: mark for mark, form in enumerate(distinct, first_mark)}
        kernel.renumber(marks, array("i", map(numbers.__getitem__, forms)), labels)
        return arities, marks, distinct

    def fold_empty_parts(self, path: _Path, *parts: _Empty | None) -> Form | _Empty:
        """Fold a node's parts without leaves into its name; its other parts are given as None.

        If no part has leaves, the node itself becomes an `_Empty`.
        """
        empties = [(place, part) for place, part in enumerate(parts, 1) if part]
        marks = tuple(filter(None, chain(path.marks, *(part.marks for _, part in empties))))
        if len(empties) == len(parts):
            stream = list(path.taken)
            is_collection = path.expression.kind in COLLECTIONS
            for _, part in empties:
                stream += (1, *part.stream) if is_collection else part.stream
            if is_collection:
                stream.append(0)
            return _Empty(path.start, tuple(stream), marks)
        ranks = [(place, self._empties.rank_of(part.start, part.stream)) for place, part in empties]
        if path.expression.kind in ("MSET", "PSET"):
            ranks = list(enumerate(sorted(rank for _, rank in ranks), parts.count(None) + 1))
        suffix = "".join(f"-{place}+{rank}" if rank else f"-{place}" for place, rank in ranks)
        return Form(path.form.name + suffix, path.form.kind, tuple(sorted(marks)))

    def stream_of(self, arities: Sequence[int], names: Sequence[str]) -> list[int]:
        """Return the stream of one member, given the arities and names of its nodes in preorder."""
        stream: list[int] = []
        run_without_recursion(self._read(self.root, zip(arities, names), stream))
        return stream

    def _follow_name(
        self, start: Expression, name: str, words: list[str], stream: list[int]
    ) -> Expression:
        """Return the expression to which a name leads, and append its choices to the stream."""
        expression, words = start, words[::-1]

        def take(*expected: str) -> str:
            """Consume the expected words, or else any one word, and return the last."""
            for word in expected or [None]:
                if not words or word not in (None, words[-1]):
                    raise _unknown_node_error(name)
                taken = words.pop()
            return taken

        while expression.kind in ("rule", "+", "copies") or (
            expression.kind == "*" and len(self._shown(expression)[0]) == 1
        ):
            if expression.kind == "rule":
                expression = self._bodies[take(expression.name)]
            elif expression.kind == "*":
                [expression], marks = self._shown(expression)
                take(*marks)
            else:
                word, most = (
                    take(),
                    len(expression.parts) if expression.kind == "+" else expression.low,
                )
                if not (re.fullmatch(r"[0-9]{1,10}", word) and 0 < int(word) <= most):
                    raise _unknown_node_error(name)
                stream.append(int(word) - 1)
                expression = expression.parts[stream[-1] if expression.kind == "+" else 0]
        rest = list(self._shown(expression)[1]) if expression.kind == "*" else []
        if expression is start and not rest:
            rest = ["PROD" if expression.kind == "*" else expression.kind]
        if words[::-1] != rest or expression.kind == "1":
            raise _unknown_node_error(name)
        return expression

    def _read(self, start: Expression, nodes: Iterator[tuple[int, str]], stream: list[int]) -> Call:
        """Consume the nodes of one subtree that derives from `start`, and append its stream."""
        arity, name = next(nodes)
        if not arity:
            if (path := self._plain_leaf(start)) is None:
                raise ValueError(
                    "the tree has a leaf where the rules allow none, or need a named node above it"
                )
            stream += path
            return
        if not (match := _NAME.fullmatch(name)):
            raise _unknown_node_error(name)
        expression = self._follow_name(start, name, match[1].split("."), stream)
        pairs = re.findall(r"-(\d+)\+?(\d*)", match[2])
        empties, size = {int(place): int(rank or 0) for place, rank in pairs}, arity + len(pairs)
        factors: Any = (
            self._shown(expression)[0] if expression.kind == "*" else expression.parts * size
        )
        if expression.kind in COLLECTIONS:
            low, high = expression.low, expression.high
        else:
            low = high = len(factors) or 1
        has_bad_places = sum(0 < place <= size for place in empties) < len(pairs)
        if size < low or (high is not None and size > high) or has_bad_places:
            raise ValueError(
                f"a node {quoted(name)} has {size} parts, which its rule does not allow"
            )
        if expression.kind == "Z" and (empties or next(nodes)[0]):
            raise ValueError(f"a node {quoted(name)} must have one leaf as its child")
        if expression.kind == "PSET" and max(Counter(empties.values()).values(), default=0) > 1:
            raise ValueError(f"a node {quoted(name)} has the same part twice")
        for place, part in enumerate(factors, 1):
            if expression.kind != "*":
                stream.append(1)
            if place not in empties:
                yield self._read(part, nodes, stream)
            elif empties[place] < self._empties.count(self._empties.start(part, 0)):
                stream += self._empties.member(part, 0, 0, empties[place])[0]
            else:
                raise _unknown_node_error(name)
        if expression.kind in COLLECTIONS:
            stream.append(0)


def _unknown_node_error(name: str) -> ValueError:
    return ValueError(f"the rules build no node named {quoted(name)} in that place")
