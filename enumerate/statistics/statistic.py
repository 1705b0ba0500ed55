"""What every statistic provides, and the form in which it gets its trees."""

import re
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from enumerate.kernels import kernels

if TYPE_CHECKING:
    from enumerate.statistics.tolls import Toll

# What can stand for a statistic in an event such as `name>=3`.
NAME_PATTERN = re.compile(r"[a-z][a-z0-9-]*")


class TollError(ValueError):
    """A user's toll raised an exception, or returned something other than a finite number."""


class NotIntegerError(ValueError):
    """An exact method was asked for a toll that is not an integer."""


class Shapes:
    """Trees to be measured: the arities and marks of their nodes in preorder, and their starts.

    No node has one child, and the first node of an unrooted tree is a true node. The statistics of
    one block share what is derived from it here.
    """

    __slots__ = ("_leaf_counts", "arities", "marks", "rooted", "starts")

    def __init__(self, arities: Any, marks: Any, starts: Any, rooted: bool = True) -> None:
        self.arities, self.marks, self.starts, self.rooted = arities, marks, starts, rooted
        self._leaf_counts: Any = None

    @property
    def leaf_counts(self) -> Any:
        """The number of leaves below each node."""
        if self._leaf_counts is None:
            self._leaf_counts = kernels.measures.leaf_counts(self.arities)
        return self._leaf_counts


class Statistic:
    """A number that is computed from a tree. Each statistic is a subclass in its own module."""

    name: str
    # One line for the manual and the help texts.
    definition: str
    is_integer = True
    needs_root = True
    needs_binary = False
    needs_levels = False
    # Whether `test` takes it as a measure of shape.
    is_tested = False
    # Whether its tails are also found in floating point, by a method whose error has been checked.
    is_inverted = False
    # What each node adds, if the statistic is such a sum.
    toll: "Toll | None" = None

    def _identity(self) -> Hashable:
        return type(self).__name__, self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Statistic) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    def values(self, shapes: Shapes) -> Sequence[Any]:
        """Return the value of each tree."""
        raise NotImplementedError(f"{self.name} is not decided by the shape of one tree")

    def values_at_every_root(self, shapes: Shapes, n: int) -> Sequence[Any] | None:
        """Return the value for a root above each node but the first of each unrooted tree.

        None means that there is no quicker way than to build each rooting.
        """
        return None

    def known_extremes(self, n: int, binary: bool, rooted: bool) -> tuple[int, int] | None:
        """Return the least and the greatest value on n leaves, if a theorem gives them."""
        return None


class MemberStatistic(Statistic):
    """A statistic that a family computes itself, such as a mark of its grammar."""

    def __init__(self, name: str) -> None:
        self.name = name


def statistic_name(text: str) -> str:
    """Return the standard spelling of a name as it may be typed."""
    return text.strip().lower().replace("_", "-").replace("robinson-foulds", "rf")
