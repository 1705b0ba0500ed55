"""The methods of `Family` that draw random members."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from enumerate.exact.arguments import checked_int, checked_sequence
from enumerate.exact.limits import Limit
from enumerate.exact.randomness import Seed
from enumerate.families.family_base import FamilyBase, Item
from enumerate.families.member_blocks import drawn_blocks
from enumerate.families.weighted import with_weight
from enumerate.statistics.statistic import Statistic
from enumerate.structures.labels import Labels

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from enumerate.families.by_value.weights import GivenWeight

ARRAY_LIMIT = Limit("an array of draws", 500_000_000, "entries", "Draw in several parts.")


class SamplingMethods(FamilyBase[Item]):
    """The part of `Family` that samples."""

    __slots__ = ()

    def sample(
        self,
        seed: Seed = None,
        labels: Labels | None = None,
        *,
        null: str | None = None,
        weight: "GivenWeight | None" = None,
        times: str | None = None,
    ) -> Item:
        """Draw one member, exactly uniformly or from a null model.

        Parameters
        ----------
        seed : int, random.Random or numpy.random.Generator, optional
            The source of randomness. The same integer gives the same draws.
        labels : sequence or mapping, optional
            The names of the leaves 1 to n. By default the numbers are the names.
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.
        weight : tuple, optional
            A statistic and a positive rational W, such as `("cherries", 2)`. A member then has a
            probability proportional to W to the power of its value. This excludes `null`.
        times : str, optional
            "coalescent", "yule" or "birth-death:B,D", for ultrametric trees dated by that model.
            It applies to labeled binary `RankedTrees` without ties, and with `null="yule"`.

        Returns
        -------
        Member
            The member that was drawn.

        Raises
        ------
        ValueError
            If the family is empty, or the null model or `times` does not apply to it.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(50).sample(seed=1, null="yule").n
        50
        """
        return next(self.samples(1, seed, labels, null=null, weight=weight, times=times))

    def samples(
        self,
        count: int | None = None,
        seed: Seed = None,
        labels: Labels | None = None,
        *,
        draws: int | None = None,
        null: str | None = None,
        weight: "GivenWeight | None" = None,
        times: str | None = None,
    ) -> Iterator[Item]:
        """Draw independent members, exactly uniformly or from a null model.

        Parameters
        ----------
        count : int, optional
            The number of draws, when it is given by position. Give either this or `draws`.
        seed : int, random.Random or numpy.random.Generator, optional
            The source of randomness. The same integer gives the same draws.
        labels : sequence or mapping, optional
            The names of the leaves 1 to n. By default the numbers are the names.
        draws : int, optional
            The number of draws.
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.
        weight : tuple, optional
            A statistic and a positive rational W, such as `("cherries", 2)`. A member then has a
            probability proportional to W to the power of its value. This excludes `null`.
        times : str, optional
            "coalescent", "yule" or "birth-death:B,D", for ultrametric trees dated by that model.
            It applies to labeled binary `RankedTrees` without ties, and with `null="yule"`.

        Returns
        -------
        iterator of Member
            The draws. They are made as they are needed.

        Raises
        ------
        TypeError
            If both `count` and `draws` are given, or neither.
        ValueError
            If the family is empty, or the null model or `times` does not apply to it.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> all(tree in Trees(30) for tree in Trees(30).samples(draws=100, seed=1))
        True
        """
        draws = _number_of_draws(count, draws)
        family = with_weight(self._under(null), weight, null)
        if times is None:
            return self._members(drawn_blocks(family, draws, seed, labels))
        from enumerate.families.dated_trees import dated_blocks

        return self._members(dated_blocks(family, times, draws, seed, labels))

    def sample_statistics(
        self,
        names: str | Statistic | Iterable[str | Statistic],
        count: int | None = None,
        seed: Seed = None,
        *,
        draws: int | None = None,
        null: str | None = None,
        weight: "GivenWeight | None" = None,
    ) -> "NDArray[Any]":
        """Return statistics of random members as an array.

        With the same seed, the draws are those of `samples`, but no Python object is made for them.

        Parameters
        ----------
        names : str, AdditiveStatistic, or a sequence of them
            The statistics to compute, such as `["cherries", "sackin"]`.
        count : int, optional
            The number of draws, when it is given by position. Give either this or `draws`.
        seed : int, random.Random or numpy.random.Generator, optional
            The source of randomness. The same integer gives the same draws.
        draws : int, optional
            The number of draws.
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.
        weight : tuple, optional
            A statistic and a positive rational W, such as `("cherries", 2)`. A member then has a
            probability proportional to W to the power of its value. This excludes `null`.

        Returns
        -------
        numpy.ndarray
            A row for each draw and a column for each statistic. The entries are integers if all the
            statistics are, and floats otherwise.

        Raises
        ------
        TypeError
            If both `count` and `draws` are given, or neither.
        ValueError
            If the family is empty, or the null model does not apply to it.
        LimitError
            If the family or the array is too large.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(3).sample_statistics(["cherries", "sackin"], draws=2).tolist()
        [[1, 5], [1, 5]]
        """
        import numpy as np

        draws = _number_of_draws(count, draws)
        if isinstance(names, str | Statistic):
            names = [names]
        given = checked_sequence(names, "the names")
        family = with_weight(self._under(null), weight, null)
        statistics = list(map(family._class.statistic, given))
        blocks = drawn_blocks(family, draws, seed)
        ARRAY_LIMIT.check(draws * len(statistics))
        are_integers = all(statistic.is_integer for statistic in statistics)
        table = np.empty((draws, len(statistics)), dtype=np.int64 if are_integers else np.float64)
        done = 0
        for block in blocks:
            rows = block.rows // self._class.trees_per_member
            for column, statistic in enumerate(statistics):
                values = self._class.values(block, statistic)
                if isinstance(values, list) and table.dtype == np.int64:
                    table = table.astype(_type_for(values), copy=False)
                table[done : done + rows, column] = values
            done += rows
        return table

    def sample_parents(
        self,
        count: int | None = None,
        seed: Seed = None,
        *,
        draws: int | None = None,
        null: str | None = None,
        weight: "GivenWeight | None" = None,
    ) -> "NDArray[np.int32]":
        """Return the parent arrays of random members, as `Tree.parents` defines them.

        With the same seed, the draws are those of `samples`, but no Python object is made for them.

        Parameters
        ----------
        count : int, optional
            The number of draws, when it is given by position. Give either this or `draws`.
        seed : int, random.Random or numpy.random.Generator, optional
            The source of randomness. The same integer gives the same draws.
        draws : int, optional
            The number of draws.
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.
        weight : tuple, optional
            A statistic and a positive rational W, such as `("cherries", 2)`. A member then has a
            probability proportional to W to the power of its value. This excludes `null`.

        Returns
        -------
        numpy.ndarray of int32
            A row for each draw, padded with −1 to the length of a binary tree's row. A tanglegram
            or a chain has a row for each of its trees, along a middle axis.

        Raises
        ------
        TypeError
            If both `count` and `draws` are given, or neither.
        ValueError
            If the family is empty, or the null model does not apply to it.
        LimitError
            If the family or the array is too large.

        Examples
        --------
        >>> from enumerate import RankedTrees
        >>> RankedTrees(2).sample_parents(draws=2).tolist()
        [[2, 2, -1], [2, 2, -1]]
        """
        import numpy as np

        n, draws = self._n, _number_of_draws(count, draws)
        trees_per_member = self._class.trees_per_member
        blocks = drawn_blocks(with_weight(self._under(null), weight, null), draws, seed)
        width = 2 * n - 2 if n > 2 and not self._class.rooted else 2 * n - 1
        ARRAY_LIMIT.check(draws * trees_per_member * width)
        table, done = np.empty(draws * trees_per_member * width, dtype=np.int32), 0
        for block in blocks:
            rows = self._class.parent_rows(n, block, width)
            table[done : done + len(rows)] = rows
            done += len(rows)
        if trees_per_member == 1:
            return table.reshape((draws, width))
        return table.reshape((draws, trees_per_member, width))


def _number_of_draws(count: int | None, draws: int | None) -> int:
    """Return the number of draws, under whichever of its two names it was given."""
    if count is not None and draws is not None:
        raise TypeError("count and draws both mean the number of draws, so give only one of them")
    if count is None and draws is None:
        raise TypeError("the number of draws is missing: give draws=")
    return checked_int(count if draws is None else draws, "the number of draws")


def _type_for(values: Sequence[Any]) -> Any:
    """Return the type of an array that holds these values without loss."""
    if any(isinstance(value, float) for value in values):
        return "float64"
    return "int64" if max(map(abs, values), default=0) < 2**63 else object
