"""The members of a grammar, stored as Newick text that records how each node was built."""

from collections.abc import Hashable, Mapping
from types import MappingProxyType
from typing import Any

from enumerate.statistics.statistic import Statistic, statistic_name
from enumerate.structures.member import Member
from enumerate.structures.newick.parser import parse_text
from enumerate.structures.nodes import Nodes
from enumerate.structures.tree import Tree


class Derivation(Member):
    """A member of a `Grammar`: a tree whose internal names say what built each node.

    A node may have one child. Derivations are equal if they were built in the same way.

    Parameters
    ----------
    text : str
        The Newick text, as the grammar writes it.
    n : int
        The size of the member.
    marks : mapping of str to int
        How often each mark of the grammar occurs.

    Examples
    --------
    >>> from enumerate import Grammar
    >>> member = Grammar(2, "T = Z + MARK(forks)*SET(T,2,2)")[0]
    >>> member, member.tree(), member.statistic("forks")
    (Derivation('(1,2)T.2.forks;'), Tree('(1,2);'), 1)
    """

    def __init__(self, text: str, n: int, marks: Mapping[str, int]) -> None:
        self._text, self._n, self._marks = text, n, dict(marks)

    @property
    def n(self) -> int:
        """The size of the member."""
        return self._n

    @property
    def marks(self) -> Mapping[str, int]:
        """How often each mark of its grammar occurs."""
        return MappingProxyType(self._marks)

    def newick(self) -> str:
        """Return the derivation as one line of Newick text.

        Returns
        -------
        str
            The text, with its internal names and its nodes of one child.

        Examples
        --------
        >>> Derivation("(1,2)T.2;", 2, {}).newick()
        '(1,2)T.2;'
        """
        return self._text

    def tree(self) -> Tree:
        """Convert the derivation to a plain tree.

        Returns
        -------
        Tree
            The rooted tree without internal names or nodes of one child.

        Examples
        --------
        >>> Derivation("(1,2)T.2;", 2, {}).tree()
        Tree('(1,2);')
        """
        return Tree(self._text, True).topology()

    def statistic(self, name: str | Statistic) -> Any:
        """Return the count of a mark, or else a statistic of the member's tree.

        Parameters
        ----------
        name : str or AdditiveStatistic
            A mark of the grammar, or anything that `Tree.statistic` takes.

        Returns
        -------
        int or float
            Its value.

        Examples
        --------
        >>> Derivation("(1,2)T.2.forks;", 2, {"forks": 1}).statistic("forks")
        1
        """
        if isinstance(name, Statistic):
            return self.tree().statistic(name)
        found = [
            count
            for mark, count in self._marks.items()
            if statistic_name(mark) == statistic_name(name)
        ]
        return found[0] if found else self.tree().statistic(name)

    def __str__(self) -> str:
        return self._text

    def _identity(self) -> Hashable:
        return "derivation", self._text


def written_nodes(text: str) -> Nodes:
    """Parse the text of one member, keeping its nodes of one child."""
    trees = parse_text(text)
    if len(trees) != 1:
        raise ValueError(f"the text must hold one member, but it holds {len(trees)}")
    return trees[0][0]
