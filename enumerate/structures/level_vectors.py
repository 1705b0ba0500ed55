"""A plane tree with levels as the word of the gaps between its leaves.

Each gap takes the level of the common ancestor of the two leaves beside it. Levels fall from the
root, so the word gives the tree back. For dendrograms it is the packed level vector.
"""

import math
from collections.abc import Sequence
from typing import TypeVar

from enumerate.structures.nodes import parents_of

Level = TypeVar("Level", int, float)


def gaps_of(arities: Sequence[int], levels: Sequence[Level]) -> list[Level]:
    # The node that follows a leaf in preorder is a child of that common ancestor.
    return [levels[parent] for arity, parent in zip(arities, parents_of(arities)[1:]) if not arity]


def tree_of_gaps(gaps: Sequence[Level]) -> tuple[list[int], list[Level]]:
    """The arities and levels in preorder, with level 0 for the leaves."""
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
