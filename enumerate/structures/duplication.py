"""Tandem duplication trees and histories (Gascuel, Hendy, Jean-Marie and McLachlan 2003)."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple, Self

from enumerate.exact.arguments import checked_int, checked_sequence, quoted
from enumerate.kernels import kernels
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray, from_merges, ints
from enumerate.structures.labels import (
    Labels,
    check_distinct,
    names_of,
    naturally_sorted,
    positions,
)
from enumerate.structures.member import Member
from enumerate.structures.nodes import Nodes, parents_of, rooted_above, without_root
from enumerate.structures.tree import (
    Tree,
    TreeSource,
    as_tree,
    check_binary,
    nodes_of,
    stated_rooting,
    tree_of,
    trees_of_block,
    with_rooting,
)

# (k, r): r adjacent segments are copied, with k segments to the right of the copies.
Duplication = tuple[int, int]

_EVENT = re.compile(r"\s*+\(\s*+(\d{1,18})\s*+,\s*+(\d{1,18})\s*+\)[\s,;]*+", re.ASCII)
_NUMBERED = re.compile(r"(.*?)(?<![0-9])([0-9]{1,18})([^0-9]*+)", re.DOTALL)


def history_text(events: Iterable[Duplication]) -> str:
    return " ".join([f"({k},{r})" for k, r in events])


def duplication_block(events: WordArray, n: int, rows: int = 1, rooted: bool = True) -> Block:
    """The trees that histories build, given their events end to end."""
    return from_merges(kernels.growth.duplication_merges(events, n, rows), n, rows, rooted)


class Reduction(NamedTuple):
    """The events from the last back, end to end, and for each node whether it was in a wide one."""

    undone: Sequence[int]
    multiple: Sequence[int]
    segments_left: int

    @property
    def events(self) -> list[Duplication]:
        first = [(0, 1), (1, 1)][: self.segments_left - 1]
        return first + list(zip(self.undone[-2::-2], self.undone[::-2]))


def reduction(nodes: Nodes, places: Sequence[int], rooted: bool) -> Reduction:
    """How a binary tree arises, its leaves at these places along the locus.

    An unrooted tree must come without a root of two children. Its history is that of the rooting
    nearest to the last segment.
    """
    if len(places) <= 2:
        return Reduction([], [], len(places))
    arities = ints(nodes.arities)
    found = kernels.recognition.undone_events(arities, parents_of(arities), ints(places), rooted)
    if found is None:
        raise NotADuplicationTree
    return Reduction(found[0], found[1], len(places) - sum(found[0][1::2]))


class DuplicationHistory(Member):
    """A sequence of events (k, r): r adjacent segments are copied, k segments from the right end.

    >>> history = DuplicationHistory("(0,1) (0,2)")
    >>> history.events, history.tree()
    (((0, 1), (0, 2)), DuplicationTree('((1,3),(2,4));'))
    """

    def __init__(self, events: str | Iterable[Sequence[int]]) -> None:
        pairs = (
            _parsed_events(events)
            if isinstance(events, str)
            else checked_sequence(events, "the events")
        )
        self._events = tuple((checked_int(k, "k"), checked_int(r, "r", 1)) for k, r in pairs)
        self._n = 1
        for i, (k, r) in enumerate(self._events, 1):
            if k + r > self._n:
                raise ValueError(
                    f"event {i}, ({k},{r}), needs {k + r} segments, and there are only {self._n}"
                )
            self._n += r

    @property
    def events(self) -> tuple[Duplication, ...]:
        return self._events

    @property
    def n(self) -> int:
        """The number of segments at the end."""
        return self._n

    def tree(self) -> "DuplicationTree":
        """The rooted tree that this history builds."""
        block = duplication_block(ints(chain.from_iterable(self._events)), self._n)
        return tree_of(Nodes.of_block(block), True, DuplicationTree)

    def statistic(self, name: str | Statistic) -> Any:
        """A statistic of that tree."""
        return self.tree().statistic(name)

    def _identity(self) -> Hashable:
        return "history", self._events

    def __str__(self) -> str:
        return history_text(self._events)


def _parsed_events(text: str) -> Iterator[Duplication]:
    at, text = 0, text.rstrip()
    while at < len(text):
        match = _EVENT.match(text, at)
        if not match:
            raise ValueError(
                f"column {at + 1}: expected an event such as (0,1), not {quoted(text[at:])}"
            )
        yield int(match[1]), int(match[2])
        at = match.end()


def numbered_order(
    labels: Sequence[str], option: str = "--order FILE (in Python, order=)"
) -> list[str]:
    """The labels by their numbers, if they are the same text around consecutive numbers."""
    parts = [_NUMBERED.fullmatch(label) for label in labels]
    if all(parts) and len({(part[1], part[3]) for part in parts if part}) == 1:
        numbers = {int(part[2]) for part in parts if part}
        if len(numbers) == len(labels) == max(numbers) - min(numbers) + 1:
            return naturally_sorted(labels)
    if len(labels) <= 2:
        return list(labels)
    raise ValueError(
        "the labels are not plainly numbered (as 1, 2, 3 or exon1, exon2, exon3), so give their"
        f" order along the locus with {option}"
    )


def _places(labels: Sequence[str], order: Labels | None) -> Sequence[int]:
    if order is None and (places := _places_of_numbers(labels)):
        return places
    check_distinct(labels)
    if order is None:
        known = numbered_order(labels)
    else:
        known = names_of(order, "the order")
        check_distinct(known, "the order")
    return positions(labels, known, "the tree", "the order")


def _places_of_numbers(labels: Sequence[str]) -> Sequence[int] | None:
    """The quick way, for the labels 1 to n."""
    if (text := "".join(labels)).isascii() and text.isdigit():
        with suppress(ValueError, OverflowError):
            return kernels.recognition.places_of(ints(map(int, labels)))
    return None


class DuplicationTree(Tree):
    """A binary tree that tandem duplications can build.

    `order` lists the labels along the locus; plainly numbered labels need none.

    >>> tree = DuplicationTree("(1,2,(3,4));", rooted=False)
    >>> tree.history(), tree.root_positions()
    (DuplicationHistory('(0,1) (1,1) (2,1)'), (0, 1, 2))
    """

    # The place along the locus of each leaf as written, unless the labels tell.
    _known_places: Sequence[int] | None = None
    # Or else the labels along the locus, which all members that were named together share.
    _shared_order: Sequence[str] | None = None

    def __init__(self, newick: str, rooted: bool | None = None, order: Labels | None = None):
        super().__init__(newick, rooted)
        self._known_places = _places(self.labels, order)
        check_binary(self)
        self._reduced()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.newick(), self._rooted, self.order), self._beyond_text()

    @property
    def _leaf_places(self) -> Sequence[int]:
        return self._known_places or _places(self.labels, self._shared_order)

    @property
    def order(self) -> tuple[str, ...]:
        """The labels along the locus."""
        return tuple(label for _, label in sorted(zip(self._leaf_places, self.labels)))

    def relabeled(self, labels: Labels) -> Self:
        tree = super().relabeled(labels)
        tree._known_places = self._leaf_places
        return tree

    def _bare_nodes(self) -> Nodes:
        # Removing the root keeps the leaves in their order.
        return self._nodes if self.rooted else without_root(self._nodes)

    def _reduced(self) -> Reduction:
        return reduction(self._bare_nodes(), self._leaf_places, self.rooted)

    def history(self) -> DuplicationHistory:
        """A history that builds the tree; if it is unrooted, at its last root position."""
        return DuplicationHistory(self._reduced().events)

    def _root_edges(self) -> dict[int, int]:
        """For each valid root position, the node below that edge in the unrooted tree."""
        nodes, places = without_root(self._nodes), self._leaf_places
        if len(places) <= 2:
            return dict.fromkeys(range(len(places) - 1), 1)
        found = reduction(nodes, places, rooted=False)
        leaves = [node for node, arity in enumerate(nodes.arities) if not arity]
        first, last = (leaves[places.index(place)] for place in (0, len(places) - 1))
        path = _path(parents_of(nodes.arities), first, last)
        # In preorder the lower end of an edge is the later one.
        edges = list(map(max, path, path[1:]))
        stop = len(edges) - _depth_of_last_segment(found.events) + 1
        start = max((i for i in range(1, stop) if found.multiple[path[i]]), default=0)
        return {position: edges[position] for position in range(start, stop)}

    def root_positions(self) -> tuple[int, ...]:
        """Where the root of the unrooted tree can lie: which edges, counted from 0, of the path
        from the first segment to the last."""
        return tuple(self._root_edges())

    def rootings(self) -> Iterator["DuplicationTree"]:
        """The rooted tree at each root position.

        >>> [str(tree) for tree in DuplicationTree("(1,2,3);", rooted=False).rootings()]
        ['(1,(2,3));', '(3,(1,2));']
        """
        nodes, order = without_root(self._nodes), self.order
        for node in self._root_edges().values():
            yield _placed(tree_of(rooted_above(nodes, node)), order)


class NotADuplicationTree(ValueError):
    def __str__(self) -> str:
        return "the tree is not a duplication tree for this order of its leaves"


def _path(parents: Sequence[int], first: int, last: int) -> list[int]:
    up, down = [first], [last]
    while up[-1] != down[-1]:
        later = up if up[-1] > down[-1] else down
        later.append(parents[later[-1]])
    return up + down[-2::-1]


def _depth_of_last_segment(events: Iterable[Duplication]) -> int:
    return sum(k == 0 for k, _ in events)


def _placed(tree: Tree, order: Labels | None) -> DuplicationTree:
    placed = tree_of(nodes_of(tree), stated_rooting(tree), DuplicationTree)
    placed._known_places = _places(tree.labels, order)
    return placed


def duplication_trees_of(block: Block, rooted: bool) -> Iterator[DuplicationTree]:
    for tree in trees_of_block(block, rooted, DuplicationTree):
        tree._shared_order = block.table and block.table.names
        yield tree


def recognize(
    tree: TreeSource, order: Labels | None = None, rooted: bool = False
) -> DuplicationTree | None:
    """The tree as a `DuplicationTree` if it is one, else None. The time is linear.

    Unless `rooted` is set, the place of the root is ignored.

    >>> recognize("((1,3),(2,4));").history()
    DuplicationHistory('(0,1) (0,2)')
    >>> recognize("(1,(((2,4),3),5));") is None
    True
    """
    tree = as_tree(tree, True) if rooted else with_rooting(as_tree(tree), False)
    check_binary(tree)
    candidate = _placed(tree if rooted else tree.unrooted(), order)
    try:
        candidate._reduced()
    except NotADuplicationTree:
        return None
    return candidate
