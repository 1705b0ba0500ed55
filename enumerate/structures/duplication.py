"""Tandem duplication trees and histories (Gascuel, Hendy, Jean-Marie and McLachlan 2003).

A history starts from one segment. Its event (k, r) copies r adjacent segments, with k segments to
the right of the copies. A tree is recognized by undoing such events one at a time, which
`kernels/recognition.py` does in linear time.
"""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple, Self

from gmpy2 import mpz

from enumerate.exact.arguments import checked_int, checked_sequence, quoted
from enumerate.kernels import kernels
from enumerate.statistics.statistic import MemberStatistic, Shapes, Statistic
from enumerate.structures.blocks import Block, WordArray, from_merges, ints
from enumerate.structures.event_orders import SIZE_LIMIT, count_reorderings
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

ROOT_POSITIONS = MemberStatistic("root-positions")

_EVENT = re.compile(r"\s*+\(\s*+(\d{1,18})\s*+,\s*+(\d{1,18})\s*+\)[\s,;]*+", re.ASCII)
_NUMBERED = re.compile(r"(.*?)(?<![0-9])([0-9]{1,18})([^0-9]*+)", re.DOTALL)


def history_text(events: Iterable[Duplication]) -> str:
    """Write events as text, such as `(0,1) (0,2)`."""
    return " ".join([f"({k},{r})" for k, r in events])


def duplication_block(events: WordArray, n: int, rows: int = 1, rooted: bool = True) -> Block:
    """Build the trees of some histories, given all their events in one flat array."""
    return from_merges(kernels.growth.duplication_merges(events, n, rows), n, rows, rooted)


class Reduction(NamedTuple):
    """The result of undoing the events of a duplication tree.

    `undone` holds k and r of each event, from the last event back. `multiple` says for each node
    whether it arose in an event that copied several segments. `segments_left` is the number of
    segments at which the reduction stopped.
    """

    undone: Sequence[int]
    multiple: Sequence[int]
    segments_left: int

    @property
    def events(self) -> list[Duplication]:
        """The whole history, from the first event on."""
        first = [(0, 1), (1, 1)][: self.segments_left - 1]
        return first + list(zip(self.undone[-2::-2], self.undone[::-2]))


def reduction(nodes: Nodes, places: Sequence[int], rooted: bool) -> Reduction:
    """Undo the events of a binary tree whose leaves lie at `places` along the locus.

    An unrooted tree must come without a root of two children. Its history is that of the rooting
    nearest to the last segment. Raise NotADuplicationTree if no history builds the tree.
    """
    if len(places) <= 2:
        return Reduction([], [], len(places))
    arities = ints(nodes.arities)
    found = kernels.recognition.undone_events(arities, parents_of(arities), ints(places), rooted)
    if found is None:
        raise NotADuplicationTree
    undone, multiple = found
    return Reduction(undone, multiple, len(places) - sum(undone[1::2]))


