"""The encoding of a plane tree with levels by the gaps between its leaves.

Each gap between two neighbouring leaves takes the level of their common ancestor. Levels are
strictly monotone from the root down, so this sequence determines the tree. For a dendrogram it is
the packed level vector: `((a:1,b:1):2,c:3);` has the gaps 1, 3.
"""

import math
from collections.abc import Sequence
from typing import TypeVar

from enumerate.structures.nodes import parents_of

Level = TypeVar("Level", int, float)


def gaps_of(arities: Sequence[int], levels: Sequence[Level]) -> list[Level]:
    """Return the level of each gap between leaves, given the level of each node."""
    # The node that follows a leaf in preorder is a child of that common ancestor.
    return [levels[parent] for arity, parent in zip(arities, parents_of(arities)[1:]) if not arity]


def tree_of_gaps(gaps: Sequence[Level]) -> tuple[list[int], list[Level]]:
    """Rebuild the arities and levels in preorder from gaps whose levels fall from the root.

    The leaves get level 0. The gaps are read from right to left, with a stack of the nodes that may
    still gain a child on their left.
    """
    arities = [0]
    levels: list[Level] = [0]
    open_arities: list[int] = []
    open_levels: list[Level] = []
    lowest: float = math.inf
    for gap in reversed(gaps):
        while lowest < gap:
            arities.append(open_arities.pop())
            levels.append(open_levels.pop())
            lowest = open_levels[-1] if open_levels else math.inf
        if lowest == gap:
            open_arities[-1] += 1
        else:
            open_arities.append(2)
            open_levels.append(gap)
            lowest = gap
        arities.append(0)
        levels.append(0)
    return open_arities + arities[::-1], open_levels + levels[::-1]
