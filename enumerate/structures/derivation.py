"""A member of a grammar."""

from collections.abc import Hashable, Mapping
from types import MappingProxyType
from typing import Any

from enumerate.statistics.statistic import Statistic, statistic_name
from enumerate.structures.member import Member
from enumerate.structures.newick.parser import parse_text
from enumerate.structures.nodes import Nodes
from enumerate.structures.tree import Tree


class Derivation(Member):
    """A tree whose internal names say what built each node. A node may have one child.

    >>> from enumerate import Grammar
    >>> member = Grammar(2, "T = Z + MARK(forks)*SET(T,2,2)")[0]
    >>> member, member.tree(), member.statistic("forks")
    (Derivation('(1,2)T.2.forks;'), Tree('(1,2);'), 1)
    """

    def __init__(self, text: str, n: int, marks: Mapping[str, int]) -> None:
        self._text, self._n, self._marks = text, n, dict(marks)

    @property
    def n(self) -> int:
        return self._n

    @property
    def marks(self) -> Mapping[str, int]:
        """How often each mark of its grammar occurs."""
        return MappingProxyType(self._marks)

    def newick(self) -> str:
        return self._text

    def tree(self) -> Tree:
        """Without the internal names, and without the nodes of one child."""
        return Tree(self._text, True).topology()

    def statistic(self, name: str | Statistic) -> Any:
        """Return the count of a mark, or else a statistic of the member's tree."""
        if isinstance(name, Statistic):
            return self.tree().statistic(name)
        found = [
            k for mark, k in self._marks.items() if statistic_name(mark) == statistic_name(name)
        ]
        return found[0] if found else self.tree().statistic(name)

    def __str__(self) -> str:
        return self._text

    def _identity(self) -> Hashable:
        return "derivation", self._text


def written_nodes(text: str) -> Nodes:
    """Of one member, with the nodes of one child."""
    trees = parse_text(text)
    if len(trees) != 1:
        raise ValueError(f"expected the text of one member, but this holds {len(trees)}")
    return trees[0][0]
