"""Layouts of two trees that face each other, with links between their leaves.

`crossings.py` orders the children of two rooted trees. For unrooted trees, this module repeats that
search for several choices of the top leaves.
"""

import sys
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from enumerate.exact.limits import Limit
from enumerate.structures.nodes import Nodes, without_root
from enumerate.structures.rerooting import rooted_on
from enumerate.structures.tree import Tree, nodes_of, stated_rooting, tree_of

Link = tuple[str, str]

LAYOUT_LIMIT = Limit("a layout", 100_000, "leaves and links")


class Layout(NamedTuple):
    """Two linked trees, ordered so that few links cross. This is the result of `untangle`.

    Parameters
    ----------
    crossings : int
        The number of pairs of links that cross.
    proven : bool
        Whether no layout has fewer crossings. If not, this is the best one that was found.
    left, right : Tree
        The two trees, each with its own labels. Their leaves are written from top to bottom.
    links : tuple of (str, str)
        The left and the right label of each link.

    Examples
    --------
    >>> from enumerate import untangle
    >>> layout = untangle("((a,b),c);", "(z,(y,x));", {"a": "x", "b": "y", "c": "z"})
    >>> layout.crossings, layout.proven
    (0, True)
    """

    crossings: int
    proven: bool
    left: Tree
    right: Tree
    links: tuple[Link, ...]

    def _repr_svg_(self) -> str | None:
        return sys.modules["enumerate"]._picture(self)


def _search_rooted(
    left: Nodes, right: Nodes, links: Sequence[Link]
) -> tuple[int, bool, Nodes, Nodes]:
    """Return the fewest crossings found, whether that is proven, and both reordered trees."""
    from enumerate.structures.crossings import Side, least_crossings

    sides = []
    for end, nodes in enumerate((left, right)):
        leaves = _leaves_by_name(nodes)
        sides.append(Side(nodes, [leaves[link[end]] for link in links]))
    return *least_crossings(*sides), sides[0].laid_out(), sides[1].laid_out()


def _leaves_by_name(nodes: Nodes) -> dict[str, int]:
    return {name: node for node, name in enumerate(nodes.names) if not nodes.arities[node]}


def _search_unrooted(
    left: Nodes, right: Nodes, links: Sequence[Link]
) -> tuple[int, bool, Nodes, Nodes]:
    """Search as `_search_rooted` does, with several pairs of leaves at the top.

    Any leaf of an unrooted tree may come first. If a layout without crossings exists, then one
    exists with the two ends of any link first.
    """
    from enumerate.structures.crossings import SURELY_PROVEN

    leaves, tried = [list(dict.fromkeys(ends)) for ends in zip(*links)], []
    is_small = max(map(len, leaves)) <= SURELY_PROVEN
    is_matching = all(len(ends) == len(links) for ends in leaves)
    others: Iterable[tuple[str, ...]]
    if is_small:
        others = product(*leaves)
    elif is_matching:
        others = ()
    else:
        others = links[1:SURELY_PROVEN]
    # For a one-to-one matching the first try finds a layout without crossings if there is one, so
    # a layout with one crossing cannot be improved.
    good_enough = 1 if is_matching else 0
    for firsts in (links[0], *others):
        tried.append(
            _search_rooted(rooted_on(left, firsts[:1]), rooted_on(right, firsts[1:]), links)
        )
        if tried[-1][0] <= good_enough:
            break
    crossings, _, left, right = min(tried, key=lambda found: found[0])
    is_proven = crossings <= good_enough or (is_small and all(found[1] for found in tried))
    return crossings, is_proven, without_root(left), without_root(right)


def best_layout(left: Tree, right: Tree, links: Sequence[Link], rooted: bool = True) -> Layout:
    """Find the layout of two linked trees with the fewest crossings that the search reaches.

    The links must be distinct and name leaves. Unless `rooted` is set, the roots may move too.
    """
    LAYOUT_LIMIT.check(max(left.n, right.n, len(links)))
    search = _search_rooted if rooted or min(left.n, right.n) < 3 else _search_unrooted
    crossings, proven, *sides = search(nodes_of(left), nodes_of(right), links)
    first, second = (
        tree_of(nodes, rooted and stated_rooting(tree)) for nodes, tree in zip(sides, (left, right))
    )
    return Layout(crossings, proven, first, second, tuple(links))
