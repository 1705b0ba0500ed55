"""The methods of `Family` that give the exact distribution and moments of a statistic."""

from typing import TYPE_CHECKING

from gmpy2 import mpq

from enumerate.exact.distribution import Distribution
from enumerate.families.family_base import FamilyBase, Item
from enumerate.statistics.statistic import Statistic

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from enumerate.families.by_value.weights import GivenWeight


class StatisticMethods(FamilyBase[Item]):
    """The part of `Family` that describes a statistic over all members."""

    __slots__ = ()

    def distribution(
        self,
        statistic: str | Statistic,
        *,
        null: str | None = None,
        weight: "GivenWeight | None" = None,
        jobs: int | None = None,
        executor: "Executor | None" = None,
    ) -> Distribution:
        """Return the exact distribution of a statistic, without listing the members.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution, such as "cherries".
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.
        weight : tuple, optional
            A statistic and a positive rational W, such as `("cherries", 2)`. A member then has a
            probability proportional to W to the power of its value. This excludes `null`.
            The statistic must be the one whose distribution is asked for.
        jobs : int, optional
            The number of processes. A balance index is counted modulo many primes, which they
            share.
        executor : concurrent.futures.Executor, optional
            An executor of your own, to use instead of new processes.

        Returns
        -------
        Distribution
            The number of members with each value. Under a null model or a weight, these are
            integers that are proportional to the probabilities.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> dict(Trees(4).distribution("cherries").counts)
        {1: mpz(12), 2: mpz(3)}
        >>> Trees(4).distribution("cherries", weight=("cherries", 4)).pmf(2)
        mpq(1,2)
        """
        from enumerate.exact.workers import spread_over
        from enumerate.families.by_value.weights import checked_weight

        combinatorial_class = self._under(null)._class
        statistic = combinatorial_class.statistic(statistic)
        bias = None if weight is None else checked_weight(combinatorial_class, weight, null)
        if bias is not None and bias.statistic != statistic:
            raise ValueError(
                f"no recurrence follows two statistics at once, so {statistic} has no exact"
                f" distribution under a weight on {bias.statistic}. `tally` with the same weight"
                " lists a small family, and estimates it for a large one with --draws K"
            )
        with spread_over(jobs, executor):
            distribution = combinatorial_class.distribution(self._n, statistic)
        return distribution if bias is None else Distribution(bias.applied_to(distribution.counts))

    def extremes(self, statistic: str | Statistic) -> tuple[int, int]:
        """Return the least and the greatest value of a statistic among the members.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution.

        Returns
        -------
        tuple of int
            The two values. For rooted binary trees they reach far past the distribution's limit.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(100).extremes("rogers")
        (2, 98)
        """
        return self._class.extremes(self._n, self._class.statistic(statistic))

    def mean(self, statistic: str | Statistic, *, null: str | None = None) -> mpq:
        """Return the exact mean of a statistic.

        The mean and variance are often within reach at sizes where the distribution is not.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution, such as "cherries".
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.

        Returns
        -------
        mpq
            The mean, as a gmpy2 fraction.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(10).mean("cophenetic")
        mpq(185517,2431)
        """
        return self._under(null)._moments(statistic)[0]

    def variance(self, statistic: str | Statistic, *, null: str | None = None) -> mpq:
        """Return the exact variance of a statistic.

        Parameters
        ----------
        statistic : str or AdditiveStatistic
            A statistic that has an exact distribution, such as "cherries".
        null : str, optional
            A null model, such as "yule" or "beta:-1", to use instead of the uniform distribution.
            Only rooted binary `Trees` take one.

        Returns
        -------
        mpq
            The variance, as a gmpy2 fraction.

        Raises
        ------
        ValueError
            If the statistic does not apply or has no exact distribution, or the family is empty.
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(4).variance("cherries")
        mpq(4,25)
        """
        return self._under(null)._moments(statistic)[1]
