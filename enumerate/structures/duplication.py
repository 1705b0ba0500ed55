"""Tandem duplication trees and histories (Gascuel, Hendy, Jean-Marie and McLachlan 2003)."""

import re
from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

from enumerate.exact.arguments import in_order, quoted, whole
from enumerate.structures.joining import joined_text, unrooted_text
from enumerate.structures.labels import (
    Labels,
    check_distinct,
    names_of,
    naturally_sorted,
    positions,
)
from enumerate.structures.member import Member
from enumerate.structures.nodes import Nodes, parents_of, rooted_above, without_root
from enumerate.structures.recognition import Event, Reduction, reduction
from enumerate.structures.tree import Tree, as_tree

_EVENT = re.compile(r"\s*+\(\s*+(\d{1,18})\s*+,\s*+(\d{1,18})\s*+\)[\s,;]*+", re.ASCII)
_NUMBERED = re.compile(r"(.*?)(?<![0-9])([0-9]{1,18})([^0-9]*+)", re.DOTALL)


def history_text(events: Iterable[Event]) -> str:
    return " ".join([f"({k},{r})" for k, r in events])


def tree_text(events: Sequence[Event], rooted: bool = True) -> str:
    """The tree that a history builds."""
    n = 1 + sum(r for _, r in events)

    def merges() -> Iterator[tuple[int, int]]:
        # The deque is turned so that the latest copies are at its end.
        segments, turned = deque(range(n)), 0
        for k, r in reversed(events):
            segments.rotate(k - turned)
            turned = k
            if r == 1:
                right = segments.pop()
                yield segments[-1], right
            else:
                copies = [segments.pop() for _ in range(r)]
                yield from zip(reversed(segments), copies)

    return joined_text(n, merges()) if rooted else unrooted_text(n, merges())


class DuplicationHistory(Member):
    """A sequence of events (k, r): r adjacent segments are copied, k segments from the right end.

    >>> history = DuplicationHistory("(0,1) (0,2)")
    >>> history.events, history.tree()
    (((0, 1), (0, 2)), DuplicationTree('((1,3),(2,4));'))
    """

    def __init__(self, events: str | Iterable[Sequence[int]]) -> None:
        pairs = (
            _parsed_events(events) if isinstance(events, str) else in_order(events, "the events")
        )
        self._events = tuple((whole(k, "k"), whole(r, "r", 1)) for k, r in pairs)
        self._n = 1
        for i, (k, r) in enumerate(self._events, 1):
            if k + r > self._n:
                raise ValueError(
                    f"event {i}, ({k},{r}), needs {k + r} segments, and there are only {self._n}"
                )
            self._n += r

    @property
    def events(self) -> tuple[Event, ...]:
        return self._events

    @property
    def n(self) -> int:
        """The number of segments at the end."""
        return self._n

    def tree(self) -> "DuplicationTree":
        """The rooted tree that this history builds."""
        return DuplicationTree._of_text(tree_text(self._events))

    def statistic(self, name: str) -> int:
        """A statistic of that tree."""
        return self.tree().statistic(name)

    def _identity(self) -> Hashable:
        return "history", self._events

    def __str__(self) -> str:
        return history_text(self._events)


def _parsed_events(text: str) -> Iterator[Event]:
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


def _places(labels: Sequence[str], order: Labels | None) -> list[int]:
    check_distinct(labels)
    if order is None:
        known = numbered_order(labels)
    else:
        known = names_of(order, "the order")
        check_distinct(known, "the order")
    return positions(labels, known, "the tree", "the order")


class DuplicationTree(Tree):
    """A binary tree that tandem duplications can build.

    `order` lists the labels along the locus; plainly numbered labels need none.

    >>> tree = DuplicationTree("(1,2,(3,4));", rooted=False)
    >>> tree.history(), tree.root_positions()
    (DuplicationHistory('(0,1) (1,1) (2,1)'), (0, 1, 2))
    """

    # The place along the locus of each leaf as written, unless the labels tell.
    _known_places: Sequence[int] | None = None

    def __init__(self, newick: str, rooted: bool | None = None, order: Labels | None = None):
        super().__init__(newick, rooted)
        self._known_places = _places(self.labels, order)
        self._check_binary()
        self._reduced()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.newick(), self._rooted, self.order), self._beyond_text()

    @property
    def _leaf_places(self) -> Sequence[int]:
        return self._known_places or [int(label) - 1 for label in self.labels]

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
        found = reduction(self._bare_nodes(), self._leaf_places, self.rooted)
        if found is None:
            raise NotADuplicationTree
        return found

    def history(self) -> DuplicationHistory:
        """A history that builds the tree; if it is unrooted, at its last root position."""
        return DuplicationHistory(self._reduced().events)

    def _root_edges(self) -> dict[int, int]:
        """For each valid root position, the node below that edge in the unrooted tree."""
        nodes, places = without_root(self._nodes), self._leaf_places
        if len(places) <= 2:
            return dict.fromkeys(range(len(places) - 1), 1)
        found = reduction(nodes, places, rooted=False)
        assert found is not None
        leaves = [node for node, arity in enumerate(nodes.arities) if not arity]
        first, last = (leaves[places.index(place)] for place in (0, len(places) - 1))
        path = _path(parents_of(nodes.arities), first, last)
        # In preorder the lower end of an edge is the later one.
        edges = list(map(max, path, path[1:]))
        stop = len(edges) - _depth_of_last_segment(found.events) + 1
        start = max((i for i in range(1, stop) if path[i] in found.multiple), default=0)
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
            yield _placed(Tree._of_nodes(rooted_above(nodes, node)), order)


class NotADuplicationTree(ValueError):
    def __str__(self) -> str:
        return "the tree is not a duplication tree for this order of its leaves"


def _path(parents: Sequence[int], first: int, last: int) -> list[int]:
    up, down = [first], [last]
    while up[-1] != down[-1]:
        later = up if up[-1] > down[-1] else down
        later.append(parents[later[-1]])
    return up + down[-2::-1]


def _depth_of_last_segment(events: Iterable[Event]) -> int:
    return sum(k == 0 for k, _ in events)


def _placed(tree: Tree, order: Labels | None) -> DuplicationTree:
    placed = DuplicationTree._of_nodes(tree._nodes, tree._rooted)
    placed._known_places = _places(tree.labels, order)
    return placed


def recognize(
    tree: Tree | str, order: Labels | None = None, rooted: bool = False
) -> DuplicationTree | None:
    """The tree as a `DuplicationTree` if it is one, else None. The time is linear.

    Unless `rooted` is set, the place of the root is ignored.

    >>> recognize("((1,3),(2,4));").history()
    DuplicationHistory('(0,1) (0,2)')
    >>> recognize("(1,(((2,4),3),5));") is None
    True
    """
    tree = as_tree(tree, True) if rooted else as_tree(tree)._taken_as(False)
    tree._check_binary()
    candidate = _placed(tree if rooted else tree.unrooted(), order)
    try:
        candidate._reduced()
    except NotADuplicationTree:
        return None
    return candidate