class DuplicationHistory(Member):
    """A sequence of tandem duplications that starts from one segment.

    Parameters
    ----------
    events : str or sequence of pairs
        The events in order. The event (k, r) copies r adjacent segments, with k segments to their
        right.

    Raises
    ------
    ValueError
        If the text is malformed, or an event needs more segments than there are.

    References
    ----------
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), "The combinatorics of tandem duplication
    trees".

    Examples
    --------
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
        """The events (k, r), from first to last."""
        return self._events

    @property
    def n(self) -> int:
        """The number of segments at the end."""
        return self._n

    def tree(self) -> "DuplicationTree":
        """Build the tree of this history.

        Returns
        -------
        DuplicationTree
            The rooted tree, with its leaves numbered along the locus.

        Examples
        --------
        >>> DuplicationHistory("(0,1) (0,2)").tree()
        DuplicationTree('((1,3),(2,4));')
        """
        block = duplication_block(ints(chain.from_iterable(self._events)), self._n)
        return tree_of(Nodes.of_block(block), True, DuplicationTree)

    def statistic(self, name: str | Statistic) -> Any:
        """Compute a statistic of the tree that this history builds.

        Parameters
        ----------
        name : str or AdditiveStatistic
            The statistic, as `Tree.statistic` takes it.

        Returns
        -------
        int or float
            Its value.

        Examples
        --------
        >>> DuplicationHistory("(0,1) (0,2)").statistic("cherries")
        2
        """
        return self.tree().statistic(name)

    def _identity(self) -> Hashable:
        return "history", self._events

    def __str__(self) -> str:
        return history_text(self._events)


def _parsed_events(text: str) -> Iterator[Duplication]:
    """Yield the events of a text such as `(0,1) (0,2)`."""
    offset, text = 0, text.rstrip()
    while offset < len(text):
        match = _EVENT.match(text, offset)
        if not match:
            raise ValueError(
                f"column {offset + 1}: expected an event such as (0,1), not {quoted(text[offset:])}"
            )
        yield int(match[1]), int(match[2])
        offset = match.end()


def numbered_order(
    labels: Sequence[str], option: str = "--order FILE (in Python, order=)"
) -> list[str]:
    """Sort labels that differ only in a number, where the numbers are consecutive.

    Any other labels, if there are more than two, raise a ValueError that points to `option`.
    """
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
    """Return the position of each label along the locus, counted from 0."""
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
    """Return the positions quickly if the labels are 1 to n, and otherwise None."""
    if (text := "".join(labels)).isascii() and text.isdigit():
        with suppress(ValueError, OverflowError):
            return kernels.recognition.places_of(ints(map(int, labels)))
    return None


class DuplicationTree(Tree):
    """A binary tree that tandem duplications can build.

    Parameters
    ----------
    newick : str
        The Newick text of one tree.
    rooted : bool, optional
        Whether the tree is rooted. By default it is, unless the text starts with `[&U]`.
    order : iterable, optional
        The labels along the locus. Consecutively numbered labels need no order.

    Raises
    ------
    ValueError
        If the tree is not a duplication tree for this order, or the order is unknown.

    References
    ----------
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), "The combinatorics of tandem duplication
    trees".

    Examples
    --------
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
        """Return a copy with its leaves renamed, each keeping its place along the locus.

        Parameters
        ----------
        labels : iterable or mapping
            The new names, as `Tree.relabeled` takes them.

        Returns
        -------
        DuplicationTree
            The renamed tree.

        Examples
        --------
        >>> DuplicationTree("((1,3),(2,4));").relabeled("wxyz").order
        ('w', 'x', 'y', 'z')
        """
        tree = super().relabeled(labels)
        tree._known_places = self._leaf_places
        return tree

    def _bare_nodes(self) -> Nodes:
        # Removing the root keeps the leaves in their order.
        return self._nodes if self.rooted else without_root(self._nodes)

    def _reduced(self) -> Reduction:
        return reduction(self._bare_nodes(), self._leaf_places, self.rooted)

    def history(self) -> DuplicationHistory:
        """Find a history that builds the tree.

        Returns
        -------
        DuplicationHistory
            One such history. An unrooted tree is taken at its last root position.

        Examples
        --------
        >>> DuplicationTree("((1,3),(2,4));").history()
        DuplicationHistory('(0,1) (0,2)')
        """
        return DuplicationHistory(self._reduced().events)

    def count_histories(self) -> mpz:
        """Count the histories that build the tree.

        An unrooted tree has the histories of all its rootings. Over all the rooted trees of one
        size, or all the unrooted ones, the counts add up to the number of histories, DH(n).

        Returns
        -------
        mpz
            The number of histories.

        Raises
        ------
        LimitError
            If the tree is too large, or its events are too entangled for the limit on the search.

        Examples
        --------
        >>> DuplicationTree("((1,2),(3,4));").count_histories()
        mpz(2)
        >>> DuplicationTree("(1,2,(3,4));", rooted=False).count_histories()
        mpz(4)
        """
        SIZE_LIMIT.check(self.n)
        if self.rooted or self.n <= 2:
            return count_reorderings([self._reduced().events], 1)
        histories = (tree._reduced().events for tree in self.rootings())
        return count_reorderings(histories, len(self._root_edges()))

    def statistic(self, name: str | Statistic) -> Any:
        """Compute one statistic of the tree.

        Parameters
        ----------
        name : str or AdditiveStatistic
            A statistic that `Tree.statistic` takes, or "root-positions" for the number of edges on
            which the root of the unrooted tree can lie.

        Returns
        -------
        int or float
            Its value.

        Examples
        --------
        >>> DuplicationTree("(1,2,(3,4));", rooted=False).statistic("root-positions")
        3
        """
        return super().statistic(_with_root_positions(name))

    def statistics(self, names: Iterable[str | Statistic] | None = None) -> dict[str, Any]:
        """Compute several statistics of the tree, with None for those that do not apply.

        Parameters
        ----------
        names : iterable of str or AdditiveStatistic, optional
            The statistics, which may include "root-positions". The default is that of `Tree`.

        Returns
        -------
        dict
            The number of `leaves`, and then the value of each statistic under its name.

        Examples
        --------
        >>> DuplicationTree("((1,3),(2,4));").statistics(["cherries", "root-positions"])
        {'leaves': 4, 'cherries': 2, 'root-positions': 1}
        """
        names = [names] if isinstance(names, str | Statistic) else names
        return super().statistics(None if names is None else map(_with_root_positions, names))

    def _value(self, statistic: Statistic, shapes: Shapes) -> Any:
        if statistic == ROOT_POSITIONS:
            return len(self._root_edges())
        return super()._value(statistic, shapes)

    def _root_edges(self) -> dict[int, int]:
        """Map each valid root position to the node below that edge in the unrooted tree."""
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
        """Find the edges on which the root of the unrooted tree can lie.

        Returns
        -------
        tuple of int
            Their positions, counted from 0, on the path from the first segment to the last.

        Examples
        --------
        >>> DuplicationTree("(1,2,(3,4));", rooted=False).root_positions()
        (0, 1, 2)
        """
        return tuple(self._root_edges())

    def rootings(self) -> Iterator["DuplicationTree"]:
        """Root the tree at each of its root positions in turn.

        Yields
        ------
        DuplicationTree
            One rooted tree for each entry of `root_positions()`.

        Examples
        --------
        >>> [str(tree) for tree in DuplicationTree("(1,2,3);", rooted=False).rootings()]
        ['(1,(2,3));', '(3,(1,2));']
        """
        nodes, order = without_root(self._nodes), self.order
        for node in self._root_edges().values():
            yield _placed(tree_of(rooted_above(nodes, node)), order)


