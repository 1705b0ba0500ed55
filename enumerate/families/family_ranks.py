"""The methods of `Family` that rank, unrank, list and recognize its members."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, overload

from gmpy2 import mpz

from enumerate.exact.limits import LimitError
from enumerate.families.family_base import FamilyBase, Item
from enumerate.families.member_blocks import listed_blocks, unranked_block
from enumerate.statistics.statistic import TollError
from enumerate.structures.labels import Labels

if TYPE_CHECKING:
    pass


class RankingMethods(FamilyBase[Item]):
    """The part of `Family` that treats it as an ordered collection."""

    __slots__ = ()

    def unrank(self, rank: int, labels: Labels | None = None) -> Item:
        """Return the member that has a given rank. `family[rank]` does the same.

        Parameters
        ----------
        rank : int
            The position in the family's order, from 0 to `count() - 1`.
        labels : sequence or mapping, optional
            The names of the leaves 1 to n. By default the numbers are the names.

        Returns
        -------
        Member
            The member, such as a `Tree` or a `Tanglegram`.

        Raises
        ------
        IndexError
            If the rank is out of range.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(3).unrank(1, labels=["cat", "dog", "owl"])
        Tree('((cat,dog),owl);')
        """
        return next(self._members([unranked_block(self, rank, labels)]))

    def rank(self, member: Item | str, labels: Labels | None = None) -> mpz:
        """Return the position of a member in the family's order. This inverts `unrank`.

        Parameters
        ----------
        member : Member or str
            The member, or its text, such as a Newick string.
        labels : sequence or mapping, optional
            The names of the leaves 1 to n. By default the numbers are the names.

        Returns
        -------
        mpz
            The rank, from 0 to `count() - 1`.

        Raises
        ------
        ValueError
            If it is not a member. The message says why.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(3).rank("((cat,dog),owl);", labels=["cat", "dog", "owl"])
        mpz(1)
        """
        self._class.check_ranked(self._n)
        return mpz(self._class.rank(self._n, self._class.accept(self._n, member, labels)))

    def list(
        self, start: int = 0, stop: int | None = None, labels: Labels | None = None
    ) -> Iterator[Item]:
        """Return an iterator over the members in the order of their ranks.

        Parameters
        ----------
        start : int, default 0
            The rank of the first member.
        stop : int, optional
            The rank after that of the last member. By default the listing runs to the end.
        labels : sequence or mapping, optional
            The names of the leaves 1 to n. By default the numbers are the names.

        Returns
        -------
        iterator of Member
            The members with start ≤ rank < stop. They are made as they are needed.

        Raises
        ------
        IndexError
            If `start` or `stop` is out of range.
        ValueError
            If `start` is greater than `stop`.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> [str(tree) for tree in Trees(3).list(1)]
        ['((1,2),3);', '(1,(2,3));']
        """
        return self._members(listed_blocks(self, start, stop, labels))

    def __iter__(self) -> Iterator[Item]:
        return self.list()

    @overload
    def __getitem__(self, rank: int) -> Item: ...
    @overload
    def __getitem__(self, rank: slice) -> Iterator[Item]: ...
    def __getitem__(self, rank: int | slice) -> Item | Iterator[Item]:
        if not isinstance(rank, slice):
            return self.unrank(rank)
        if rank.step not in (None, 1):
            raise ValueError("a slice of a family cannot have a step")
        return self.list(rank.start or 0, rank.stop)

    def __contains__(self, candidate: object) -> bool:
        try:
            self._class.accept(self._n, candidate, None)
        except (LimitError, TollError):
            raise
        except (TypeError, ValueError, FileNotFoundError):
            return False
        return True
