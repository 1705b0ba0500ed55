"""Two trees face to face, with links between their leaves."""

import sys
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from enumerate.exact.limits import Limit
from enumerate.structures.nodes import Nodes, without_root
from enumerate.structures.rerooting import rooted_on
from enumerate.structures.tree import Tree, nodes_of, stated_rooting, tree_of

Link = tuple[str, str]

LAYOUT_LIMIT = Limit("a layout", 100_000, "leaves and links")


class Layout(NamedTuple):
    """Both trees, their leaves from top to bottom as they are written, each with its own names.

    `crossings` is the least possible if it is `proven`, and else the least that was found.
    """

    crossings: int
    proven: bool
    left: Tree
    right: Tree
    links: tuple[Link, ...]

    def _repr_svg_(self) -> str | None:
        return sys.modules["enumerate"]._picture(self)


def _best(left: Nodes, right: Nodes, links: Sequence[Link]) -> tuple[int, bool, Nodes, Nodes]:
    from enumerate.structures.crossings import Side, least_crossings

    sides = []
    for end, nodes in enumerate((left, right)):
        leaves = _leaves(nodes)
        sides.append(Side(nodes, [leaves[link[end]] for link in links]))
    return *least_crossings(*sides), sides[0].laid_out(), sides[1].laid_out()


def _leaves(nodes: Nodes) -> dict[str, int]:
    return {name: node for node, name in enumerate(nodes.names) if not nodes.arities[node]}


def _best_unrooted(
    left: Nodes, right: Nodes, links: Sequence[Link]
) -> tuple[int, bool, Nodes, Nodes]:
    """Without a root, any leaf may come first. If no links need cross, those of any link may."""
    from enumerate.structures.crossings import SURELY_PROVEN

    leaves, tried = [list(dict.fromkeys(ends)) for ends in zip(*links)], []
    is_small = max(map(len, leaves)) <= SURELY_PROVEN
    is_matching = all(len(ends) == len(links) for ends in leaves)
    others = product(*leaves) if is_small else () if is_matching else links[1:SURELY_PROVEN]
    for firsts in (links[0], *others):
        tried.append(_best(rooted_on(left, firsts[:1]), rooted_on(right, firsts[1:]), links))
        if tried[-1][0] <= is_matching:
            break
    crossings, _, left, right = min(tried, key=lambda found: found[0])
    is_proven = crossings <= is_matching or (is_small and all(found[1] for found in tried))
    return crossings, is_proven, without_root(left), without_root(right)


def best_layout(left: Tree, right: Tree, links: Sequence[Link], rooted: bool = True) -> Layout:
    """The links are distinct and name leaves. Unless `rooted`, the roots move too."""
    LAYOUT_LIMIT.check(max(left.n, right.n, len(links)))
    search = _best if rooted or min(left.n, right.n) < 3 else _best_unrooted
    crossings, proven, *sides = search(nodes_of(left), nodes_of(right), links)
    first, second = (
        tree_of(nodes, rooted and stated_rooting(tree)) for nodes, tree in zip(sides, (left, right))
    )
    return Layout(crossings, proven, first, second, tuple(links))