class NotADuplicationTree(ValueError):
    """No history of tandem duplications builds the tree with its leaves in this order."""

    def __str__(self) -> str:
        return "the tree is not a duplication tree for this order of its leaves"


def _with_root_positions(name: str | Statistic) -> str | Statistic:
    """Resolve the one name that the statistics of plain trees do not include."""
    return ROOT_POSITIONS if name == ROOT_POSITIONS.name else name


def _path(parents: Sequence[int], first: int, last: int) -> list[int]:
    """Return the nodes on the path from `first` to `last`, which are numbered in preorder."""
    up, down = [first], [last]
    while up[-1] != down[-1]:
        later = up if up[-1] > down[-1] else down
        later.append(parents[later[-1]])
    return up + down[-2::-1]


def _depth_of_last_segment(events: Iterable[Duplication]) -> int:
    return sum(k == 0 for k, _ in events)


def _placed(tree: Tree, order: Labels | None) -> DuplicationTree:
    """Wrap a tree as a `DuplicationTree` with this order, without checking that it is one."""
    placed = tree_of(nodes_of(tree), stated_rooting(tree), DuplicationTree)
    placed._known_places = _places(tree.labels, order)
    return placed


def duplication_trees_of(block: Block, rooted: bool) -> Iterator[DuplicationTree]:
    """Yield each tree of a block whose leaves are numbered along the locus."""
    for tree in trees_of_block(block, rooted, DuplicationTree):
        tree._shared_order = block.table and block.table.names
        yield tree


def recognize(
    tree: TreeSource, order: Labels | None = None, rooted: bool = False
) -> DuplicationTree | None:
    """Test in linear time whether tandem duplications can build a tree.

    Parameters
    ----------
    tree : Tree, str or path
        A binary tree with distinct labels.
    order : iterable, optional
        The labels along the locus. Consecutively numbered labels need no order.
    rooted : bool, default False
        Whether the position of the root must be valid too.

    Returns
    -------
    DuplicationTree or None
        The tree if it is a duplication tree, and otherwise None.

    Raises
    ------
    ValueError
        If the tree is not binary, or the order is unknown or does not fit its labels.

    Examples
    --------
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
